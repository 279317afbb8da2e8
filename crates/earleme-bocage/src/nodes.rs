//! The nodes of a bocage, and of one parse in it.

use earleme_recognizer::{
    grammar::{
        Grammar, define_id,
        internal::{Bnf, InnerSymbol, SlotId},
    },
    internal::Earleme,
};

define_id! {
    pub struct OrId
}

define_id! {
    pub struct StepId
}

impl StepId {
    /// As a cause, it stands for all the children of a derivation of which only the production is
    /// still known.
    pub const OPAQUE: StepId = StepId(u32::MAX);
}

/// Where the steps of some derivations are kept. They may be made as they are asked for.
pub trait Steps {
    fn step(&mut self, id: StepId) -> Step;
}

impl Steps for &[Step] {
    fn step(&mut self, id: StepId) -> Step {
        self[id.index()]
    }
}

impl OrId {
    pub const ROOT: OrId = OrId(0);
    const NONE: OrId = OrId(u32::MAX);
}

/// What an or-node derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The whole parse. Its one and-node has the root's symbol as its cause.
    Root(InnerSymbol),
    Symbol(InnerSymbol),
    /// The slots of a production up to and including this one, which is not its last.
    Prefix(SlotId),
}

/// The identity of an or-node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OrKey {
    pub goal: Goal,
    pub origin: Earleme,
    pub end: Earleme,
    /// The cyclic symbols above it that have the same span, and so may not recur; 0 if none.
    pub(crate) guard: u32,
}

impl OrKey {
    pub(crate) fn unguarded(goal: Goal, origin: Earleme, end: Earleme) -> OrKey {
        OrKey { goal, origin, end, guard: 0 }
    }

    /// The symbol of the child that an and-node of this or-node has in `slot`.
    pub(crate) fn child_symbol(self, bnf: &Bnf, slot: SlotId) -> InnerSymbol {
        match self.goal {
            Goal::Root(symbol) => symbol,
            Goal::Symbol(_) | Goal::Prefix(_) => bnf.slot(slot).symbol,
        }
    }
}

/// The symbol and the span that a bocage holds the parses of.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub symbol: InnerSymbol,
    pub origin: Earleme,
    pub end: Earleme,
}

impl Root {
    pub(crate) fn key(self) -> OrKey {
        OrKey::unguarded(Goal::Root(self.symbol), self.origin, self.end)
    }
}

/// One way to derive an or-node: a child in `slot` from `middle` on, after a predecessor.
///
/// Without a cause, the child is empty if `middle` is the or-node's end, and a token otherwise.
#[derive(Clone, Copy, Debug)]
pub struct AndNode {
    pub slot: SlotId,
    pub middle: Earleme,
    predecessor: OrId,
    cause: OrId,
}

/// One of the two children of an and-node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Predecessor,
    Cause,
}

impl AndNode {
    pub(crate) fn new(
        slot: SlotId,
        middle: Earleme,
        predecessor: Option<OrId>,
        cause: Option<OrId>,
    ) -> AndNode {
        let predecessor = predecessor.unwrap_or(OrId::NONE);
        let cause = cause.unwrap_or(OrId::NONE);
        AndNode { slot, middle, predecessor, cause }
    }

    #[inline]
    pub(crate) fn child(&self, side: Side) -> Option<OrId> {
        let child = match side {
            Side::Predecessor => self.predecessor,
            Side::Cause => self.cause,
        };
        if child == OrId::NONE { None } else { Some(child) }
    }

    /// The predecessor and the cause.
    #[inline]
    pub fn children(&self) -> [Option<OrId>; 2] {
        [self.child(Side::Predecessor), self.child(Side::Cause)]
    }
}

/// An and-node as part of one parse, linked to the steps chosen for its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub slot: SlotId,
    pub middle: Earleme,
    pub end: Earleme,
    pub predecessor: Option<StepId>,
    pub cause: Option<StepId>,
}

/// The steps of one parse.
#[derive(Clone, Copy, Debug)]
pub struct Derivation<'p> {
    pub grammar: &'p Grammar,
    pub root: Root,
    /// Those of other parses may be among them.
    pub steps: &'p [Step],
    pub root_step: StepId,
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_and_node_fits_in_sixteen_bytes() {
        assert_eq!(size_of::<super::AndNode>(), 16);
    }
}
