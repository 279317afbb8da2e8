//! What may come at the end of an input.

use earleme_semantics::{
    grammar::{LimitError, SymbolId},
    recognizer::internal::SymbolSet,
};

use crate::{Reader, Scratch, scratch::Lookahead};

/// The most places at which to look for the beginning of an unfinished lexeme. Each look may read
/// to the end of the input.
const MOST_BEGINNINGS: usize = 32;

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
        let (mut completions, mut beginnings) = (Vec::new(), 0);
        let mut is_viable = false;
        while scratch.position < input.len() {
            let (start, expected) = (scratch.position, scratch.recognizer.expected_set());
            let Lookahead { found, verdict } = scratch.look(input, expected)?;
            let is_stuck = verdict.tokens == SymbolSet::EMPTY && verdict.discard.is_none();
            if is_stuck || (found.hit_end && beginnings < MOST_BEGINNINGS) {
                beginnings += 1;
                let Scratch { scanless, recognizer, lexer, .. } = scratch;
                for top in
                    lexer.unfinished(&scanless.compiled, recognizer, expected, input, start)?
                {
                    let is_whole =
                        found.end == input.len() && lexer.tops(found.tops).contains(&top);
                    match scanless.compiled.lexicon.lexemes.get(top as usize) {
                        Some(lexeme) if is_whole || !recognizer.expects(lexeme.terminal) => {
                            continue;
                        }
                        Some(lexeme) => {
                            completions.push(Completion { terminal: lexeme.terminal, start })
                        }
                        None => {}
                    }
                    is_viable = true;
                }
            }
            match verdict.discard {
                _ if is_stuck => return Ok(is_viable.then_some(completions)),
                Some(discard) if verdict.tokens == SymbolSet::EMPTY => {
                    scratch.discard(discard, found.end)
                }
                _ => _ = scratch.accept(verdict.tokens, found.end)?,
            }
        }
        let followers = scratch.recognizer.expected().into_iter();
        completions.extend(followers.map(|terminal| Completion { terminal, start: input.len() }));
        Ok(Some(completions))
    }
}
