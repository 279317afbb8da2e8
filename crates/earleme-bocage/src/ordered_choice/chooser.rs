//! Makes the choices of the first parse, with no forest and only where there is a choice.
//!
//! A *decision* finds which of some ways to end a rule comes first. It walks the graph of their
//! divisions from left to right. Where the next child could end in several places, that is a decision
//! of its own. What is decided on the way is kept for when the tree is written.

use std::{cmp::Ordering, ops::Range};

use earleme_recognizer::{
    grammar::internal::{Bnf, InnerSymbol, ProductionId, SlotId},
    internal::{Earleme, RecognizerExt},
};
use hashbrown::HashMap;

use super::{
    Interruption,
    left_recursion::LeftRecursion,
    paths::{Graph, NodeId, Paths, Point},
    rules::{NullOrder, NullProductions, child_symbol, compare_rules},
};
use crate::derive::Deriver;

/// The work of weighing one candidate or alternative.
const CANDIDATE_WORK: usize = 20;

/// A child that may come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    symbol: InnerSymbol,
    end: Earleme,
}

/// One way to derive a candidate.
#[derive(Clone, Copy, Debug)]
struct Alternative {
    candidate: Candidate,
    production: ProductionId,
    /// Whether the candidate has other productions too.
    is_one_of_several: bool,
}

/// The node at which an alternative ends.
#[derive(Clone, Copy, Debug)]
struct Ending {
    node: NodeId,
    alternative: Alternative,
}

#[derive(Clone, Copy, Debug)]
struct Decision {
    graph: Graph,
    /// Where its entries in [`Chooser::endings`] and [`Chooser::frontier`] begin.
    endings: usize,
    frontier: usize,
    /// How far it has read. The next child begins here.
    earleme: Earleme,
    /// How many of the decisions around it have the same origin.
    depth: usize,
}

#[derive(Debug)]
pub struct Chooser<'a> {
    bnf: &'a Bnf,
    nulls: &'a NullProductions,
    /// What has been decided, by origin and end.
    productions: HashMap<(InnerSymbol, Earleme, Earleme), ProductionId>,
    middles: HashMap<(SlotId, Earleme, Earleme), Earleme>,
    paths: Paths<'a>,
    left_recursion: LeftRecursion,
    /// The innermost last.
    decisions: Vec<Decision>,
    endings: Vec<Ending>,
    /// The nodes that the next child of a decision may lead to.
    frontier: Vec<NodeId>,
    /// The nodes that the innermost decision has come to.
    reached: Vec<NodeId>,
    /// Those that enter a decision, and then those that win it.
    candidates: Vec<Candidate>,
    alternatives: Vec<Alternative>,
    successors: Vec<NodeId>,
}

impl<'a> Chooser<'a> {
    pub fn new(bnf: &'a Bnf, nulls: &'a NullProductions, top_rank_only: bool) -> Chooser<'a> {
        Chooser {
            bnf,
            nulls,
            productions: HashMap::new(),
            middles: HashMap::new(),
            paths: Paths::new(bnf, top_rank_only),
            left_recursion: LeftRecursion::default(),
            decisions: Vec::new(),
            endings: Vec::new(),
            frontier: Vec::new(),
            reached: Vec::new(),
            candidates: Vec::new(),
            alternatives: Vec::new(),
            successors: Vec::new(),
        }
    }

    /// The production by which `symbol` derives `span`; `None` if it is the most preferred one.
    pub fn production(
        &mut self,
        deriver: &mut Deriver<'_>,
        symbol: InnerSymbol,
        span: Range<Earleme>,
    ) -> Result<Option<ProductionId>, Interruption> {
        let key = (symbol, span.start, span.end);
        if !self.productions.contains_key(&key) {
            self.candidates.clear();
            self.candidates.push(Candidate { symbol, end: span.end });
            self.choose_candidate(deriver, span.start)?;
            self.run(deriver)?;
        }
        Ok(self.productions.remove(&key))
    }

    /// Where the child in `slot` begins, if the slots up to it derive `span` in several ways.
    pub fn middle(
        &mut self,
        deriver: &mut Deriver<'_>,
        slot: SlotId,
        span: Range<Earleme>,
    ) -> Result<Option<Earleme>, Interruption> {
        let key = (slot, span.start, span.end);
        if !self.middles.contains_key(&key) {
            let graph = self.paths.begin(span.start);
            self.paths.add_node(Point { slot: Some(slot), earleme: span.end });
            self.start_decision(deriver, graph, self.endings.len())?;
            self.run(deriver)?;
        }
        Ok(self.middles.remove(&key))
    }

    pub fn memory_usage(&self) -> usize {
        self.paths.memory_usage()
            + self.productions.allocation_size()
            + self.middles.allocation_size()
            + size_of_val(&self.decisions[..])
            + size_of_val(&self.endings[..])
            + size_of_val(&self.frontier[..])
    }

    /// Leaves the winner among the candidates that begin at `origin`, or starts the decision that will.
    fn choose_candidate(
        &mut self,
        deriver: &mut Deriver<'_>,
        origin: Earleme,
    ) -> Result<(), Interruption> {
        if self.bnf.is_terminal(self.candidates[0].symbol) {
            let furthest = self.candidates.iter().map(|token| token.end).max();
            self.candidates.retain(|token| Some(token.end) == furthest);
            return Ok(());
        }
        self.list_alternatives(deriver, origin)?;
        let productions = self.alternatives.iter().map(|alternative| alternative.production);
        let Some(best) = productions.min_by_key(|&production| self.bnf.preference(production))
        else {
            // All the candidates are empty.
            return Ok(());
        };
        // An operator comes after its first operand, so its rule does not count yet.
        if self.bnf.production(best).operands.is_none() {
            self.alternatives
                .retain(|other| compare_rules(self.bnf, other.production, best).is_eq());
        }
        for &null in self.candidates.iter().filter(|candidate| candidate.end == origin) {
            match self.nulls.compare(self.bnf, null.symbol, best) {
                NullOrder::Known(Ordering::Less) => {
                    self.candidates.retain(|candidate| candidate.end == origin);
                    return Ok(());
                }
                NullOrder::Known(_) => {}
                NullOrder::ByChildrenOf(production) => self.alternatives.push(Alternative {
                    candidate: null,
                    production,
                    is_one_of_several: false,
                }),
            }
        }
        if let [winner] = self.alternatives[..] {
            self.candidates.retain(|&candidate| candidate == winner.candidate);
            return Ok(());
        }

        let graph = self.paths.begin(origin);
        let endings = self.endings.len();
        for &alternative in &self.alternatives {
            let slot = Some(self.bnf.last_slot(alternative.production));
            let node = self.paths.add_node(Point { slot, earleme: alternative.candidate.end });
            self.endings.push(Ending { node, alternative });
        }
        self.start_decision(deriver, graph, endings)
    }

    /// Lists those of the candidates that are not empty.
    fn list_alternatives(
        &mut self,
        deriver: &mut Deriver<'_>,
        origin: Earleme,
    ) -> Result<(), Interruption> {
        self.alternatives.clear();
        for &candidate in self.candidates.iter().filter(|candidate| candidate.end > origin) {
            let first = self.alternatives.len();
            let span = origin..candidate.end;
            for production in self.paths.completions(deriver, candidate.symbol, span)? {
                self.alternatives.push(Alternative {
                    candidate,
                    production,
                    is_one_of_several: true,
                });
            }
            if let [only] = &mut self.alternatives[first..] {
                only.is_one_of_several = false;
            }
        }
        self.spend(deriver, (self.candidates.len() + self.alternatives.len()) * CANDIDATE_WORK)
    }

    /// Grows `graph` from its ends, and puts a decision at its start.
    fn start_decision(
        &mut self,
        deriver: &mut Deriver<'_>,
        graph: Graph,
        endings: usize,
    ) -> Result<(), Interruption> {
        let start = loop {
            match self.paths.grow(deriver, graph)? {
                Some(start) => break start,
                None => self.spend(deriver, 0)?,
            }
        };
        let depth = match self.decisions.last() {
            Some(outer) if outer.graph.origin == graph.origin => outer.depth + 1,
            _ => 0,
        };
        if self.left_recursion.is_too_costly(deriver.recognizer, depth, self.paths.size(graph)) {
            return Err(Interruption::NeedsBocage);
        }
        let frontier = self.frontier.len();
        let earleme = self.paths.node(start).point.earleme;
        self.decisions.push(Decision { graph, endings, frontier, earleme, depth });
        self.frontier.push(start);
        self.candidates.clear();
        Ok(())
    }

    /// Makes the decisions under way. Each round takes the innermost over one child.
    fn run(&mut self, deriver: &mut Deriver<'_>) -> Result<(), Interruption> {
        while let Some(mut decision) = self.decisions.pop() {
            let mut work = self.arrive(&decision);
            decision.earleme = self.paths.node(self.reached[0]).point.earleme;
            work += self.extend_frontier(decision.graph);
            self.spend(deriver, work)?;
            if self.frontier.len() > decision.frontier {
                self.decisions.push(decision);
                self.choose_child(deriver, &decision)?;
            } else {
                self.finish(&decision);
            }
        }
        Ok(())
    }

    /// The child that leads to `node`, unless that is the start.
    fn candidate_at(&self, node: NodeId) -> Option<Candidate> {
        let Point { slot, earleme } = self.paths.node(node).point;
        Some(Candidate { symbol: child_symbol(self.bnf, self.bnf.slot(slot?)), end: earleme })
    }

    /// Goes to those nodes of the frontier that the winning child leads to, and notes where it began.
    /// Without a winner, the decision is at its start. Returns the work.
    fn arrive(&mut self, decision: &Decision) -> usize {
        let frontier = &self.frontier[decision.frontier..];
        let work = frontier.len() * (CANDIDATE_WORK + self.candidates.len());
        self.reached.clear();
        for &id in frontier {
            if self.candidates.is_empty() {
                self.reached.push(id);
                continue;
            }
            if !self.candidate_at(id).is_some_and(|child| self.candidates.contains(&child)) {
                continue;
            }
            self.reached.push(id);
            let node = self.paths.node(id);
            if node.is_ambiguous
                && let Some(slot) = node.point.slot
            {
                let key = (slot, decision.graph.origin, node.point.earleme);
                self.middles.insert(key, decision.earleme);
            }
        }
        debug_assert!(!self.reached.is_empty(), "the winner came from the frontier");
        self.frontier.truncate(decision.frontier);
        self.candidates.clear();
        work
    }

    /// Goes on through the ends of beginnings, and makes a frontier of the nodes that one more child
    /// leads to. Returns the work.
    fn extend_frontier(&mut self, graph: Graph) -> usize {
        let mut work = 0;
        let mut next = 0;
        while let Some(&id) = self.reached.get(next) {
            next += 1;
            let from = self.paths.node(id).point;
            debug_assert_eq!(from.earleme, self.paths.node(self.reached[0]).point.earleme);
            work += self.paths.successors(graph, id, &mut self.successors);
            for successor in self.successors.drain(..) {
                let to = self.paths.node(successor);
                if !to.ends_beginning {
                    self.frontier.push(successor);
                    continue;
                }
                self.reached.push(successor);
                if to.is_ambiguous
                    && let (Some(last), Some(beginning)) = (from.slot, to.point.slot)
                {
                    let key = (self.bnf.slot(beginning).symbol, graph.origin, from.earleme);
                    self.productions.insert(key, self.bnf.slot(last).production);
                }
            }
        }
        work
    }

    /// Leaves the winning child among the candidates, or starts the decision that will.
    fn choose_child(
        &mut self,
        deriver: &mut Deriver<'_>,
        decision: &Decision,
    ) -> Result<(), Interruption> {
        self.keep_best_rule(decision.frontier, decision.earleme);
        for at in decision.frontier..self.frontier.len() {
            self.candidates.extend(self.candidate_at(self.frontier[at]));
        }
        self.candidates.sort_unstable();
        self.candidates.dedup();
        if self.candidates.len() > 1 {
            self.choose_candidate(deriver, decision.earleme)?;
        }
        Ok(())
    }

    /// A child's rule comes before the child, so of the frontier from `start` on, this keeps only the
    /// nodes of the most preferred rule. Their children begin at `earleme`.
    fn keep_best_rule(&mut self, start: usize, earleme: Earleme) {
        let Chooser { bnf, paths, frontier, nulls, .. } = self;
        let parent_at = |node: NodeId| {
            let point = paths.node(node).point;
            let slot = point.slot.expect("no edge leads to the start");
            nulls.parent_of(bnf, bnf.slot(slot), point.earleme == earleme)
        };
        let parents = frontier[start..].iter().map(|&node| parent_at(node));
        let Some(best) = parents.min_by(|left, right| left.compare(*right, bnf)) else { return };
        let is_worse = |node: &mut NodeId| parent_at(*node).compare(best, bnf).is_ne();
        frontier.extract_if(start.., is_worse).for_each(drop);
    }

    /// Makes winners of the candidates whose ends a decision has come to, and drops it.
    fn finish(&mut self, decision: &Decision) {
        self.reached.sort_unstable();
        for Ending { node, alternative } in self.endings.drain(decision.endings..) {
            if self.reached.binary_search(&node).is_err() {
                continue;
            }
            let Alternative { candidate, production, is_one_of_several } = alternative;
            self.candidates.push(candidate);
            if is_one_of_several {
                let key = (candidate.symbol, decision.graph.origin, candidate.end);
                self.productions.insert(key, production);
            }
        }
        self.paths.end(decision.graph);
    }

    /// Charges work, and now and then checks the limits.
    #[inline]
    fn spend(&self, deriver: &mut Deriver<'_>, work: usize) -> Result<(), Interruption> {
        let meter = deriver.recognizer.meter();
        meter.charge(work);
        if meter.is_audit_due() {
            deriver.recognizer.audit_with(self.memory_usage()).map_err(Interruption::Limit)?;
        }
        Ok(())
    }
}
