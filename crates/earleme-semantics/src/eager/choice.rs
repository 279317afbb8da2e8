//! Chooses among the readings of an ambiguous stretch, as soon as nothing later can change the choice.

use std::cmp::Ordering;

use earleme_bocage::{
    Order,
    grammar::internal::Bnf,
    internal::{OrderedChoice, Step, StepId, Steps},
};

use super::{
    Halt,
    automaton::{State, kernel},
    graph::{Derivation, Graph},
    moves::{Moves, NONE},
    stack::Cell,
    steps::{GraphSteps, StepCache},
};

/// Stands for the rivals of a derivation that has come first.
const BEATEN: u32 = NONE - 1;

/// The state between the last two symbols of a stack, and the node under both.
type Footing = Option<(State, u32)>;

#[derive(Debug, Default)]
pub(super) struct Chooser {
    /// `None` if no tree is wanted, so that any reading will do.
    pub(super) order: Option<Order>,
    ordered_choice: Option<OrderedChoice>,
    cache: StepCache,
    /// By edge of the graph, whether all the choices within it that a comparison may see have been made.
    is_decided: Vec<bool>,
    kept: Vec<(Footing, u32)>,
    pending: Vec<(usize, bool)>,
}

/// What a choice is made in.
pub(super) type Scene<'a> = (&'a Moves, &'a [Cell]);

impl Chooser {
    pub(super) fn clear(&mut self) {
        self.cache.clear();
        self.is_decided.clear();
        self.ordered_choice.iter_mut().for_each(OrderedChoice::forget_steps);
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.cache.memory_usage()
    }

    /// Leaves `edge` with only its best derivation.
    pub(super) fn choose(
        &mut self,
        graph: &mut Graph,
        scene: Scene<'_>,
        edge: u32,
    ) -> Result<(), Halt> {
        let index = (edge - graph.floor) as usize;
        let mut best = graph.edges[index].derivation;
        let mut next = best.rival;
        while let Some(&rival) = graph.rivals.get(next as usize) {
            let Some(order) = compare_chains(scene.0, self.order, [rival, best]) else {
                return self.decide(graph, scene, edge);
            };
            (best, next) = (if order.is_lt() { rival } else { best }, rival.rival);
        }
        graph.edges[index].derivation = Derivation { rival: BEATEN, ..best };
        Ok(())
    }

    /// Makes the choices within `edge` from the bottom up. The local order looks only at the pieces of
    /// the outermost productions.
    fn decide(
        &mut self,
        graph: &mut Graph,
        scene @ (moves, _): Scene<'_>,
        edge: u32,
    ) -> Result<(), Halt> {
        let (floor, bnf) = (graph.floor, &moves.automaton.grammar.inner().bnf);
        self.is_decided.resize(graph.edges.len(), false);
        self.pending.clear();
        self.pending.extend(edge.checked_sub(floor).map(|index| (index as usize, false)));
        while let Some((index, has_been_opened)) = self.pending.pop() {
            let mut best = graph.edges[index].derivation;
            if has_been_opened {
                let mut next = best.rival;
                while let Some(&rival) = graph.rivals.get(next as usize) {
                    let order = self.compare(graph, scene, floor + index as u32, [rival, best])?;
                    (best, next) = (if order.is_lt() { rival } else { best }, rival.rival);
                }
                let rival = if graph.edges[index].derivation.rival == NONE { NONE } else { BEATEN };
                (graph.edges[index].derivation, self.is_decided[index]) =
                    (Derivation { rival, ..best }, true);
                continue;
            } else if self.is_decided[index] {
                continue;
            }
            self.pending.push((index, true));
            loop {
                for child in
                    children_of(graph, moves, best).iter().filter_map(|it| it.checked_sub(floor))
                {
                    let symbol = || {
                        moves.landings[graph.edges[child as usize].derivation.landing as usize]
                            .symbol
                    };
                    if self.order == Some(Order::OrderedChoice) || bnf.is_piece(symbol()) {
                        self.pending.push((child as usize, false));
                    }
                }
                let Some(&rival) = graph.rivals.get(best.rival as usize) else { break };
                best = rival;
            }
        }
        Ok(())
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
        let (floor, mut next) = (graph.floor, graph.first_edge(node));
        self.kept.clear();
        while next != NONE {
            let (edge, between) = (next, graph.below(next));
            let earlier = graph.first_edge(between);
            let footing = (graph.next_edge(earlier) == NONE)
                .then(|| (graph.state(scene.1, between), graph.below(earlier)));
            next = graph.next_edge(edge);
            graph.steps += 1 + self.kept.len() / 4;
            if let Some(at) = footing.and_then(|_| self.kept.iter().position(|it| it.0 == footing))
                && let Some(precedes) = self.precedes(graph, scene, [edge, self.kept[at].1])?
            {
                self.kept[at].1 = if precedes { edge } else { self.kept[at].1 };
                let rival = &mut graph.edges[(self.kept[at].1 - floor) as usize].derivation.rival;
                *rival = BEATEN.min(*rival);
            } else {
                self.kept.push((footing, edge));
            }
        }
        for &(_, edge) in &self.kept {
            graph.edges[(edge - floor) as usize].next = std::mem::replace(&mut next, edge);
        }
        graph.nodes[(node - floor) as usize].first_edge = next;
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
            self.decide(graph, scene, edge)?;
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
