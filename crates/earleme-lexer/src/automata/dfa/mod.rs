//! Determinizes the NFA lazily, and runs the result.

mod known;

use std::ops::Range;

use earleme_semantics::grammar::{
    Limit, LimitError,
    internal::{Interner, Memo},
};
use hashbrown::HashSet;
use regex_syntax::hir::LookSet;

use super::{
    compiled::Automata,
    configs::{Config, Configs},
    failures::{Failures, SPACING},
    roots::{Match, RootSet},
    search::{Outcome, Search, Workshop},
};
use crate::lexicon::{RootPatternId, patterns::Patterns};

/// The number of a state, and perhaps a flag. A flag puts it out of range, which sends the fast path
/// to the careful one at no cost to any other state.
pub(super) type State = u32;

const DEAD: State = 0;
const UNKNOWN: State = State::MAX;

/// The state is a kernel that cannot be closed until it is known which assertions hold.
const UNSETTLED: State = 1 << 31;
/// The state accepts a root pattern that has a guard, or has an alarm.
const GUARDED: State = 1 << 30;

/// Ends the list of configurations of an unsettled state, to tell it from a closed one.
const KERNEL_MARK: Config = Config::MAX;

/// Among the successors by byte, these stand for [`DEAD`] and for any other that is not a small number.
const NO_SUCCESSOR: u16 = u16::MAX;
const SEE_CLASS: u16 = u16::MAX - 1;

/// There is room for this many states at first. Growing would touch fresh memory for each copy.
const USUAL_STATES: usize = 128;

/// All that the fast path needs of a state.
#[derive(Clone, Debug)]
struct Row {
    successors: [u16; 256],
    accepts: RootSet,
}

/// The patterns, and what was compiled from them.
pub(super) type Source<'a> = (&'a Patterns, &'a Automata);

#[derive(Debug)]
pub(super) struct Dfa {
    cache: Cache,
    stride: usize,
    configs: Configs,
    failures: Failures,
    /// The furthest reach of a search whose failure or success is remembered. A search that relies on
    /// either has in effect looked as far.
    remembered_reach: usize,
    /// The configurations of the state that is being made, before and after they are closed.
    kernel: Vec<Config>,
    closed: Vec<Config>,
}

/// What is dropped when it grows beyond [`Limit::Cache`].
#[derive(Debug)]
struct Cache {
    /// By state.
    rows: Vec<Row>,
    /// By state, its successor for each equivalence class. The row may know one that is not yet here.
    table: Vec<State>,
    /// By row, the configurations.
    subsets: Interner<Config>,
    /// By list of root patterns.
    starts: Vec<State>,
    /// By unsettled state, and the assertions that hold.
    settled: Memo<State>,
    /// States, at offsets of the input, from which a search for any match has found one. A guard
    /// may be tried at every character of a long run.
    successes: HashSet<(State, u32)>,
}

impl Cache {
    fn new(stride: usize) -> Cache {
        let (subsets, settled, successes) = (Interner::default(), Memo::default(), HashSet::new());
        let (mut rows, mut table) =
            (Vec::with_capacity(USUAL_STATES), Vec::with_capacity(USUAL_STATES * stride.min(128)));
        rows.push(Row { successors: [NO_SUCCESSOR; 256], accepts: RootSet::EMPTY });
        table.resize(stride, DEAD);
        Cache { rows, table, subsets, starts: Vec::new(), settled, successes }
    }
}

#[inline(always)]
fn row(state: State) -> usize {
    (state & !(UNSETTLED | GUARDED)) as usize
}

fn runs_of_ones(mut bits: u128) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = (bits != 0).then(|| bits.trailing_zeros())?;
        let end = start + (bits >> start).trailing_ones();
        bits &= u128::MAX.unbounded_shl(end);
        Some(start as usize..end as usize)
    })
}

impl Dfa {
    pub(super) fn new(automata: &Automata) -> Dfa {
        let (stride, configs) = (automata.alphabet.samples.len(), Configs::new(&automata.nfa));
        let (failures, kernel, closed) = Default::default();
        Dfa {
            cache: Cache::new(stride),
            stride,
            configs,
            failures,
            remembered_reach: 0,
            kernel,
            closed,
        }
    }

    pub(super) fn forget_input(&mut self) {
        self.failures.forget();
        self.remembered_reach = 0;
        if !self.cache.successes.is_empty() {
            self.cache.successes = HashSet::new();
        }
    }

    /// The bytes that a flush does not free.
    pub(super) fn lasting_memory(&self) -> usize {
        self.configs.memory_usage()
    }

    /// Builds states as needed, and heeds and records failures. Also returns the last live state.
    pub(super) fn search(
        &mut self,
        source @ (_, automata): Source<'_>,
        workshop: &mut Workshop<'_>,
        search @ Search { input, start, .. }: Search<'_>,
    ) -> Result<(Outcome, State), LimitError> {
        let mut state = self.start_state(source, workshop, search.roots)?;
        let (mut found, mut offset, mut length) = (Match::new(start, RootSet::EMPTY), start, 0);
        let (bound, mut passed) = (search.bound.unwrap_or(usize::MAX), Vec::new());
        self.failures.acquit();
        let mut was_unsettled;
        loop {
            was_unsettled = state & UNSETTLED != 0;
            if was_unsettled {
                state = self.settle(
                    source,
                    workshop,
                    state,
                    automata.assertions.holding_at(input, offset),
                )?;
            }
            workshop.is_alarmed |= state & GUARDED != 0;
            let is_milestone = offset % SPACING < length && search.bound.is_none();
            let mut roots = self.accepted(automata, workshop, state, offset)?;
            if is_milestone && search.takes_any_match() {
                if self.cache.successes.contains(&(state, offset as u32)) {
                    workshop.reach = workshop.reach.max(self.remembered_reach);
                    roots = search.roots;
                }
                passed.push((self.subset(state).to_vec(), offset as u32));
            }
            if roots != RootSet::EMPTY && (offset > start || search.takes_any_match()) {
                found = Match::new(offset, roots);
                self.failures.acquit();
                if offset >= search.enough {
                    break;
                }
            } else if is_milestone {
                let configs = self.cache.subsets.get(row(state));
                if self.failures.are_hopeless(configs, offset) {
                    workshop.reach = workshop.reach.max(self.remembered_reach);
                    break;
                }
            }
            let next = automata.alphabet.eq_class_at(input, offset).filter(|_| offset < bound);
            let Some((eq_class, its_length)) = next else { break };
            match self.successor(source, workshop, state, eq_class)? {
                DEAD => break,
                next => (state, offset, length) = (next, offset + its_length, its_length),
            }
        }
        let is_final = || self.subset(state).iter().all(|&it| automata.nfa.accepts(it).is_some());
        workshop.note_stop(input, offset, offset == input.len() && (was_unsettled || !is_final()));
        workshop.meter.spend(2 * (offset - start))?;
        if found.roots != RootSet::EMPTY && found.end() >= search.enough {
            self.note_successes(source, workshop, passed)?;
        }
        if offset - found.end() > SPACING && search.bound.is_none() {
            self.remembered_reach = self.remembered_reach.max(workshop.reach);
            self.failures.convict(offset, workshop.meter)?;
        }
        Ok((Outcome { found, viable_end: offset }, state))
    }

    /// The root patterns that could read on from `state`.
    pub(super) fn unfinished(&self, automata: &Automata, state: State) -> Vec<RootPatternId> {
        let reading = self.subset(state).iter().filter(|&&it| automata.nfa.accepts(it).is_none());
        let roots = reading.map(|&config| self.configs.owner(&automata.nfa, config));
        roots.filter(|root| automata.nfa.starts[root.index()].is_some()).collect()
    }

    fn subset(&self, state: State) -> &[Config] {
        self.cache.subsets.get(row(state))
    }

    #[inline]
    fn accepted(
        &self,
        automata: &Automata,
        workshop: &mut Workshop<'_>,
        state: State,
        offset: usize,
    ) -> Result<RootSet, LimitError> {
        let roots = self.cache.rows[row(state)].accepts;
        if state & GUARDED == 0 {
            return Ok(roots);
        }
        let roots = workshop.lists.get(roots).to_vec();
        workshop.unguarded(roots, |root| automata.nfa.guard_of(root), offset)
    }

    fn note_successes(
        &mut self,
        source: Source<'_>,
        workshop: &mut Workshop<'_>,
        passed: Vec<(Vec<Config>, u32)>,
    ) -> Result<(), LimitError> {
        for (configs, offset) in passed {
            let state = self.intern(source, workshop, &configs)?;
            self.cache.successes.insert((state, offset));
            self.remembered_reach = self.remembered_reach.max(workshop.reach);
        }
        Ok(())
    }

    fn start_state(
        &mut self,
        source @ (_, automata): Source<'_>,
        workshop: &mut Workshop<'_>,
        roots: RootSet,
    ) -> Result<State, LimitError> {
        if let Some(&state) = self.cache.starts.get(roots.index()).filter(|&&it| it != UNKNOWN) {
            return Ok(state);
        }
        if self.is_full(workshop) {
            self.cache = Cache::new(self.stride);
        }
        let starts = workshop.lists.get(roots).iter().map(|it| automata.nfa.entries[it.index()]);
        self.kernel.clear();
        self.kernel.extend(starts);
        let state = self.state(source, workshop, None)?;
        let starts = &mut self.cache.starts;
        starts.resize(starts.len().max(roots.index() + 1), UNKNOWN);
        starts[roots.index()] = state;
        Ok(state)
    }

    fn settle(
        &mut self,
        source: Source<'_>,
        workshop: &mut Workshop<'_>,
        unsettled: State,
        holding: LookSet,
    ) -> Result<State, LimitError> {
        let (state, bits) = (unsettled as usize, holding.bits as usize);
        if let Some(settled) = self.cache.settled.get(state, bits) {
            return Ok(settled);
        }
        self.kernel.clear();
        self.kernel
            .extend(self.cache.subsets.get(row(unsettled)).iter().filter(|&&it| it != KERNEL_MARK));
        let settled = self.state(source, workshop, Some(holding))?;
        Ok(self.cache.settled.insert(state, bits, settled))
    }

    #[inline]
    fn successor(
        &mut self,
        source: Source<'_>,
        workshop: &mut Workshop<'_>,
        from: State,
        eq_class: u32,
    ) -> Result<State, LimitError> {
        match self.cache.table[row(from) * self.stride + eq_class as usize] {
            UNKNOWN => self.add_transition(source, workshop, from, eq_class),
            known => Ok(known),
        }
    }

    #[cold]
    fn add_transition(
        &mut self,
        source @ (patterns, Automata { alphabet, nfa, .. }): Source<'_>,
        workshop: &mut Workshop<'_>,
        from: State,
        eq_class: u32,
    ) -> Result<State, LimitError> {
        let (character, place) =
            (alphabet.samples[eq_class as usize], row(from) * self.stride + eq_class as usize);
        let by_byte = self.cache.rows[row(from)].successors[..128].get(character as usize);
        if let Some(&known) = by_byte.filter(|&&it| it != SEE_CLASS) {
            self.cache.table[place] = if known == NO_SUCCESSOR { DEAD } else { known.into() };
            return Ok(self.cache.table[place]);
        }
        let subset = self.cache.subsets.get(row(from));
        workshop.meter.charge(8 * subset.len());
        let alike = self.configs.step((patterns, nfa), (subset, &mut self.kernel), character);
        let to = if self.kernel.is_empty() { DEAD } else { self.state(source, workshop, None)? };
        // The caller keeps `from` if nothing follows it, so the table must stay then.
        if to != DEAD && self.is_full(workshop) {
            let subset = self.subset(to).to_vec();
            self.cache = Cache::new(self.stride);
            return self.intern(source, workshop, &subset);
        }
        self.cache.table[place] = to;
        // Most characters are alike to any one state, so one step teaches many transitions.
        let small = if to == DEAD { NO_SUCCESSOR } else { to.min(SEE_CLASS.into()) as u16 };
        runs_of_ones(alike)
            .for_each(|bytes| self.cache.rows[row(from)].successors[bytes].fill(small));
        Ok(to)
    }

    fn is_full(&self, workshop: &Workshop<'_>) -> bool {
        let Cache { rows, table, subsets, settled, .. } = &self.cache;
        let bytes = size_of_val(&rows[..])
            + size_of_val(&table[..])
            + subsets.memory_usage()
            + settled.memory_usage();
        bytes as u64 > workshop.meter.limits().get(Limit::Cache)
    }

    /// The state for the kernel, and for all that it leads to without reading.
    fn state(
        &mut self,
        source @ (patterns, automata): Source<'_>,
        workshop: &mut Workshop<'_>,
        holding: Option<LookSet>,
    ) -> Result<State, LimitError> {
        let (mut closed, nfa) = (std::mem::take(&mut self.closed), &automata.nfa);
        if !self.configs.close(
            (patterns, nfa),
            (&self.kernel, &mut closed),
            holding,
            workshop.meter,
        )? {
            closed.clone_from(&self.kernel);
            closed.push(KERNEL_MARK);
            closed.sort_unstable();
            closed.dedup();
        }
        let state = self.intern(source, workshop, &closed);
        self.closed = closed;
        state
    }

    fn intern(
        &mut self,
        (_, Automata { nfa, .. }): Source<'_>,
        workshop: &mut Workshop<'_>,
        subset: &[Config],
    ) -> Result<State, LimitError> {
        let (row, is_new) = self.cache.subsets.intern(subset);
        if is_new {
            let accepted: Vec<RootPatternId> =
                subset.iter().filter_map(|&it| nfa.accepts(it)).collect();
            let is_final = accepted.len() == subset.len();
            self.cache.table.resize((row + 1) * self.stride, if is_final { DEAD } else { UNKNOWN });
            let successors = [if is_final { NO_SUCCESSOR } else { SEE_CLASS }; 256];
            self.cache.rows.push(Row { successors, accepts: workshop.lists.intern(accepted) });
            workshop.meter.spend(self.stride + 128)?;
        }
        let is_guarded = |&config: &Config| {
            nfa.accepts(config)
                .map_or_else(|| nfa.is_alarm(config), |root| nfa.guard_of(root).is_some())
        };
        Ok(match subset.last() {
            Some(&KERNEL_MARK) => row as State | UNSETTLED,
            _ if !nfa.is_plain && subset.iter().any(is_guarded) => row as State | GUARDED,
            _ => row as State,
        })
    }
}
