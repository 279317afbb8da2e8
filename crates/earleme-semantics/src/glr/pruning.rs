//! Drops the stacks that another one beats whatever follows. It says which pairs are worth a
//! [`Simulation`], which costs as much as many tokens do.
//!
//! Most stretches end soon by themselves, so each is left alone until it has grown slow or long. One in
//! which a stack has been dropped is *eager*: it is pruned at each token, and its trunk is soon looked for.
//! Stretches that follow it closely from the same state are eager from the start, and so short enough for
//! precedents.

use std::cmp::Ordering;

use earleme_bocage::grammar::internal::GrammarExt;
use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::{
    dominance::Simulation,
    futures::Futures,
    gss::{EdgeId, NodeId},
    ids::{NONE, State},
    parser::GlrParser,
};

/// A stretch is slow once it has taken so many steps beyond [`USUAL_STEPS`] for each token, or half as many
/// as are left before the chart takes over. It is long once it has so many tokens.
const SLOW: usize = 40_000;
const USUAL_STEPS: usize = 80;
const LONG: u32 = 2_048;

/// The choices that have piled up by then may take the steps of so many tokens.
const BACKLOG: usize = 1_000;

/// Eagerness lapses after so many tokens in which no eager stretch has begun.
const LAPSE: usize = 64;

/// A stack is compared with no more than so many others.
const MOST_COMPARISONS: usize = 4;

/// So many pairs of one shape may fail in one column.
const MOST_FAILURES: u32 = 16;

/// The work of one reduction in a simulation.
const REDUCTION_WORK: usize = 60;

/// The states on top of two stacks, and those under them.
type Shape = [(State, State); 2];

/// A stack that is compared with others.
#[derive(Clone, Copy, Debug)]
struct Contender {
    node: NodeId,
    edge: EdgeId,
    has_won: bool,
}

impl Contender {
    fn new(node: NodeId, edge: EdgeId) -> Contender {
        Contender { node, edge, has_won: false }
    }
}

/// The simulations of one shape that have failed in one column, since the last success.
#[derive(Clone, Copy, Debug)]
struct Failures {
    /// That of the stretch at the time.
    length: u32,
    count: u32,
}

impl Failures {
    /// Pairs of one shape are likely to fare alike. Some more of that column get their chance, and the
    /// rest wait until the stretch is twice as long.
    fn allow_another(self, length: u32) -> bool {
        if length == self.length { self.count < MOST_FAILURES } else { length >= 2 * self.length }
    }
}

#[derive(Debug, Default)]
pub(super) struct Pruning {
    /// The states from which stretches are eager, while fewer than so many tokens have been read.
    eager_states: FixedBitSet,
    pub(super) eager_until: usize,
    /// Those of the current stretch.
    failures: HashMap<Shape, Failures>,
    /// That which has not been charged yet.
    pub(super) work: usize,
    /// Whether a stack has been dropped at the latest token.
    has_dropped: bool,
}

impl Pruning {
    #[inline(always)]
    pub(super) fn begins_eagerly(&mut self, state: State, tokens_read: usize) -> bool {
        let is_eager = tokens_read < self.eager_until && self.eager_states.contains(state as usize);
        if is_eager {
            self.eager_until = tokens_read + LAPSE;
        }
        is_eager
    }

    pub(super) fn charge(&mut self, simulation: &Simulation<'_>) {
        self.work += REDUCTION_WORK * (1 + simulation.futures.reductions);
    }

    pub(super) fn be_eager_from(&mut self, state: State, tokens_read: usize) {
        self.eager_until = tokens_read + LAPSE;
        self.eager_states.grow_and_insert(state as usize);
    }
}

impl GlrParser {
    /// Whether the stacks of the latest column are to be compared.
    #[inline(always)]
    pub(super) fn is_pruning_due(&self) -> bool {
        // The first pruning goes through all the nodes, and a deferral may go back to some of those.
        self.gss.is_eager
            || self.gss.has_been_pruned
            || self.deferral.is_none() && self.wants_first_pruning()
    }

    #[inline(always)]
    pub(super) fn wants_first_pruning(&self) -> bool {
        let gss = &self.gss;
        let excess =
            (gss.steps - gss.earlier_steps).saturating_sub(USUAL_STEPS * gss.length() as usize);
        let is_slow = excess > SLOW.min(self.fair_steps().saturating_sub(gss.steps) / 2);
        !gss.has_been_pruned && (is_slow || gss.held_until > 0 || gss.length() >= LONG)
    }

    /// Prunes the stacks that have just shifted, and the earlier ones if that has not been done.
    #[inline(never)]
    pub(super) fn prune(&mut self) {
        let is_eager = self.gss.is_eager;
        if !is_eager {
            // The steps that have led to this are not the same each time.
            self.precedents.stop_learning();
        }
        self.pruning.has_dropped = false;
        if !std::mem::replace(&mut self.gss.has_been_pruned, true) {
            self.prune_from_bottom();
        } else {
            for index in 0..self.gss.heads.len() {
                self.prune_edges(self.gss.heads[index].below);
            }
            self.prune_heads();
            if self.pruning.has_dropped && !is_eager {
                self.prune_from_bottom();
            }
        }
        if self.pruning.has_dropped && !is_eager {
            self.gss.become_eager();
        }
    }

    /// Prunes all the stacks afresh. A simulation gives up at a wide fork, so the lowest go first.
    fn prune_from_bottom(&mut self) {
        self.pruning.failures.clear();
        // What a deferral may go back to must stay as it is.
        let first = self.deferral.as_ref().map_or(0, |open| self.gss.first_node_after(open.mark));
        for node in self.gss.living_nodes() {
            if node >= first {
                self.prune_edges(node);
            }
        }
        self.prune_heads();
    }

    /// Drops the edges of `node` that another beats.
    fn prune_edges(&mut self, node: NodeId) {
        if self.gss.is_fork(node) {
            let kept = self.undominated(
                self.gss.edges_of(node).map(|edge| Contender::new(node, edge)).collect(),
            );
            let mut first_edge = NONE;
            for contender in kept.iter().rev() {
                self.gss.edge_mut(contender.edge).next = first_edge;
                first_edge = contender.edge;
            }
            self.gss.node_mut(node).first_edge = first_edge;
            self.mark_winners(&kept);
        }
        self.gss.update_is_linear(node);
    }

    /// The same for the heads. Only those with one edge take part.
    fn prune_heads(&mut self) {
        let mut nodes: Vec<NodeId> = self.gss.heads.iter().map(|head| head.below).collect();
        nodes.retain(|&node| !self.gss.is_fork(node));
        // A node has a head for each terminal of the token.
        nodes.sort_unstable();
        nodes.dedup();
        let contenders = nodes.iter().map(|&node| Contender::new(node, self.gss.first_edge(node)));
        let kept = self.undominated(contenders.collect());
        self.gss.heads.retain(|head| {
            nodes.binary_search(&head.below).is_err()
                || kept.iter().any(|contender| contender.node == head.below)
        });
        self.mark_winners(&kept);
    }

    /// Those of `contenders` that no other has been found to beat.
    fn undominated(&mut self, contenders: Vec<Contender>) -> Vec<Contender> {
        let mut kept: Vec<Contender> = Vec::with_capacity(contenders.len());
        let mut last_dropped = None;
        'contenders: for mut contender in contenders {
            // Neighbours are the easiest to compare, and to lose to a loser is to lose.
            if let Some(dropped) = last_dropped
                && self.order_of_stacks([contender.edge, dropped]) == Some(Ordering::Greater)
            {
                last_dropped = Some(contender.edge);
                continue;
            }
            for at in (kept.len().saturating_sub(MOST_COMPARISONS)..kept.len()).rev() {
                let Some(order) = self.order_of_stacks([contender.edge, kept[at].edge]) else {
                    continue;
                };
                if order.is_gt() {
                    kept[at].has_won = true;
                    last_dropped = Some(contender.edge);
                    continue 'contenders;
                }
                contender.has_won = true;
                kept.remove(at);
            }
            kept.push(contender);
        }
        self.drop_forked_loser(&mut kept);
        kept
    }

    /// Drops a stack that has several ways down, if each of them is beaten by one of the other stacks.
    fn drop_forked_loser(&mut self, kept: &mut Vec<Contender>) {
        let is_forked = |contender: &Contender| self.gss.is_fork(self.gss.below(contender.edge));
        let Some(at) = kept.iter().position(is_forked) else { return };
        if !(3..=MOST_COMPARISONS + 1).contains(&kept.len()) {
            return;
        }
        let edges: Vec<EdgeId> = kept.iter().map(|contender| contender.edge).collect();
        let outcome = self.simulate([edges[at]; 2], |simulation| {
            let mut winners: Vec<_> =
                edges.iter().map(|&edge| simulation.futures.top_of(edge)).collect();
            let loser = winners.remove(at);
            simulation.beat(&winners, loser).then_some(Ordering::Greater)
        });
        if outcome.is_some() {
            kept.remove(at);
            for winner in kept {
                winner.has_won = true;
            }
        }
    }

    fn mark_winners(&mut self, contenders: &[Contender]) {
        for contender in contenders.iter().filter(|contender| contender.has_won) {
            self.gss.mark_shifts_as_winners(contender.node, contender.edge);
        }
    }

    fn order_of_stacks(&mut self, edges: [EdgeId; 2]) -> Option<Ordering> {
        self.simulate(edges, |simulation| {
            let [left, right] = edges.map(|edge| simulation.futures.top_of(edge));
            simulation.order(left, right)
        })
    }

    /// Runs a simulation that has the shape of `edges`, unless that shape has to wait.
    fn simulate(
        &mut self,
        edges: [EdgeId; 2],
        run: impl FnOnce(&mut Simulation<'_>) -> Option<Ordering>,
    ) -> Option<Ordering> {
        let GlrParser { gss, tables, stack, chooser, pruning, .. } = self;
        let [left, right] = edges.map(|id| *gss.edge_mut(id));
        let shape = [left, right].map(|edge| (edge.state, gss.state(&stack.cells, edge.below)));
        let length = left.column + 1 - gss.floor;
        let failures = pruning.failures.get(&shape).copied();
        if failures.is_some_and(|failures| !failures.allow_another(length)) {
            return None;
        }
        let grammar = tables.automaton.grammar.clone();
        let futures = Futures::new(gss, tables, &stack.cells, chooser, grammar.inner());
        let mut simulation = Simulation::new(futures, grammar.inner());
        let order = run(&mut simulation);
        pruning.charge(&simulation);
        drop(simulation);
        if order.is_some() {
            pruning.failures.remove(&shape);
            if !std::mem::replace(&mut pruning.has_dropped, true) {
                self.grant_steps(if self.gss.is_eager { 1 } else { BACKLOG });
            }
        } else {
            let earlier = failures.filter(|failures| failures.length == length);
            let count = 1 + earlier.map_or(0, |failures| failures.count);
            pruning.failures.insert(shape, Failures { length, count });
        }
        order
    }
}
