//! The subset construction. A state of the DFA is a set of *strands*, each of which fares as it would
//! alone: a state of the NFA, or one attempt at an ordered pattern with all its threads.

use earleme_semantics::{
    ahfa::internal::Interner,
    grammar::{Limit, LimitError, internal::Meter},
};
use regex_syntax::hir::LookSet;

use super::{
    nfa::{Label, Nfa},
    threads::Threads,
    tops::TopId,
};
use crate::lexing::patterns::{Patterns, Probe};

/// The states of the NFA come first.
pub(super) type Strand = u32;

#[derive(Debug)]
pub(super) struct Strands {
    threads: Threads,
    /// Each is the state of the NFA that a match leads to, and then the threads.
    attempts: Interner<u32>,
    /// By state of the NFA; all false between two closures.
    is_reached: Vec<bool>,
    /// The states that are marked so, and the strands that are yet to be followed.
    reached: Vec<Strand>,
    pending: Vec<Strand>,
}

impl Strands {
    pub(super) fn new(nfa: &Nfa) -> Strands {
        let is_reached = vec![false; nfa.owners.len()];
        let (threads, attempts, reached, pending) = Default::default();
        Strands { threads, attempts, is_reached, reached, pending }
    }

    #[inline]
    fn attempt(&self, strand: Strand) -> Option<(Strand, &[u32])> {
        let index = (strand as usize).checked_sub(self.is_reached.len())?;
        self.attempts.get(index).split_first().map(|(&exit, threads)| (exit, threads))
    }

    fn intern_attempt(&mut self, exit: Strand, threads: &[u32]) -> Option<Strand> {
        let index =
            (!threads.is_empty()).then(|| self.attempts.intern(&[&[exit], threads].concat()).0);
        Some((self.is_reached.len() + index?) as Strand)
    }

    pub(super) fn owner(&self, nfa: &Nfa, strand: Strand) -> TopId {
        nfa.owners[self.attempt(strand).map_or(strand, |(exit, _)| exit) as usize]
    }

    /// Fills `closed` with the strands that read or accept something, among those that `kernel` leads
    /// to without reading. Returns false if an assertion is met and it is not known which hold.
    pub(super) fn close(
        &mut self,
        source: (&Patterns, &Nfa),
        (kernel, closed): (&[Strand], &mut Vec<Strand>),
        holding: Option<LookSet>,
        meter: &mut Meter,
    ) -> Result<bool, LimitError> {
        closed.clear();
        self.pending.clear();
        self.pending.extend(kernel.iter().rev());
        let is_known = self.reach(source, holding, meter, closed);
        let work = 20 * self.reached.len().max(closed.len());
        self.reached.drain(..).for_each(|state| self.is_reached[state as usize] = false);
        meter.spend(work)?;
        meter.limits().check(Limit::Memory, 2 * self.memory_usage())?;
        closed.sort_unstable();
        closed.dedup();
        is_known
    }

    fn reach(
        &mut self,
        (patterns, nfa): (&Patterns, &Nfa),
        holding: Option<LookSet>,
        meter: &mut Meter,
        closed: &mut Vec<Strand>,
    ) -> Result<bool, LimitError> {
        while let Some(strand) = self.pending.pop() {
            if let Some((exit, threads)) = self.attempt(strand) {
                let threads = threads.to_vec();
                let Some(closure) = self.threads.close(patterns, &threads, holding, meter)? else {
                    return Ok(false);
                };
                closed.extend(self.intern_attempt(exit, &closure.reading));
                self.pending.extend(closure.has_matched.then_some(exit));
            } else if !std::mem::replace(&mut self.is_reached[strand as usize], true) {
                self.reached.push(strand);
                let (edges, mut reads) = (nfa.edges(strand), false);
                for edge in edges {
                    match (edge.label, holding) {
                        (Label::Nothing, _) => self.pending.push(edge.to),
                        (Label::Class(_), _) => reads = true,
                        (Label::Assertion(look), Some(it)) if it.contains(look) => {
                            self.pending.push(edge.to)
                        }
                        (Label::Assertion(_), Some(_)) => {}
                        (Label::Assertion(_), None) => return Ok(false),
                        (Label::Ordered(pattern), _) => {
                            let thread = self.threads.start(pattern);
                            let attempt = self.intern_attempt(edge.to, &[thread]);
                            self.pending.extend(attempt);
                        }
                    }
                }
                if reads
                    || edges.is_empty() && (nfa.accepts(strand).is_some() || nfa.is_alarm(strand))
                {
                    closed.push(strand);
                }
            }
        }
        Ok(true)
    }

    /// Fills `kernel` with what closed `strands` come to by reading `character`. Returns the ASCII
    /// characters that lead to the same, a bit each.
    pub(super) fn step(
        &mut self,
        (patterns, nfa): (&Patterns, &Nfa),
        (strands, kernel): (&[Strand], &mut Vec<Strand>),
        character: char,
    ) -> u128 {
        let mut probe = Probe::new(character);
        kernel.clear();
        for &strand in strands {
            if let Some((exit, threads)) = self.attempt(strand) {
                let after = |&thread| self.threads.after(patterns, thread, &mut probe);
                let threads: Vec<u32> = threads.iter().filter_map(after).collect();
                kernel.extend(self.intern_attempt(exit, &threads));
                continue;
            }
            for edge in nfa.edges(strand) {
                if matches!(edge.label, Label::Class(class) if patterns.reads(class, &mut probe)) {
                    kernel.push(edge.to);
                }
            }
        }
        probe.alike
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.threads.memory_usage() + self.attempts.memory_usage()
    }
}
