//! The subset construction. A state of the DFA is a set of *configurations*, each of which fares as it would
//! alone: a state of the NFA, or one attempt at an ordered pattern with all its threads.

use earleme_semantics::grammar::{
    Limit, LimitError,
    internal::{Interner, Meter},
};
use regex_syntax::hir::LookSet;

use super::{
    nfa::{EdgeKind, Nfa},
    threads::Threads,
};
use crate::lexicon::{
    RootPatternId,
    patterns::{Patterns, Probe},
};

/// The states of the NFA come first.
pub(super) type Config = u32;

#[derive(Debug)]
pub(super) struct Configs {
    threads: Threads,
    /// Each is the state of the NFA that a match leads to, and then the threads.
    attempts: Interner<u32>,
    /// By state of the NFA; all false between two closures.
    is_reached: Vec<bool>,
    /// The states that are marked so, and the configurations that are yet to be followed.
    reached: Vec<Config>,
    pending: Vec<Config>,
}

impl Configs {
    pub(super) fn new(nfa: &Nfa) -> Configs {
        let is_reached = vec![false; nfa.owners.len()];
        let (threads, attempts, reached, pending) = Default::default();
        Configs { threads, attempts, is_reached, reached, pending }
    }

    #[inline]
    fn attempt(&self, config: Config) -> Option<(Config, &[u32])> {
        let index = (config as usize).checked_sub(self.is_reached.len())?;
        self.attempts.get(index).split_first().map(|(&exit, threads)| (exit, threads))
    }

    fn intern_attempt(&mut self, exit: Config, threads: &[u32]) -> Option<Config> {
        let index =
            (!threads.is_empty()).then(|| self.attempts.intern(&[&[exit], threads].concat()).0);
        Some((self.is_reached.len() + index?) as Config)
    }

    pub(super) fn owner(&self, nfa: &Nfa, config: Config) -> RootPatternId {
        nfa.owners[self.attempt(config).map_or(config, |(exit, _)| exit) as usize]
    }

    /// Fills `closed` with the configurations that read or accept something, among those that `kernel` leads
    /// to without reading. Returns false if an assertion is met and it is not known which hold.
    pub(super) fn close(
        &mut self,
        source: (&Patterns, &Nfa),
        (kernel, closed): (&[Config], &mut Vec<Config>),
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
        closed: &mut Vec<Config>,
    ) -> Result<bool, LimitError> {
        while let Some(config) = self.pending.pop() {
            if let Some((exit, threads)) = self.attempt(config) {
                let threads = threads.to_vec();
                let Some(closure) = self.threads.close(patterns, &threads, holding, meter)? else {
                    return Ok(false);
                };
                closed.extend(self.intern_attempt(exit, &closure.reading));
                self.pending.extend(closure.has_matched.then_some(exit));
            } else if !std::mem::replace(&mut self.is_reached[config as usize], true) {
                self.reached.push(config);
                let (edges, mut reads) = (nfa.edges(config), false);
                for edge in edges {
                    match (edge.kind, holding) {
                        (EdgeKind::Nothing, _) => self.pending.push(edge.to),
                        (EdgeKind::Class(_), _) => reads = true,
                        (EdgeKind::Assertion(look), Some(it)) if it.contains(look) => {
                            self.pending.push(edge.to)
                        }
                        (EdgeKind::Assertion(_), Some(_)) => {}
                        (EdgeKind::Assertion(_), None) => return Ok(false),
                        (EdgeKind::Ordered(pattern), _) => {
                            let thread = self.threads.start(pattern);
                            let attempt = self.intern_attempt(edge.to, &[thread]);
                            self.pending.extend(attempt);
                        }
                    }
                }
                if reads
                    || edges.is_empty() && (nfa.accepts(config).is_some() || nfa.is_alarm(config))
                {
                    closed.push(config);
                }
            }
        }
        Ok(true)
    }

    /// Fills `kernel` with what closed `configs` come to by reading `character`. Returns the ASCII
    /// characters that lead to the same, a bit each.
    pub(super) fn step(
        &mut self,
        (patterns, nfa): (&Patterns, &Nfa),
        (configs, kernel): (&[Config], &mut Vec<Config>),
        character: char,
    ) -> u128 {
        let mut probe = Probe::new(character);
        kernel.clear();
        for &config in configs {
            if let Some((exit, threads)) = self.attempt(config) {
                let after = |&thread| self.threads.after(patterns, thread, &mut probe);
                let threads: Vec<u32> = threads.iter().filter_map(after).collect();
                kernel.extend(self.intern_attempt(exit, &threads));
                continue;
            }
            for edge in nfa.edges(config) {
                if matches!(edge.kind, EdgeKind::Class(class) if patterns.reads(class, &mut probe))
                {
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
