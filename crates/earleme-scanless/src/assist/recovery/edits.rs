//! The edits that are worth trying.

use earleme_semantics::{grammar::LimitError, recognizer::internal::RecognizerExt};
use hashbrown::HashSet;

use super::{Edit, Search};

/// Edits are tried at this many tokens before the error.
const RECENT_TOKENS: u32 = 10;

/// They are also tried at this many places where rules began, this many tokens back at most.
const BEGINNINGS: usize = 24;
const FURTHEST_BACK: u32 = 2_000;

/// The most strings of one length that are tried as insertions.
const MOST_INSERTIONS: usize = 1_000;

impl Search<'_, '_> {
    /// Every insertion, deletion and replacement of one token, at the error and then further back.
    pub(super) fn single_edits(&mut self) -> Result<Vec<Edit>, LimitError> {
        let mut places =
            vec![(self.error.0, self.error.1..self.end_of_unexpected_tokens(self.error.1, 1)?)];
        let spans = &self.scratch.spans;
        places.extend(self.earlier_earlemes().into_iter().map(|it| (it, spans.of_token(it))));
        let mut edits = Vec::new();
        for (earleme, token) in places {
            self.go_to(earleme, token.start)?;
            let expected = self.scratch.recognizer.expected();
            let edit = |terminal: Option<_>, end| Edit {
                earleme,
                inserted: Vec::from_iter(terminal),
                skipped: token.start..end,
            };
            edits.extend(expected.iter().map(|&terminal| edit(Some(terminal), token.start)));
            if !token.is_empty() {
                edits.push(edit(None, token.end));
                edits.extend(expected.iter().map(|&terminal| edit(Some(terminal), token.end)));
            }
        }
        Ok(edits)
    }

    /// The places before the error where a fault may lie, latest first.
    fn earlier_earlemes(&self) -> Vec<u32> {
        let error = self.error.0;
        let floor = self.floor.max(error.saturating_sub(FURTHEST_BACK));
        let mut earlemes: Vec<u32> =
            (floor.max(error.saturating_sub(RECENT_TOKENS))..=error).rev().collect();
        let (most, mut next) = (earlemes.len() + BEGINNINGS, 0);
        while let Some(&earleme) = earlemes.get(next) {
            for origin in self.scratch.recognizer.origins_at(earleme).take(BEGINNINGS) {
                if origin >= floor && earlemes.len() < most && !earlemes.contains(&origin) {
                    earlemes.push(origin);
                }
            }
            next += 1;
        }
        earlemes.sort_unstable_by(|left, right| right.cmp(left));
        earlemes.split_off(1)
    }

    /// The edits at the error that insert, delete or replace `cost` tokens in all.
    pub(super) fn edits_of_cost(&mut self, cost: usize) -> Result<Vec<Edit>, LimitError> {
        let (earleme, start) = self.error;
        let ends = (0..=cost)
            .map(|count| self.end_of_unexpected_tokens(start, count))
            .collect::<Result<Vec<_>, _>>()?;
        let mut level = vec![Edit { earleme, inserted: Vec::new(), skipped: start..start }];
        let mut edits = Vec::new();
        for length in 0..=cost {
            // A replacement counts once, so the cost is the greater of the two counts.
            for &end in if length == cost { &ends[..] } else { &ends[cost..] } {
                edits.extend(level.iter().map(|edit| Edit { skipped: start..end, ..edit.clone() }));
            }
            if length < cost {
                level = self.longer_insertions(&level)?;
            }
        }
        edits.sort_by_key(|edit| {
            edit.inserted.len() + ends.partition_point(|&end| end < edit.skipped.end)
        });
        Ok(edits)
    }

    /// `insertions`, each followed by each terminal that is then expected. Of those that leave the
    /// parse in the same state, only the first goes on.
    fn longer_insertions(&mut self, insertions: &[Edit]) -> Result<Vec<Edit>, LimitError> {
        let (mut longer, mut seen) = (Vec::new(), HashSet::new());
        for edit in insertions {
            self.apply(edit)?;
            let expected = self.scratch.recognizer.expected();
            if longer.len() < MOST_INSERTIONS
                && seen.insert(self.scratch.recognizer.digest(edit.earleme))
            {
                let extend = |terminal| Edit {
                    inserted: [&edit.inserted[..], &[terminal]].concat(),
                    ..edit.clone()
                };
                longer.extend(expected.into_iter().map(extend));
            }
        }
        Ok(longer)
    }

    /// The end of the next `count` tokens from `position`, expected or not. A run of text that no
    /// lexeme matches counts as one.
    pub(super) fn end_of_unexpected_tokens(
        &mut self,
        position: usize,
        count: usize,
    ) -> Result<usize, LimitError> {
        let (scratch, input) = (&mut *self.scratch, self.input);
        let mut end = position;
        for _ in 0..count {
            let mut start = end;
            while let Some((_, after)) = scratch.unexpected_discard(input, start)? {
                start = after;
            }
            if start == input.len() {
                break;
            }
            let mut is_lexeme;
            (end, is_lexeme) = scratch.unexpected_token(input, start, None)?;
            while !is_lexeme && end < input.len() {
                let next;
                (next, is_lexeme) = scratch.unexpected_token(input, end, None)?;
                end = if is_lexeme { end } else { next };
            }
        }
        Ok(end)
    }
}
