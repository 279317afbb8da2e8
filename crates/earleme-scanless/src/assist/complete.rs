//! What may come at the end of an input.

use earleme_semantics::{
    grammar::{LimitError, SymbolId},
    recognizer::internal::RecognizerExt,
};

use crate::reading::Reader;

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
        let (scratch, input) = (&mut *self.scratch, self.input);
        let (mut completions, mut is_viable) = (Vec::new(), false);
        while scratch.position < input.len() {
            let (start, expected) = (scratch.position, scratch.recognizer.expected_set());
            let bound = (input.len() - start <= SHORT).then_some(input.len());
            let (reach, unfinished) = scratch.unfinished(input, start, bound)?;
            let lookahead = scratch.look(input, expected)?;
            let end = lookahead.found.end();
            for root in unfinished.into_iter().filter(|_| reach == input.len()) {
                let is_whole =
                    end == input.len() && scratch.lexer.roots(lookahead.found).contains(&root);
                match scratch.scanless.compiled.lexicon.lexeme(root) {
                    Some(_) if is_whole && !lookahead.is_stuck() => continue,
                    Some(lexeme) => {
                        completions.push(Completion { terminal: lexeme.terminal, start })
                    }
                    None => {}
                }
                is_viable = true;
            }
            if !scratch.take(lookahead)? {
                return Ok(is_viable.then_some(completions));
            }
        }
        let followers = scratch.expected().into_iter();
        completions.extend(followers.map(|terminal| Completion { terminal, start: input.len() }));
        Ok(Some(completions))
    }
}
