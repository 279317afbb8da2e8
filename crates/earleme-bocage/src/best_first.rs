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
    nodes::{Goal, OrId, Step, StepId},
    ordered_choice::OrderedChoice,
};

pub(crate) type Weigh<'w> = Box<dyn FnMut(Constituent) -> f64 + 'w>;

/// What makes one derivation better than another.
pub(crate) enum Ranking<'w> {
    OrderedChoice(OrderedChoice),
    Weighted(Weigh<'w>),
}

/// One and-node, with the derivations of its predecessor and cause given by their ranks.
#[derive(Clone, Copy)]
struct Candidate {
    and_node: u32,
    ranks: [u32; 2],
    step: Step,
    weight: f64,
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
    /// By or-node: its best derivation, and the and-node of that.
    best: Vec<(StepId, u32)>,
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
        self.listed += u32::from(root.is_some());
        Ok(root)
    }

    fn find_best(&mut self, bocage: &mut Bocage<'_>) -> Result<(), LimitError> {
        let nodes = bocage.bottom_up()?;
        self.best.resize(bocage.or_node_count(), (StepId::new(0), 0));
        let mut candidates = Vec::new();
        for node in nodes {
            candidates.clear();
            let and_nodes = 0..bocage.and_nodes(node).len() as u32;
            candidates.extend(and_nodes.filter_map(|it| self.candidate(bocage, node, it, [0, 0])));
            if let Some((step, best)) = self.select(bocage, &mut candidates)? {
                self.best[node.index()] = (step, best.and_node);
            }
        }
        Ok(())
    }

    /// Finds one more derivation of the root, and of each node that this depends on.
    fn find_next(&mut self, bocage: &mut Bocage<'_>) -> Result<(), LimitError> {
        let mut pending = vec![OrId::ROOT];
        while let Some(node) = pending.pop() {
            let mut queue =
                self.queues.remove(&node).unwrap_or_else(|| self.new_queue(bocage, node));
            if let Some(Candidate { and_node, ranks: [left, right], .. }) = queue.last {
                // Stepping the predecessor only beside the best cause reaches each pair once.
                let successors =
                    [(right == 0).then_some([left + 1, right]), Some([left, right + 1])];
                let children = bocage.and_nodes(node)[and_node as usize].children();
                let successors =
                    [0, 1].map(|side| Some((children[side]?, successors[side]?, side)));
                let mut successors = successors.into_iter().flatten();
                let mut needs = successors.clone().map(|(child, ranks, side)| (child, ranks[side]));
                if let Some((child, _)) = needs.find(|&(child, rank)| !self.is_settled(child, rank))
                {
                    pending.extend([node, child]);
                } else {
                    let successors = successors.by_ref();
                    queue.candidates.extend(
                        successors.filter_map(|it| self.candidate(bocage, node, and_node, it.1)),
                    );
                    let next = self.select(bocage, &mut queue.candidates)?;
                    queue.found.extend(next.map(|(step, _)| step));
                    queue.last = next.map(|(_, candidate)| candidate);
                }
            }
            self.queues.insert(node, queue);
        }
        Ok(())
    }

    fn new_queue(&mut self, bocage: &mut Bocage<'_>, node: OrId) -> Queue {
        let (step, best) = self.best[node.index()];
        let and_nodes = 0..bocage.and_nodes(node).len() as u32;
        let mut candidates: Vec<_> =
            and_nodes.filter_map(|it| self.candidate(bocage, node, it, [0, 0])).collect();
        bocage.extra_memory += size_of_val(&candidates[..]) + 2 * size_of::<Queue>();
        Queue { found: vec![step], last: Some(candidates.swap_remove(best as usize)), candidates }
    }

    fn derivation(&self, node: OrId, rank: u32) -> Option<StepId> {
        match rank {
            0 => Some(self.best[node.index()].0),
            _ => self.queues.get(&node)?.found.get(rank as usize).copied(),
        }
    }

    /// Whether it is known if `node` has a derivation of this rank.
    fn is_settled(&self, node: OrId, rank: u32) -> bool {
        self.queues.get(&node).is_some_and(|it| it.last.is_none() || it.found.len() > rank as usize)
    }

    fn candidate(
        &mut self,
        bocage: &Bocage<'_>,
        node: OrId,
        and_node: u32,
        ranks: [u32; 2],
    ) -> Option<Candidate> {
        let chosen = bocage.and_nodes(node)[and_node as usize];
        let mut children = [None; 2];
        for (side, child) in chosen.children().into_iter().enumerate() {
            if let Some(child) = child {
                children[side] = Some(self.derivation(child, ranks[side])?);
            }
        }
        let ([predecessor, cause], end) = (children, bocage.key(node).end);
        let step = Step { slot: chosen.slot, middle: chosen.middle, end, predecessor, cause };
        let below: f64 = children.iter().flatten().map(|child| self.weights[child.index()]).sum();
        let own = match &mut self.ranking {
            Ranking::Weighted(weigh) => own_weight(weigh, bocage, node, step),
            Ranking::OrderedChoice(_) => 0.0,
        };
        Some(Candidate { and_node, ranks, step, weight: own + below })
    }

    /// Takes the best of `candidates`, and gives it a step.
    fn select(
        &mut self,
        bocage: &mut Bocage<'_>,
        candidates: &mut Vec<Candidate>,
    ) -> Result<Option<(StepId, Candidate)>, LimitError> {
        if candidates.is_empty() {
            return Ok(None);
        }
        let mut best = 0;
        for at in 1..candidates.len() {
            let (other, leader) = (&candidates[at], &candidates[best]);
            let order = match &mut self.ranking {
                Ranking::OrderedChoice(order) => {
                    let bnf = &bocage.grammar().inner().bnf;
                    let found = order.compare(bnf, &mut &self.steps[..], other.step, leader.step);
                    let found = found.expect("a bocage has no opaque steps");
                    bocage.extra_memory += found.remembered * 32;
                    bocage.spend(found.work)?;
                    found.order
                }
                Ranking::Weighted(_) => leader.weight.total_cmp(&other.weight),
            };
            let local_order =
                || (other.and_node, other.ranks).cmp(&(leader.and_node, leader.ranks));
            if order.then_with(local_order) == Ordering::Less {
                best = at;
            }
        }
        bocage.extra_memory += 4 * size_of::<Step>();
        bocage.spend(40 + candidates.len() * 10)?;
        let best = candidates.swap_remove(best);
        let step = *self.step_ids.entry(best.step).or_insert_with(|| {
            self.steps.push(best.step);
            self.weights.push(best.weight);
            StepId::new(self.steps.len() - 1)
        });
        Ok(Some((step, best)))
    }
}

/// The weight of the rule that `step` completes, and of its child if that is a leaf.
fn own_weight(weigh: &mut Weigh<'_>, bocage: &Bocage<'_>, node: OrId, step: Step) -> f64 {
    let (grammar, key) = (bocage.grammar(), bocage.key(node));
    let bnf = &grammar.inner().bnf;
    let slot = bnf.slot(step.slot);
    let mut weight = 0.0;
    if let (Goal::Symbol(_), Role::Rule(rule)) = (key.goal, bnf.production(slot.production).role) {
        let symbol = grammar.rules()[rule.index()].lhs();
        weight += weigh(Constituent { symbol, rule: Some(rule), start: key.origin, end: key.end });
    }
    if step.cause.is_none() {
        let symbol =
            bnf.source(if let Goal::Root(symbol) = key.goal { symbol } else { slot.symbol });
        weight += weigh(Constituent { symbol, rule: None, start: step.middle, end: step.end });
    }
    // Adding zero turns a negative zero, which sorts lower, into a plain one.
    if weight.is_nan() { f64::NEG_INFINITY } else { weight + 0.0 }
}
