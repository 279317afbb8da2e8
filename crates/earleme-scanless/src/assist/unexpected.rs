//! Looks at text that the parser did not ask for.

use earleme_semantics::{
    grammar::{LimitError, internal::SymbolSet},
    recognizer::internal::RecognizerExt,
};

use crate::{
    lexing::{Place, RootPatternId},
    reading::Scratch,
    text::Input,
};

impl Scratch {
    /// The end of what a person would call the token at `offset`, whether or not it is expected, and
    /// whether that is a lexeme. If not, it is one character. It ends by `bound`.
    pub(super) fn unexpected_token(
        &mut self,
        input: Input<'_>,
        offset: usize,
        bound: Option<usize>,
    ) -> Result<(usize, bool), LimitError> {
        let place = Place { offset, bound, ..self.place(input) };
        let (lexer, compiled, mut cx) = self.lexing();
        let end = lexer.unexpected_match(compiled, &mut cx, place)?;
        let character = input.char_at(offset).map_or(0, |(_, length)| length);
        Ok((end.max(offset + character), end > offset))
    }

    /// The discard at `offset` where no token is expected, and its end.
    pub(super) fn unexpected_discard(
        &mut self,
        input: Input<'_>,
        offset: usize,
    ) -> Result<Option<(RootPatternId, usize)>, LimitError> {
        let place = Place { offset, ..self.place(input) };
        let (lexer, compiled, mut cx) = self.lexing();
        let lookahead = lexer.look(compiled, &mut cx, SymbolSet::EMPTY, place)?;
        let end = lookahead.found.end();
        Ok(lookahead.resolution.discard.filter(|_| end > offset).map(|discard| (discard, end)))
    }

    /// Passes over the discards up to `offset` for their modes' sake.
    pub(super) fn change_modes_up_to(
        &mut self,
        input: Input<'_>,
        offset: usize,
    ) -> Result<(), LimitError> {
        while self.scanless.compiled.modal().is_some() && self.position < offset {
            let lookahead = self.look(input, SymbolSet::EMPTY)?;
            if !self.take(lookahead)? {
                break;
            }
        }
        Ok(())
    }

    /// How far the input from `offset` to `bound` is the beginning of an acceptable lexeme or a
    /// discard, and those that could read on from there.
    pub(super) fn unfinished(
        &mut self,
        input: Input<'_>,
        offset: usize,
        bound: Option<usize>,
    ) -> Result<(usize, Vec<RootPatternId>), LimitError> {
        let (place, expected) =
            (Place { offset, bound, ..self.place(input) }, self.recognizer.expected_set());
        let (lexer, compiled, mut cx) = self.lexing();
        lexer.unfinished(compiled, &mut cx, expected, place)
    }

    /// The name of a lexeme or a discard.
    pub(super) fn name_of(&self, root: RootPatternId) -> &str {
        let lexicon = &self.scanless.compiled.lexicon;
        match lexicon.lexeme(root) {
            Some(lexeme) => self.scanless.grammar().name(lexeme.terminal),
            None => lexicon.discard_name(root).map_or("a reserved word", |name| name),
        }
    }
}
