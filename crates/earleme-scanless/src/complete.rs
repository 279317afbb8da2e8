//! What may come at the end of an input.

use earleme_semantics::{
    grammar::{LimitError, SymbolId},
    recognizer::internal::SymbolSet,
};

use crate::{Reader, scratch::Lookahead};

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
            let unfinished = scratch.unfinished(input, start)?;
            let Lookahead { found, verdict } = scratch.look(input, expected)?;
            let is_stuck = verdict.tokens == SymbolSet::EMPTY && verdict.discard.is_none();
            for top in unfinished {
                let is_whole =
                    found.end() == input.len() && scratch.lexer.tops(found.tops).contains(&top);
                match scratch.scanless.compiled.lexicon.lexemes.get(top as usize) {
                    Some(_) if is_whole => continue,
                    Some(lexeme) => {
                        completions.push(Completion { terminal: lexeme.terminal, start })
                    }
                    None => {}
                }
                is_viable = true;
            }
            match verdict.discard {
                _ if is_stuck => return Ok(is_viable.then_some(completions)),
                Some(discard) if verdict.tokens == SymbolSet::EMPTY => {
                    scratch.discard(discard, found.end())
                }
                _ => _ = scratch.accept(verdict.tokens, found.end())?,
            }
        }
        let followers = scratch.recognizer.expected().into_iter();
        completions.extend(followers.map(|terminal| Completion { terminal, start: input.len() }));
        Ok(Some(completions))
    }
}
