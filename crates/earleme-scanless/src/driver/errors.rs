//! Reads a text past its errors: each is found in the chart, reported, and perhaps repaired.

use earleme_lexer::{Locator, recognizer::internal::RecognizerExt, semantics::internal::Halt};

use super::engines::{Driver, OnError, Status};
use crate::{Scanless, SyntaxError, chart::TextReader, repair, report::Reporter};

/// The bytes after an error that are awaited for its report, if its line does not end sooner.
const REPORT_REACH: usize = 4 << 10;

/// The bytes after an error that are awaited for repairs to be tried on.
const REPAIR_REACH: usize = 16 << 10;

/// How many bytes of a lexeme are followed to see where it breaks off, at each error but the first.
const LEXEME_REACH: usize = 2 << 10;

/// What comes after the text at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Nothing. It is the rest of the input.
    Complete,
    /// Perhaps more text.
    Open,
    /// Something that is not text, so that it is no use waiting.
    CutOff,
}

/// How far a text has been read.
#[derive(Debug)]
pub(crate) enum Progress {
    /// It is a sentence, as repaired.
    Accepted,
    /// Reading has come to the end of the text at hand.
    Starved,
    /// An error cannot be dealt with until the text has so many bytes.
    Awaits(usize),
    /// There is no going on after this error.
    Failed(Box<SyntaxError>),
    /// As many errors have been found as were to be listed.
    Listed,
}

impl Driver {
    /// Reads the text of `reader` as far as it goes. Those errors that are repaired are kept in
    /// [`Self::errors`].
    pub(crate) fn read_text<'i>(
        &mut self,
        scanless: &Scanless,
        reader: &mut TextReader<'_, 'i>,
        locator: impl Fn() -> Locator<'i>,
        ending: Ending,
    ) -> Result<Progress, Halt> {
        let mut shared_locator = None;
        loop {
            if matches!(self.task.on_error, OnError::List(most) if self.errors.len() >= most) {
                return Ok(Progress::Listed);
            }
            match self.read(reader, ending == Ending::Complete)? {
                Status::Accepted => return Ok(Progress::Accepted),
                Status::Starved => return Ok(Progress::Starved),
                Status::Rejected => {}
            }
            if ending == Ending::Open
                && let Some(length) = self.length_awaited(reader)
            {
                return Ok(Progress::Awaits(length));
            }
            let locator = shared_locator.get_or_insert_with(&locator);
            if let Some(progress) = self.meet_error(scanless, reader, locator, ending)? {
                return Ok(progress);
            }
        }
    }

    /// The length that the text should have before the error under `reader` is looked into.
    fn length_awaited(&self, reader: &TextReader<'_, '_>) -> Option<usize> {
        let length = reader.input().len();
        let rest = &reader.input().as_bytes()[reader.offset()..];
        match self.task.on_error {
            OnError::Stop if rest.len() >= REPORT_REACH || rest.contains(&b'\n') => None,
            OnError::Stop => Some(length + 1),
            _ if rest.len() >= REPAIR_REACH => None,
            _ => Some(reader.offset() + REPAIR_REACH),
        }
    }

    /// Returns `None` if the error has been repaired.
    #[cold]
    fn meet_error(
        &mut self,
        scanless: &Scanless,
        reader: &mut TextReader<'_, '_>,
        locator: &mut Locator<'_>,
        ending: Ending,
    ) -> Result<Option<Progress>, Halt> {
        self.chart_error(reader)?;
        let lexeme_reach = if self.repairs == 0 { usize::MAX } else { LEXEME_REACH };
        let reporter = Reporter { scanless, reader, floor: self.report_floor(), lexeme_reach };
        let mut error = reporter.report(locator)?;
        if self.task.on_error == OnError::Stop {
            return Ok(Some(Progress::Failed(Box::new(error))));
        }

        let rejected = reader.point();
        let Some(edit) = repair::find(scanless, reader, self.repair_floor())? else {
            return Ok(Some(Progress::Failed(Box::new(error))));
        };
        // It may skip to the end only because no more is there.
        let length = reader.input().len();
        if edit.end == length && ending != Ending::Complete {
            reader.read_on()?;
            debug_assert_eq!(reader.point(), rejected);
            return Ok(Some(match ending {
                Ending::Open => Progress::Awaits(length + (length - rejected.state.offset).max(1)),
                _ => Progress::Failed(Box::new(error)),
            }));
        }

        let is_made = repair::apply(reader, &edit)?;
        debug_assert!(is_made, "the edit has been tried");
        if self.task.on_error == OnError::Repair {
            let inserted = edit.inserted.iter().map(|&terminal| scanless.grammar().name(terminal));
            error = error.with_repair(locator, edit.skipped().range(), inserted);
        }
        self.errors.push(error);
        self.repairs += 1;
        if !edit.skipped().is_empty() {
            self.skipped.push(edit.skipped());
        }
        reader.chart.recognizer.audit_with(self.errors.len() * SyntaxError::USUAL_SIZE)?;
        self.follow_repair(reader, edit.at.earleme)?;
        Ok(None)
    }
}
