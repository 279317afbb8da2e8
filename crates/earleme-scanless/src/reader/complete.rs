//! What may come at the end of an input.

use earleme_lexer::{
    grammar::{LimitError, SymbolId},
    internal::Found,
};

use super::Reader;

/// A rest of the input of at most this many bytes is followed to its end at every token. In a longer
/// one, an attempt stops where an earlier one has failed, which keeps the time linear.
const SHORT: usize = 4 << 10;

/// A terminal that may come at the end of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Completion {
    terminal: SymbolId,
    start: usize,
}

impl Completion {
    /// The terminal.
    pub fn terminal(&self) -> SymbolId {
        self.terminal
    }

    /// Where its token would start: at the end of the input, or earlier if it is half typed.
    pub fn start(&self) -> usize {
        self.start
    }
}

impl Reader<'_> {
    /// Reads on, and lists the terminals that may follow the input or finish its last lexeme.
    /// Returns `None` if the input cannot be continued; the reader is then at the error.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn completions(&mut self) -> Result<Option<Vec<Completion>>, LimitError> {
        self.check_length()?;
        let length = self.input.len();
        let mut reader = self.scratch.reader(self.input);
        reader.source = reader.source.with_partial_input(true);
        let mut completions = Vec::new();
        let mut is_viable = false;
        while reader.offset() < length {
            let start = reader.offset();
            let bound = (length - start <= SHORT).then_some(length);
            let mut unfinished = reader.unfinished(start, bound)?;
            if unfinished.end < length {
                unfinished.roots.clear();
            }
            let lookahead = reader.peek()?;
            let takes_all = lookahead.found != Found::Nothing && lookahead.after.offset == length;
            for root in unfinished.roots {
                if let Some(terminal) = reader.source.compiled().terminal_of(root) {
                    if takes_all && reader.source.roots(&lookahead).contains(&root) {
                        continue;
                    }
                    completions.push(Completion { terminal, start });
                }
                is_viable = true;
            }
            if !reader.take(&lookahead)? {
                return Ok(is_viable.then_some(completions));
            }
        }
        for terminal in reader.expected_at_cursor()? {
            completions.push(Completion { terminal, start: length });
        }
        Ok(Some(completions))
    }
}
