//! The last resort, which always succeeds: skips input and closes open rules until the two meet
//! (Röhrich, 1980).

use earleme_lexer::{grammar::LimitError, recognizer::internal::RecognizerExt};

use super::search::{ENOUGH, Edit, Effect, Search};

/// The most tokens that are invented to close open rules before the end of the input.
const MOST_CLOSERS: usize = 12;

/// How many open rules are looked at to find those.
const CLOSING_EFFORT: usize = 200;

impl Search<'_, '_, '_> {
    /// Returns `None` only if no input at all could make a sentence.
    pub(super) fn skip_and_close(&mut self) -> Result<Option<Edit>, LimitError> {
        let shortest = self.scanless.shortest();
        let at = self.error;
        self.go_to(at)?;
        let closers = self.reader.chart.recognizer.shortest_ending(shortest, CLOSING_EFFORT)?;
        let closers = closers.unwrap_or_default();
        let mut end = at.state.offset;
        loop {
            for count in 0..=closers.len().min(MOST_CLOSERS) {
                let edit = Edit::new(at, closers[..count].to_vec(), end);
                if self.lets_reading_go_on(&edit)? {
                    return Ok(Some(edit));
                }
            }
            let next = self.end_of_any_tokens(end, 1)?;
            if next == end {
                break;
            }
            end = next;
        }
        self.go_to(at)?;
        let ending = self.reader.chart.recognizer.shortest_ending(shortest, usize::MAX)?;
        // Even discarded text goes, since a lexeme that is expected after the ending might match it.
        let end = self.reader.input().len();
        Ok(ending.map(|inserted| Edit { at, inserted, end, effect: Effect::End }))
    }

    fn lets_reading_go_on(&mut self, edit: &Edit) -> Result<bool, LimitError> {
        self.run(edit, edit.end)?;
        for _ in 0..ENOUGH {
            if !self.reader.read_token()? {
                return Ok(self.reader.is_finished());
            }
        }
        Ok(true)
    }
}
