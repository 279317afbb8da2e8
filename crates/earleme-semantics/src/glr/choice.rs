//! Chooses among the readings of an ambiguous stretch, as soon as nothing later can change the choice.
//!
//! The orders themselves are the bocage's. This file only says what is compared, and when.

use std::{cmp::Ordering, ops::Range};

use earleme_bocage::{
    Order,
    ahfa::internal::AhfaExt,
    grammar::internal::{GrammarExt, ProductionId},
    internal::{OrderedChoice, local_order},
};

use super::{
    gss::{BEATEN, Derivation, EdgeId, Gss, NodeId},
    halt::Halt,
    handles::HandleId,
    ids::{NONE, State, kernel},
    steps::{GssSteps, Settled, StepCache},
    tables::Tables,
};

/// How many of the edges that have been kept a further one is held against.
const NEAR_SURVIVORS: usize = 32;

/// The steps that are kept beyond one for each edge.
const SPARE_STEPS: usize = 1 << 12;

/// The work of comparing two derivations in the local order.
const LOCAL_WORK: usize = 20;

/// What a stack has in common with those that differ only in where their last two symbols meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Footing {
    state_between: State,
    below_both: NodeId,
}

/// An edge that pruning has kept so far.
#[derive(Clone, Copy, Debug)]
struct Survivor {
    edge: EdgeId,
    /// `None` if there are several ways down from it.
    footing: Option<Footing>,
}

/// An edge that the choices are being made within.
#[derive(Clone, Copy, Debug)]
enum Visit {
    Enter(EdgeId),
    Leave(EdgeId),
}

#[derive(Debug, Default)]
pub(super) struct Chooser {
    /// `None` if no tree is wanted, so that any reading will do.
    pub(super) order: Option<Order>,
    ordered_choice: Option<OrderedChoice>,
    cache: StepCache,
    /// By edge of the GSS, whether all the choices within it that a comparison may see have been made.
    is_decided: Vec<bool>,
    survivors: Vec<Survivor>,
    pending: Vec<Visit>,
    /// That of the comparisons which have not been charged yet.
    pub(super) work: usize,
}

impl Chooser {
    pub(super) fn clear(&mut self) {
        self.is_decided.clear();
        self.forget_steps();
    }

    fn forget_steps(&mut self) {
        self.cache.clear();
        if let Some(ordered_choice) = &mut self.ordered_choice {
            ordered_choice.forget_steps();
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.cache.memory_usage()
    }

    /// To be called before the ids of `edges`, in which no choice has been made, are given to others.
    pub(super) fn forget_edges(&mut self, edges: Range<EdgeId>) {
        // Their steps stay, until those outweigh the rest.
        if self.cache.step_count() > SPARE_STEPS + edges.start as usize {
            self.forget_steps();
        }
        self.cache.forget_edges(edges);
    }

    pub(super) fn is_ordered_choice(&self) -> bool {
        self.order == Some(Order::OrderedChoice)
    }

    /// Leaves `edge` with only its best derivation. Mostly the unit chains are enough to tell.
    pub(super) fn choose(
        &mut self,
        gss: &mut Gss,
        settled: Settled<'_>,
        edge: EdgeId,
    ) -> Result<(), Halt> {
        let mut best = gss.edge_mut(edge).derivation;
        let mut next = gss.next_packed(best);
        while let Some(packed) = next {
            match self.compare_chains(settled.tables, packed, best) {
                Some(Ordering::Less) => best = packed,
                Some(_) => {}
                None => return self.decide(gss, settled, edge),
            }
            next = gss.next_packed(packed);
        }
        gss.edge_mut(edge).derivation = Derivation { next_packed: BEATEN, ..best };
        Ok(())
    }

    /// Makes the choices within `edge` from the bottom up.
    pub(super) fn decide(
        &mut self,
        gss: &mut Gss,
        settled: Settled<'_>,
        edge: EdgeId,
    ) -> Result<(), Halt> {
        if edge < gss.floor {
            return Ok(());
        }
        self.is_decided.resize(gss.edges.len(), false);
        self.pending.clear();
        self.pending.push(Visit::Enter(edge));
        while let Some(visit) = self.pending.pop() {
            match visit {
                Visit::Enter(edge) if self.is_decided[(edge - gss.floor) as usize] => {}
                Visit::Enter(edge) => {
                    self.pending.push(Visit::Leave(edge));
                    self.enter_children(gss, settled.tables, edge);
                }
                Visit::Leave(edge) => {
                    self.keep_best(gss, settled, edge)?;
                    self.is_decided[(edge - gss.floor) as usize] = true;
                }
            }
        }
        Ok(())
    }

    /// Schedules those children of `edge` that a comparison may look into. The local order looks only
    /// at the pieces of the outermost productions.
    fn enter_children(&mut self, gss: &Gss, tables: &Tables, edge: EdgeId) {
        let bnf = &tables.automaton.grammar.inner().bnf;
        let mut next = gss.edge(edge).map(|edge| edge.derivation);
        while let Some(derivation) = next {
            for &id in gss.children_of(tables, derivation) {
                let Some(child) = gss.edge(id) else { continue };
                if self.is_ordered_choice()
                    || bnf.is_piece(tables.chain(child.derivation.chain).symbol)
                {
                    self.pending.push(Visit::Enter(id));
                }
            }
            next = gss.next_packed(derivation);
        }
    }

    /// The choices within the children of `edge` must have been made.
    fn keep_best(&mut self, gss: &mut Gss, settled: Settled<'_>, edge: EdgeId) -> Result<(), Halt> {
        let mut best = gss.edge_mut(edge).derivation;
        if best.next_packed == NONE {
            return Ok(());
        }
        let mut next = gss.next_packed(best);
        while let Some(packed) = next {
            if self.compare(gss, settled, edge, packed, best)?.is_lt() {
                best = packed;
            }
            next = gss.next_packed(packed);
        }
        gss.edge_mut(edge).derivation = Derivation { next_packed: BEATEN, ..best };
        Ok(())
    }

    /// The order of two derivations of `edge`.
    fn compare(
        &mut self,
        gss: &mut Gss,
        settled: Settled<'_>,
        edge: EdgeId,
        left: Derivation,
        right: Derivation,
    ) -> Result<Ordering, Halt> {
        if let Some(order) = self.compare_chains(settled.tables, left, right) {
            return Ok(order);
        }
        let bnf = &settled.tables.automaton.grammar.inner().bnf;
        let is_ordered_choice = self.is_ordered_choice();
        let steps = &mut GssSteps { gss, settled, cache: &mut self.cache };
        let left = steps.of_derivation(edge, left);
        let right = steps.of_derivation(edge, right);

        let mut order = Ordering::Equal;
        let mut work = LOCAL_WORK;
        if is_ordered_choice {
            let ordered_choice = self.ordered_choice.get_or_insert_with(|| OrderedChoice::new(bnf));
            let found = ordered_choice.compare(bnf, steps, left, right).ok_or(Halt::Unsuited)?;
            order = found.order;
            work = found.work;
        }
        if order.is_eq() {
            order = local_order::compare(bnf, steps, left, right).ok_or(Halt::Unsuited)?;
        }
        self.work += work;
        gss.steps += work / 4;
        if gss.steps > gss.most_steps {
            return Err(Halt::Unsuited);
        }
        Ok(order)
    }

    /// The order of two edges of one symbol and span, if they differ whatever fills their blanks.
    pub(super) fn compare_with_blanks(
        &mut self,
        gss: &Gss,
        settled: Settled<'_>,
        left: EdgeId,
        right: EdgeId,
    ) -> Option<Ordering> {
        let bnf = &settled.tables.automaton.grammar.inner().bnf;
        let is_ordered_choice = self.is_ordered_choice();
        self.cache.has_seen_blank = false;
        let steps = &mut GssSteps { gss, settled, cache: &mut self.cache };
        let left = steps.of_edge(left);
        let right = steps.of_edge(right);
        let order = if is_ordered_choice {
            let ordered_choice = self.ordered_choice.get_or_insert_with(|| OrderedChoice::new(bnf));
            let found = ordered_choice.compare(bnf, steps, left, right)?;
            self.work += found.work;
            found.order
        } else {
            local_order::compare_outermost(bnf, steps, left, right)?
        };
        if order.is_eq() || self.cache.has_seen_blank { None } else { Some(order) }
    }

    /// The order of two derivations of one span, if it follows from the outermost rules in which they
    /// differ.
    fn compare_chains(
        &self,
        tables: &Tables,
        left: Derivation,
        right: Derivation,
    ) -> Option<Ordering> {
        let bnf = &tables.automaton.grammar.inner().bnf;
        let left = tables.chain(left.chain);
        let right = tables.chain(right.chain);
        let mut left_link = tables.link(left.outermost_link);
        let mut right_link = tables.link(right.outermost_link);
        loop {
            let left_handle = left_link.map_or(left.handle, |link| link.rule);
            let right_handle = right_link.map_or(right.handle, |link| link.rule);
            let left = production_of(tables, left_handle)?;
            let right = production_of(tables, right_handle)?;
            let mut differ = left != right;
            if self.is_ordered_choice() {
                // The beginning of a repetition is compared item by item, and not as a rule.
                if bnf.is_beginning(&bnf.slots(left)[0]) || bnf.is_beginning(&bnf.slots(right)[0]) {
                    return None;
                }
                differ = bnf.production(left).rule() != bnf.production(right).rule();
            }
            if differ {
                return Some(bnf.preference(left).cmp(&bnf.preference(right)));
            }
            if left_handle != right_handle {
                return None;
            }
            left_link = tables.link(left_link?.below);
            right_link = tables.link(right_link?.below);
        }
    }

    /// Two stacks that have the same states fare alike from here on. If they differ only in where
    /// their last two symbols meet, one comes first whatever follows, and the other is dropped.
    /// Otherwise a space that either of two rules may take would leave all after it undecided.
    pub(super) fn prune(
        &mut self,
        gss: &mut Gss,
        settled: Settled<'_>,
        node: NodeId,
    ) -> Result<(), Halt> {
        self.survivors.clear();
        let mut next = gss.first_edge(node);
        while next != NONE {
            let edge = next;
            next = gss.next_edge(edge);
            let near = self.survivors.len().saturating_sub(NEAR_SURVIVORS)..self.survivors.len();
            gss.steps += 1 + near.len() / 4;
            let footing = footing_of(gss, settled, edge);
            if footing.is_some()
                && let Some(at) = near.into_iter().find(|&at| self.survivors[at].footing == footing)
                && let Some(order) =
                    self.compare_stacks(gss, settled, edge, self.survivors[at].edge)?
            {
                if order.is_lt() {
                    self.survivors[at].edge = edge;
                }
                gss.mark_as_winner(self.survivors[at].edge);
            } else {
                self.survivors.push(Survivor { edge, footing });
            }
        }
        let mut first_edge = NONE;
        for survivor in &self.survivors {
            gss.edge_mut(survivor.edge).next = first_edge;
            first_edge = survivor.edge;
        }
        gss.node_mut(node).first_edge = first_edge;
        Ok(())
    }

    /// The order of two stacks of one footing that end in these edges, if that is known yet.
    fn compare_stacks(
        &mut self,
        gss: &mut Gss,
        settled: Settled<'_>,
        left: EdgeId,
        right: EdgeId,
    ) -> Result<Option<Ordering>, Halt> {
        let left_middle = gss.below(left);
        let right_middle = gss.below(right);
        if !self.is_ordered_choice() {
            // The shortest last child comes first.
            return Ok(Some(gss.column(right_middle).cmp(&gss.column(left_middle))));
        }
        let left_earlier = gss.first_edge(left_middle);
        let right_earlier = gss.first_edge(right_middle);
        self.decide(gss, settled, left_earlier)?;
        self.decide(gss, settled, right_earlier)?;

        let bnf = &settled.tables.automaton.grammar.inner().bnf;
        let steps = &mut GssSteps { gss, settled, cache: &mut self.cache };
        let left = steps.of_edge(left_earlier);
        let right = steps.of_edge(right_earlier);
        let ordered_choice = self.ordered_choice.get_or_insert_with(|| OrderedChoice::new(bnf));
        let Some(found) = ordered_choice.compare(bnf, steps, left, right) else { return Ok(None) };
        self.work += found.work;
        gss.steps += found.work / 4;
        // After a beginning that is only shorter, the later symbol is compared with the rest of the other.
        let is_open = found.is_by_length
            && follows_beginning(settled.tables, gss.state(settled.cells, left_middle));
        Ok(if found.order.is_eq() || is_open { None } else { Some(found.order) })
    }
}

fn footing_of(gss: &Gss, settled: Settled<'_>, last: EdgeId) -> Option<Footing> {
    let between = gss.below(last);
    let earlier = gss.first_edge(between);
    if gss.next_edge(earlier) != NONE {
        return None;
    }
    let state_between = gss.state(settled.cells, between);
    Some(Footing { state_between, below_both: gss.below(earlier) })
}

/// `None` for a token.
fn production_of(tables: &Tables, handle: HandleId) -> Option<ProductionId> {
    let rule = tables.automaton.handles.get(handle).rule?;
    Some(tables.automaton.grammar.inner().dotted(rule).production)
}

/// Whether some rule of `state` has just read the beginning of a repetition.
fn follows_beginning(tables: &Tables, state: State) -> bool {
    let inner = tables.automaton.grammar.inner();
    for &rule in tables.automaton.ahfa.rules(kernel(state)) {
        if let Some(before) = inner.earlier_dots(rule).last()
            && let Some((_, place)) = before.awaited
            && let Some(slot) = inner.slot_at(place)
            && inner.bnf.is_beginning(inner.bnf.slot(slot))
        {
            return true;
        }
    }
    false
}
