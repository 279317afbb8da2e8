//! Reports and repairs an error in a stream.
//!
//! Both are done in a chart, which is given the symbols on the stack as if they were tokens, and then
//! reads the undecided text again.

use std::ops::Range;

use earleme_semantics::{
    grammar::{LimitError, internal::SymbolSet},
    recognizer::internal::RecognizerExt,
};

use super::{Interruption, Stream};
use crate::{assist::recovery::LEXEME_REACH, reading::Cursor, text::Locator};

/// The bytes after an error that are awaited for its report, if its line does not end sooner.
const REPORT_REACH: usize = 4 << 10;

/// The bytes after an error that repairs are tried on.
const REPAIR_REACH: usize = 16 << 10;

/// The tokens that the last repair went over. While they are undecided, the text cannot give them.
#[derive(Debug)]
pub(super) struct Repaired {
    /// How many tokens come before them.
    first: usize,
    tokens: Vec<(SymbolSet, Range<usize>)>,
    after: Cursor,
}

impl Repaired {
    pub(super) fn rebase(&mut self, bytes: usize) {
        let spans = self.tokens.iter_mut().flat_map(|(_, span)| [&mut span.start, &mut span.end]);
        spans
            .chain([&mut self.after.position, &mut self.after.joined_at])
            .for_each(|it| *it = it.saturating_sub(bytes));
    }
}

impl Stream {
    /// Deals with the error at the cursor, or waits for more than `length` bytes of input. Says whether
    /// the input has turned out to be an empty sentence.
    pub(super) fn meet_error(
        &mut self,
        length: usize,
        is_final: bool,
        is_cut_off: bool,
    ) -> Result<bool, Interruption> {
        let rest = &self.window.input(length).as_bytes()[self.cursor.position..];
        let is_enough = match self.recovers {
            true => rest.len() >= REPAIR_REACH,
            false => rest.len() >= REPORT_REACH || rest.contains(&b'\n'),
        };
        if !is_final && !is_enough && !is_cut_off {
            self.awaited =
                if self.recovers { self.cursor.position + REPAIR_REACH } else { length + 1 }
                    .max(length + 1);
            return Ok(false);
        }
        // The chart has an allowance for its own earlemes only, which all the earlier work would exceed.
        let earlier = self.scratch.recognizer.meter().clone();
        self.scratch.recognizer.meter().refill();
        let outcome = self.consult_chart(length, is_final, is_cut_off);
        let meter = self.scratch.recognizer.meter();
        let work = std::mem::replace(meter, earlier).work();
        let is_done = outcome?;
        meter.spend(work as usize)?;
        Ok(is_done)
    }

    fn consult_chart(
        &mut self,
        length: usize,
        is_final: bool,
        is_cut_off: bool,
    ) -> Result<bool, Interruption> {
        let (settled, floor) = self.seed_chart()?;
        let (scratch, input) = (&mut *self.scratch, self.window.input(length));
        scratch.read_to(input, usize::MAX)?;
        if is_final && scratch.is_finished(input) {
            return Ok(true);
        }
        let mut locator = Locator::new(input).starting_at(self.window.start);
        let error = scratch.syntax_error(
            &mut locator,
            floor,
            if self.recovers { LEXEME_REACH } else { usize::MAX },
        )?;
        let repair = if self.recovers { scratch.repair(input, floor)? } else { None };
        let repair = match repair {
            // It may have skipped to the end only because no more was there.
            Some(repair) if !is_final && repair.skipped.end == length && !is_cut_off => {
                self.awaited = length + (length - self.cursor.position);
                return Ok(false);
            }
            Some(repair) if is_final || repair.skipped.end < length => repair,
            _ => return Err(Interruption::Syntax(Box::new(error))),
        };
        let skipped = repair.skipped.start as u32..repair.skipped.end as u32;
        self.skipped.extend((!skipped.is_empty()).then_some(skipped));
        self.last_error = Some(error.position());
        self.errors.push(error.with_repair(&mut locator, repair));
        self.follow_chart(settled)?;
        (self.tried, self.awaited) = (self.cursor.position, 0);
        Ok(false)
    }

    /// Returns the earleme after what is settled, and that from which a repair may change tokens.
    fn seed_chart(&mut self) -> Result<(u32, u32), LimitError> {
        let symbols: Vec<_> = self.parser().settled().collect();
        let (last, count) = self.parser().last_settled();
        let end = self.ignored_prefix().max(last.end as usize);
        let scratch = &mut *self.scratch;
        let discarded = scratch.discarded.take();
        scratch.rewind(0, 0);
        let settled = symbols
            .iter()
            .map(|(symbol, span)| (SymbolSet::of(*symbol), span.start as usize..span.end as usize));
        let repaired = self
            .repaired
            .as_ref()
            .and_then(|it| Some((it.tokens.get(count - it.first..)?, it.after)));
        let modes = self.cursor.settled_modes;
        let (tokens, cursor) = repaired.unwrap_or((
            &[],
            Cursor { position: end, joined_at: end, modes, settled_modes: modes },
        ));
        for (symbols, span) in settled.chain(tokens.iter().cloned()) {
            scratch.position = span.start;
            scratch.accept(symbols, span.end)?;
        }
        scratch.recognizer.meter().spend(20 * symbols.len())?;
        scratch.pass_over(cursor.position, cursor.modes);
        (scratch.skipped_to, scratch.discarded) = (cursor.joined_at, discarded);
        scratch
            .discarded
            .iter_mut()
            .for_each(|all| all.retain(|it| it.span.end <= cursor.position));
        Ok((symbols.len() as u32, scratch.earleme()))
    }

    /// Has the parser read what the chart has after the earleme `settled`.
    fn follow_chart(&mut self, settled: u32) -> Result<(), Interruption> {
        self.parser().drop_undecided();
        let (first, scratch) = (self.parser().tokens_read(), &mut *self.scratch);
        let tokens = (settled..scratch.earleme())
            .map(|it| (scratch.recognizer.tokens_to(it + 1), scratch.spans.of_token(it)));
        let tokens: Vec<_> = tokens.collect();
        let joined_at = tokens
            .last()
            .map_or(self.cursor.joined_at, |it| it.1.end)
            .max(scratch.skipped_to.min(scratch.position));
        let modes = scratch.modes.current();
        self.cursor = Cursor { position: scratch.position, joined_at, modes, settled_modes: modes };
        let pass = &mut scratch.pass("".into(), true, self.cursor);
        for (tokens, span) in &tokens {
            let (parser, span) = (&mut pass.learnt.parser, (span.start as u32, span.end as u32));
            match self.symbol {
                Some(_) => parser.read::<true>(&mut pass.cx, *tokens, span)?,
                None => parser.read::<false>(&mut pass.cx, *tokens, span)?,
            };
        }
        self.repaired = Some(Repaired { first, tokens, after: self.cursor });
        Ok(())
    }
}
