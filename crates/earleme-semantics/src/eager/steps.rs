//! Shows derivations of the graph as the steps of a parse, in which the orders are defined. Steps are
//! made only as far down as a comparison looks.

use earleme_bocage::{
    grammar::internal::SlotId,
    internal::{Step, StepId, Steps},
};
use hashbrown::HashMap;

use super::{
    graph::{Derivation, Graph},
    moves::{Moves, NONE},
    phrases::PhraseId,
    stack::Cell,
};

/// A derivation, from some link of its chain down.
#[derive(Clone, Copy, Debug)]
pub(super) struct View {
    chain: u32,
    phrase: PhraseId,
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
pub(super) struct GraphSteps<'a> {
    pub(super) graph: &'a Graph,
    pub(super) moves: &'a Moves,
    pub(super) cells: &'a [Cell],
    pub(super) cache: &'a mut StepCache,
}

impl Steps for GraphSteps<'_> {
    #[inline(always)]
    fn step(&mut self, id: StepId) -> Step {
        self.cache.steps[id.index()].unwrap_or_else(|view| {
            let step = self.last_step(view);
            self.cache.steps[id.index()] = Ok(step);
            step
        })
    }
}

impl GraphSteps<'_> {
    pub(super) fn view(&self, edge: u32, Derivation { landing, children, .. }: Derivation) -> View {
        let (graph, landing) = (self.graph, &self.moves.landings[landing as usize]);
        let (origin, end) =
            (graph.column(graph.below(edge)), graph.edge(edge).map_or(edge, |it| it.column));
        View { chain: landing.chain, phrase: landing.phrase, children, origin, end }
    }

    pub(super) fn chosen_view(&self, edge: u32) -> View {
        let settled = || Derivation {
            landing: self.cells[edge as usize].landing,
            children: NONE,
            rival: NONE,
        };
        self.view(edge, self.graph.edge(edge).map_or_else(settled, |it| it.derivation))
    }

    fn add(&mut self, step: Result<Step, View>) -> StepId {
        self.cache.steps.push(step);
        StepId::new(self.cache.steps.len() - 1)
    }

    /// The step for the last slot of `view`, which is not a token. The pieces of a production are put
    /// together.
    pub(super) fn last_step(&mut self, mut view: View) -> Step {
        let (moves, mut last) = (self.moves, None);
        let inner = moves.automaton.grammar.inner();
        let mut append = |steps: &mut Self, slot: SlotId, (middle, end), cause| {
            let predecessor = last.map(|it| steps.add(Ok(it)));
            *last.insert(Step { slot, middle, end, predecessor, cause })
        };
        'pieces: loop {
            let link = moves.links.get(view.chain as usize);
            let rule = moves
                .automaton
                .phrases
                .get(link.map_or(view.phrase, |it| it.0))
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
                let edge = link.is_none().then(|| {
                    self.graph.children[view.children as usize + earlier.len() - 1 - index]
                });
                let child = edge
                    .map_or(View { chain: link.map_or(NONE, |it| it.1), ..view }, |it| {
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
