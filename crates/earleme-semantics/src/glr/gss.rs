//! The undecided part of a parse: several stacks that share what they can (Tomita, 1985), on top of
//! the settled one.
//!
//! Nodes and edges are numbered on from the cells of the stack. A cell is both a node and the one
//! edge down from it, and its index is its column.

use earleme_bocage::grammar::{
    Limit,
    internal::{Context, InnerSymbol, SymbolSet},
};
use hashbrown::HashMap;

use super::{
    action_table::{ActionKind, Head},
    halt::Halt,
    handles::HandleId,
    ids::{ANYTHING, ChainId, END, FLOOR, LONGEST_CHAIN, NONE, State},
    stack::{Cell, Stack},
    tables::Tables,
};
use crate::tree::Span;

pub(super) type NodeId = u32;
pub(super) type EdgeId = u32;

/// A trunk is looked for when a stretch has so many tokens, and then each time that it has doubled. That
/// makes choices for stacks that may yet die, so only a stream is in a hurry.
const FIRST_SEARCH: u32 = 32_768;
const FIRST_SEARCH_IN_STREAM: u32 = 32;
const FIRST_EAGER_SEARCH: u32 = 4;

/// How many of a node's latest edges are searched one by one.
const NEAR_EDGES: usize = 8;

/// Stands for the packed alternatives of a derivation that has come first.
pub(super) const BEATEN: u32 = NONE - 1;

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
    pub(super) children: u32,
    /// For a token, the state that it leads to.
    pub(super) state: State,
    /// How many reductions in this column have led to it, itself included.
    chain_length: u32,
}

/// Some symbol on a node, before some tokens. It *is absorbing* if the first stacks that shift them, of
/// those that it reduces to, beat all the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Level {
    pub(super) below: NodeId,
    pub(super) symbol: InnerSymbol,
    pub(super) tokens: SymbolSet,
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
    /// The terminals of those after the first, which is settled.
    tokens: Vec<SymbolSet>,
    /// Whether it is pruned at each token. See `pruning`.
    pub(super) is_eager: bool,
    pub(super) has_been_pruned: bool,
    /// Whether it goes on however slow it is, as it does for a stream.
    pub(super) is_persistent: bool,
    /// The length before which it is not settled, unless the input ends.
    pub(super) held_until: u32,
    /// Whether each level that has been looked at is absorbing.
    pub(super) levels: HashMap<Level, bool>,
    /// The length at which its trunk is next looked for.
    pub(super) trunk_due: u32,
    /// The tokens that have no columns yet, since precedents have said what comes of them.
    pub(super) unread: Vec<SymbolSet>,
    /// The last token, as each node that shifted it has it.
    pub(super) heads: Vec<Reduction>,
    /// The same for the next token.
    pub(super) shifts: Vec<Reduction>,
    worklist: Vec<Reduction>,
    /// Whether a long chain of reductions is cut short, and the reductions of the latest column that were
    /// left undone for that.
    pub(super) may_cut: bool,
    pub(super) cuts: Vec<Reduction>,
    /// By state, its latest node. It counts only if that is of the latest column, and has the state.
    latest_nodes: Vec<u32>,
    /// By node of the latest column and node below.
    far_edges: HashMap<(u32, NodeId), EdgeId>,
    /// The steps that it has taken for this input, and how many it may take before it has to ask.
    pub(super) steps: usize,
    pub(super) most_steps: usize,
    /// Those that it had taken before this stretch.
    pub(super) earlier_steps: usize,
}

impl Gss {
    #[inline(always)]
    pub(super) fn is_in_use(&self) -> bool {
        !self.spans.is_empty()
    }

    /// Takes over the token on top of `stack`.
    pub(super) fn begin(&mut self, stack: &Stack, is_eager: bool) {
        debug_assert!(!self.is_in_use() && self.nodes.is_empty());
        self.floor = stack.cells.len() as u32;
        self.lowest = self.floor;
        self.next_column = self.floor;
        self.may_cut = true;
        self.is_eager = is_eager;
        self.has_been_pruned = false;
        self.held_until = 0;
        self.earlier_steps = self.steps;
        self.trunk_due = self.first_search();
        self.spans.push(stack.top.span);
        self.heads.push(Reduction {
            below: self.floor - 1,
            handle: stack.top.head.handle(),
            children: NONE,
            state: stack.top.head.operand(),
            chain_length: 0,
        });
    }

    pub(super) fn clear(&mut self) {
        self.truncate(Mark::default());
        if !self.levels.is_empty() {
            self.levels = HashMap::new();
        }
        self.unread.clear();
        self.spans.clear();
        self.tokens.clear();
        self.heads.clear();
    }

    #[inline(always)]
    pub(super) fn push_token(&mut self, tokens: SymbolSet, span: Span) {
        self.tokens.push(tokens);
        self.spans.push(span);
    }

    /// The tokens that are not settled.
    pub(super) fn undecided(&self) -> impl ExactSizeIterator<Item = (SymbolSet, Span)> {
        self.tokens.iter().copied().zip(self.spans.iter().copied().skip(1))
    }

    /// The number of columns that have been shifted from.
    #[inline(always)]
    pub(super) fn length(&self) -> u32 {
        self.next_column - self.floor
    }

    /// Has the trunk looked for next when the length is a greater power of two.
    pub(super) fn postpone_trunk(&mut self) {
        self.trunk_due = self.first_search().max((self.length() + 1).next_power_of_two());
    }

    fn first_search(&self) -> u32 {
        match (self.is_eager, self.is_persistent) {
            (true, _) => FIRST_EAGER_SEARCH,
            (false, true) => FIRST_SEARCH_IN_STREAM,
            (false, false) => FIRST_SEARCH,
        }
    }

    pub(super) fn hold_for(&mut self, tokens: u32) {
        self.held_until = self.held_until.max(self.length() + tokens);
    }

    pub(super) fn become_eager(&mut self) {
        self.is_eager = true;
        self.trunk_due = self.length();
    }

    /// The nodes that are on some stack, each after those below it.
    pub(super) fn living_nodes(&self) -> Vec<NodeId> {
        let mut is_alive = vec![false; self.nodes.len()];
        let mut pending: Vec<NodeId> = self.heads.iter().map(|head| head.below).collect();
        let mut living = Vec::new();
        while let Some(node) = pending.pop() {
            let Some(index) = node.checked_sub(self.floor) else { continue };
            if !std::mem::replace(&mut is_alive[index as usize], true) {
                living.push(node);
                pending.extend(self.edges_of(node).map(|edge| self.below(edge)));
            }
        }
        living.sort_unstable_by_key(|&node| (self.column(node), node));
        living
    }

    pub(super) fn edges_of(&self, node: NodeId) -> impl Iterator<Item = EdgeId> {
        let next = |&edge: &EdgeId| Some(self.next_edge(edge)).filter(|&next| next != NONE);
        std::iter::successors(Some(self.first_edge(node)), next)
    }

    #[inline(always)]
    pub(super) fn update_is_linear(&mut self, node: NodeId) {
        let below = self.below(self.first_edge(node));
        let is_linear = !self.is_fork(node) && self.node(below).is_none_or(|below| below.is_linear);
        self.node_mut(node).is_linear = is_linear;
    }

    /// Notes that a stack has been dropped for the sake of the one that ends in `edge`, so that any
    /// parse through that is ambiguous.
    pub(super) fn mark_as_winner(&mut self, edge: EdgeId) {
        let derivation = &mut self.edge_mut(edge).derivation;
        if derivation.next_packed == NONE {
            derivation.next_packed = BEATEN;
        }
    }

    /// The same, but only for the parses that shift from `node`, whose edge it is. Reductions have been
    /// made of the edge already, so the node gets a copy.
    pub(super) fn mark_shifts_as_winners(&mut self, node: NodeId, edge: EdgeId) {
        let original = *self.edge_mut(edge);
        if original.derivation.next_packed != NONE {
            return;
        }
        let copy = self.add_edge(original);
        self.mark_as_winner(copy);
        let previous = self.edges_of(node).find(|&other| self.next_edge(other) == edge);
        match previous {
            Some(previous) => self.edge_mut(previous).next = copy,
            None => self.node_mut(node).first_edge = copy,
        }
    }

    /// Adds a node of input that has not been read, until [`Self::drop_futures`].
    pub(super) fn add_future_node(&mut self, state: State, column: u32) -> NodeId {
        self.nodes.push(Node { state, column, first_edge: NONE, is_linear: false });
        self.floor + self.nodes.len() as NodeId - 1
    }

    /// Adds an edge that no node has.
    pub(super) fn add_edge(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(edge);
        self.floor + self.edges.len() as EdgeId - 1
    }

    /// Drops what has been added since `mark`. The cells that were looked at meanwhile still count.
    pub(super) fn drop_futures(&mut self, mark: Mark) {
        self.truncate(Mark { lowest: self.lowest, ..mark });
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

    pub(super) fn first_node_after(&self, mark: Mark) -> NodeId {
        self.floor + mark.nodes as NodeId
    }

    pub(super) fn nodes_since(&self, mark: Mark) -> &[Node] {
        &self.nodes[mark.nodes..]
    }

    /// Drops the column that was added after `mark`. If that was the first, it is no longer in use.
    pub(super) fn retract(&mut self, mark: Mark) {
        if mark.nodes == 0 { self.clear() } else { self.truncate(mark) }
    }

    pub(super) fn truncate(&mut self, mark: Mark) {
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

    /// Whether there is more than one edge down from the node.
    #[inline(always)]
    pub(super) fn is_fork(&self, id: NodeId) -> bool {
        self.next_edge(self.first_edge(id)) != NONE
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
        self.cuts.clear();
        let may_cut = self.may_cut && tokens != END && tokens != ANYTHING;
        let longest_chain = if may_cut { LONGEST_CHAIN } else { u32::MAX };
        while let Some(reduction) = self.worklist.pop() {
            let Reduction { below, handle, children, chain_length, .. } = reduction;
            if chain_length > longest_chain {
                self.cuts.push(reduction);
                continue;
            }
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
                            chain_length: 0,
                        });
                    }
                    ActionKind::Reduce | ActionKind::ReduceEditing => {
                        self.add_paths(cx, edge, option.head, chain_length + 1)?;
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

    /// Adds a reduction for each path down that begins with `edge`, by the rule of `head`.
    #[inline(always)]
    fn add_paths(
        &mut self,
        cx: &mut Context<'_>,
        mut edge: EdgeId,
        head: Head,
        chain_length: u32,
    ) -> Result<(), Halt> {
        let more = head.operand();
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
            self.worklist.push(Reduction {
                below,
                handle: head.handle(),
                children: first as u32,
                state: FLOOR,
                chain_length,
            });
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
            + size_of_val(&self.tokens[..])
            + size_of_val(&self.worklist[..])
            + self.levels.allocation_size()
    }
}
