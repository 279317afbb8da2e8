//! What a parser asks of a lexer, and what it gets.

use earleme_semantics::{grammar::internal::SymbolSet, internal::Span};

use super::state::{Memory, SourceState};
use crate::{
    automata::{Match, RootSet},
    lexicon::RootPatternId,
};

/// All that a lexer knows of its parser.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    /// The terminals that can come next, or a superset of those.
    pub terminals: SymbolSet,
    /// Whether the tokens so far are a sentence. It matters only if some terminals are joined.
    pub may_end: bool,
}

/// What comes next in an input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Found {
    /// A token of any of these terminals. A lexer that does not ask the parser may find unwanted ones.
    Token(SymbolSet),
    /// Text that this pattern discards.
    Discard(RootPatternId),
    /// The input has ended, or cannot be read here.
    #[default]
    Nothing,
}

/// The result of a peek.
#[derive(Clone, Copy, Debug)]
pub struct Lookahead {
    /// What is there.
    pub found: Found,
    /// The text that it covers.
    pub span: Span,
    /// The root patterns that match that text.
    pub roots: RootSet,
    /// The state once it has been committed.
    pub after: SourceState,
    /// No byte from here on had a say. It is beyond the input if the end of that did, so that more
    /// input could change the result.
    pub reach: usize,
}

impl Lookahead {
    /// `matched`, from `start` on, comes to `found` and leaves `memory`.
    #[inline(always)]
    pub(crate) fn new(
        found: Found,
        start: usize,
        matched: Match,
        memory: Memory,
        reach: usize,
    ) -> Lookahead {
        let offset = matched.end();
        let after =
            SourceState { offset, is_after_gap: matches!(found, Found::Discard(_)), memory };
        Lookahead { found, span: Span::new(start, offset), roots: matched.roots, after, reach }
    }

    /// Nothing can be read at `state`.
    #[inline]
    pub(crate) fn nothing(state: SourceState, reach: usize) -> Lookahead {
        let span = Span::new(state.offset, state.offset);
        Lookahead { found: Found::Nothing, span, roots: RootSet::EMPTY, after: state, reach }
    }

    /// The terminals of its token; none if it is no token.
    #[inline(always)]
    pub fn tokens(&self) -> SymbolSet {
        match self.found {
            Found::Token(tokens) => tokens,
            Found::Discard(_) | Found::Nothing => SymbolSet::EMPTY,
        }
    }

    /// Whether it is a token.
    #[inline(always)]
    pub fn is_token(&self) -> bool {
        matches!(self.found, Found::Token(_))
    }
}
