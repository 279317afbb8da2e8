//! The text that a tree was made from.

use std::{borrow::Cow, ops::Range};

use earleme_notation::{
    grammar::internal::UniqueId, scanless::Input, scanless::internal::LocatorExt,
};

use crate::{Grammar, Locator, Position};

/// What a tree or a forest was made from. Spans count from the start of the whole input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin<'i> {
    /// Empty if the tokens came from the caller.
    pub(crate) input: Input<'i>,
    /// Where `input` begins, if it is what is left of a stream.
    pub(crate) start: Option<Position>,
    pub(crate) family: UniqueId,
}

impl<'i> Origin<'i> {
    #[inline]
    pub(crate) fn new(grammar: &Grammar, input: Input<'i>) -> Origin<'i> {
        Origin { input, start: None, family: grammar.family() }
    }

    /// `span`, counted from the start of the text at hand.
    #[inline]
    pub(crate) fn local(&self, span: Range<usize>) -> Range<usize> {
        let base = self.start.map_or(0, |start| start.offset());
        span.start.wrapping_sub(base)..span.end.wrapping_sub(base)
    }

    #[inline]
    pub(crate) fn text(&self, span: Range<usize>) -> &'i str {
        self.input.text(self.local(span)).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn bytes(&self, span: Range<usize>) -> &'i [u8] {
        self.input.as_bytes().get(self.local(span)).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn code_points(&self, span: Range<usize>) -> Cow<'i, str> {
        self.input.code_points(self.local(span))
    }

    /// It takes [local](Self::local) spans.
    pub(crate) fn locator(&self) -> Locator<'i> {
        let locator = Locator::new(self.input);
        match self.start {
            Some(start) => locator.starting_at(start),
            None => locator,
        }
    }
}
