//! Edits for a lexeme that has lost a quote. Such a fault puts the lexer out of step, so the text
//! to replace does not end where the lexer thinks that a token does.

use earleme_semantics::{
    Offsets,
    grammar::{LimitError, SymbolId},
};

use super::{Edit, Search};

/// How many bytes a lexeme that has lost a quote may have.
const REACH: usize = 200;

impl Search<'_, '_> {
    /// Replacements of the text from the error, or from the token before, by a lexeme that it nearly is.
    pub(super) fn cutting_edits(&mut self) -> Result<Vec<Edit>, LimitError> {
        let (earleme, start) = self.error;
        let mut edits = self.cuts_from(earleme, start)?;
        if earleme > self.floor {
            edits.extend(
                self.cuts_from(earleme - 1, self.scratch.spans.start(earleme - 1) as usize)?,
            );
        }
        Ok(edits)
    }

    fn cuts_from(&mut self, earleme: u32, start: usize) -> Result<Vec<Edit>, LimitError> {
        self.go_to(earleme, start)?;
        let line = self.input.as_bytes()[start..].iter().take(REACH).take_while(|&&it| it != b'\n');
        let (end, mut edits) = (start + line.count(), Vec::new());
        let (mut may_lack_closer, mut may_lack_opener) = (true, true);
        for cut in start + 1..=end {
            if !self.ends_word(cut) {
                continue;
            }
            let mut terminals = if may_lack_closer { self.begun(start, cut)? } else { Vec::new() };
            may_lack_closer = !terminals.is_empty();
            if may_lack_opener && cut > start + 1 && self.is_lone_mark(cut - 1)? {
                let quoted = self.begun(cut - 1, cut)?;
                may_lack_opener = quoted.is_empty();
                terminals.extend(quoted);
            }
            edits.extend(terminals.into_iter().map(|terminal| Edit {
                earleme,
                inserted: vec![terminal],
                skipped: start..cut,
            }));
        }
        Ok(edits)
    }

    /// The expected terminals that can begin with the text from `start` to `end`.
    fn begun(&mut self, start: usize, end: usize) -> Result<Vec<SymbolId>, LimitError> {
        let (reach, roots) = self.scratch.unfinished(self.input, start, Some(end))?;
        let lexemes = roots
            .into_iter()
            .filter_map(|root| self.scratch.scanless.compiled.lexicon.lexeme(root));
        Ok(lexemes.filter(|_| reach == end).map(|lexeme| lexeme.terminal).collect())
    }

    /// Whether a word or a punctuation mark ends at `offset`.
    fn ends_word(&self, offset: usize) -> bool {
        let bytes = self.input.as_bytes();
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let is_in_word = is_letter(&bytes[offset - 1]) && bytes.get(offset).is_some_and(is_letter);
        !is_in_word && !bytes[offset - 1].is_ascii_whitespace()
    }

    /// Whether the byte at `offset` is a punctuation mark that is no lexeme by itself, as a quote is.
    fn is_lone_mark(&mut self, offset: usize) -> Result<bool, LimitError> {
        if !self.input.as_bytes()[offset].is_ascii_punctuation() {
            return Ok(false);
        }
        let (_, is_lexeme) = self.scratch.unexpected_token(self.input, offset, Some(offset + 1))?;
        Ok(!is_lexeme)
    }
}
