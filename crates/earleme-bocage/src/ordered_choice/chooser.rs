//! Makes the choices of the first parse, with no forest and only where there is a choice.
//!
//! A *decision* finds which of some ways to end a rule comes first. It walks the graph of their
//! divisions from left to right. Where the next child could end in several places, that is a decision
//! of its own. What is decided on the way is kept for when the tree is written.

use std::{cmp::Ordering, ops::Range};

use earleme_recognizer::{
    grammar::{
        LimitError,
        internal::{Bnf, InnerSymbol, ProductionId, SlotId},
    },
    internal::{Earleme, RecognizerExt},
};
use hashbrown::HashMap;

use super::{
    paths::{Cycle, Mark, NodeId, Paths, completions},
    rules::{NullProductions, compare_rules},
};
use crate::derive::Deriver;

/// Why no choice was made.
#[derive(Debug)]
pub enum Interruption {
    /// A symbol derives itself. Only the bocage knows which of its choices lead anywhere.
    Cycle,
    Limit(LimitError),
}

impl From<Cycle> for Interruption {
    fn from(Cycle: Cycle) -> Interruption {
        Interruption::Cycle
    }
}

/// A symbol, and where it ends.
type Candidate = (InnerSymbol, Earleme);

#[derive(Debug)]
struct Decision {
    origin: Earleme,
    graph: Mark,
    /// Where its entries in [`Chooser::endings`] and [`Chooser::frontier`] begin.
    endings: usize,
    frontier: usize,
}

#[derive(Debug)]
pub struct Chooser<'a> {
    bnf: &'a Bnf,
    nulls: &'a NullProductions,
    top_rank_only: bool,
    /// What has been decided, by origin and end.
    productions: HashMap<(InnerSymbol, Earleme, Earleme), ProductionId>,
    middles: HashMap<(SlotId, Earleme, Earleme), Earleme>,
    paths: Paths,
    /// The innermost last.
    decisions: Vec<Decision>,
    /// The nodes at which candidates end, with whether the candidate has other productions.
    endings: Vec<(NodeId, Candidate, bool)>,
    /// The nodes that the next child of a decision may lead to, with where it begins.
    frontier: Vec<(NodeId, Earleme)>,
    /// The nodes that the frontier leads to with no child between.
    passed: Vec<NodeId>,
    /// Those that enter a decision, and then those that win it.
    candidates: Vec<Candidate>,
    alternatives: Vec<(ProductionId, Candidate, bool)>,
}

impl<'a> Chooser<'a> {
    pub fn new(bnf: &'a Bnf, nulls: &'a NullProductions, top_rank_only: bool) -> Chooser<'a> {
        Chooser {
            bnf,
            nulls,
            top_rank_only,
            productions: HashMap::new(),
            middles: HashMap::new(),
            paths: Paths::default(),
            decisions: Vec::new(),
            endings: Vec::new(),
            frontier: Vec::new(),
            passed: Vec::new(),
            candidates: Vec::new(),
            alternatives: Vec::new(),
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
            self.candidates.push((symbol, span.end));
            self.open(deriver, span.start)?;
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
            let graph = self.paths.begin();
            let end = self.paths.node(Some(slot), span.end);
            self.start(deriver, span.start, (graph, self.endings.len()), end..end + 1)?;
            self.run(deriver)?;
        }
        Ok(self.middles.remove(&key))
    }

    pub fn memory_usage(&self) -> usize {
        self.paths.memory_usage()
            + self.productions.allocation_size()
            + self.middles.allocation_size()
    }

    /// Narrows the candidates by their rules, and starts a decision if their children have to decide.
    fn open(&mut self, deriver: &mut Deriver<'_>, origin: Earleme) -> Result<(), Interruption> {
        let Chooser { bnf, candidates, alternatives, .. } = self;
        if bnf.is_terminal(candidates[0].0) {
            let longest = candidates.iter().map(|it| it.1).max();
            candidates.retain(|it| Some(it.1) == longest);
            return Ok(());
        }
        alternatives.clear();
        for &candidate @ (symbol, end) in candidates.iter().filter(|it| it.1 > origin) {
            let before = alternatives.len();
            alternatives.extend(
                completions((bnf, deriver), symbol, origin..end, self.top_rank_only)?
                    .map(|it| (it, candidate, false)),
            );
            let has_several = alternatives.len() > before + 1;
            alternatives[before..].iter_mut().for_each(|it| it.2 = has_several);
        }
        deriver.recognizer.meter().charge(10 * alternatives.len());
        let Some(best) = alternatives.iter().map(|it| it.0).min_by_key(|&it| bnf.preference(it))
        else {
            return Ok(());
        };
        if bnf.production(best).operands.is_none() {
            alternatives.retain(|it| compare_rules(bnf, it.0, best).is_eq());
        }
        for &null in candidates.iter().filter(|it| it.1 == origin) {
            match self.nulls.compare(bnf, null.0, best) {
                Ok(Ordering::Less) => {
                    candidates.retain(|it| it.1 == origin);
                    return Ok(());
                }
                Ok(_) => {}
                Err(production) => alternatives.push((production, null, false)),
            }
        }
        if let [(_, winner, _)] = alternatives[..] {
            candidates.retain(|&it| it == winner);
            return Ok(());
        }
        let (graph, endings, first) =
            (self.paths.begin(), self.endings.len(), self.paths.nodes.len() as NodeId);
        for &(production, candidate, has_several) in &self.alternatives {
            let node = self.paths.node(Some(self.bnf.last_slot(production)), candidate.1);
            self.endings.push((node, candidate, has_several));
        }
        self.start(deriver, origin, (graph, endings), first..self.paths.nodes.len() as NodeId)
    }

    fn start(
        &mut self,
        deriver: &mut Deriver<'_>,
        origin: Earleme,
        (graph, endings): (Mark, usize),
        ends: Range<NodeId>,
    ) -> Result<(), Interruption> {
        let first = loop {
            if let Some(first) =
                self.paths.grow((self.bnf, deriver), (origin, self.top_rank_only), ends.clone())?
            {
                break first;
            } else if deriver.recognizer.meter().is_audit_due() {
                deriver.recognizer.audit_with(self.memory_usage()).map_err(Interruption::Limit)?;
            }
        };
        self.decisions.push(Decision { origin, graph, endings, frontier: self.frontier.len() });
        self.frontier.push((first, origin));
        self.candidates.clear();
        Ok(())
    }

    /// Makes the decisions under way. On entry to each round, the frontier of the innermost has been
    /// reached, as far as it is among the candidates if there are any.
    fn run(&mut self, deriver: &mut Deriver<'_>) -> Result<(), Interruption> {
        while let Some(&Decision { origin, graph, endings, frontier }) = self.decisions.last() {
            self.arrive(origin, frontier);
            let reached = self.frontier.len();
            self.extend_frontier(origin, frontier);
            if self.frontier.len() > reached {
                self.frontier.drain(frontier..reached);
                self.choose_child(deriver, frontier)?;
                continue;
            }
            for &(node, candidate @ (symbol, end), has_several) in &self.endings[endings..] {
                if self.passed.contains(&node) {
                    self.candidates.push(candidate);
                    let slot = self.paths.nodes[node as usize].slot.filter(|_| has_several);
                    self.productions.extend(
                        slot.map(|it| ((symbol, origin, end), self.bnf.slot(it).production)),
                    );
                }
            }
            self.decisions.pop();
            self.endings.truncate(endings);
            self.frontier.truncate(frontier);
            self.paths.drop_from(graph);
        }
        Ok(())
    }

    fn candidate_at(&self, node: NodeId) -> Option<Candidate> {
        let node = self.paths.nodes[node as usize];
        let slot = self.bnf.slot(node.slot?);
        // Empty items are one empty item.
        Some((
            if self.bnf.is_items(slot.symbol) { slot.source.into() } else { slot.symbol },
            node.earleme,
        ))
    }

    /// Keeps the nodes of the frontier that the winning child leads to, and notes where it began.
    fn arrive(&mut self, origin: Earleme, frontier: usize) {
        if self.candidates.is_empty() {
            return;
        }
        let mut kept = frontier;
        for at in frontier..self.frontier.len() {
            let (id, middle) = self.frontier[at];
            if self.candidate_at(id).is_some_and(|it| self.candidates.contains(&it)) {
                let node = self.paths.nodes[id as usize];
                self.middles.extend(
                    node.slot
                        .filter(|_| node.is_ambiguous)
                        .map(|it| ((it, origin, node.earleme), middle)),
                );
                self.frontier[kept] = (id, middle);
                kept += 1;
            }
        }
        self.frontier.truncate(kept);
        self.candidates.clear();
    }

    /// Appends the nodes that one more child leads to from the frontier.
    fn extend_frontier(&mut self, origin: Earleme, frontier: usize) {
        self.passed.clear();
        self.passed.extend(self.frontier[frontier..].iter().map(|it| it.0));
        let mut at = 0;
        while let Some(&id) = self.passed.get(at) {
            let from = self.paths.nodes[id as usize];
            for successor in self.paths.successors(id) {
                let to = self.paths.nodes[successor as usize];
                if !to.ends_beginning {
                    self.frontier.push((successor, from.earleme));
                    continue;
                } else if let (Some(last), Some(beginning), true) =
                    (from.slot, to.slot, to.is_ambiguous)
                {
                    let key = (self.bnf.slot(beginning).symbol, origin, to.earleme);
                    self.productions.insert(key, self.bnf.slot(last).production);
                }
                self.passed.push(successor);
            }
            at += 1;
        }
    }

    /// Leaves the winning child among the candidates, or starts the decision that will.
    fn choose_child(
        &mut self,
        deriver: &mut Deriver<'_>,
        frontier: usize,
    ) -> Result<(), Interruption> {
        let production_at = |&(node, _): &(NodeId, Earleme)| {
            self.paths.nodes[node as usize].slot.map(|it| self.bnf.slot(it).production)
        };
        let best = self.frontier[frontier..]
            .iter()
            .filter_map(production_at)
            .min_by_key(|&it| self.bnf.preference(it));
        let is_worse = |it: &mut _| {
            production_at(it)
                .zip(best)
                .is_some_and(|(it, best)| compare_rules(self.bnf, it, best).is_ne())
        };
        self.frontier.extract_if(frontier.., is_worse).for_each(drop);
        for at in frontier..self.frontier.len() {
            self.candidates.extend(self.candidate_at(self.frontier[at].0));
        }
        if self.candidates.len() > 1 {
            self.candidates.sort_unstable();
            self.candidates.dedup();
        }
        if self.candidates.len() > 1 {
            self.open(deriver, self.frontier[frontier].1)?;
        }
        Ok(())
    }
}
