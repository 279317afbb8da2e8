//! Chooses among the readings of an ambiguous stretch, as soon as nothing later can change the choice.

use std::cmp::Ordering;

use earleme_bocage::{
    Order,
    grammar::internal::Bnf,
    internal::{OrderedChoice, Step, StepId, Steps},
};

use super::{
    Halt,
    automaton::kernel,
    graph::{Derivation, Graph},
    moves::{Moves, NONE},
    stack::Cell,
    steps::{GraphSteps, StepCache},
};

/// What is known of an edge, as bits.
const CHOSEN: u8 = 1;
const AMBIGUOUS: u8 = 2;

#[derive(Debug, Default)]
pub(super) struct Chooser {
    /// `None` if no tree is wanted, so that any reading will do.
    pub(super) order: Option<Order>,
    ordered_choice: Option<OrderedChoice>,
    cache: StepCache,
    /// By edge of the graph, as far as any is known.
    facts: Vec<u8>,
    pending: Vec<(u32, bool)>,
}

/// What a choice is made in.
pub(super) type Scene<'a> = (&'a Moves, &'a [Cell]);

impl Chooser {
    pub(super) fn clear(&mut self) {
        self.cache.clear();
        self.facts.clear();
        self.ordered_choice.iter_mut().for_each(OrderedChoice::forget_steps);
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.cache.memory_usage()
    }

    /// Puts the best derivation first in `edge` and in all the edges within it, and says whether any
    /// had a rival.
    pub(super) fn choose(
        &mut self,
        graph: &mut Graph,
        scene: Scene<'_>,
        edge: u32,
    ) -> Result<bool, Halt> {
        if graph.edge(edge).is_none() || (graph.rivals.is_empty() && self.facts.is_empty()) {
            return Ok(false);
        }
        let floor = graph.floor;
        self.facts.resize(graph.edges.len(), 0);
        self.pending.clear();
        self.pending.push((edge - floor, false));
        while let Some((index, has_been_opened)) = self.pending.pop() {
            let (at, first) = (index as usize, graph.edges[index as usize].derivation);
            if self.facts[at] & CHOSEN != 0 {
                continue;
            }
            let derivations = std::iter::successors(Some(first), |it| {
                graph.rivals.get(it.rival as usize).copied()
            });
            let children = derivations
                .flat_map(|it| children_of(graph, scene.0, it))
                .filter_map(|it| it.checked_sub(floor));
            if !has_been_opened {
                self.pending.push((index, true));
                self.pending.extend(children.map(|it| (it, false)));
                continue;
            }
            self.facts[at] =
                children.fold(self.facts[at] | CHOSEN, |facts, it| facts | self.facts[it as usize]);
            let (mut best, mut next) = (first, first.rival);
            while let Some(&rival) = graph.rivals.get(next as usize) {
                self.facts[at] |= AMBIGUOUS;
                if self.compare(graph, scene, floor + index, [rival, best])?.is_lt() {
                    best = rival;
                }
                next = rival.rival;
            }
            graph.edges[at].derivation = best;
        }
        Ok(self.facts[(edge - floor) as usize] & AMBIGUOUS != 0)
    }

    fn compare(
        &mut self,
        graph: &mut Graph,
        (moves, cells): Scene<'_>,
        edge: u32,
        rivals: [Derivation; 2],
    ) -> Result<Ordering, Halt> {
        if let Some(order) = compare_chains(moves, self.order, rivals) {
            return Ok(order);
        }
        let bnf = &moves.automaton.grammar.inner().bnf;
        let steps = &mut GraphSteps { graph, moves, cells, cache: &mut self.cache };
        let [left, right] = rivals.map(|it| steps.last_step(steps.view(edge, it)));
        let (mut order, mut work) = (Ordering::Equal, 20);
        if self.order == Some(Order::OrderedChoice) {
            let ordered_choice = self.ordered_choice.get_or_insert_with(|| OrderedChoice::new(bnf));
            let found = ordered_choice.compare(bnf, steps, left, right).ok_or(Halt::Unsuited)?;
            (order, work) = (found.order, found.work);
        }
        let order =
            if order.is_eq() { compare_locally(bnf, steps, left, right) } else { Some(order) };
        graph.steps += work / 4;
        order.filter(|_| graph.steps <= graph.most_steps).ok_or(Halt::Unsuited)
    }

    /// Two stacks that have the same states fare alike from here on. If they differ only in where
    /// their last two symbols meet, one comes first whatever follows, and the other is dropped.
    /// Otherwise a space that either of two rules may take would leave all after it undecided.
    pub(super) fn prune(
        &mut self,
        graph: &mut Graph,
        scene: Scene<'_>,
        node: u32,
    ) -> Result<(), Halt> {
        // The state between the two symbols, and the node under both.
        let footing = |graph: &Graph, edge: u32| {
            let earlier = graph.first_edge(graph.below(edge));
            (graph.next_edge(earlier) == NONE)
                .then(|| (graph.state(scene.1, graph.below(edge)), graph.below(earlier)))
        };
        let (floor, mut unseen, mut kept) = (graph.floor, graph.first_edge(node), Vec::new());
        while unseen != NONE {
            let edge = unseen;
            unseen = graph.next_edge(edge);
            let twin = footing(graph, edge)
                .and_then(|it| kept.iter().position(|&other| footing(graph, other) == Some(it)));
            graph.steps += kept.len();
            match twin
                .map(|at| Ok::<_, Halt>((at, self.precedes(graph, scene, [edge, kept[at]])?)))
                .transpose()?
            {
                Some((at, Some(precedes))) => {
                    kept[at] = if precedes { edge } else { kept[at] };
                    self.facts.resize(graph.edges.len(), 0);
                    self.facts[(kept[at] - floor) as usize] |= AMBIGUOUS;
                }
                _ => kept.push(edge),
            }
        }
        graph.nodes[(node - floor) as usize].first_edge =
            kept.into_iter().fold(NONE, |next, edge| {
                graph.edges[(edge - floor) as usize].next = next;
                edge
            });
        Ok(())
    }

    /// Whether the stack that ends in the first of two edges comes first, if that is known yet.
    fn precedes(
        &mut self,
        graph: &mut Graph,
        scene @ (moves, cells): Scene<'_>,
        edges: [u32; 2],
    ) -> Result<Option<bool>, Halt> {
        let [left, right] = edges.map(|it| graph.below(it));
        if self.order != Some(Order::OrderedChoice) {
            return Ok(Some(graph.column(left) > graph.column(right)));
        }
        let (inner, state) = (moves.automaton.grammar.inner(), kernel(graph.state(cells, left)));
        let earlier = [left, right].map(|it| graph.first_edge(it));
        for edge in earlier {
            self.choose(graph, scene, edge)?;
        }
        let steps = &mut GraphSteps { graph, moves, cells, cache: &mut self.cache };
        let [left, right] = earlier.map(|it| steps.last_step(steps.chosen_view(it)));
        let ordered_choice =
            self.ordered_choice.get_or_insert_with(|| OrderedChoice::new(&inner.bnf));
        let Some(found) = ordered_choice.compare(&inner.bnf, steps, left, right) else {
            return Ok(None);
        };
        graph.steps += found.work / 4;
        // After a beginning that is only shorter, the later symbol is compared with the rest of the other.
        let last_read = |&rule| inner.slot_at(inner.earlier_dots(rule).last()?.awaited?.1);
        let mut slots = moves.automaton.ahfa.rules(state).iter().filter_map(last_read);
        let is_open =
            found.is_by_length && slots.any(|it| inner.bnf.is_beginning(inner.bnf.slot(it)));
        Ok((found.order.is_ne() && !is_open).then_some(found.order.is_lt()))
    }
}

pub(super) fn children_of<'g>(
    graph: &'g Graph,
    moves: &Moves,
    derivation: Derivation,
) -> &'g [u32] {
    let length =
        moves.automaton.phrases.get(moves.landings[derivation.landing as usize].phrase).length;
    graph.children.get(derivation.children as usize..).map_or(&[], |it| &it[..length as usize])
}

/// The order of two derivations of one span, if it follows from the outermost rules in which they differ.
fn compare_chains(
    moves: &Moves,
    order: Option<Order>,
    rivals: [Derivation; 2],
) -> Option<Ordering> {
    let (inner, landings) =
        (moves.automaton.grammar.inner(), rivals.map(|it| &moves.landings[it.landing as usize]));
    let mut chains = landings.map(|it| it.chain);
    loop {
        let links = chains.map(|it| moves.links.get(it as usize));
        let phrases = [0, 1].map(|side| links[side].map_or(landings[side].phrase, |it| it.0));
        let [left, right] =
            phrases.map(|it| Some(inner.dotted(moves.automaton.phrases.get(it).rule?).production));
        let (left, right) = (left?, right?);
        let is_plain = |it| !inner.bnf.is_beginning(&inner.bnf.slots(it)[0]);
        let differ = match order {
            Some(Order::OrderedChoice) if !is_plain(left) || !is_plain(right) => return None,
            Some(Order::OrderedChoice) => {
                inner.bnf.production(left).rule() != inner.bnf.production(right).rule()
            }
            _ => left != right,
        };
        if differ {
            return Some(inner.bnf.preference(left).cmp(&inner.bnf.preference(right)));
        }
        chains = [links[0].filter(|_| phrases[0] == phrases[1])?.1, links[1]?.1];
    }
}

/// The local order of two derivations of one span: by production, and then the shortest last child.
fn compare_locally(
    bnf: &Bnf,
    steps: &mut impl Steps,
    mut left: Step,
    mut right: Step,
) -> Option<Ordering> {
    let preference = |step: Step| bnf.preference(bnf.slot(step.slot).production);
    let length = |step: Step| {
        if step.middle == step.end && bnf.slot(step.slot).null_last {
            u32::MAX
        } else {
            step.end - step.middle
        }
    };
    let mut differing = None;
    loop {
        let order = preference(left).cmp(&preference(right));
        if order.is_eq() && left.cause.max(right.cause) == Some(StepId::OPAQUE) {
            return None;
        }
        let order = order.then(length(left).cmp(&length(right)));
        differing = differing.or(left.cause.zip(right.cause).filter(|it| it.0 != it.1));
        match left.predecessor.zip(right.predecessor).or_else(|| differing.take()) {
            Some(next) if order.is_eq() => (left, right) = (steps.step(next.0), steps.step(next.1)),
            _ => return Some(order),
        }
    }
}
