//! The reference parser.
//!
//! It reads each rule as a pattern of children (`patterns`), and tries every pattern on every span
//! of the input (`spans`). The rest is read off that table: what is under way at each earleme
//! (`prefixes`), the trees (`listing`) and their number (`count`).

mod count;
mod listing;
mod patterns;
mod prefixes;
mod sample;
mod spans;
mod tree;

use std::ops::Range;

pub use self::sample::sample_sentence;
pub(crate) use self::{
    count::Count,
    patterns::Patterns,
    prefixes::{Progress, Situation},
};
use self::{listing::Lister, spans::Spans};
use crate::{Grammar, Lattice, Symbol, outline::Outline};

/// All that there is to know about one input. It takes cubic time and quadratic space.
#[derive(Debug)]
pub struct Reference {
    spans: Spans,
    /// By earleme.
    situations: Vec<Situation>,
}

/// Which parses are asked for.
#[derive(Clone, Debug)]
pub struct Query {
    /// The top symbol.
    pub symbol: Symbol,
    /// The earlemes that it covers.
    pub span: Range<usize>,
    /// Whether to keep only the rules of the highest rank at each node.
    pub top_rank_only: bool,
}

/// The parses that a [`Query`] asks for.
pub(crate) struct Answer {
    /// Unknown if it can only be had from a list that is too long.
    pub(crate) count: Option<Count>,
    /// The first trees in the local order.
    pub(crate) local: Vec<Outline>,
    /// Known only if `local` holds every tree.
    pub(crate) other_orders: Option<OtherOrders>,
}

pub(crate) struct OtherOrders {
    pub(crate) ordered_choice: Vec<Outline>,
    /// The weight of each tree of the local order.
    pub(crate) weights: Vec<i32>,
}

impl Reference {
    /// Parses `lattice`. The grammar must be one that a [`Harness`](crate::Harness) accepts.
    pub fn new(grammar: &Grammar, lattice: &Lattice) -> Reference {
        let spans = Spans::new(Patterns::new(grammar), lattice.clone());
        Reference { situations: prefixes::situations(&spans), spans }
    }

    /// The input.
    pub fn lattice(&self) -> &Lattice {
        &self.spans.lattice
    }

    /// Whether the recognizer is expecting `symbol` at `earleme`, but only above its loosest level
    /// of precedence. What the parses of the symbol are from there is not defined.
    pub fn expects_only_tighter(&self, symbol: Symbol, earleme: usize) -> bool {
        let situation = self.situation(earleme);
        situation.predicted.contains(&symbol)
            && !situation.goals.contains(&self.spans.patterns.loosest(symbol))
    }

    pub(crate) fn situation(&self, earleme: usize) -> &Situation {
        &self.situations[earleme]
    }

    /// The parses that `query` asks for, of which at most `limit` are listed.
    pub(crate) fn answer(&self, query: &Query, limit: usize) -> Option<Answer> {
        let (patterns, Range { start, end }) = (&self.spans.patterns, query.span.clone());
        let (goal, situation) = (patterns.loosest(query.symbol), self.situation(start));
        let exists = match start == end {
            true => situation.nulled.contains(&query.symbol),
            false => situation.goals.contains(&goal) && self.spans.derives(goal, start, end),
        };
        if !exists {
            return None;
        }

        let listing = Lister::new(&self.spans, query.top_rank_only, limit).list(goal, start, end);
        let is_whole = listing.trees.len() < limit;
        let count = match (is_whole, listing.is_pumpable) {
            (true, true) => Some(Count::Infinite),
            (true, false) => Some(Count::Finite(listing.trees.len() as u64)),
            _ => (!query.top_rank_only).then(|| count::count(&self.spans, goal, start, end)),
        };
        let other_orders = is_whole.then(|| {
            let mut sorted = listing.trees.clone();
            sorted.sort_by(|left, right| left.ordered_choice(right, patterns));
            OtherOrders {
                ordered_choice: sorted.iter().map(|tree| tree.outline(patterns)).collect(),
                weights: listing.trees.iter().map(|tree| tree.weight()).collect(),
            }
        });
        let local = listing.trees.iter().map(|tree| tree.outline(patterns)).collect();
        Some(Answer { count, local, other_orders })
    }
}
