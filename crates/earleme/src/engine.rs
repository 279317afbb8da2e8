//! The choice of a parsing engine.

use earleme_notation::scanless::internal::Engines;

/// Which engine parses. Both give the same trees and the same errors; see [`Grammar::with_engine`].
///
/// [`Grammar::with_engine`]: crate::Grammar::with_engine
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A GLR parser wherever the first tree or none is wanted, and the chart where that gives way.
    #[default]
    Auto,
    /// Marpa's chart alone, which is what defines a parse. It is a few times slower, and a stream holds
    /// its whole input.
    Chart,
}

impl Engine {
    #[inline]
    pub(crate) fn allowed(self) -> Engines {
        match self {
            Engine::Auto => Engines::Both,
            Engine::Chart => Engines::Chart,
        }
    }
}
