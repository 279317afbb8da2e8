//! The edits that are worth trying.

use std::cmp::Reverse;

use earleme_lexer::{
    grammar::LimitError,
    recognizer::internal::{Earleme, RecognizerExt},
};
use hashbrown::HashSet;

use super::search::{Edit, Effect, Search};

/// Edits are tried at this many tokens before the error.
const RECENT_TOKENS: Earleme = 10;

/// They are also tried at this many places where rules began.
const BEGINNINGS: usize = 24;

/// No edit lies more tokens than this before its error.
pub(crate) const FURTHEST_BACK: Earleme = 2_000;

/// The most strings of one length that are tried as insertions.
const MOST_INSERTIONS: usize = 1_000;

impl Search<'_, '_, '_> {
    /// Every insertion, deletion and replacement of one token, at the error and then further back.
    pub(super) fn single_edits(&mut self) -> Result<Vec<Edit>, LimitError> {
        // Each deletes the token at one place.
        let end = self.end_of_any_tokens(self.error.state.offset, 1)?;
        let mut deletions = vec![Edit::new(self.error, Vec::new(), end)];
        for earleme in self.earlier_earlemes() {
            let at = self.reader.point_of_token(earleme)?;
            let end = self.reader.chart.spans.of_token(earleme).end as usize;
            deletions.push(Edit::new(at, Vec::new(), end));
        }

        let mut edits = Vec::new();
        if self.scanless.compiled.has_context() {
            let nothing = Edit::new(self.error, Vec::new(), self.error.state.offset);
            edits.push(Edit { effect: Effect::Realign, ..nothing });
        }
        for deletion in deletions {
            let Edit { at, end, .. } = deletion;
            self.go_to(at)?;
            let expected = self.reader.chart.recognizer.expected();
            for &terminal in &expected {
                edits.push(Edit::new(at, vec![terminal], at.state.offset));
            }
            if end > at.state.offset {
                edits.push(deletion);
                for &terminal in &expected {
                    edits.push(Edit::new(at, vec![terminal], end));
                }
            }
        }
        Ok(edits)
    }

    /// The places before the error where a fault may lie, latest first.
    fn earlier_earlemes(&self) -> Vec<Earleme> {
        let error = self.error.earleme;
        let floor = self.floor.max(error.saturating_sub(FURTHEST_BACK));
        let recent = floor.max(error.saturating_sub(RECENT_TOKENS))..=error;
        let mut earlemes: Vec<Earleme> = recent.rev().collect();
        let most = earlemes.len() + BEGINNINGS;
        let mut next = 0;
        while let Some(&earleme) = earlemes.get(next) {
            for origin in self.reader.chart.recognizer.origins_at(earleme).take(BEGINNINGS) {
                if origin >= floor && earlemes.len() < most && !earlemes.contains(&origin) {
                    earlemes.push(origin);
                }
            }
            next += 1;
        }
        earlemes.retain(|&earleme| earleme < error);
        earlemes.sort_unstable_by_key(|&earleme| Reverse(earleme));
        earlemes
    }

    /// The edits at the error that insert, delete or replace `cost` tokens in all.
    pub(super) fn edits_of_cost(&mut self, cost: usize) -> Result<Vec<Edit>, LimitError> {
        let start = self.error.state.offset;
        // By the number of tokens that are deleted.
        let mut ends = Vec::new();
        for count in 0..=cost {
            ends.push(self.end_of_any_tokens(start, count)?);
        }
        let mut insertions = vec![Edit::new(self.error, Vec::new(), start)];
        let mut edits = Vec::new();
        for length in 0..=cost {
            // A replacement counts once, so the cost is the greater of the two counts.
            let fewest_deleted = if length == cost { 0 } else { cost };
            for &end in &ends[fewest_deleted..] {
                edits.extend(insertions.iter().map(|edit| Edit { end, ..edit.clone() }));
            }
            if length < cost {
                insertions = self.longer_insertions(&insertions)?;
            }
        }
        edits.sort_by_key(|edit| edit.inserted.len() + ends.partition_point(|&end| end < edit.end));
        Ok(edits)
    }

    /// `insertions`, each followed by each terminal that is then expected. Of those that leave the
    /// parse in the same state, only the first goes on.
    fn longer_insertions(&mut self, insertions: &[Edit]) -> Result<Vec<Edit>, LimitError> {
        let mut longer = Vec::new();
        let mut seen = HashSet::new();
        for edit in insertions {
            self.attempt(edit)?;
            let recognizer = &mut self.reader.chart.recognizer;
            if longer.len() >= MOST_INSERTIONS || !seen.insert(recognizer.digest(edit.at.earleme)) {
                continue;
            }
            for terminal in recognizer.expected() {
                let mut extended = edit.clone();
                extended.inserted.push(terminal);
                longer.push(extended);
            }
        }
        Ok(longer)
    }

    /// The end of the next `count` tokens from `offset`, expected or not. A run of text that no lexeme
    /// matches counts as one, and so does a line break between two tokens, if the grammar has layout.
    pub(super) fn end_of_any_tokens(
        &mut self,
        offset: usize,
        count: usize,
    ) -> Result<usize, LimitError> {
        let length = self.reader.input().len();
        let mut end = offset;
        let has_layout = self.reader.source.has_layout();
        let mut counted = 0;
        while counted < count {
            let mut start = end;
            while let Some((_, after)) = self.reader.any_discard(start)? {
                start = after;
            }
            let gap = &self.reader.input().as_bytes()[end..start];
            let is_line_break = has_layout && counted > 0 && gap.contains(&b'\n');
            counted += 1 + usize::from(is_line_break);
            if start == length || counted > count {
                break;
            }
            let mut token = self.reader.any_token(start, None)?;
            end = token.end;
            while !token.is_lexeme && end < length {
                token = self.reader.any_token(end, None)?;
                if !token.is_lexeme {
                    end = token.end;
                }
            }
        }
        Ok(end)
    }
}
