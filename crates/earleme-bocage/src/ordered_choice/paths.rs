//! The ways to divide some spans among the children of a rule, as a graph.
//!
//! A node is a slot that has been read up to some earleme, and an edge is a child. The graph is made
//! backwards from the ends, so every path leads to one. It stops at the first node that all paths
//! pass through, since what comes before that has no bearing on the choice.
//!
//! The edges into a wide set can be as many as the nodes, so they are *implicit*: there is one wherever
//! the [`WideSets`] have a child between two nodes.

use std::{collections::BinaryHeap, mem, ops::Range};

use earleme_recognizer::{
    grammar::{
        define_id,
        internal::{Bnf, InnerSymbol, Presence, ProductionId, SlotId},
    },
    internal::{Earleme, RecognizerExt},
};
use hashbrown::HashMap;

use super::{
    Interruption,
    wide_sets::{EarlemeSet, WideSets},
};
use crate::{
    derive::{Deriver, SEARCH_WORK},
    ranks::RankFilter,
};

/// The work of making a node, and of making an edge.
const NODE_WORK: usize = 60;
const EDGE_WORK: usize = 20;

const NONE: u32 = u32::MAX;

define_id! {
    pub(super) struct NodeId
}

/// A slot that has been read up to an earleme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Point {
    /// `None` before the first child.
    pub(super) slot: Option<SlotId>,
    pub(super) earleme: Earleme,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) point: Point,
    /// Whether its edges come from the last slots of a beginning, and stand for no child.
    pub(super) ends_beginning: bool,
    /// Whether several edges may lead to it.
    pub(super) is_ambiguous: bool,
    first_edge: u32,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    to: NodeId,
    /// The next edge from the same node.
    next: u32,
}

/// Where one graph begins in [`Paths`]. All its paths begin at `origin`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Graph {
    pub(super) origin: Earleme,
    nodes: usize,
    edges: usize,
    wide_nodes: usize,
}

/// The graphs of the decisions under way, one after the other.
#[derive(Debug)]
pub(super) struct Paths<'a> {
    bnf: &'a Bnf,
    top_rank_only: bool,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// The nodes with implicit edges into them. Within a graph, their earlemes fall.
    wide_nodes: Vec<NodeId>,
    wide_sets: WideSets,
    growth: Growth,
}

/// What is needed only of the graph that is being made.
#[derive(Debug, Default)]
struct Growth {
    ids: HashMap<Point, NodeId>,
    /// The nodes that no edges lead to yet. The latest is taken first, and the start last.
    queue: BinaryHeap<(Earleme, NodeId)>,
    /// The slots that have had implicit edges, and in step with them, where those may have begun.
    wide_slots: Vec<SlotId>,
    tried: Vec<EarlemeSet>,
    /// Where the edges into one node come from.
    sources: Vec<Point>,
}

impl Growth {
    fn clear(&mut self) {
        // Clearing a table takes as long as it is large.
        if self.ids.capacity() > 256 + 8 * self.ids.len() {
            self.ids = HashMap::new();
        }
        self.ids.clear();
        self.queue.clear();
        for tried in &mut self.tried[..self.wide_slots.len()] {
            tried.clear();
        }
        self.wide_slots.clear();
    }

    /// The index in `tried` for `slot`.
    fn wide_slot(&mut self, slot: SlotId) -> usize {
        if let Some(index) = self.wide_slots.iter().rposition(|&known| known == slot) {
            return index;
        }
        self.wide_slots.push(slot);
        if self.tried.len() < self.wide_slots.len() {
            self.tried.push(EarlemeSet::default());
        }
        self.wide_slots.len() - 1
    }
}

impl<'a> Paths<'a> {
    pub(super) fn new(bnf: &'a Bnf, top_rank_only: bool) -> Paths<'a> {
        Paths {
            bnf,
            top_rank_only,
            nodes: Vec::new(),
            edges: Vec::new(),
            wide_nodes: Vec::new(),
            wide_sets: WideSets::default(),
            growth: Growth::default(),
        }
    }

    /// Begins a graph. Its ends are to be [added](Self::add_node), and then it is to be
    /// [grown](Self::grow).
    pub(super) fn begin(&mut self, origin: Earleme) -> Graph {
        self.growth.clear();
        Graph {
            origin,
            nodes: self.nodes.len(),
            edges: self.edges.len(),
            wide_nodes: self.wide_nodes.len(),
        }
    }

    /// Drops the last graph.
    pub(super) fn end(&mut self, graph: Graph) {
        self.nodes.truncate(graph.nodes);
        self.edges.truncate(graph.edges);
        self.wide_nodes.truncate(graph.wide_nodes);
    }

    #[inline]
    pub(super) fn node(&self, id: NodeId) -> Node {
        self.nodes[id.index()]
    }

    /// The number of nodes in the last graph.
    pub(super) fn size(&self, graph: Graph) -> usize {
        self.nodes.len() - graph.nodes
    }

    /// The node for `point` in the graph that is being made.
    pub(super) fn add_node(&mut self, point: Point) -> NodeId {
        *self.growth.ids.entry(point).or_insert_with(|| {
            let id = NodeId::new(self.nodes.len());
            let node = Node { point, ends_beginning: false, is_ambiguous: false, first_edge: NONE };
            self.nodes.push(node);
            let priority = if point.slot.is_some() { point.earleme + 1 } else { 0 };
            self.growth.queue.push((priority, id));
            id
        })
    }

    /// Adds the edges into the latest node that has none yet. Once just one is left, and it is not the
    /// graph's only end, returns that instead.
    pub(super) fn grow(
        &mut self,
        deriver: &mut Deriver<'_>,
        graph: Graph,
    ) -> Result<Option<NodeId>, Interruption> {
        let (_, id) = self.growth.queue.pop().expect("every path leads back to the origin");
        let Point { slot, earleme } = self.node(id).point;
        let is_on_every_path = self.growth.queue.is_empty() && self.size(graph) > 1;
        let slot = match slot {
            Some(slot) if !is_on_every_path => slot,
            _ => return Ok(Some(id)),
        };

        let span = graph.origin..earleme;
        let ends_beginning = self.bnf.is_beginning(self.bnf.slot(slot)) && !span.is_empty();
        let mut is_wide = false;
        if ends_beginning {
            self.find_ends_of_beginning(deriver, slot, span)?;
        } else {
            is_wide = self.add_wide_sources(deriver, slot, span.clone());
            self.find_children(deriver, slot, span, is_wide);
        }
        if is_wide {
            self.wide_nodes.push(id);
        }

        let mut sources = mem::take(&mut self.growth.sources);
        let node = &mut self.nodes[id.index()];
        node.ends_beginning = ends_beginning;
        node.is_ambiguous = is_wide || sources.len() > 1;
        deriver.recognizer.meter().charge(NODE_WORK + sources.len() * EDGE_WORK);
        for source in sources.drain(..) {
            let from = self.add_node(source);
            let from = &mut self.nodes[from.index()];
            self.edges.push(Edge { to: id, next: from.first_edge });
            from.first_edge = self.edges.len() as u32 - 1;
        }
        self.growth.sources = sources;
        Ok(None)
    }

    /// Makes sources of the last slots of the productions by which a beginning derives `span`.
    fn find_ends_of_beginning(
        &mut self,
        deriver: &mut Deriver<'_>,
        slot: SlotId,
        span: Range<Earleme>,
    ) -> Result<(), Interruption> {
        let earleme = span.end;
        for production in self.completions(deriver, self.bnf.slot(slot).symbol, span)? {
            let slot = Some(self.bnf.last_slot(production));
            self.growth.sources.push(Point { slot, earleme });
        }
        Ok(())
    }

    /// Makes a source of the start of each child in `id` that has no implicit edge.
    fn find_children(
        &mut self,
        deriver: &mut Deriver<'_>,
        id: SlotId,
        span: Range<Earleme>,
        is_wide: bool,
    ) {
        let slot = self.bnf.slot(id);
        let before = if slot.first { None } else { Some(id.previous()) };
        let sources = &mut self.growth.sources;
        if !is_wide {
            deriver.splits(id, slot, span.start, span.end, |split| {
                sources.push(Point { slot: before, earleme: split.middle });
            });
        } else if slot.presence == Presence::Optional
            && deriver.recognizer.awaits(id, span.start, span.end)
        {
            sources.push(Point { slot: before, earleme: span.end });
        }
    }

    /// Adds the nodes at which the children in `id` begin, and returns true, if their edges are
    /// better left implicit.
    fn add_wide_sources(
        &mut self,
        deriver: &mut Deriver<'_>,
        id: SlotId,
        span: Range<Earleme>,
    ) -> bool {
        let slot = self.bnf.slot(id);
        if !deriver.may_have_many_splits(slot, span.clone()) {
            return false;
        }
        let Some(origins) = self.wide_sets.origins(deriver, slot.symbol, span.start, span.end)
        else {
            return false;
        };
        let index = self.growth.wide_slot(id);
        let words = origins.words_from(span.start);
        let mut work = index + 2 * words.len();
        for &word in words {
            for middle in self.growth.tried[index].insert(word).earlemes() {
                if middle < span.start {
                    break;
                }
                work += SEARCH_WORK;
                if deriver.recognizer.awaits(id, span.start, middle) {
                    self.growth.sources.push(Point { slot: Some(id.previous()), earleme: middle });
                }
            }
        }
        origins.pay(work);
        deriver.recognizer.meter().charge(work);
        while let Some(source) = self.growth.sources.pop() {
            self.add_node(source);
        }
        true
    }

    /// Appends the nodes of the last graph that an edge leads to from `from`. Returns the work.
    pub(super) fn successors(&self, graph: Graph, from: NodeId, found: &mut Vec<NodeId>) -> usize {
        let from = self.node(from);
        let mut work = 0;
        let mut next = from.first_edge;
        while let Some(edge) = self.edges.get(next as usize) {
            found.push(edge.to);
            next = edge.next;
            work += EDGE_WORK;
        }

        let wide_nodes = &self.wide_nodes[graph.wide_nodes..];
        if !wide_nodes.is_empty()
            && let Some(slot) = from.point.slot.and_then(|slot| self.bnf.next_slot(slot))
        {
            for end in self.wide_sets.ends(self.bnf.slot(slot).symbol, from.point.earleme) {
                found.extend(self.find_among(wide_nodes, Point { slot: Some(slot), earleme: end }));
                work += SEARCH_WORK;
            }
        }
        work
    }

    fn find_among(&self, nodes: &[NodeId], point: Point) -> Option<NodeId> {
        let earleme_of = |id: NodeId| self.node(id).point.earleme;
        let start = nodes.partition_point(|&id| earleme_of(id) > point.earleme);
        let mut level = nodes[start..].iter().take_while(|&&id| earleme_of(id) == point.earleme);
        level.find(|&&id| self.node(id).point == point).copied()
    }

    /// The productions by which `symbol` derives `span`, which is not empty, the most preferred first.
    pub(super) fn completions<'d>(
        &self,
        deriver: &'d mut Deriver<'_>,
        symbol: InnerSymbol,
        span: Range<Earleme>,
    ) -> Result<impl Iterator<Item = ProductionId> + use<'a, 'd>, Interruption> {
        debug_assert!(!span.is_empty());
        let bnf = self.bnf;
        let group = deriver.group(symbol, span.start, span.end);
        let productions = deriver.recognizer.completions(group, symbol).iter().copied();
        if productions.clone().any(|production| bnf.is_cyclic(bnf.production(production).lhs)) {
            return Err(Interruption::NeedsBocage);
        }
        let top_rank_only = self.top_rank_only;
        let mut ranks = RankFilter::default();
        Ok(productions.filter(move |&id| !top_rank_only || ranks.keeps(bnf.production(id))))
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.edges[..])
            + size_of_val(&self.wide_nodes[..])
            + self.wide_sets.memory_usage()
            + self.growth.ids.allocation_size()
    }
}
