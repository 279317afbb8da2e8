//! What the crates above may touch beyond the public API. It may change in any release.
//!
//! - The or-nodes and and-nodes of a bocage, and the steps of one parse.
//! - The [`Deriver`], which reads children from the chart without making nodes.
//! - The orders, to apply to derivations that are kept elsewhere.

use earleme_recognizer::grammar::LimitError;

use crate::{Bocage, Order, Parse};
pub use crate::{
    derive::{Deriver, Split},
    nodes::{AndNode, Derivation, Goal, OrId, OrKey, Root, Step, StepId, Steps},
    ordered_choice::{Chooser, Comparison, Interruption, NullProductions, OrderedChoice},
};

/// The one definition of the local order.
pub mod local_order {
    pub use crate::local_order::{compare, compare_outermost, production_key, split_key};
}

/// The nodes of a bocage, and the chart under it.
pub trait BocageExt<'r> {
    /// What it reads the chart with.
    fn deriver(&mut self) -> &mut Deriver<'r>;

    fn root(&self) -> Root;

    fn keeps_top_rank_only(&self) -> bool;

    fn key(&self, node: OrId) -> OrKey;

    /// The and-nodes of a node that has been expanded, in the local order.
    fn and_nodes(&self, node: OrId) -> &[AndNode];

    /// Charges work, and now and then checks the limits.
    fn spend(&mut self, work: usize) -> Result<(), LimitError>;

    /// Charges memory that is held by what is being computed from the nodes.
    fn hold(&mut self, bytes: usize);

    /// Expands every node, and lists them with children before their parents.
    fn bottom_up(&mut self) -> Result<Vec<OrId>, LimitError>;

    /// Calls `visit` with the first parse in `order`.
    fn with_first_parse<T>(
        &mut self,
        order: Order,
        visit: impl FnOnce(Parse<'_>) -> T,
    ) -> Result<T, LimitError>;
}

impl<'r> BocageExt<'r> for Bocage<'r> {
    #[inline]
    fn deriver(&mut self) -> &mut Deriver<'r> {
        &mut self.deriver
    }

    #[inline]
    fn root(&self) -> Root {
        self.root
    }

    fn keeps_top_rank_only(&self) -> bool {
        self.top_rank_only
    }

    #[inline]
    fn key(&self, node: OrId) -> OrKey {
        Bocage::key(self, node)
    }

    #[inline]
    fn and_nodes(&self, node: OrId) -> &[AndNode] {
        Bocage::and_nodes(self, node)
    }

    #[inline]
    fn spend(&mut self, work: usize) -> Result<(), LimitError> {
        Bocage::spend(self, work)
    }

    #[inline]
    fn hold(&mut self, bytes: usize) {
        self.extra_memory += bytes;
    }

    #[inline]
    fn bottom_up(&mut self) -> Result<Vec<OrId>, LimitError> {
        Bocage::bottom_up(self)
    }

    #[inline]
    fn with_first_parse<T>(
        &mut self,
        order: Order,
        visit: impl FnOnce(Parse<'_>) -> T,
    ) -> Result<T, LimitError> {
        Bocage::with_first_parse(self, order, visit)
    }
}

/// What a tree is written from.
pub trait ParseExt<'p> {
    fn derivation(&self) -> Derivation<'p>;
}

impl<'p> ParseExt<'p> for Parse<'p> {
    fn derivation(&self) -> Derivation<'p> {
        self.derivation
    }
}
