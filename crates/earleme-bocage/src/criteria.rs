//! Which parses a bocage holds.

use earleme_recognizer::grammar::SymbolId;

/// Which parses a [`Bocage`](crate::Bocage) holds. By default, all parses of the start symbol from
/// the first earleme to the current one.
#[derive(Clone, Debug, Default)]
pub struct Criteria {
    pub(crate) symbol: Option<SymbolId>,
    pub(crate) start: usize,
    pub(crate) end: Option<usize>,
    pub(crate) top_rank_only: bool,
}

impl Criteria {
    /// The defaults.
    pub fn new() -> Criteria {
        Criteria::default()
    }

    /// Sets the symbol at the root. The recognizer must have been expecting it at the start earleme.
    #[must_use]
    pub fn with_symbol(self, symbol: SymbolId) -> Criteria {
        Criteria { symbol: Some(symbol), ..self }
    }

    /// Sets the earleme at which the parses start.
    #[must_use]
    pub fn with_start(self, start: usize) -> Criteria {
        Criteria { start, ..self }
    }

    /// Sets the earleme at which the parses end.
    #[must_use]
    pub fn with_end(self, end: usize) -> Criteria {
        Criteria { end: Some(end), ..self }
    }

    /// Whether to keep, wherever several rules match the same span, only those of the highest rank.
    #[must_use]
    pub fn with_top_rank_only(self, top_rank_only: bool) -> Criteria {
        Criteria { top_rank_only, ..self }
    }
}
