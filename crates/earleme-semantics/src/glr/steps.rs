//! Shows derivations of the GSS as the steps of a parse, in which the orders are defined. Steps are
//! made only as far down as a comparison looks.

use earleme_bocage::{
    grammar::internal::{GrammarExt, SlotId},
    internal::{Step, StepId, Steps},
};
use hashbrown::HashMap;

use super::{
    gss::{Derivation, Gss},
    handles::HandleId,
    stack::Cell,
    tables::{NONE, Tables},
};

/// A derivation, from some link of its chain down.
#[derive(Clone, Copy, Debug)]
pub(super) struct View {
    outermost_link: u32,
    handle: HandleId,
    /// `NONE` for a token, and for what is settled.
    children: u32,
    origin: u32,
    end: u32,
}

#[derive(Debug, Default)]
pub(super) struct StepCache {
    steps: Vec<Result<Step, View>>,
    of_edges: HashMap<u32, StepId>,
}

impl StepCache {
    pub(super) fn clear(&mut self) {
        if !self.steps.is_empty() {
            self.steps.clear();
            self.of_edges.clear();
            self.of_edges.shrink_to(64);
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.steps[..]) + self.of_edges.allocation_size()
    }
}

/// The first derivation of each edge must be the chosen one.
pub(super) struct GssSteps<'a> {
    pub(super) gss: &'a Gss,
    pub(super) tables: &'a Tables,
    pub(super) cells: &'a [Cell],
    pub(super) cache: &'a mut StepCache,
}

impl Steps for GssSteps<'_> {
    #[inline(always)]
    fn step(&mut self, id: StepId) -> Step {
        self.cache.steps[id.index()].unwrap_or_else(|view| {
            let step = self.last_step(view);
            self.cache.steps[id.index()] = Ok(step);
            step
        })
    }
}

impl GssSteps<'_> {
    pub(super) fn view(&self, edge: u32, Derivation { chain, children, .. }: Derivation) -> View {
        let (gss, chain) = (self.gss, &self.tables.chains[chain as usize]);
        let (origin, end) =
            (gss.column(gss.below(edge)), gss.edge(edge).map_or(edge, |it| it.column));
        View { outermost_link: chain.outermost_link, handle: chain.handle, children, origin, end }
    }

    pub(super) fn chosen_view(&self, edge: u32) -> View {
        let settled = || Derivation {
            chain: self.cells[edge as usize].chain,
            children: NONE,
            next_packed: NONE,
        };
        self.view(edge, self.gss.edge(edge).map_or_else(settled, |it| it.derivation))
    }

    fn add(&mut self, step: Result<Step, View>) -> StepId {
        self.cache.steps.push(step);
        StepId::new(self.cache.steps.len() - 1)
    }

    /// The step for the last slot of `view`, which is not a token. The pieces of a production are put
    /// together.
    pub(super) fn last_step(&mut self, mut view: View) -> Step {
        let (tables, mut last) = (self.tables, None);
        let inner = tables.automaton.grammar.inner();
        let mut append = |steps: &mut Self, slot: SlotId, (middle, end), cause| {
            let predecessor = last.map(|it| steps.add(Ok(it)));
            *last.insert(Step { slot, middle, end, predecessor, cause })
        };
        'pieces: loop {
            let link = tables.links.get(view.outermost_link as usize);
            let rule = tables
                .automaton
                .handles
                .get(link.map_or(view.handle, |it| it.0))
                .rule
                .expect("a rule");
            let (earlier, complete) = (inner.earlier_dots(rule), inner.dotted(rule));
            if link.is_none() && view.children == NONE {
                let (slot, cause) =
                    (inner.bnf.last_slot(complete.production), Some(StepId::OPAQUE));
                return Step { slot, middle: view.origin, end: view.end, predecessor: None, cause };
            }
            let (mut column, mut step) = (view.origin, None);
            for (index, dotted) in earlier.iter().chain([complete]).enumerate() {
                for position in dotted.nulled.clone() {
                    step = Some(append(
                        self,
                        inner.bnf.slot_at(dotted.production, position),
                        (column, column),
                        None,
                    ));
                }
                let Some((_, place)) = dotted.awaited else { break };
                let edge = link
                    .is_none()
                    .then(|| self.gss.children[view.children as usize + earlier.len() - 1 - index]);
                let child = edge
                    .map_or(View { outermost_link: link.map_or(NONE, |it| it.1), ..view }, |it| {
                        self.chosen_view(it)
                    });
                let Some(slot) = inner.slot_at(place) else {
                    view = child;
                    continue 'pieces;
                };
                let cause = (!inner.bnf.slot(slot).terminal).then(|| self.id_of(edge, child));
                (step, column) =
                    (Some(append(self, slot, (child.origin, child.end), cause)), child.end);
            }
            return step.expect("a rule has a child");
        }
    }

    fn id_of(&mut self, edge: Option<u32>, view: View) -> StepId {
        edge.and_then(|it| self.cache.of_edges.get(&it).copied()).unwrap_or_else(|| {
            let id = self.add(Err(view));
            self.cache.of_edges.extend(edge.map(|edge| (edge, id)));
            id
        })
    }
}
