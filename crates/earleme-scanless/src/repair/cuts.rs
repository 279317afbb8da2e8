//! Edits for a lexeme that has lost a quote. Such a fault puts the lexer out of step, so the text
//! to replace does not end where the lexer thinks that a token does.

use earleme_lexer::grammar::{LimitError, SymbolId};

use super::search::{Edit, Search};
use crate::chart::Point;

/// How many bytes a lexeme that has lost a quote may have.
const REACH: usize = 200;

impl Search<'_, '_, '_> {
    /// Replacements of the text from the error, or from the token before, by a lexeme that it nearly is.
    pub(super) fn cutting_edits(&mut self) -> Result<Vec<Edit>, LimitError> {
        let mut edits = self.cuts_from(self.error)?;
        if self.error.earleme > self.floor {
            let before = self.reader.point_of_token(self.error.earleme - 1)?;
            edits.extend(self.cuts_from(before)?);
        }
        Ok(edits)
    }

    fn cuts_from(&mut self, at: Point) -> Result<Vec<Edit>, LimitError> {
        self.go_to(at)?;
        let start = at.state.offset;
        let rest = self.reader.input().as_bytes()[start..].iter().take(REACH);
        let line_end = start + rest.take_while(|&&byte| byte != b'\n').count();
        let mut edits = Vec::new();
        let mut may_lack_closer = true;
        let mut may_lack_opener = true;
        for end in start + 1..=line_end {
            if !self.ends_word(end) {
                continue;
            }
            let mut terminals = Vec::new();
            if may_lack_closer {
                terminals = self.begun(start, end)?;
                may_lack_closer = !terminals.is_empty();
            }
            if may_lack_opener && end > start + 1 && self.is_lone_mark(end - 1)? {
                let quoted = self.begun(end - 1, end)?;
                may_lack_opener = quoted.is_empty();
                terminals.extend(quoted);
            }
            for terminal in terminals {
                edits.push(Edit::new(at, vec![terminal], end));
            }
        }
        Ok(edits)
    }

    /// The expected terminals that can begin with the text from `start` to `end`.
    fn begun(&mut self, start: usize, end: usize) -> Result<Vec<SymbolId>, LimitError> {
        let unfinished = self.reader.unfinished(start, Some(end))?;
        if unfinished.end != end {
            return Ok(Vec::new());
        }
        let roots = unfinished.roots.into_iter();
        Ok(roots.filter_map(|root| self.scanless.compiled.terminal_of(root)).collect())
    }

    /// Whether a word or a punctuation mark ends at `offset`.
    fn ends_word(&self, offset: usize) -> bool {
        let bytes = self.reader.input().as_bytes();
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let is_in_word = is_letter(&bytes[offset - 1]) && bytes.get(offset).is_some_and(is_letter);
        !is_in_word && !bytes[offset - 1].is_ascii_whitespace()
    }

    /// Whether the byte at `offset` is a punctuation mark that is no lexeme by itself, as a quote is.
    fn is_lone_mark(&mut self, offset: usize) -> Result<bool, LimitError> {
        if !self.reader.input().as_bytes()[offset].is_ascii_punctuation() {
            return Ok(false);
        }
        Ok(!self.reader.any_token(offset, Some(offset + 1))?.is_lexeme)
    }
}
