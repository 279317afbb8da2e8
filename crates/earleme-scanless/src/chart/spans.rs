//! Where each token of a chart lies in the input.

use earleme_lexer::{
    grammar::internal::Meter,
    recognizer::internal::Earleme,
    semantics::{Offsets, internal::Span},
};

/// The bytes of the input that each token covers.
#[derive(Clone, Debug)]
pub struct TokenSpans(
    /// By the earleme at which the token ends. The first is empty.
    Vec<Span>,
);

impl Offsets for TokenSpans {
    #[inline(always)]
    fn start(&self, earleme: u32) -> u32 {
        match self.0.get(earleme as usize + 1) {
            Some(span) => span.start,
            None => self.end(earleme),
        }
    }

    #[inline(always)]
    fn end(&self, earleme: u32) -> u32 {
        self.0.get(earleme as usize).map_or(0, |span| span.end)
    }
}

impl TokenSpans {
    pub(super) fn new() -> TokenSpans {
        TokenSpans(vec![Span::default()])
    }

    /// Forgets all tokens, and keeps room for no more than half of `budget` bytes.
    pub(super) fn reset(&mut self, budget: u64) {
        self.0.truncate(1);
        self.0.shrink_to(budget as usize / 2 / size_of::<Span>());
    }

    #[inline(always)]
    pub(super) fn push(&mut self, span: Span) {
        Meter::reserve(&mut self.0, 1);
        self.0.push(span);
    }

    /// That of the token that starts at `earleme`.
    pub(crate) fn of_token(&self, earleme: Earleme) -> Span {
        self.0[earleme as usize + 1]
    }

    /// Removes and returns those of the tokens after `earleme`.
    pub(super) fn split_off(&mut self, earleme: Earleme) -> std::vec::Drain<'_, Span> {
        self.0.drain(self.0.len().min(earleme as usize + 1)..)
    }

    pub(super) fn rebase(&mut self, bytes: usize) {
        for span in &mut self.0 {
            span.rebase(bytes as u32);
        }
    }
}
