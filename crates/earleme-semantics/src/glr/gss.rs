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
    Halt,
    action_table::ActionKind,
    automaton::{FLOOR, State},
    handles::HandleId,
    stack::{Cell, Stack},
    tables::{NONE, Tables},
};

/// How many of a node's latest edges are searched one by one.
const NEAR_EDGES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) state: State,
    pub(super) column: u32,
    pub(super) first_edge: u32,
    /// Whether there is one way down from it. It is set only if a token is shifted from it.
    pub(super) is_linear: bool,
}

/// A symbol between two nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) below: u32,
    /// The next edge of the same node.
    pub(super) next: u32,
    /// Those of the node.
    pub(super) column: u32,
    pub(super) state: State,
    pub(super) derivation: Derivation,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Derivation {
    pub(super) chain: u32,
    /// Where its edges are in [`Gss::children`], last first.
    pub(super) children: u32,
    /// Another of the same edge, in [`Gss::packed`]. It is `NONE` only if there never was one.
    pub(super) next_packed: u32,
}

/// A handle that ends at the latest column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reduction {
    pub(super) below: u32,
    pub(super) handle: HandleId,
    children: u32,
    /// For a token, the state that it leads to.
    pub(super) state: State,
}

/// How large a GSS was.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) nodes: usize,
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
    pub(super) packed: Vec<Derivation>,
    pub(super) children: Vec<u32>,
    /// Of its tokens. It is in use if it has any.
    pub(super) spans: Vec<(u32, u32)>,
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
    far_edges: HashMap<(u32, u32), u32>,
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
        self.floor = stack.cells.len() as u32;
        (self.lowest, self.next_column) = (self.floor, self.floor);
        self.spans.push((stack.top.start, stack.top.end));
        self.heads.push(Reduction {
            below: self.floor - 1,
            handle: stack.top.head.handle(),
            children: NONE,
            state: stack.top.head.operand(),
        });
    }

    pub(super) fn clear(&mut self) {
        self.truncate(Mark { nodes: 0, edges: 0, packed: 0, children: 0, lowest: 0 });
        self.unread.clear();
        self.spans.clear();
        self.heads.clear();
    }

    /// Gives the span of another token each time.
    pub(super) fn span_by_span(&self) -> impl FnMut() -> (u32, u32) {
        let mut spans = self.spans.iter();
        move || *spans.next().expect("each token has a span")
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

    pub(super) fn truncate(&mut self, mark: Mark) {
        self.nodes.truncate(mark.nodes);
        self.edges.truncate(mark.edges);
        self.packed.truncate(mark.packed);
        self.children.truncate(mark.children);
        self.lowest = mark.lowest;
    }

    #[inline(always)]
    pub(super) fn node(&self, id: u32) -> Option<&Node> {
        self.nodes.get(id.wrapping_sub(self.floor) as usize)
    }

    #[inline(always)]
    pub(super) fn edge(&self, id: u32) -> Option<&Edge> {
        self.edges.get(id.wrapping_sub(self.floor) as usize)
    }

    #[inline(always)]
    pub(super) fn state(&self, cells: &[Cell], node: u32) -> State {
        self.node(node).map_or_else(|| cells[node as usize].state, |it| it.state)
    }

    #[inline(always)]
    pub(super) fn column(&self, node: u32) -> u32 {
        self.node(node).map_or(node, |it| it.column)
    }

    #[inline(always)]
    pub(super) fn first_edge(&self, node: u32) -> u32 {
        self.node(node).map_or(node, |it| it.first_edge)
    }

    #[inline(always)]
    pub(super) fn next_edge(&self, edge: u32) -> u32 {
        self.edge(edge).map_or(NONE, |it| it.next)
    }

    #[inline(always)]
    pub(super) fn below(&self, edge: u32) -> u32 {
        self.edge(edge).map_or_else(|| edge.wrapping_sub(1), |it| it.below)
    }

    /// Adds a column with all the reductions before `tokens`, and leaves the ways to go on in `shifts`.
    pub(super) fn reduce(
        &mut self,
        tables: &mut Tables,
        cx: &mut Context<'_>,
        cells: &[Cell],
        tokens: SymbolSet,
    ) -> Result<(), Halt> {
        let (first_node, column) = (self.nodes.len(), self.next_column);
        if !self.far_edges.is_empty() {
            self.far_edges = HashMap::new();
        }
        self.shifts.clear();
        self.worklist.clear();
        self.worklist.extend_from_slice(&self.heads);
        while let Some(Reduction { below, handle, children, .. }) = self.worklist.pop() {
            self.lowest = self.lowest.min(below);
            let found = tables.get(cx, self.state(cells, below), handle, tokens)?;
            let (mut chain, mut node, mut edge) = (NONE, 0, None);
            for option in tables.table.options(&found) {
                if option.chain != chain {
                    (chain, node) =
                        (option.chain, self.node_of(option.head.state(), first_node, column));
                    edge = self.connect(
                        node,
                        below,
                        Derivation { chain, children, next_packed: NONE },
                    );
                }
                match (option.kind, edge) {
                    (ActionKind::Shift, Some(edge)) if self.next_edge(edge) == NONE => {
                        let below = self.floor + node as u32;
                        self.shifts.push(Reduction {
                            below,
                            handle: option.head.handle(),
                            children: NONE,
                            state: option.head.operand(),
                        });
                    }
                    (ActionKind::Reduce | ActionKind::ReduceEditing, Some(edge)) => {
                        self.add_paths(cx, edge, option.head.handle(), option.head.operand())?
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
        if (*latest as usize) < first_node
            || self.nodes.get(*latest as usize).is_none_or(|it| it.state != state)
        {
            *latest = self.nodes.len() as u32;
            self.nodes.push(Node { state, column, first_edge: NONE, is_linear: false });
        }
        *latest as usize
    }

    /// Adds `derivation` to the edge from a node to `below`, and returns the edge if it is new.
    #[inline(always)]
    fn connect(&mut self, node: usize, below: u32, derivation: Derivation) -> Option<u32> {
        let Node { first_edge, column, state, .. } = self.nodes[node];
        let twin = match first_edge {
            NONE => None,
            _ => self.find_edge(node, below),
        };
        if let Some(twin) = twin {
            let packed = &mut self.edges[(twin - self.floor) as usize].derivation.next_packed;
            let next_packed = std::mem::replace(packed, self.packed.len() as u32);
            self.packed.push(Derivation { next_packed, ..derivation });
            return None;
        }
        self.steps += 4;
        self.nodes[node].first_edge = self.floor + self.edges.len() as u32;
        self.edges.push(Edge { below, next: first_edge, column, state, derivation });
        Some(self.nodes[node].first_edge)
    }

    /// The edge from a node of the latest column to `below`.
    fn find_edge(&mut self, node: usize, below: u32) -> Option<u32> {
        let mut edge = self.nodes[node].first_edge;
        for _ in 0..NEAR_EDGES {
            self.steps += 1;
            if edge == NONE || self.below(edge) == below {
                return (edge != NONE).then_some(edge);
            }
            edge = self.next_edge(edge);
        }
        // Right recursion ends with an edge for each level. Those that are not near are indexed once.
        while edge != NONE && self.far_edges.insert((node as u32, self.below(edge)), edge).is_none()
        {
            edge = self.next_edge(edge);
        }
        self.far_edges.get(&(node as u32, below)).copied()
    }

    /// Adds a reduction for each path down that begins with `edge` and has so many `more`.
    #[inline(always)]
    fn add_paths(
        &mut self,
        cx: &mut Context<'_>,
        mut edge: u32,
        rule: HandleId,
        more: u32,
    ) -> Result<(), Halt> {
        let (mut first, mut branches) = (self.children.len(), false);
        loop {
            self.children.push(edge);
            let below = self.below(edge);
            if self.children.len() <= first + more as usize {
                edge = self.first_edge(below);
                branches |= self.next_edge(edge) != NONE;
                continue;
            }
            self.worklist.push(Reduction {
                below,
                handle: rule,
                children: first as u32,
                state: FLOOR,
            });
            self.steps += 3 + more as usize;
            let mut places = (first + 1..self.children.len()).rev().take_while(|_| branches);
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

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.edges[..])
            + size_of_val(&self.packed[..])
            + size_of_val(&self.children[..])
            + size_of_val(&self.spans[..])
            + size_of_val(&self.worklist[..])
    }
}
