//! The last resort, which always succeeds: skips input and closes open rules until the two meet
//! (Röhrich, 1980).

use earleme_semantics::{grammar::LimitError, recognizer::internal::RecognizerExt};

use super::{ENOUGH, Edit, Search};

/// The most tokens that are invented to close open rules before the end of the input.
const MOST_CLOSERS: usize = 12;

/// How many open rules are looked at to find those.
const CLOSING_EFFORT: usize = 200;

impl Search<'_, '_> {
    /// Returns `None` only if no input at all could make a sentence.
    pub(super) fn skip_and_close(&mut self) -> Result<Option<Edit>, LimitError> {
        let scanless = self.scratch.scanless.clone();
        let shortest = scanless.shortest();
        let (earleme, start) = self.error;
        self.go_to(earleme, start)?;
        let closers =
            self.scratch.recognizer.shortest_ending(shortest, CLOSING_EFFORT)?.unwrap_or_default();
        let mut end = start;
        loop {
            for count in 0..=closers.len().min(MOST_CLOSERS) {
                let edit =
                    Edit { earleme, inserted: closers[..count].to_vec(), skipped: start..end };
                self.run(&edit, end)?;
                let mut tokens = 0;
                while tokens < ENOUGH && self.scratch.read_token(self.input)? {
                    tokens += 1;
                }
                if tokens == ENOUGH || self.scratch.is_finished(self.input) {
                    return Ok(Some(edit));
                }
            }
            match self.end_of_unexpected_tokens(end, 1)? {
                next if next > end => end = next,
                _ => break,
            }
        }
        self.go_to(earleme, start)?;
        let ending = self.scratch.recognizer.shortest_ending(shortest, usize::MAX)?;
        // Even discarded text goes, since a lexeme that is expected after the ending might match it.
        Ok(ending.map(|inserted| Edit { earleme, inserted, skipped: start..self.input.len() }))
    }
}
