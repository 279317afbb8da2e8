//! The undecided part of a parse: several stacks that share what they can (Tomita, 1985), on top of
//! the settled one.
//!
//! Nodes and edges are numbered on from the cells of the stack. A cell is both a node and the one
//! edge down from it, and its index is its column.

use earleme_bocage::grammar::{
    Limit,
    internal::{Context, SymbolSet},
};
use hashbrown::HashMap;

use super::{
    action_table::ActionKind,
    halt::Halt,
    handles::HandleId,
    ids::{ChainId, FLOOR, NONE, State},
    stack::{Cell, Stack},
    tables::Tables,
};
use crate::tree::Span;

pub(super) type NodeId = u32;
pub(super) type EdgeId = u32;

/// How many of a node's latest edges are searched one by one.
const NEAR_EDGES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) state: State,
    pub(super) column: u32,
    pub(super) first_edge: EdgeId,
    /// Whether there is one way down from it. It is set only if a token is shifted from it.
    pub(super) is_linear: bool,
}

/// A symbol between two nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) below: NodeId,
    /// The next edge of the same node.
    pub(super) next: EdgeId,
    /// Those of the node.
    pub(super) column: u32,
    pub(super) state: State,
    pub(super) derivation: Derivation,
}

/// One way to derive the symbol of an edge. Those after the first are its packed alternatives.
#[derive(Clone, Copy, Debug)]
pub(super) struct Derivation {
    pub(super) chain: ChainId,
    /// Where its edges are in [`Gss::children`], last first.
    pub(super) children: u32,
    /// Another of the same edge, in [`Gss::packed`]. It is `NONE` only if there never was one.
    pub(super) next_packed: u32,
}

/// A handle that ends at the latest column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reduction {
    pub(super) below: NodeId,
    pub(super) handle: HandleId,
    children: u32,
    /// For a token, the state that it leads to.
    pub(super) state: State,
}

/// How large a GSS was.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    nodes: usize,
    edges: usize,
    packed: usize,
    children: usize,
    lowest: u32,
}

#[derive(Debug, Default)]
pub(super) struct Gss {
    /// The number of cells under it.
    pub(super) floor: u32,
    /// The lowest of them that it has looked at.
    pub(super) lowest: u32,
    pub(super) next_column: u32,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    packed: Vec<Derivation>,
    pub(super) children: Vec<EdgeId>,
    /// Of its tokens. It is in use if it has any.
    pub(super) spans: Vec<Span>,
    /// The tokens that have no columns yet, since precedents have said what comes of them.
    pub(super) unread: Vec<SymbolSet>,
    /// The last token, as each node that shifted it has it.
    pub(super) heads: Vec<Reduction>,
    /// The same for the next token.
    pub(super) shifts: Vec<Reduction>,
    worklist: Vec<Reduction>,
    /// By state, its latest node. It counts only if that is of the latest column, and has the state.
    latest_nodes: Vec<u32>,
    /// By node of the latest column and node below.
    far_edges: HashMap<(u32, NodeId), EdgeId>,
    /// The steps that it has taken for this input, and how many it may take before it has to ask.
    pub(super) steps: usize,
    pub(super) most_steps: usize,
}

impl Gss {
    #[inline(always)]
    pub(super) fn is_in_use(&self) -> bool {
        !self.spans.is_empty()
    }

    /// Takes over the token on top of `stack`.
    pub(super) fn begin(&mut self, stack: &Stack) {
        debug_assert!(!self.is_in_use() && self.nodes.is_empty());
        self.floor = stack.cells.len() as u32;
        self.lowest = self.floor;
        self.next_column = self.floor;
        self.spans.push(stack.top.span);
        self.heads.push(Reduction {
            below: self.floor - 1,
            handle: stack.top.head.handle(),
            children: NONE,
            state: stack.top.head.operand(),
        });
    }

    pub(super) fn clear(&mut self) {
        self.truncate(Mark::default());
        self.unread.clear();
        self.spans.clear();
        self.heads.clear();
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
            edges: self.edges.len(),
            packed: self.packed.len(),
            children: self.children.len(),
            lowest: self.lowest,
        }
    }

    pub(super) fn nodes_since(&self, mark: Mark) -> &[Node] {
        &self.nodes[mark.nodes..]
    }

    /// Drops the column that was added after `mark`. If that was the first, it is no longer in use.
    pub(super) fn retract(&mut self, mark: Mark) {
        if mark.nodes == 0 { self.clear() } else { self.truncate(mark) }
    }

    fn truncate(&mut self, mark: Mark) {
        self.nodes.truncate(mark.nodes);
        self.edges.truncate(mark.edges);
        self.packed.truncate(mark.packed);
        self.children.truncate(mark.children);
        self.lowest = mark.lowest;
    }

    /// `None` for a cell of the stack.
    #[inline(always)]
    pub(super) fn node(&self, id: NodeId) -> Option<&Node> {
        self.nodes.get(id.wrapping_sub(self.floor) as usize)
    }

    /// `None` for a cell of the stack.
    #[inline(always)]
    pub(super) fn edge(&self, id: EdgeId) -> Option<&Edge> {
        self.edges.get(id.wrapping_sub(self.floor) as usize)
    }

    #[inline(always)]
    pub(super) fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[(id - self.floor) as usize]
    }

    #[inline(always)]
    pub(super) fn edge_mut(&mut self, id: EdgeId) -> &mut Edge {
        &mut self.edges[(id - self.floor) as usize]
    }

    #[inline(always)]
    pub(super) fn state(&self, cells: &[Cell], id: NodeId) -> State {
        match self.node(id) {
            Some(node) => node.state,
            None => cells[id as usize].state,
        }
    }

    #[inline(always)]
    pub(super) fn column(&self, id: NodeId) -> u32 {
        self.node(id).map_or(id, |node| node.column)
    }

    #[inline(always)]
    pub(super) fn first_edge(&self, id: NodeId) -> EdgeId {
        self.node(id).map_or(id, |node| node.first_edge)
    }

    #[inline(always)]
    pub(super) fn next_edge(&self, id: EdgeId) -> EdgeId {
        self.edge(id).map_or(NONE, |edge| edge.next)
    }

    #[inline(always)]
    pub(super) fn below(&self, id: EdgeId) -> NodeId {
        self.edge(id).map_or(id.wrapping_sub(1), |edge| edge.below)
    }

    #[inline(always)]
    pub(super) fn next_packed(&self, derivation: Derivation) -> Option<Derivation> {
        self.packed.get(derivation.next_packed as usize).copied()
    }

    /// The edges of `derivation`, last first. A token has none.
    #[inline(always)]
    pub(super) fn children_of(&self, tables: &Tables, derivation: Derivation) -> &[EdgeId] {
        if derivation.children == NONE {
            return &[];
        }
        let handle = tables.automaton.handles.get(tables.chain(derivation.chain).handle);
        &self.children[derivation.children as usize..][..handle.length as usize]
    }

    /// Adds a column with all the reductions before `tokens`, and leaves the ways to go on in `shifts`.
    pub(super) fn reduce(
        &mut self,
        tables: &mut Tables,
        cx: &mut Context<'_>,
        cells: &[Cell],
        tokens: SymbolSet,
    ) -> Result<(), Halt> {
        let first_node = self.nodes.len();
        let column = self.next_column;
        if !self.far_edges.is_empty() {
            self.far_edges = HashMap::new();
        }
        self.shifts.clear();
        self.worklist.clear();
        self.worklist.extend_from_slice(&self.heads);
        while let Some(Reduction { below, handle, children, .. }) = self.worklist.pop() {
            self.lowest = self.lowest.min(below);
            let action = tables.action(cx, self.state(cells, below), handle, tokens)?;
            // The options of one unit chain are next to each other, and share a node and an edge.
            let mut chain = NONE;
            let mut node = 0;
            let mut new_edge = None;
            for option in tables.actions.options(&action) {
                if option.chain != chain {
                    chain = option.chain;
                    node = self.node_of(option.head.state(), first_node, column);
                    let derivation = Derivation { chain, children, next_packed: NONE };
                    new_edge = self.connect(node, below, derivation);
                }
                let Some(edge) = new_edge else { continue };
                match option.kind {
                    // A node shifts once, however many edges it gets.
                    ActionKind::Shift if self.next_edge(edge) == NONE => {
                        self.shifts.push(Reduction {
                            below: self.floor + node as u32,
                            handle: option.head.handle(),
                            children: NONE,
                            state: option.head.operand(),
                        });
                    }
                    ActionKind::Reduce | ActionKind::ReduceEditing => {
                        self.add_paths(cx, edge, option.head.handle(), option.head.operand())?;
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// The index of the node of `state` in the latest column, whose nodes begin at `first_node`.
    #[inline(always)]
    fn node_of(&mut self, state: State, first_node: usize, column: u32) -> usize {
        if self.latest_nodes.len() <= state as usize {
            self.latest_nodes.resize(2 * state as usize + 1, NONE);
        }
        let latest = &mut self.latest_nodes[state as usize];
        let is_current = *latest as usize >= first_node
            && self.nodes.get(*latest as usize).is_some_and(|node| node.state == state);
        if !is_current {
            *latest = self.nodes.len() as u32;
            self.nodes.push(Node { state, column, first_edge: NONE, is_linear: false });
        }
        *latest as usize
    }

    /// Adds `derivation` to the edge from a node to `below`, and returns the edge if it is new.
    #[inline(always)]
    fn connect(&mut self, node: usize, below: NodeId, derivation: Derivation) -> Option<EdgeId> {
        let Node { first_edge, column, state, .. } = self.nodes[node];
        if first_edge != NONE
            && let Some(twin) = self.find_edge(node, below)
        {
            let index = self.packed.len() as u32;
            let first = &mut self.edge_mut(twin).derivation;
            let next_packed = std::mem::replace(&mut first.next_packed, index);
            self.packed.push(Derivation { next_packed, ..derivation });
            return None;
        }
        self.steps += 4;
        let edge = self.floor + self.edges.len() as u32;
        self.nodes[node].first_edge = edge;
        self.edges.push(Edge { below, next: first_edge, column, state, derivation });
        Some(edge)
    }

    /// The edge from a node of the latest column to `below`.
    fn find_edge(&mut self, node: usize, below: NodeId) -> Option<EdgeId> {
        let mut edge = self.nodes[node].first_edge;
        for _ in 0..NEAR_EDGES {
            self.steps += 1;
            if edge == NONE {
                return None;
            }
            if self.below(edge) == below {
                return Some(edge);
            }
            edge = self.next_edge(edge);
        }
        // Right recursion ends with an edge for each level. Those that are not near are indexed once.
        while edge != NONE {
            let was_indexed =
                self.far_edges.insert((node as u32, self.below(edge)), edge).is_some();
            if was_indexed {
                break;
            }
            edge = self.next_edge(edge);
        }
        self.far_edges.get(&(node as u32, below)).copied()
    }

    /// Adds a reduction for each path down that begins with `edge` and has so many `more`.
    #[inline(always)]
    fn add_paths(
        &mut self,
        cx: &mut Context<'_>,
        mut edge: EdgeId,
        rule: HandleId,
        more: u32,
    ) -> Result<(), Halt> {
        // The path under way is the end of `children`, from here on.
        let mut first = self.children.len();
        let mut has_branches = false;
        loop {
            self.children.push(edge);
            let below = self.below(edge);
            if self.children.len() <= first + more as usize {
                edge = self.first_edge(below);
                has_branches |= self.next_edge(edge) != NONE;
                continue;
            }
            let children = first as u32;
            self.worklist.push(Reduction { below, handle: rule, children, state: FLOOR });
            self.steps += 3 + more as usize;
            if !has_branches {
                return Ok(());
            }
            // The next path is this one up to its lowest branch.
            let mut places = (first + 1..self.children.len()).rev();
            let Some(turn) = places.find(|&at| self.next_edge(self.children[at]) != NONE) else {
                return Ok(());
            };
            self.check_limits(cx, more)?;
            edge = self.next_edge(self.children[turn]);
            self.children.extend_from_within(first..turn);
            first += 1 + more as usize;
        }
    }

    /// One column can have very many paths.
    fn check_limits(&mut self, cx: &mut Context<'_>, more: u32) -> Result<(), Halt> {
        if self.steps > self.most_steps {
            return Err(Halt::Unsuited);
        }
        cx.meter.spend(more as usize)?;
        Ok(cx.meter.limits().check(Limit::Memory, 2 * self.memory_usage())?)
    }

    /// An estimate, by the edges that it has room for.
    pub(super) fn allocation_size(&self) -> usize {
        self.edges.capacity() * (size_of::<Edge>() + size_of::<Node>() + size_of::<Reduction>())
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.edges[..])
            + size_of_val(&self.packed[..])
            + size_of_val(&self.children[..])
            + size_of_val(&self.spans[..])
            + size_of_val(&self.worklist[..])
    }
}
