//! Gives out the tokens of a text one by one.

use std::ops::Range;

use earleme_lexer::{
    grammar::{LimitError, SymbolId},
    internal::{Found, RootPatternId, TokenSource},
    recognizer::internal::RecognizerExt,
};

use super::Reader;
use crate::{Scanless, SyntaxError};

/// A token, or discarded text.
#[derive(Clone, Debug)]
pub struct Lexed {
    kind: Kind,
    /// Its bytes in the input.
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Token(SymbolId),
    Discard(RootPatternId),
}

impl Lexed {
    /// Whether the parser passes over it.
    pub fn is_discarded(&self) -> bool {
        matches!(self.kind, Kind::Discard(_))
    }

    /// The name of its terminal or discard.
    pub fn name<'s>(&self, scanless: &'s Scanless) -> &'s str {
        match self.kind {
            Kind::Token(terminal) => scanless.grammar().name(terminal),
            Kind::Discard(root) => scanless.compiled.discard_name(root).map_or("", |name| name),
        }
    }
}

impl Reader<'_> {
    pub(crate) fn next_lexed(&mut self) -> Result<Option<Lexed>, LimitError> {
        self.check_length()?;
        let mut reader = self.scratch.reader(self.input);
        let mut lookahead = reader.peek()?;
        if lookahead.found == Found::Discard(RootPatternId::NONE) {
            reader.source.commit(&lookahead);
            lookahead = reader.peek()?;
        }
        let kind = match lookahead.found {
            Found::Token(tokens) => {
                Kind::Token(reader.chart.recognizer.sets().terminals(tokens)[0])
            }
            Found::Discard(root) => Kind::Discard(root),
            Found::Nothing => return Ok(None),
        };
        if reader.source.compiled().has_token_rules() {
            reader.source.commit(&lookahead);
        } else if !reader.take(&lookahead)? {
            return Ok(None);
        }
        Ok(Some(Lexed { kind, span: lookahead.span.range() }))
    }

    pub(crate) fn lexical_error(&mut self) -> Result<SyntaxError, LimitError> {
        let error = self.syntax_error()?;
        let has_token_rules = self.scanless().compiled.has_token_rules();
        Ok(if has_token_rules { error.of_lexer_alone() } else { error })
    }
}
