//! Determinizes the NFA lazily, and runs the result.

mod known;

use std::{iter, mem, ops::Range};

use earleme_semantics::grammar::{
    Limit, LimitError,
    internal::{Interner, Memo},
};
use hashbrown::HashSet;
use regex_syntax::hir::LookSet;

use super::{
    compiled::{Automata, Source},
    configs::{Closing, Config, Configs},
    failures::{Failures, SPACING},
    nfa::Nfa,
    roots::{Match, RootSet},
    search::{Outcome, Search, SearchContext},
};
use crate::lexicon::RootPatternId;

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

/// The work of reading one byte in a search, and of stepping one configuration over a character.
const BYTE_WORK: usize = 2;
const STEP_WORK: usize = 8;

/// All that the fast path needs of a state.
#[derive(Clone, Debug)]
struct Row {
    successors: [u16; 256],
    accepts: RootSet,
}

impl Row {
    #[inline(always)]
    fn after(&self, byte: u8) -> u16 {
        self.successors[usize::from(byte)]
    }
}

/// Where a search for any match has been. It has the configurations, since a flush may come before
/// the search ends, and then the number of the state means nothing.
struct Milestone {
    configs: Vec<Config>,
    offset: u32,
}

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
    /// By set of root patterns.
    starts: Vec<State>,
    /// By unsettled state, and the assertions that hold.
    settled: Memo<State>,
    /// States, at offsets of the input, from which a search for any match has found one. A guard
    /// may be tried at every character of a long run.
    successes: HashSet<(State, u32)>,
}

impl Cache {
    fn new(stride: usize) -> Cache {
        let mut cache = Cache {
            rows: Vec::with_capacity(USUAL_STATES),
            table: Vec::with_capacity(USUAL_STATES * stride.min(128)),
            subsets: Interner::default(),
            starts: Vec::new(),
            settled: Memo::default(),
            successes: HashSet::new(),
        };
        // The dead state is the empty subset, which an interner has from the start.
        cache.rows.push(Row { successors: [NO_SUCCESSOR; 256], accepts: RootSet::EMPTY });
        cache.table.resize(stride, DEAD);
        cache
    }
}

#[inline(always)]
fn row(state: State) -> usize {
    (state & !(UNSETTLED | GUARDED)) as usize
}

fn runs_of_ones(mut bits: u128) -> impl Iterator<Item = Range<usize>> {
    iter::from_fn(move || {
        if bits == 0 {
            return None;
        }
        let start = bits.trailing_zeros();
        let end = start + (bits >> start).trailing_ones();
        bits &= u128::MAX.unbounded_shl(end);
        Some(start as usize..end as usize)
    })
}

impl Dfa {
    pub(super) fn new(automata: &Automata) -> Dfa {
        let stride = automata.alphabet.samples.len();
        Dfa {
            cache: Cache::new(stride),
            stride,
            configs: Configs::new(&automata.nfa),
            failures: Failures::default(),
            remembered_reach: 0,
            kernel: Vec::new(),
            closed: Vec::new(),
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
        source: Source<'_>,
        cx: &mut SearchContext<'_>,
        search: Search<'_>,
    ) -> Result<(Outcome, State), LimitError> {
        let automata = source.automata;
        let Search { input, start, .. } = search;
        let bound = search.bound.unwrap_or(usize::MAX);
        let mut state = self.start_state(source, cx, search.roots)?;
        let mut found = Match::new(start, RootSet::EMPTY);
        let mut offset = start;
        let mut last_length = 0;
        let mut milestones = Vec::new();
        let mut was_unsettled;
        self.failures.clear_passed();
        loop {
            was_unsettled = state & UNSETTLED != 0;
            if was_unsettled {
                let holding = automata.assertions.holding_at(input, offset);
                state = self.settle(source, cx, state, holding)?;
            }
            cx.is_alarmed |= state & GUARDED != 0;
            let mut roots = self.accepted(automata, cx, state, offset)?;

            // The last character has reached or crossed a multiple of the spacing.
            let is_milestone = offset % SPACING < last_length && search.bound.is_none();
            if is_milestone && search.takes_any_match() {
                if self.cache.successes.contains(&(state, offset as u32)) {
                    cx.reach = cx.reach.max(self.remembered_reach);
                    roots = search.roots;
                }
                let configs = self.subset(state).to_vec();
                milestones.push(Milestone { configs, offset: offset as u32 });
            }
            if roots != RootSet::EMPTY && (offset > start || search.takes_any_match()) {
                found = Match::new(offset, roots);
                self.failures.clear_passed();
                if offset >= search.enough {
                    break;
                }
            } else if is_milestone {
                let configs = self.cache.subsets.get(row(state));
                if self.failures.are_hopeless(configs, offset) {
                    cx.reach = cx.reach.max(self.remembered_reach);
                    break;
                }
            }

            if offset >= bound {
                break;
            }
            let Some((eq_class, length)) = automata.alphabet.eq_class_at(input, offset) else {
                break;
            };
            let next = self.successor(source, cx, state, eq_class)?;
            if next == DEAD {
                break;
            }
            state = next;
            offset += length;
            last_length = length;
        }

        let wants_more =
            offset == input.len() && (was_unsettled || !self.is_final(&automata.nfa, state));
        cx.note_stop(input, offset, wants_more);
        cx.meter.spend(BYTE_WORK * (offset - start))?;
        if search.is_content_with(found) {
            self.note_successes(&automata.nfa, cx, milestones)?;
        }
        if offset - found.end() > SPACING && search.bound.is_none() {
            self.remembered_reach = self.remembered_reach.max(cx.reach);
            self.failures.record(offset, cx.meter)?;
        }
        Ok((Outcome { found, viable_end: offset }, state))
    }

    /// The root patterns that could read on from `state`.
    pub(super) fn unfinished(&self, automata: &Automata, state: State) -> Vec<RootPatternId> {
        let nfa = &automata.nfa;
        let reading = self.subset(state).iter().filter(|&&config| nfa.accepts(config).is_none());
        let roots = reading.map(|&config| self.configs.owner(nfa, config));
        roots.filter(|&root| nfa.is_regular(root)).collect()
    }

    /// Whether nothing can be read from `state`.
    fn is_final(&self, nfa: &Nfa, state: State) -> bool {
        self.subset(state).iter().all(|&config| nfa.accepts(config).is_some())
    }

    fn subset(&self, state: State) -> &[Config] {
        self.cache.subsets.get(row(state))
    }

    #[inline]
    fn accepted(
        &self,
        automata: &Automata,
        cx: &mut SearchContext<'_>,
        state: State,
        offset: usize,
    ) -> Result<RootSet, LimitError> {
        let roots = self.cache.rows[row(state)].accepts;
        if state & GUARDED == 0 {
            return Ok(roots);
        }
        let roots = cx.root_sets.get(roots).to_vec();
        cx.unguarded(roots, |root| automata.nfa.guard_of(root), offset)
    }

    fn note_successes(
        &mut self,
        nfa: &Nfa,
        cx: &mut SearchContext<'_>,
        milestones: Vec<Milestone>,
    ) -> Result<(), LimitError> {
        for Milestone { configs, offset } in milestones {
            let state = self.intern(nfa, cx, &configs)?;
            self.cache.successes.insert((state, offset));
            self.remembered_reach = self.remembered_reach.max(cx.reach);
        }
        Ok(())
    }

    fn start_state(
        &mut self,
        source: Source<'_>,
        cx: &mut SearchContext<'_>,
        roots: RootSet,
    ) -> Result<State, LimitError> {
        if let Some(&state) = self.cache.starts.get(roots.index())
            && state != UNKNOWN
        {
            return Ok(state);
        }
        if self.is_full(cx) {
            self.cache = Cache::new(self.stride);
        }
        let entries = &source.automata.nfa.entries;
        self.kernel.clear();
        self.kernel.extend(cx.root_sets.get(roots).iter().map(|root| entries[root.index()]));
        let state = self.state(source, cx, None)?;
        let starts = &mut self.cache.starts;
        if starts.len() <= roots.index() {
            starts.resize(roots.index() + 1, UNKNOWN);
        }
        starts[roots.index()] = state;
        Ok(state)
    }

    fn settle(
        &mut self,
        source: Source<'_>,
        cx: &mut SearchContext<'_>,
        unsettled: State,
        holding: LookSet,
    ) -> Result<State, LimitError> {
        let state = unsettled as usize;
        let bits = holding.bits as usize;
        if let Some(settled) = self.cache.settled.get(state, bits) {
            return Ok(settled);
        }
        self.kernel.clear();
        self.kernel.extend(self.cache.subsets.get(row(unsettled)));
        let mark = self.kernel.pop();
        debug_assert_eq!(mark, Some(KERNEL_MARK));
        let settled = self.state(source, cx, Some(holding))?;
        Ok(self.cache.settled.insert(state, bits, settled))
    }

    #[inline]
    fn successor(
        &mut self,
        source: Source<'_>,
        cx: &mut SearchContext<'_>,
        from: State,
        eq_class: u32,
    ) -> Result<State, LimitError> {
        match self.cache.table[row(from) * self.stride + eq_class as usize] {
            UNKNOWN => self.add_transition(source, cx, from, eq_class),
            known => Ok(known),
        }
    }

    #[cold]
    fn add_transition(
        &mut self,
        source: Source<'_>,
        cx: &mut SearchContext<'_>,
        from: State,
        eq_class: u32,
    ) -> Result<State, LimitError> {
        debug_assert_eq!(from & UNSETTLED, 0);
        let character = source.automata.alphabet.samples[eq_class as usize];
        let place = row(from) * self.stride + eq_class as usize;
        if character.is_ascii() {
            let known = self.cache.rows[row(from)].after(character as u8);
            if known != SEE_CLASS {
                self.cache.table[place] = if known == NO_SUCCESSOR { DEAD } else { known.into() };
                return Ok(self.cache.table[place]);
            }
        }
        let subset = self.cache.subsets.get(row(from));
        cx.meter.charge(STEP_WORK * subset.len());
        let alike = self.configs.step(source, subset, character, &mut self.kernel);
        let to = if self.kernel.is_empty() { DEAD } else { self.state(source, cx, None)? };
        // The caller keeps `from` if nothing follows it, so the table must stay then.
        if to != DEAD && self.is_full(cx) {
            let subset = self.subset(to).to_vec();
            self.cache = Cache::new(self.stride);
            return self.intern(&source.automata.nfa, cx, &subset);
        }
        self.cache.table[place] = to;
        // Most characters are alike to any one state, so one step teaches many transitions.
        let small = if to == DEAD { NO_SUCCESSOR } else { to.min(SEE_CLASS.into()) as u16 };
        for bytes in runs_of_ones(alike) {
            self.cache.rows[row(from)].successors[bytes].fill(small);
        }
        Ok(to)
    }

    fn is_full(&self, cx: &SearchContext<'_>) -> bool {
        let Cache { rows, table, subsets, settled, .. } = &self.cache;
        let bytes = size_of_val(&rows[..])
            + size_of_val(&table[..])
            + subsets.memory_usage()
            + settled.memory_usage();
        bytes as u64 > cx.meter.limits().get(Limit::Cache)
    }

    /// The state for the kernel, and for all that it leads to without reading.
    fn state(
        &mut self,
        source: Source<'_>,
        cx: &mut SearchContext<'_>,
        holding: Option<LookSet>,
    ) -> Result<State, LimitError> {
        let mut closed = mem::take(&mut self.closed);
        let closing = self.configs.close(source, &self.kernel, holding, cx.meter, &mut closed)?;
        if closing == Closing::Unsettled {
            closed.clone_from(&self.kernel);
            closed.push(KERNEL_MARK);
            closed.sort_unstable();
            closed.dedup();
        }
        let state = self.intern(&source.automata.nfa, cx, &closed);
        self.closed = closed;
        state
    }

    fn intern(
        &mut self,
        nfa: &Nfa,
        cx: &mut SearchContext<'_>,
        subset: &[Config],
    ) -> Result<State, LimitError> {
        let (row, is_new) = self.cache.subsets.intern(subset);
        if is_new {
            debug_assert_eq!(row, self.cache.rows.len());
            let accepted: Vec<RootPatternId> =
                subset.iter().filter_map(|&config| nfa.accepts(config)).collect();
            let is_final = accepted.len() == subset.len();
            self.cache.table.resize((row + 1) * self.stride, if is_final { DEAD } else { UNKNOWN });
            let successors = [if is_final { NO_SUCCESSOR } else { SEE_CLASS }; 256];
            self.cache.rows.push(Row { successors, accepts: cx.root_sets.intern(accepted) });
            cx.meter.spend(self.stride + 128)?;
        }
        let is_guarded = |&config: &Config| match nfa.accepts(config) {
            Some(root) => nfa.guard_of(root).is_some(),
            None => nfa.is_alarm(config),
        };
        let flag = if subset.last() == Some(&KERNEL_MARK) {
            UNSETTLED
        } else if !nfa.is_plain && subset.iter().any(is_guarded) {
            GUARDED
        } else {
            0
        };
        Ok(row as State | flag)
    }
}
