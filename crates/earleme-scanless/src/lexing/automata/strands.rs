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
use crate::lexing::patterns::Patterns;

/// The states of the NFA come first.
pub(super) type Strand = u32;

#[derive(Debug)]
pub(super) struct Strands {
    threads: Threads,
    /// Each is the state of the NFA that a match leads to, and then the threads.
    attempts: Interner<u32>,
    /// By state of the NFA; all false between two closures.
    is_reached: Vec<bool>,
}

impl Strands {
    pub(super) fn new(nfa: &Nfa) -> Strands {
        let is_reached = vec![false; nfa.owners.len()];
        Strands { threads: Threads::default(), attempts: Interner::default(), is_reached }
    }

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

    /// The strands that read or accept something, among those that `kernel` leads to without
    /// reading. Returns `None` if an assertion is met and it is not known which hold.
    pub(super) fn close(
        &mut self,
        (patterns, nfa): (&Patterns, &Nfa),
        kernel: &[Strand],
        holding: Option<LookSet>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Strand>>, LimitError> {
        let mut reached = Vec::new();
        let is_known = self.reach((patterns, nfa), kernel.to_vec(), holding, meter, &mut reached);
        for &strand in &reached {
            self.is_reached.get_mut(strand as usize).into_iter().for_each(|it| *it = false);
        }
        meter.spend(20 * reached.len())?;
        meter.limits().check(Limit::Memory, 2 * self.memory_usage())?;
        reached.retain(|&strand| {
            strand as usize >= self.is_reached.len()
                || nfa.edges(strand).iter().any(|edge| matches!(edge.label, Label::Class(_)))
                || nfa.accepts(strand).is_some()
                || nfa.is_alarm(strand)
        });
        reached.sort_unstable();
        reached.dedup();
        Ok(is_known?.then_some(reached))
    }

    fn reach(
        &mut self,
        (patterns, nfa): (&Patterns, &Nfa),
        mut pending: Vec<Strand>,
        holding: Option<LookSet>,
        meter: &mut Meter,
        reached: &mut Vec<Strand>,
    ) -> Result<bool, LimitError> {
        while let Some(strand) = pending.pop() {
            if let Some((exit, threads)) = self.attempt(strand) {
                let threads = threads.to_vec();
                let Some(closure) = self.threads.close(patterns, &threads, holding, meter)? else {
                    return Ok(false);
                };
                reached.extend(self.intern_attempt(exit, &closure.reading));
                pending.extend(closure.has_matched.then_some(exit));
            } else if !std::mem::replace(&mut self.is_reached[strand as usize], true) {
                reached.push(strand);
                for edge in nfa.edges(strand) {
                    pending.extend(match (edge.label, holding) {
                        (Label::Nothing, _) => Some(edge.to),
                        (Label::Class(_), _) => None,
                        (Label::Assertion(look), Some(it)) => it.contains(look).then_some(edge.to),
                        (Label::Assertion(_), None) => return Ok(false),
                        (Label::Ordered(pattern), _) => {
                            let thread = self.threads.start(pattern);
                            self.intern_attempt(edge.to, &[thread])
                        }
                    });
                }
            }
        }
        Ok(true)
    }

    /// The kernel that closed `strands` come to by reading `character`.
    pub(super) fn step(
        &mut self,
        (patterns, nfa): (&Patterns, &Nfa),
        strands: &[Strand],
        character: char,
    ) -> Vec<Strand> {
        let mut kernel = Vec::new();
        for &strand in strands {
            if let Some((exit, threads)) = self.attempt(strand) {
                let after = |&thread| self.threads.after(patterns, thread, character);
                let threads: Vec<u32> = threads.iter().filter_map(after).collect();
                kernel.extend(self.intern_attempt(exit, &threads));
                continue;
            }
            let reads = |class| patterns.class(class).is_some_and(|it| it.contains(character));
            let edges = nfa.edges(strand).iter();
            kernel.extend(
                edges
                    .filter(|it| matches!(it.label, Label::Class(class) if reads(class)))
                    .map(|it| it.to),
            );
        }
        kernel
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.threads.memory_usage() + self.attempts.memory_usage()
    }
}
