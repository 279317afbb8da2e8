//! Shows derivations of the GSS as the steps of a parse, in which the orders are defined. Steps are
//! made only as far down as a comparison looks.

use std::ops::Range;

use earleme_bocage::{
    grammar::internal::{GrammarExt, SlotId},
    internal::{Step, StepId, Steps},
};
use hashbrown::HashMap;

use super::{
    gss::{Derivation, EdgeId, Gss},
    handles::HandleId,
    ids::{LinkId, NONE},
    stack::Cell,
    tables::Tables,
};

/// As the children of a derivation, this says that it could be any. Its chain means nothing.
pub(super) const BLANK: u32 = NONE - 1;

/// What a GSS stands on.
#[derive(Clone, Copy)]
pub(super) struct Settled<'a> {
    pub(super) tables: &'a Tables,
    pub(super) cells: &'a [Cell],
}

/// A derivation, from some link of its chain down.
#[derive(Clone, Copy, Debug)]
struct View {
    outermost_link: LinkId,
    handle: HandleId,
    /// `NONE` for a token, and for what is settled.
    children: u32,
    /// The columns that it lies between.
    origin: u32,
    end: u32,
}

impl View {
    /// One step for the whole of it.
    fn opaque_step(self, slot: SlotId, cause: StepId) -> Step {
        Step { slot, middle: self.origin, end: self.end, predecessor: None, cause: Some(cause) }
    }
}

#[derive(Clone, Copy, Debug)]
enum LazyStep {
    Made(Step),
    /// It is the last step of this.
    Wanted(View),
}

#[derive(Debug, Default)]
pub(super) struct StepCache {
    steps: Vec<LazyStep>,
    of_edges: HashMap<EdgeId, StepId>,
    /// Whether a comparison has looked into a [`BLANK`], so that its result means nothing.
    pub(super) has_seen_blank: bool,
}

impl StepCache {
    pub(super) fn clear(&mut self) {
        if !self.steps.is_empty() {
            self.steps.clear();
            self.of_edges.clear();
            self.of_edges.shrink_to(64);
        }
    }

    /// To be called before the ids of `edges` are given to others.
    pub(super) fn forget_edges(&mut self, edges: Range<EdgeId>) {
        if !self.of_edges.is_empty() {
            for edge in edges {
                self.of_edges.remove(&edge);
            }
        }
    }

    pub(super) fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.steps[..]) + self.of_edges.allocation_size()
    }

    fn add(&mut self, step: LazyStep) -> StepId {
        self.steps.push(step);
        StepId::new(self.steps.len() - 1)
    }

    /// The id of the last step of `view`, which is the same each time if that is a whole `edge`.
    fn id_of(&mut self, edge: Option<EdgeId>, view: View) -> StepId {
        let Some(edge) = edge else { return self.add(LazyStep::Wanted(view)) };
        if let Some(&known) = self.of_edges.get(&edge) {
            return known;
        }
        let id = self.add(LazyStep::Wanted(view));
        self.of_edges.insert(edge, id);
        id
    }

    /// Makes `step` the `last`, with the one that was as its predecessor.
    fn append(&mut self, last: &mut Option<Step>, mut step: Step) {
        if let Some(earlier) = *last {
            step.predecessor = Some(self.add(LazyStep::Made(earlier)));
        }
        *last = Some(step);
    }
}

/// The first derivation of each edge must be the chosen one.
pub(super) struct GssSteps<'a> {
    pub(super) gss: &'a Gss,
    pub(super) settled: Settled<'a>,
    pub(super) cache: &'a mut StepCache,
}

impl Steps for GssSteps<'_> {
    #[inline(always)]
    fn step(&mut self, id: StepId) -> Step {
        match self.cache.steps[id.index()] {
            LazyStep::Made(step) => step,
            LazyStep::Wanted(view) => {
                let step = self.last_step(view);
                if view.children != BLANK {
                    self.cache.steps[id.index()] = LazyStep::Made(step);
                }
                step
            }
        }
    }
}

impl GssSteps<'_> {
    /// The last step of one derivation of `edge`.
    pub(super) fn of_derivation(&mut self, edge: EdgeId, derivation: Derivation) -> Step {
        self.last_step(self.view(edge, derivation))
    }

    /// The last step of the chosen derivation of `edge`.
    pub(super) fn of_edge(&mut self, edge: EdgeId) -> Step {
        self.last_step(self.chosen_view(edge))
    }

    fn view(&self, edge: EdgeId, derivation: Derivation) -> View {
        let chain = self.settled.tables.chain(derivation.chain);
        View {
            outermost_link: chain.outermost_link,
            handle: chain.handle,
            children: derivation.children,
            origin: self.gss.column(self.gss.below(edge)),
            end: self.gss.edge(edge).map_or(edge, |edge| edge.column),
        }
    }

    fn chosen_view(&self, id: EdgeId) -> View {
        let derivation = match self.gss.edge(id) {
            Some(edge) => edge.derivation,
            None => {
                let chain = self.settled.cells[id as usize].chain;
                Derivation { chain, children: NONE, next_packed: NONE }
            }
        };
        self.view(id, derivation)
    }

    /// The step for the last slot of `view`, which is not a token. The pieces of a production are put
    /// together.
    fn last_step(&mut self, mut view: View) -> Step {
        let tables = self.settled.tables;
        let inner = tables.automaton.grammar.inner();
        if view.children == BLANK {
            self.cache.has_seen_blank = true;
            return view.opaque_step(inner.start_slot(), StepId::OPAQUE);
        }
        let mut last = None;
        'pieces: loop {
            let link = tables.link(view.outermost_link);
            let handle = link.map_or(view.handle, |link| link.rule);
            let rule = tables.automaton.handles.get(handle).rule.expect("it is not a token");
            let earlier = inner.earlier_dots(rule);
            let complete = inner.dotted(rule);
            if link.is_none() && view.children == NONE {
                // It is settled, and its children are no longer known.
                return view.opaque_step(inner.bnf.last_slot(complete.production), StepId::OPAQUE);
            }
            let mut column = view.origin;
            for (index, dotted) in earlier.iter().chain([complete]).enumerate() {
                for position in dotted.nulled.clone() {
                    let slot = inner.bnf.slot_at(dotted.production, position);
                    let null =
                        Step { slot, middle: column, end: column, predecessor: None, cause: None };
                    self.cache.append(&mut last, null);
                }
                let Some((_, place)) = dotted.awaited else { break };
                let (edge, child) = match link {
                    Some(link) => (None, View { outermost_link: link.below, ..view }),
                    None => {
                        let from_last = earlier.len() - 1 - index;
                        let edge = self.gss.children[view.children as usize + from_last];
                        (Some(edge), self.chosen_view(edge))
                    }
                };
                let Some(slot) = inner.slot_at(place) else {
                    if child.children == BLANK {
                        // The rest of the production is one blank child.
                        let slot = inner.bnf.last_slot(dotted.production);
                        let step = child.opaque_step(slot, self.cache.id_of(edge, child));
                        self.cache.append(&mut last, step);
                        break;
                    }
                    view = child;
                    continue 'pieces;
                };
                let is_token = inner.bnf.slot(slot).terminal;
                let cause = if is_token { None } else { Some(self.cache.id_of(edge, child)) };
                column = child.end;
                let step =
                    Step { slot, middle: child.origin, end: column, predecessor: None, cause };
                self.cache.append(&mut last, step);
            }
            return last.expect("a rule has a child");
        }
    }
}
