//! Earlemes: several tokens at one position, of any lengths.

use std::collections::BTreeSet;

use crate::chart::{Earleme, Token};

/// The tokens that end after the current earleme, by their ends.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offers(BTreeSet<Token>);

impl Offers {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Returns whether the token is new.
    pub(crate) fn insert(&mut self, token: Token) -> bool {
        debug_assert!(token.start < token.end);
        self.0.insert(token)
    }

    pub(crate) fn remove(&mut self, token: Token) {
        self.0.remove(&token);
    }

    pub(crate) fn furthest_end(&self) -> Option<Earleme> {
        self.0.last().map(|token| token.end)
    }

    /// The tokens that end at `next`, the earleme after the current one.
    pub(crate) fn ending_at(&self, next: Earleme) -> impl Iterator<Item = Token> {
        debug_assert!(self.0.first().is_none_or(|token| token.end >= next));
        self.0.iter().copied().take_while(move |token| token.end == next)
    }

    /// Drops the tokens that have ended, now that `earleme` is the current one.
    pub(crate) fn move_to(&mut self, earleme: Earleme) {
        while self.0.first().is_some_and(|token| token.end <= earleme) {
            self.0.pop_first();
        }
    }
}
