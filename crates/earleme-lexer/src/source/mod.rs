//! Where every parser gets its tokens from.
//!
//! A [`TokenSource`] has one small state, a pure *peek* and a *commit*. So a parser may guess, retry
//! and replay, and whatever a lexer remembers works for all of them.

mod context;
mod discarded;
mod given;
mod guarded;
mod hooked;
mod lexer;
mod pour;
mod probe;
mod repairs;
mod text;

use earleme_semantics::{
    grammar::{
        LimitError,
        internal::{Context, SymbolSet},
    },
    internal::Span,
};

pub use self::{
    context::Fault,
    discarded::Discarded,
    given::{GivenToken, GivenTokens},
    lexer::Lexer,
    text::TextSource,
};
use crate::lexer::{Lookahead, SourceState, Wanted};

/// The tokens of one input.
pub trait TokenSource {
    /// Where it has come to.
    fn state(&self) -> SourceState;

    /// Goes back or on to `state`, and forgets what was discarded after that.
    fn restore(&mut self, state: SourceState);

    /// Whether the input is known to end at `state`. It is after a peek from there.
    fn ends_at(&self, state: SourceState) -> bool;

    /// Whether all of the input has been committed.
    #[inline(always)]
    fn is_at_end(&self) -> bool {
        self.ends_at(self.state())
    }

    /// What comes next from `state`, which need not be its own. Nothing changes that a caller can see.
    fn peek(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError>;

    /// Moves on past what a peek from its own state has found.
    fn commit(&mut self, lookahead: &Lookahead);

    /// Whether what a peek finds among more terminals than `wanted` is right, if it is of those.
    fn tolerates_guess(&mut self, cx: &mut Context<'_>, wanted: SymbolSet) -> bool;

    /// Peeks and commits for as long as `consumer` reads the tokens. This is where the fast loops are.
    fn pour<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<Standstill, C::Error>;
}

/// Why [pouring](TokenSource::pour) has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standstill {
    /// All the input that can be read without more of it has been.
    Drained,
    /// The consumer has asked for a pause.
    Paused,
    /// No token that the consumer expects comes next.
    Rejected,
}

/// A parser, as a source sees it. It may find it costly to say exactly what it expects.
pub trait Consumer {
    /// Why it cannot go on.
    type Error: From<LimitError>;

    /// A small number that decides [`Self::wanted`], or 0 if none does.
    fn state(&self) -> usize;

    /// The terminals that may be expected next. All that are expected are among them.
    fn wanted(&mut self, cx: &mut Context<'_>) -> SymbolSet;

    /// Exactly what is expected.
    fn expected(&mut self, cx: &mut Context<'_>) -> Result<Wanted, Self::Error>;

    /// Reads a token of any of `tokens`. Returns false, having changed nothing, if none is expected or
    /// it is paused.
    fn read(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: Span,
    ) -> Result<bool, Self::Error>;

    /// Reads as many of `bytes` from `start` on as it easily can, each as a token of its `terminals`,
    /// and returns the offset at which it stops. It reads none that has no terminals.
    fn read_bytes(&mut self, terminals: &[SymbolSet; 256], bytes: &[u8], start: usize) -> usize;

    /// Whether it wants its caller to step in before the next token.
    fn is_paused(&self) -> bool;

    /// Hears that so many bytes were lexed in vain, since more was wanted than expected.
    fn note_waste(&mut self, bytes: usize);
}
