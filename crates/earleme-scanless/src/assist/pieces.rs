//! Takes a text's tokens out of the lexer, and puts the caller's in.

use std::{ops::Range, sync::Arc};

use earleme_semantics::{
    grammar::{LimitError, SymbolId},
    recognizer::internal::RecognizerExt,
};

use super::{SyntaxError, report::MOST_QUOTED};
use crate::{
    lexing::{Product, RootPatternId},
    reading::{Discarded, Reader, Scanless},
    text::Locator,
};

/// A token, or discarded text.
#[derive(Clone, Debug)]
pub struct Lexed {
    /// `None` if it is discarded.
    pub terminal: Option<SymbolId>,
    /// Its bytes in the input.
    pub span: Range<usize>,
    root: RootPatternId,
}

impl Lexed {
    /// The name of its terminal or discard.
    pub fn name<'s>(&self, scanless: &'s Scanless) -> &'s str {
        match self.terminal {
            Some(terminal) => scanless.grammar().name(terminal),
            None => scanless.compiled.lexicon.discard_name(self.root).map_or("", |name| name),
        }
    }
}

#[doc(hidden)]
impl Reader<'_> {
    /// Reads one token or discard. Token rules leave the parser out of it. Returns `None` at the end
    /// of the input, and where nothing can be read.
    pub fn next_lexed(&mut self) -> Result<Option<Lexed>, LimitError> {
        self.check_length()?;
        let (start, scratch) = (self.offset(), &mut *self.scratch);
        if start == self.input.len() {
            return Ok(None);
        }
        let place = scratch.place(self.input);
        let (lexer, compiled, mut cx) = scratch.lexing();
        if let Some(source @ (_, rules)) = compiled.modal() {
            let scan = lexer.scan(source, &mut cx, place)?;
            let Ok((root, modes)) = scan.outcome else { return Ok(None) };
            let terminal =
                if let Product::Token(it) = rules.rule(root).product { Some(it) } else { None };
            scratch.pass_over(scan.end, modes);
            let terminal = terminal.filter(|_| scan.hider.is_none());
            return Ok(Some(Lexed {
                terminal,
                span: start..scan.end,
                root: scan.hider.unwrap_or(root),
            }));
        }
        let expected = scratch.recognizer.expected_set();
        let lookahead = scratch.look(self.input, expected)?;
        let terminal =
            scratch.recognizer.sets().terminals(lookahead.resolution.tokens).first().copied();
        let root =
            lookahead.resolution.discard.or(scratch.lexer.roots(lookahead.found).first().copied());
        let is_taken = scratch.take(lookahead)?;
        Ok(root.filter(|_| is_taken).map(|root| Lexed {
            terminal,
            span: start..lookahead.found.end(),
            root,
        }))
    }

    /// Why [`Self::next_lexed`] stopped before the end of the input.
    pub fn lexical_error(&mut self) -> Result<SyntaxError, LimitError> {
        let error = self.syntax_error()?;
        Ok(if self.scanless().compiled.modal().is_some() { error.of_lexer_alone() } else { error })
    }

    /// Records `span` as discarded, if discarded text is kept.
    pub fn note_discarded(&mut self, name: &str, span: Range<usize>) {
        self.scratch
            .discarded
            .iter_mut()
            .for_each(|it| it.push(Discarded::new(Arc::from(name), span.clone())));
    }

    /// The error for a token of the caller's, whose terminal is called `name`; `None` is the end.
    pub fn unexpected(
        &mut self,
        span: Range<usize>,
        name: Option<&str>,
    ) -> Result<SyntaxError, LimitError> {
        let found = name.map(|name| {
            if span.is_empty() {
                name.into()
            } else {
                self.input.excerpt(span.clone(), MOST_QUOTED)
            }
        });
        self.scratch.unexpected(&mut Locator::new(self.input), span, found)
    }
}
