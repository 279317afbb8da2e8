//! Reads a whole input into the chart, looking one token ahead where the sets get wide.

use earleme_semantics::{
    grammar::{LimitError, internal::SymbolSet},
    recognizer::internal::RecognizerExt,
};

use super::Scratch;
use crate::{
    lexing::{Lookahead, Place},
    text::Input,
};

/// For how many tokens it looks ahead after the first wide set. Each further time, it is twice as many.
const FIRST_STRETCH: usize = 64;

impl Scratch {
    /// Reads to an error or the end. Only whole parses and the latest set are exact afterwards.
    pub(super) fn read_for_parses(&mut self, input: Input<'_>) -> Result<(), LimitError> {
        let mut stretch = FIRST_STRETCH;
        while self.read_token(input)? {
            if self.recognizer.is_wide() {
                for _ in 0..stretch {
                    if !self.read_token_before_next(input)? {
                        break;
                    }
                }
                stretch *= 2;
            }
        }
        Ok(())
    }

    fn read_token_before_next(&mut self, input: Input<'_>) -> Result<bool, LimitError> {
        while self.position < input.len() {
            let expected = self.recognizer.expected_set();
            let lookahead = self.look(input, expected)?;
            let next = if lookahead.has_tokens() { self.peek(input, lookahead)? } else { None };
            let is_taken = self.take_before(lookahead, next)?;
            if !is_taken || lookahead.has_tokens() {
                return Ok(is_taken);
            }
        }
        Ok(false)
    }

    /// The tokens after `token`, if they are acceptable there; the empty set is the end of the input.
    /// The longest match among more terminals than are expected is the right one if it is expected.
    fn peek(
        &mut self,
        input: Input<'_>,
        token: Lookahead,
    ) -> Result<Option<SymbolSet>, LimitError> {
        let wanted = self.recognizer.wanted_after(token.resolution.tokens);
        let mut place =
            Place { offset: token.found.end(), modes: token.modes, ..self.place(input) };
        let (lexer, compiled, mut cx) = self.lexing();
        if lexer.has_joined(&mut cx, wanted) {
            return Ok(None);
        }
        while place.offset < input.len() {
            let next = lexer.look(compiled, &mut cx, wanted, place)?;
            cx.meter.spend(next.found.end() - place.offset)?;
            if next.has_tokens() || next.is_stuck() {
                return Ok(next.has_tokens().then_some(next.resolution.tokens));
            }
            (place.offset, place.modes) = (next.found.end(), next.modes);
        }
        Ok(Some(SymbolSet::EMPTY))
    }
}
