//! Chooses among the readings of an ambiguous stretch, as soon as nothing later can change the choice.

use std::cmp::Ordering;

use earleme_bocage::{
    Order,
    ahfa::internal::AhfaExt,
    grammar::internal::GrammarExt,
    internal::{OrderedChoice, local_order},
};

use super::{
    Halt,
    automaton::{State, kernel},
    gss::{Derivation, Gss},
    stack::Cell,
    steps::{GssSteps, StepCache},
    tables::{NONE, Tables},
};

/// Stands for the packed alternatives of a derivation that has come first.
const BEATEN: u32 = NONE - 1;

/// The state between the last two symbols of a stack, and the node under both.
type Footing = Option<(State, u32)>;

#[derive(Debug, Default)]
pub(super) struct Chooser {
    /// `None` if no tree is wanted, so that any reading will do.
    pub(super) order: Option<Order>,
    ordered_choice: Option<OrderedChoice>,
    cache: StepCache,
    /// By edge of the GSS, whether all the choices within it that a comparison may see have been made.
    is_decided: Vec<bool>,
    kept: Vec<(Footing, u32)>,
    pending: Vec<(usize, bool)>,
}

/// What a choice is made in.
pub(super) type Scene<'a> = (&'a Tables, &'a [Cell]);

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
        gss: &mut Gss,
        scene: Scene<'_>,
        edge: u32,
    ) -> Result<(), Halt> {
        let index = (edge - gss.floor) as usize;
        let mut best = gss.edges[index].derivation;
        let mut next = best.next_packed;
        while let Some(&next_packed) = gss.packed.get(next as usize) {
            let Some(order) = compare_chains(scene.0, self.order, [next_packed, best]) else {
                return self.decide(gss, scene, edge);
            };
            (best, next) =
                (if order.is_lt() { next_packed } else { best }, next_packed.next_packed);
        }
        gss.edges[index].derivation = Derivation { next_packed: BEATEN, ..best };
        Ok(())
    }

    /// Makes the choices within `edge` from the bottom up. The local order looks only at the pieces of
    /// the outermost productions.
    fn decide(
        &mut self,
        gss: &mut Gss,
        scene @ (tables, _): Scene<'_>,
        edge: u32,
    ) -> Result<(), Halt> {
        let (floor, bnf) = (gss.floor, &tables.automaton.grammar.inner().bnf);
        self.is_decided.resize(gss.edges.len(), false);
        self.pending.clear();
        self.pending.extend(edge.checked_sub(floor).map(|index| (index as usize, false)));
        while let Some((index, has_been_opened)) = self.pending.pop() {
            let mut best = gss.edges[index].derivation;
            if has_been_opened {
                let mut next = best.next_packed;
                while let Some(&next_packed) = gss.packed.get(next as usize) {
                    let order =
                        self.compare(gss, scene, floor + index as u32, [next_packed, best])?;
                    (best, next) =
                        (if order.is_lt() { next_packed } else { best }, next_packed.next_packed);
                }
                let next_packed =
                    if gss.edges[index].derivation.next_packed == NONE { NONE } else { BEATEN };
                (gss.edges[index].derivation, self.is_decided[index]) =
                    (Derivation { next_packed, ..best }, true);
                continue;
            } else if self.is_decided[index] {
                continue;
            }
            self.pending.push((index, true));
            loop {
                for child in
                    children_of(gss, tables, best).iter().filter_map(|it| it.checked_sub(floor))
                {
                    let symbol = || {
                        tables.chains[gss.edges[child as usize].derivation.chain as usize].symbol
                    };
                    if self.order == Some(Order::OrderedChoice) || bnf.is_piece(symbol()) {
                        self.pending.push((child as usize, false));
                    }
                }
                let Some(&next_packed) = gss.packed.get(best.next_packed as usize) else { break };
                best = next_packed;
            }
        }
        Ok(())
    }

    fn compare(
        &mut self,
        gss: &mut Gss,
        (tables, cells): Scene<'_>,
        edge: u32,
        packed: [Derivation; 2],
    ) -> Result<Ordering, Halt> {
        if let Some(order) = compare_chains(tables, self.order, packed) {
            return Ok(order);
        }
        let bnf = &tables.automaton.grammar.inner().bnf;
        let steps = &mut GssSteps { gss, tables, cells, cache: &mut self.cache };
        let [left, right] = packed.map(|it| steps.last_step(steps.view(edge, it)));
        let (mut order, mut work) = (Ordering::Equal, 20);
        if self.order == Some(Order::OrderedChoice) {
            let ordered_choice = self.ordered_choice.get_or_insert_with(|| OrderedChoice::new(bnf));
            let found = ordered_choice.compare(bnf, steps, left, right).ok_or(Halt::Unsuited)?;
            (order, work) = (found.order, found.work);
        }
        let order =
            if order.is_eq() { local_order::compare(bnf, steps, left, right) } else { Some(order) };
        gss.steps += work / 4;
        order.filter(|_| gss.steps <= gss.most_steps).ok_or(Halt::Unsuited)
    }

    /// Two stacks that have the same states fare alike from here on. If they differ only in where
    /// their last two symbols meet, one comes first whatever follows, and the other is dropped.
    /// Otherwise a space that either of two rules may take would leave all after it undecided.
    pub(super) fn prune(&mut self, gss: &mut Gss, scene: Scene<'_>, node: u32) -> Result<(), Halt> {
        let (floor, mut next) = (gss.floor, gss.first_edge(node));
        self.kept.clear();
        while next != NONE {
            let (edge, between) = (next, gss.below(next));
            let earlier = gss.first_edge(between);
            let footing = (gss.next_edge(earlier) == NONE)
                .then(|| (gss.state(scene.1, between), gss.below(earlier)));
            next = gss.next_edge(edge);
            gss.steps += 1 + self.kept.len() / 4;
            if let Some(at) = footing.and_then(|_| self.kept.iter().position(|it| it.0 == footing))
                && let Some(precedes) = self.precedes(gss, scene, [edge, self.kept[at].1])?
            {
                self.kept[at].1 = if precedes { edge } else { self.kept[at].1 };
                let next_packed =
                    &mut gss.edges[(self.kept[at].1 - floor) as usize].derivation.next_packed;
                *next_packed = BEATEN.min(*next_packed);
            } else {
                self.kept.push((footing, edge));
            }
        }
        for &(_, edge) in &self.kept {
            gss.edges[(edge - floor) as usize].next = std::mem::replace(&mut next, edge);
        }
        gss.nodes[(node - floor) as usize].first_edge = next;
        Ok(())
    }

    /// Whether the stack that ends in the first of two edges comes first, if that is known yet.
    fn precedes(
        &mut self,
        gss: &mut Gss,
        scene @ (tables, cells): Scene<'_>,
        edges: [u32; 2],
    ) -> Result<Option<bool>, Halt> {
        let [left, right] = edges.map(|it| gss.below(it));
        if self.order != Some(Order::OrderedChoice) {
            return Ok(Some(gss.column(left) > gss.column(right)));
        }
        let (inner, state) = (tables.automaton.grammar.inner(), kernel(gss.state(cells, left)));
        let earlier = [left, right].map(|it| gss.first_edge(it));
        for edge in earlier {
            self.decide(gss, scene, edge)?;
        }
        let steps = &mut GssSteps { gss, tables, cells, cache: &mut self.cache };
        let [left, right] = earlier.map(|it| steps.last_step(steps.chosen_view(it)));
        let ordered_choice =
            self.ordered_choice.get_or_insert_with(|| OrderedChoice::new(&inner.bnf));
        let Some(found) = ordered_choice.compare(&inner.bnf, steps, left, right) else {
            return Ok(None);
        };
        gss.steps += found.work / 4;
        // After a beginning that is only shorter, the later symbol is compared with the rest of the other.
        let last_read = |&rule| inner.slot_at(inner.earlier_dots(rule).last()?.awaited?.1);
        let mut slots = tables.automaton.ahfa.rules(state).iter().filter_map(last_read);
        let is_open =
            found.is_by_length && slots.any(|it| inner.bnf.is_beginning(inner.bnf.slot(it)));
        Ok((found.order.is_ne() && !is_open).then_some(found.order.is_lt()))
    }
}

pub(super) fn children_of<'g>(gss: &'g Gss, tables: &Tables, derivation: Derivation) -> &'g [u32] {
    let length =
        tables.automaton.handles.get(tables.chains[derivation.chain as usize].handle).length;
    gss.children.get(derivation.children as usize..).map_or(&[], |it| &it[..length as usize])
}

/// The order of two derivations of one span, if it follows from the outermost rules in which they differ.
fn compare_chains(
    tables: &Tables,
    order: Option<Order>,
    packed: [Derivation; 2],
) -> Option<Ordering> {
    let (inner, chains) =
        (tables.automaton.grammar.inner(), packed.map(|it| &tables.chains[it.chain as usize]));
    let mut link_ids = chains.map(|it| it.outermost_link);
    loop {
        let links = link_ids.map(|it| tables.links.get(it as usize));
        let handles = [0, 1].map(|side| links[side].map_or(chains[side].handle, |it| it.0));
        let [left, right] =
            handles.map(|it| Some(inner.dotted(tables.automaton.handles.get(it).rule?).production));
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
        link_ids = [links[0].filter(|_| handles[0] == handles[1])?.1, links[1]?.1];
    }
}
