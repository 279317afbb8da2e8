//! The subset construction. A state of the DFA is a set of *configurations*, each of which fares as it would
//! alone: a state of the NFA, or one attempt at an ordered pattern with all its threads.

use earleme_semantics::grammar::{
    Limit, LimitError,
    internal::{Interner, Meter},
};
use regex_syntax::hir::LookSet;

use super::{
    compiled::Source,
    nfa::{self, EdgeKind, Nfa},
    threads::{Thread, Threads},
};
use crate::lexicon::{RootPatternId, patterns::Probe};

/// The work of putting one configuration into a closure.
const CONFIG_WORK: usize = 20;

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

/// One attempt at an ordered pattern.
struct Attempt<'c> {
    /// Where a match leads.
    exit: nfa::State,
    threads: &'c [Thread],
}

/// Whether a closure could be made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Closing {
    Done,
    /// An assertion was met, and it is not known which hold.
    Unsettled,
}

impl Configs {
    pub(super) fn new(nfa: &Nfa) -> Configs {
        Configs {
            threads: Threads::default(),
            attempts: Interner::default(),
            is_reached: vec![false; nfa.owners.len()],
            reached: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Returns `None` if `config` is a state of the NFA.
    #[inline]
    fn attempt(&self, config: Config) -> Option<Attempt<'_>> {
        let index = (config as usize).checked_sub(self.is_reached.len())?;
        let (&exit, threads) = self.attempts.get(index).split_first()?;
        Some(Attempt { exit, threads })
    }

    /// Returns `None` if the attempt has no threads left.
    fn intern_attempt(&mut self, exit: nfa::State, threads: &[Thread]) -> Option<Config> {
        if threads.is_empty() {
            return None;
        }
        let (index, _) = self.attempts.intern(&[&[exit], threads].concat());
        Some((self.is_reached.len() + index) as Config)
    }

    pub(super) fn owner(&self, nfa: &Nfa, config: Config) -> RootPatternId {
        let state = self.attempt(config).map_or(config, |attempt| attempt.exit);
        nfa.owners[state as usize]
    }

    /// Fills `closed` with the configurations that read or accept something, among those that `kernel`
    /// leads to without reading.
    pub(super) fn close(
        &mut self,
        source: Source<'_>,
        kernel: &[Config],
        holding: Option<LookSet>,
        meter: &mut Meter,
        closed: &mut Vec<Config>,
    ) -> Result<Closing, LimitError> {
        debug_assert!(self.reached.is_empty());
        closed.clear();
        self.pending.clear();
        self.pending.extend(kernel.iter().rev());
        let closing = self.follow_pending(source, holding, meter, closed);
        let work = CONFIG_WORK * self.reached.len().max(closed.len());
        for state in self.reached.drain(..) {
            self.is_reached[state as usize] = false;
        }
        meter.spend(work)?;
        meter.limits().check(Limit::Memory, 2 * self.memory_usage())?;
        closed.sort_unstable();
        closed.dedup();
        closing
    }

    fn follow_pending(
        &mut self,
        source: Source<'_>,
        holding: Option<LookSet>,
        meter: &mut Meter,
        closed: &mut Vec<Config>,
    ) -> Result<Closing, LimitError> {
        while let Some(config) = self.pending.pop() {
            if let Some(Attempt { exit, threads }) = self.attempt(config) {
                let threads = threads.to_vec();
                let closure = self.threads.close(source.patterns, &threads, holding, meter)?;
                let Some(closure) = closure else { return Ok(Closing::Unsettled) };
                closed.extend(self.intern_attempt(exit, &closure.reading));
                if closure.has_matched {
                    self.pending.push(exit);
                }
            } else if !self.is_reached[config as usize] {
                self.is_reached[config as usize] = true;
                self.reached.push(config);
                let closing = self.follow_edges(&source.automata.nfa, config, holding, closed);
                if closing == Closing::Unsettled {
                    return Ok(closing);
                }
            }
        }
        Ok(Closing::Done)
    }

    /// Follows the edges of `state` that read nothing, and adds it to `closed` if it belongs there.
    #[inline]
    fn follow_edges(
        &mut self,
        nfa: &Nfa,
        state: nfa::State,
        holding: Option<LookSet>,
        closed: &mut Vec<Config>,
    ) -> Closing {
        let edges = nfa.edges(state);
        let mut reads = false;
        for edge in edges {
            match edge.kind {
                EdgeKind::Nothing => self.pending.push(edge.to),
                EdgeKind::Class(_) => reads = true,
                EdgeKind::Assertion(look) => {
                    let Some(holding) = holding else { return Closing::Unsettled };
                    if holding.contains(look) {
                        self.pending.push(edge.to);
                    }
                }
                EdgeKind::Ordered(pattern) => {
                    let thread = self.threads.start(pattern);
                    let attempt = self.intern_attempt(edge.to, &[thread]);
                    self.pending.extend(attempt);
                }
            }
        }
        let is_end = edges.is_empty() && (nfa.accepts(state).is_some() || nfa.is_alarm(state));
        if reads || is_end {
            closed.push(state);
        }
        Closing::Done
    }

    /// Fills `kernel` with what closed `configs` come to by reading `character`. Returns the ASCII
    /// characters that lead to the same, a bit each.
    pub(super) fn step(
        &mut self,
        source: Source<'_>,
        configs: &[Config],
        character: char,
        kernel: &mut Vec<Config>,
    ) -> u128 {
        let Source { patterns, automata } = source;
        let mut probe = Probe::new(character);
        kernel.clear();
        for &config in configs {
            if let Some(Attempt { exit, threads }) = self.attempt(config) {
                let after = |&thread| self.threads.after(patterns, thread, &mut probe);
                let threads: Vec<Thread> = threads.iter().filter_map(after).collect();
                kernel.extend(self.intern_attempt(exit, &threads));
                continue;
            }
            for edge in automata.nfa.edges(config) {
                if let EdgeKind::Class(class) = edge.kind
                    && patterns.reads(class, &mut probe)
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
