//! Falls back on the chart, for an input that one pass cannot parse or is very slow on.
//!
//! The chart has to read from the start, so a stream forgets nothing during a trial period. If the
//! pass fails within that, the whole input is held, and parsed when it has ended.

use earleme_semantics::{Tally, Tree, grammar::Limit, recognizer::internal::RecognizerExt};

use super::{Interruption, STRIDE, Stream};
use crate::reading::{Reader, Scratch, Stop};

/// The bytes that the trial lasts for, unless the limits are tight.
const TRIAL_LENGTH: u64 = 1 << 20;

/// The part of the limit on work that the trial may take. A pass that takes more for so little input
/// would reach the limit before long.
const TRIAL_SHARE: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Trial,
    /// Text is forgotten, and there is no way back.
    Committed,
    Holding,
}

impl Stream {
    /// As [`Self::read`], in any phase.
    pub(super) fn read_or_hold(&mut self) -> Result<bool, Interruption> {
        let limits = self.scratch.recognizer.limits();
        let work = limits.get(Limit::Work);
        let room = (limits.get(Limit::InputLength) / 2).min(limits.get(Limit::Memory) / 16);
        let length = self.window.len().min(self.awaited.max(self.tried + STRIDE));
        match self.phase {
            Phase::Holding => return self.hold(),
            Phase::Trial if length as u64 <= room.min(TRIAL_LENGTH) => {}
            _ => {
                self.phase = Phase::Committed;
                self.move_window();
                return self.read();
            }
        }
        self.limit_work(work / TRIAL_SHARE);
        let outcome = self.read();
        self.limit_work(work);
        match outcome {
            Err(Interruption::Unsuited) => self.hold(),
            Err(Interruption::Limit(error, _)) if error.limit() == Some(Limit::Work) => self.hold(),
            outcome => outcome,
        }
    }

    fn limit_work(&mut self, work: u64) {
        let meter = self.scratch.recognizer.meter();
        *meter = meter.with_work_limit(work);
    }

    fn hold(&mut self) -> Result<bool, Interruption> {
        let (length, limits) = (self.window.len(), self.scratch.recognizer.limits());
        (self.phase, self.awaited) = (Phase::Holding, length + 1);
        limits.check(Limit::InputLength, length)?;
        limits.check(Limit::Memory, 2 * length)?;
        if self.window.is_malformed {
            return Err(self.malformed());
        } else if self.is_closed {
            self.parse_whole()?;
        }
        Ok(self.is_closed)
    }

    fn parse_whole(&mut self) -> Result<(), Interruption> {
        let wants_tally = self.parser().tally.is_some();
        let mut scratch = Scratch::new(&self.scratch.scanless);
        scratch.discarded = self.scratch.discarded.as_ref().map(|_| Vec::new());
        scratch.skip_to(self.ignored_prefix());
        let mut reader = Reader::new(scratch, self.window.input(usize::MAX));
        // The limits stay, and the clock runs on.
        let meter = reader.recognizer().meter();
        meter.clone_from(self.scratch.recognizer.meter());
        meter.refill();

        let whole = if self.recovers {
            let (mut errors, whole) = reader.recover()?;
            if whole.is_none() {
                return Err(Interruption::Syntax(Box::new(errors.swap_remove(0))));
            }
            let skipped = errors.iter().filter_map(|it| Some(it.repair()?.skipped()));
            self.skipped = skipped
                .filter(|it| !it.is_empty())
                .map(|it| it.start as u32..it.end as u32)
                .collect();
            errors.retain(|it| Some(it.position()) > self.last_error);
            self.errors.append(&mut errors);
            whole
        } else if reader.read_for_parses()? != Stop::End {
            return Err(Interruption::Syntax(Box::new(reader.syntax_error()?)));
        } else {
            self.symbol.map_or(Ok(None), |_| reader.first_tree())?
        };
        self.is_ambiguous = whole.as_ref().is_some_and(Tree::is_ambiguous);
        let tally = whole.as_ref().filter(|_| wants_tally).map(Tally::of);
        // Each tree gets its skipped text when it is offered.
        let whole = if self.skipped.is_empty() { whole } else { reader.first_tree()? };
        let trees =
            whole.zip(self.symbol).map(|(it, symbol)| it.outermost(symbol, self.taken as u32));
        self.scratch = reader.scratch;
        self.parser().tally = tally;
        self.offer(trees.unwrap_or_default());
        Ok(())
    }
}
