//! Inputs as plain data.

use std::{collections::BTreeSet, fmt};

use crate::Symbol;

/// One occurrence of a terminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Token {
    /// The earleme at which it starts.
    pub start: usize,
    /// The earleme at which it ends, which must be a later one.
    pub end: usize,
    /// The terminal.
    pub terminal: Symbol,
}

/// An input in which tokens may overlap and leave gaps. A string is the simplest kind.
#[derive(Clone, Default)]
pub struct Lattice(BTreeSet<Token>);

impl Lattice {
    /// The tokens, by their starts.
    pub fn tokens(&self) -> impl Iterator<Item = Token> {
        self.0.iter().copied()
    }

    /// The earleme at which the last token ends.
    pub fn end(&self) -> usize {
        self.tokens().map(|token| token.end).max().unwrap_or(0)
    }

    pub(crate) fn contains(&self, token: Token) -> bool {
        self.0.contains(&token)
    }
}

impl FromIterator<Token> for Lattice {
    fn from_iter<I: IntoIterator<Item = Token>>(tokens: I) -> Lattice {
        Lattice(tokens.into_iter().collect())
    }
}

/// Each character is a token of one earleme.
impl From<&str> for Lattice {
    fn from(text: &str) -> Lattice {
        let token = |(start, terminal)| Token { start, end: start + 1, terminal };
        text.chars().enumerate().map(token).collect()
    }
}

impl fmt::Debug for Lattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}..{}", self.terminal, self.start, self.end)
    }
}
