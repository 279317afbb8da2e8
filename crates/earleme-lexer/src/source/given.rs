//! The source of the tokens that a caller has found itself.

use std::fmt;

use earleme_semantics::{
    grammar::{
        Limit, LimitError, SymbolId,
        internal::{Context, Meter, SymbolSet},
    },
    internal::Span,
};

use super::{Consumer, Standstill, TokenSource};
use crate::{
    automata::RootSet,
    lexer::{Found, Lookahead, SourceState, Wanted},
};

/// A token of the caller's.
#[derive(Clone, Copy, Debug)]
pub struct GivenToken {
    /// It must be a terminal of the grammar.
    pub terminal: SymbolId,
    /// It must not begin before the end of the token before it.
    pub span: Span,
}

/// Appends some more tokens, and says whether further ones may come.
type Supplier<'s> = dyn FnMut(&mut Vec<GivenToken>) -> bool + 's;

/// Asks for tokens a batch at a time, and keeps them, since a parser may go back.
pub struct GivenTokens<'s> {
    /// `None` once it has given the last.
    supplier: Option<&'s mut Supplier<'s>>,
    tokens: Vec<GivenToken>,
    next: usize,
}

impl<'s> GivenTokens<'s> {
    /// A source with room for `capacity` tokens.
    pub fn new(supplier: &'s mut Supplier<'s>, capacity: usize) -> GivenTokens<'s> {
        GivenTokens { supplier: Some(supplier), tokens: Vec::with_capacity(capacity), next: 0 }
    }

    /// How many tokens it has room for.
    pub fn capacity(&self) -> usize {
        self.tokens.capacity()
    }

    /// The token at which reading has stopped, unless that is at the end.
    pub fn current(&self) -> Option<GivenToken> {
        self.tokens.get(self.next).copied()
    }

    /// Asks for tokens until there is one at `index`, and says whether there is.
    fn fill(&mut self, meter: &mut Meter, index: usize) -> Result<bool, LimitError> {
        while index >= self.tokens.len() {
            let Some(supplier) = &mut self.supplier else { return Ok(false) };
            if !supplier(&mut self.tokens) {
                self.supplier = None;
            }
            meter.limits().check(Limit::InputLength, self.tokens.len())?;
            meter.limits().check(Limit::Memory, size_of_val(&self.tokens[..]))?;
            meter.spend(1)?;
        }
        Ok(true)
    }
}

impl TokenSource for GivenTokens<'_> {
    #[inline]
    fn state(&self) -> SourceState {
        SourceState::default().resumed_at(self.next)
    }

    #[inline]
    fn restore(&mut self, state: SourceState) {
        self.next = state.offset;
    }

    #[inline]
    fn ends_at(&self, state: SourceState) -> bool {
        state.offset == self.tokens.len() && self.supplier.is_none()
    }

    #[inline]
    fn peek(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        _: Wanted,
    ) -> Result<Lookahead, LimitError> {
        let reach = state.offset + 1;
        if state.offset >= self.tokens.len() && !self.fill(cx.meter, state.offset)? {
            return Ok(Lookahead::nothing(state, reach));
        }
        let GivenToken { terminal, span } = self.tokens[state.offset];
        let found = Found::Token(cx.sets.of_terminal(terminal));
        Ok(Lookahead { found, span, roots: RootSet::EMPTY, after: state.resumed_at(reach), reach })
    }

    #[inline]
    fn commit(&mut self, lookahead: &Lookahead) {
        self.next = lookahead.after.offset;
    }

    fn tolerates_guess(&mut self, _: &mut Context<'_>, _: SymbolSet) -> bool {
        true
    }

    #[inline(never)]
    fn pour<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<Standstill, C::Error> {
        while self.fill(cx.meter, self.next)? {
            let mut batch = self.tokens[self.next..].iter();
            while let Some(&GivenToken { terminal, span }) = batch.next() {
                let tokens = cx.sets.of_terminal(terminal);
                if !consumer.read(cx, tokens, span)? {
                    self.next = self.tokens.len() - batch.len() - 1;
                    let is_paused = consumer.is_paused();
                    return Ok(if is_paused { Standstill::Paused } else { Standstill::Rejected });
                }
            }
            self.next = self.tokens.len();
        }
        Ok(Standstill::Drained)
    }
}

impl fmt::Debug for GivenTokens<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GivenTokens").field("next", &self.next).finish_non_exhaustive()
    }
}
