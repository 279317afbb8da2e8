//! Takes stacks of the GSS through input that has not been read. Such a *future* is made of symbols
//! whose derivations are left blank.

use std::cmp::Ordering;

use earleme_bocage::grammar::internal::{DottedRule, Inner, InnerSymbol, Role};

use super::{
    choice::Chooser,
    gss::{Derivation, Edge, EdgeId, Gss, Mark, NodeId},
    ids::{FLOOR, NONE, State},
    stack::Cell,
    steps::{BLANK, Settled},
    tables::Tables,
};

/// The most reductions that are made for one pair of stacks.
const MOST_REDUCTIONS: usize = 2_000;

/// The most edges of a node that a reduction goes through.
const MOST_WAYS_DOWN: usize = 4;

/// A stack, as its last symbol and what that stands on.
#[derive(Clone, Copy, Debug)]
pub(super) struct StackTop {
    pub(super) below: NodeId,
    pub(super) symbol: InnerSymbol,
    pub(super) state: State,
    /// It has the symbol's derivation and span, but may belong to another stack.
    pub(super) edge: EdgeId,
}

/// It adds nodes and edges to the GSS, and takes them out again when it is dropped.
pub(super) struct Futures<'a> {
    gss: &'a mut Gss,
    pub(super) tables: &'a mut Tables,
    cells: &'a [Cell],
    pub(super) chooser: &'a mut Chooser,
    inner: &'a Inner,
    mark: Mark,
    first_node: NodeId,
    first_edge: EdgeId,
    /// By added node, the edge and the node under it.
    under: Vec<(EdgeId, NodeId)>,
    pub(super) reductions: usize,
}

impl<'a> Futures<'a> {
    pub(super) fn new(
        gss: &'a mut Gss,
        tables: &'a mut Tables,
        cells: &'a [Cell],
        chooser: &'a mut Chooser,
        inner: &'a Inner,
    ) -> Futures<'a> {
        Futures {
            mark: gss.mark(),
            first_node: gss.floor + gss.nodes.len() as NodeId,
            first_edge: gss.floor + gss.edges.len() as EdgeId,
            gss,
            tables,
            cells,
            chooser,
            inner,
            under: Vec::new(),
            reductions: 0,
        }
    }

    /// The stack that ends in `id`, which is an edge of the GSS.
    pub(super) fn top_of(&mut self, id: EdgeId) -> StackTop {
        let Edge { below, state, derivation, .. } = *self.gss.edge_mut(id);
        StackTop { below, symbol: self.tables.chain(derivation.chain).symbol, state, edge: id }
    }

    /// The stack that has a blank `symbol` on `below`, up to the latest column.
    pub(super) fn blank_on(&mut self, below: NodeId, symbol: InnerSymbol) -> StackTop {
        let state = self.tables.automaton.goto(self.gss.state(self.cells, below), symbol);
        StackTop { below, symbol, state, edge: self.add_blank(below, self.gss.next_column) }
    }

    /// The column at which the last symbol of `stack` begins.
    pub(super) fn origin(&self, stack: StackTop) -> u32 {
        self.gss.column(stack.below)
    }

    fn end(&self, stack: StackTop) -> u32 {
        self.gss.edge(stack.edge).expect("a top is not settled").column
    }

    /// `stack`, with the derivation of its last symbol left blank.
    pub(super) fn blanked(&mut self, stack: StackTop) -> StackTop {
        StackTop { edge: self.add_blank(stack.below, self.end(stack)), ..stack }
    }

    /// Has `stack` read `symbol`, if it awaits that. The symbol is the edge `blank`, or a new one.
    pub(super) fn push(
        &mut self,
        stack: StackTop,
        symbol: InnerSymbol,
        blank: Option<EdgeId>,
    ) -> Option<StackTop> {
        let state = self.tables.automaton.goto(stack.state, symbol);
        if state == FLOOR {
            return None;
        }
        let column = self.end(stack);
        let below = self.gss.add_future_node(stack.state, column);
        self.under.push((stack.edge, stack.below));
        let edge = blank.unwrap_or_else(|| self.add_blank(below, column + 1));
        Some(StackTop { below, symbol, state, edge })
    }

    /// Reduces `rule`, which is complete on `stack`, along each way down. The start rule has none.
    pub(super) fn reduce(&mut self, stack: StackTop, rule: DottedRule) -> Option<Vec<StackTop>> {
        let dotted = self.inner.dotted(rule);
        let role = self.inner.bnf.production(dotted.production).role;
        let length = self.inner.earlier_dots(rule).len();
        let mut reduced = Vec::new();
        let mut paths = vec![(vec![stack.edge], stack.below)];
        while role != Role::Start
            && let Some((children, below)) = paths.pop()
        {
            if children.len() < length {
                for (edge, next) in self.ways_down(below)? {
                    paths.push(([&children[..], &[edge]].concat(), next));
                }
                continue;
            }
            self.reductions += 1;
            if self.reductions > MOST_REDUCTIONS {
                return None;
            }
            self.gss.lowest = self.gss.lowest.min(below);
            let symbol = dotted.lhs;
            let state = self.tables.automaton.goto(self.gss.state(self.cells, below), symbol);
            let mut edge = stack.edge;
            // A step down a ladder of levels is no part of a derivation.
            if role != Role::Loosen {
                let derivation = self.derivation(rule, children)?;
                let column = self.end(stack);
                edge = self.gss.add_edge(Edge { below, next: NONE, column, state, derivation });
            }
            reduced.push(StackTop { below, symbol, state, edge });
        }
        Some(reduced)
    }

    fn derivation(&mut self, rule: DottedRule, children: Vec<EdgeId>) -> Option<Derivation> {
        let handle = self.tables.automaton.handle_of(rule);
        let chain = self.tables.chain_of(NONE, handle).ok()?;
        let first = self.gss.children.len() as u32;
        self.gss.children.extend(children);
        Some(Derivation { chain, children: first, next_packed: NONE })
    }

    /// Each edge of `node`, with the node under it.
    fn ways_down(&mut self, node: NodeId) -> Option<Vec<(EdgeId, NodeId)>> {
        if let Some(index) = node.checked_sub(self.first_node) {
            return Some(vec![self.under[index as usize]]);
        }
        let edges: Vec<EdgeId> = self.gss.edges_of(node).take(MOST_WAYS_DOWN + 1).collect();
        if edges.len() > MOST_WAYS_DOWN {
            return None;
        }
        for &edge in &edges {
            self.decide(edge)?;
        }
        Some(edges.into_iter().map(|edge| (edge, self.gss.below(edge))).collect())
    }

    fn add_blank(&mut self, below: NodeId, column: u32) -> EdgeId {
        let derivation = Derivation { chain: 0, children: BLANK, next_packed: NONE };
        self.gss.add_edge(Edge { below, next: NONE, column, state: FLOOR, derivation })
    }

    /// Makes the choices within `edge`, if it is of the input.
    pub(super) fn decide(&mut self, edge: EdgeId) -> Option<()> {
        if self.chooser.order.is_none() || edge >= self.first_edge {
            return Some(());
        }
        let settled = Settled { tables: self.tables, cells: self.cells };
        self.chooser.decide(self.gss, settled, edge).ok()
    }

    /// The order of two derivations of one symbol and span, if they differ whatever fills the blanks.
    /// Where no tree is wanted, any is as good as first.
    pub(super) fn compare(&mut self, left: StackTop, right: StackTop) -> Option<Ordering> {
        if self.chooser.order.is_none() {
            return Some(Ordering::Less);
        }
        let settled = Settled { tables: self.tables, cells: self.cells };
        self.chooser.compare_with_blanks(self.gss, settled, left.edge, right.edge)
    }
}

impl Drop for Futures<'_> {
    fn drop(&mut self) {
        self.chooser.forget_edges(self.first_edge..self.gss.floor + self.gss.edges.len() as EdgeId);
        self.gss.drop_futures(self.mark);
    }
}
