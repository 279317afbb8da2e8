//! Lists parses best first without listing them all, by the lazy method of Huang and Chiang (2005).
//!
//! One pass finds the best derivation of every or-node. After that, a node's next best is either
//! another and-node, or its last derivation with one child replaced by that child's next best.

use std::cmp::Ordering;

use earleme_recognizer::grammar::{
    LimitError,
    internal::{GrammarExt, Role},
};
use hashbrown::HashMap;

use crate::{
    Bocage, Constituent,
    nodes::{Goal, OrId, Side, Step, StepId},
    ordered_choice::{Comparison, OrderedChoice},
};

/// The work of selecting a derivation, and of weighing each candidate for that.
const SELECTION_WORK: usize = 60;
const CANDIDATE_WORK: usize = 15;

/// The bytes that ordered choice takes to remember the order of two steps.
const REMEMBERED_BYTES: usize = 32;

pub(crate) type Weigh<'w> = Box<dyn FnMut(Constituent) -> f64 + 'w>;

/// What makes one derivation better than another.
pub(crate) enum Ranking<'w> {
    OrderedChoice(OrderedChoice),
    Weighted(Weigh<'w>),
}

/// Which derivations of an and-node's children are taken, counted from the best.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Ranks {
    predecessor: u32,
    cause: u32,
}

impl Ranks {
    fn of(self, side: Side) -> u32 {
        match side {
            Side::Predecessor => self.predecessor,
            Side::Cause => self.cause,
        }
    }

    /// These ranks, with the next derivation on one side. Stepping the predecessor only beside the
    /// best cause reaches each pair once.
    fn stepped(self, side: Side) -> Option<Ranks> {
        match side {
            Side::Predecessor if self.cause > 0 => None,
            Side::Predecessor => Some(Ranks { predecessor: self.predecessor + 1, ..self }),
            Side::Cause => Some(Ranks { cause: self.cause + 1, ..self }),
        }
    }
}

/// One and-node, with a derivation for each of its children.
#[derive(Clone, Copy)]
struct Candidate {
    and_node: u32,
    ranks: Ranks,
    step: Step,
    weight: f64,
}

/// The best derivation of an or-node.
#[derive(Clone, Copy)]
struct Best {
    step: StepId,
    and_node: u32,
}

/// The derivations of a node that has been asked for more than its best.
struct Queue {
    found: Vec<StepId>,
    /// The last of `found`, or `None` if there are no more.
    last: Option<Candidate>,
    candidates: Vec<Candidate>,
}

pub(crate) struct BestFirst<'w> {
    ranking: Ranking<'w>,
    /// Equal derivations are one step, which lets ordered choice compare them by id.
    pub(crate) steps: Vec<Step>,
    step_ids: HashMap<Step, StepId>,
    /// By step.
    pub(crate) weights: Vec<f64>,
    /// By or-node.
    best: Vec<Best>,
    queues: HashMap<OrId, Queue>,
    listed: u32,
}

impl<'w> BestFirst<'w> {
    pub(crate) fn new(ranking: Ranking<'w>) -> BestFirst<'w> {
        BestFirst {
            ranking,
            steps: Vec::new(),
            step_ids: HashMap::new(),
            weights: Vec::new(),
            best: Vec::new(),
            queues: HashMap::new(),
            listed: 0,
        }
    }

    /// Finds the next parse, and returns its root.
    pub(crate) fn next(&mut self, bocage: &mut Bocage<'_>) -> Result<Option<StepId>, LimitError> {
        if self.listed == 0 {
            self.find_best(bocage)?;
        } else {
            self.find_next(bocage)?;
        }
        let root = self.derivation(OrId::ROOT, self.listed);
        if root.is_some() {
            self.listed += 1;
        }
        Ok(root)
    }

    fn find_best(&mut self, bocage: &mut Bocage<'_>) -> Result<(), LimitError> {
        let nodes = bocage.bottom_up()?;
        self.best.resize(bocage.or_node_count(), Best { step: StepId::new(0), and_node: 0 });
        let mut candidates = Vec::new();
        for node in nodes {
            self.first_candidates(bocage, node, &mut candidates);
            let best = self.select(bocage, &mut candidates)?.expect("an or-node has an and-node");
            self.best[node.index()] = Best { step: self.step_id(best), and_node: best.and_node };
        }
        Ok(())
    }

    /// Finds one more derivation of the root, and of each node that this depends on.
    fn find_next(&mut self, bocage: &mut Bocage<'_>) -> Result<(), LimitError> {
        let mut pending = vec![OrId::ROOT];
        while let Some(&node) = pending.last() {
            let mut queue = match self.queues.remove(&node) {
                Some(queue) => queue,
                None => self.new_queue(bocage, node),
            };
            match queue.last.and_then(|last| self.unsettled_child(bocage, node, last)) {
                Some(child) => pending.push(child),
                None => {
                    self.advance(bocage, node, &mut queue)?;
                    pending.pop();
                }
            }
            self.queues.insert(node, queue);
        }
        Ok(())
    }

    fn new_queue(&mut self, bocage: &mut Bocage<'_>, node: OrId) -> Queue {
        let best = self.best[node.index()];
        let mut candidates = Vec::new();
        self.first_candidates(bocage, node, &mut candidates);
        bocage.extra_memory += size_of_val(&candidates[..]) + 2 * size_of::<Queue>();
        let last = candidates.swap_remove(best.and_node as usize);
        Queue { found: vec![best.step], last: Some(last), candidates }
    }

    /// A child whose next derivation must be looked for before the successors of `last` can be made.
    fn unsettled_child(&self, bocage: &Bocage<'_>, node: OrId, last: Candidate) -> Option<OrId> {
        let and_node = bocage.and_nodes(node)[last.and_node as usize];
        for side in [Side::Predecessor, Side::Cause] {
            if let Some(child) = and_node.child(side)
                && let Some(ranks) = last.ranks.stepped(side)
                && !self.is_settled(child, ranks.of(side))
            {
                return Some(child);
            }
        }
        None
    }

    /// Adds the successors of the last derivation in `queue` to its candidates, and takes the best.
    fn advance(
        &mut self,
        bocage: &mut Bocage<'_>,
        node: OrId,
        queue: &mut Queue,
    ) -> Result<(), LimitError> {
        let Some(last) = queue.last else { return Ok(()) };
        let and_node = bocage.and_nodes(node)[last.and_node as usize];
        for side in [Side::Predecessor, Side::Cause] {
            if and_node.child(side).is_some()
                && let Some(ranks) = last.ranks.stepped(side)
            {
                queue.candidates.extend(self.candidate(bocage, node, last.and_node, ranks));
            }
        }
        queue.last = self.select(bocage, &mut queue.candidates)?;
        if let Some(next) = queue.last {
            queue.found.push(self.step_id(next));
        }
        Ok(())
    }

    fn derivation(&self, node: OrId, rank: u32) -> Option<StepId> {
        match rank {
            0 => Some(self.best[node.index()].step),
            _ => self.queues.get(&node)?.found.get(rank as usize).copied(),
        }
    }

    /// Whether it is known if `node` has a derivation of this rank.
    fn is_settled(&self, node: OrId, rank: u32) -> bool {
        let Some(queue) = self.queues.get(&node) else { return false };
        queue.last.is_none() || queue.found.len() > rank as usize
    }

    /// Fills `candidates` with each and-node of `node`, over the best derivations of its children.
    fn first_candidates(
        &mut self,
        bocage: &Bocage<'_>,
        node: OrId,
        candidates: &mut Vec<Candidate>,
    ) {
        let count = bocage.and_nodes(node).len();
        candidates.clear();
        for and_node in 0..count as u32 {
            candidates.extend(self.candidate(bocage, node, and_node, Ranks::default()));
        }
        debug_assert_eq!(candidates.len(), count);
    }

    /// Returns `None` if a child has no derivation of its rank.
    fn candidate(
        &mut self,
        bocage: &Bocage<'_>,
        node: OrId,
        and_node: u32,
        ranks: Ranks,
    ) -> Option<Candidate> {
        let chosen = bocage.and_nodes(node)[and_node as usize];
        let end = bocage.key(node).end;
        let mut step =
            Step { slot: chosen.slot, middle: chosen.middle, end, predecessor: None, cause: None };
        if let Some(child) = chosen.child(Side::Predecessor) {
            step.predecessor = Some(self.derivation(child, ranks.predecessor)?);
        }
        if let Some(child) = chosen.child(Side::Cause) {
            step.cause = Some(self.derivation(child, ranks.cause)?);
        }
        let children = step.predecessor.iter().chain(&step.cause);
        let below: f64 = children.map(|child| self.weights[child.index()]).sum();
        let own = match &mut self.ranking {
            Ranking::Weighted(weigh) => own_weight(weigh, bocage, node, step),
            Ranking::OrderedChoice(_) => 0.0,
        };
        Some(Candidate { and_node, ranks, step, weight: own + below })
    }

    /// Takes the best out of `candidates`.
    fn select(
        &mut self,
        bocage: &mut Bocage<'_>,
        candidates: &mut Vec<Candidate>,
    ) -> Result<Option<Candidate>, LimitError> {
        if candidates.is_empty() {
            return Ok(None);
        }
        let mut best = 0;
        for at in 1..candidates.len() {
            if self.compare(bocage, &candidates[at], &candidates[best])?.is_lt() {
                best = at;
            }
        }
        bocage.extra_memory += 4 * size_of::<Step>();
        bocage.spend(SELECTION_WORK + candidates.len() * CANDIDATE_WORK)?;
        Ok(Some(candidates.swap_remove(best)))
    }

    /// The better is the lesser. Ties go by the local order.
    #[inline]
    fn compare(
        &mut self,
        bocage: &mut Bocage<'_>,
        left: &Candidate,
        right: &Candidate,
    ) -> Result<Ordering, LimitError> {
        let order = match &mut self.ranking {
            Ranking::OrderedChoice(order) => {
                let bnf = &bocage.grammar().inner().bnf;
                let found = order.compare(bnf, &mut &self.steps[..], left.step, right.step);
                let found = found.expect("a bocage has no opaque steps");
                bocage.extra_memory += found.remembered * REMEMBERED_BYTES;
                bocage.spend(found.work * Comparison::STEPS_PER_UNIT)?;
                found.order
            }
            Ranking::Weighted(_) => right.weight.total_cmp(&left.weight),
        };
        Ok(order.then(left.and_node.cmp(&right.and_node)).then(left.ranks.cmp(&right.ranks)))
    }

    fn step_id(&mut self, candidate: Candidate) -> StepId {
        *self.step_ids.entry(candidate.step).or_insert_with(|| {
            self.steps.push(candidate.step);
            self.weights.push(candidate.weight);
            StepId::new(self.steps.len() - 1)
        })
    }
}

/// The weight of the rule that `step` completes, and of its child if that is a leaf.
fn own_weight(weigh: &mut Weigh<'_>, bocage: &Bocage<'_>, node: OrId, step: Step) -> f64 {
    let grammar = bocage.grammar();
    let key = bocage.key(node);
    let bnf = &grammar.inner().bnf;
    let production = bnf.production(bnf.slot(step.slot).production);
    let mut weight = 0.0;
    if let Goal::Symbol(_) = key.goal
        && let Role::Rule(rule) = production.role
    {
        let symbol = grammar.rules()[rule.index()].lhs();
        weight += weigh(Constituent { symbol, rule: Some(rule), start: key.origin, end: key.end });
    }
    if step.cause.is_none() {
        let symbol = bnf.source(key.child_symbol(bnf, step.slot));
        weight += weigh(Constituent { symbol, rule: None, start: step.middle, end: step.end });
    }
    // Adding zero turns a negative zero, which sorts lower, into a plain one.
    if weight.is_nan() { f64::NEG_INFINITY } else { weight + 0.0 }
}
