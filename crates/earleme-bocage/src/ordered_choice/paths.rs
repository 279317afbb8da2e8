//! The ways to divide some spans among the children of a rule, as a graph.
//!
//! A node is a slot that has been read up to some earleme, and an edge is a child. The graph is made
//! backwards from the ends, so every path leads to one. It stops at the first node that all paths
//! pass through, since what comes before that has no bearing on the choice.

use std::{collections::BinaryHeap, ops::Range};

use earleme_recognizer::{
    grammar::internal::{Bnf, InnerSymbol, ProductionId, SlotId},
    internal::{Earleme, RecognizerExt},
};
use hashbrown::HashMap;

use crate::derive::Deriver;

pub(super) type NodeId = u32;

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// `None` before the first child.
    pub(super) slot: Option<SlotId>,
    pub(super) earleme: Earleme,
    /// Whether its edges come from the last slots of a beginning, and stand for no child.
    pub(super) ends_beginning: bool,
    /// Whether several edges lead to it.
    pub(super) is_ambiguous: bool,
    first_edge: u32,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    to: NodeId,
    /// The next edge from the same node.
    next: u32,
}

/// The graphs of the decisions under way, one after the other.
#[derive(Debug, Default)]
pub(super) struct Paths {
    pub(super) nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// Of the graph being made.
    ids: HashMap<(Option<SlotId>, Earleme), NodeId>,
    queue: BinaryHeap<(Earleme, NodeId)>,
    sources: Vec<(Option<SlotId>, Earleme)>,
}

/// Where a graph begins in [`Paths`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark(usize, usize);

/// A symbol that derives itself was met. Only the bocage knows which of its choices lead anywhere.
pub(super) struct Cycle;

impl Paths {
    pub(super) fn begin(&mut self) -> Mark {
        // Clearing a table takes as long as it is large.
        if self.ids.capacity() > 256 {
            self.ids = HashMap::new();
        }
        self.ids.clear();
        self.queue.clear();
        Mark(self.nodes.len(), self.edges.len())
    }

    pub(super) fn drop_from(&mut self, Mark(nodes, edges): Mark) {
        self.nodes.truncate(nodes);
        self.edges.truncate(edges);
    }

    pub(super) fn node(&mut self, slot: Option<SlotId>, earleme: Earleme) -> NodeId {
        *self.ids.entry((slot, earleme)).or_insert_with(|| {
            let id = self.nodes.len() as NodeId;
            self.nodes.push(Node {
                slot,
                earleme,
                ends_beginning: false,
                is_ambiguous: false,
                first_edge: NONE,
            });
            self.queue.push((if slot.is_some() { earleme + 1 } else { 0 }, id));
            id
        })
    }

    /// Adds the edges into the latest node that has none yet. Once just one is left, and is not among
    /// `ends`, returns that instead.
    pub(super) fn grow(
        &mut self,
        (bnf, deriver): (&Bnf, &mut Deriver<'_>),
        (origin, top_rank_only): (Earleme, bool),
        ends: Range<NodeId>,
    ) -> Result<Option<NodeId>, Cycle> {
        let (_, id) = self.queue.pop().expect("every path leads back to the origin");
        let Node { slot, earleme, .. } = self.nodes[id as usize];
        let Some(slot_id) = slot.filter(|_| !self.queue.is_empty() || ends == (id..id + 1)) else {
            return Ok(Some(id));
        };
        let (slot, mut sources) = (bnf.slot(slot_id), std::mem::take(&mut self.sources));
        let ends_beginning = bnf.is_beginning(slot) && earleme > origin;
        if ends_beginning {
            let productions =
                completions((bnf, deriver), slot.symbol, origin..earleme, top_rank_only)?;
            sources.extend(productions.map(|it| (Some(bnf.last_slot(it)), earleme)));
        } else {
            let before = (!slot.first).then(|| slot_id.previous());
            deriver.splits(slot_id, slot, origin, earleme, |split| {
                sources.push((before, split.middle))
            });
        }
        let node = &mut self.nodes[id as usize];
        (node.ends_beginning, node.is_ambiguous) = (ends_beginning, sources.len() > 1);
        deriver.recognizer.meter().charge(30 * sources.len());
        for (slot, earleme) in sources.drain(..) {
            let from = self.node(slot, earleme);
            let next = std::mem::replace(
                &mut self.nodes[from as usize].first_edge,
                self.edges.len() as u32,
            );
            self.edges.push(Edge { to: id, next });
        }
        self.sources = sources;
        Ok(None)
    }

    pub(super) fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let edge = |index: u32| self.edges.get(index as usize);
        std::iter::successors(edge(self.nodes[node as usize].first_edge), move |it| edge(it.next))
            .map(|it| it.to)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.edges[..]) + self.ids.allocation_size()
    }
}

/// The productions by which `symbol` derives `span`, which is not empty, the most preferred first.
pub(super) fn completions<'a>(
    (bnf, deriver): (&'a Bnf, &'a mut Deriver<'_>),
    symbol: InnerSymbol,
    span: Range<Earleme>,
    top_rank_only: bool,
) -> Result<impl Iterator<Item = ProductionId> + use<'a>, Cycle> {
    let group = deriver.group(symbol, span.start, span.end);
    let productions = deriver.recognizer.completions(group, symbol);
    if productions.iter().any(|&it| bnf.is_cyclic(bnf.production(it).lhs)) {
        return Err(Cycle);
    }
    let is_outranked = move |at: usize| {
        productions[..at]
            .iter()
            .any(|&it| bnf.production(it).outranks(bnf.production(productions[at])))
    };
    Ok((0..productions.len())
        .filter(move |&at| !(top_rank_only && is_outranked(at)))
        .map(|at| productions[at]))
}
