//! Determinizes the NFA lazily, and runs the result.

use earleme_semantics::{
    ahfa::internal::Interner,
    grammar::{Limit, LimitError},
    recognizer::{Recognizer, internal::SymbolSet},
};
use hashbrown::HashSet;

use super::{Match, contenders, nfa};
use crate::{Input, lexicon::Pattern, scanless::Compiled};

/// The offset of a state's row in the table.
type State = u32;

const DEAD: State = 0;
const UNKNOWN: State = State::MAX;

/// Failures are remembered at one offset in so many, and only for attempts that overshoot by more.
const FAILURE_SPACING: usize = 32;

#[derive(Debug)]
pub(super) struct Dfa {
    /// A row for each state: the list of tops that it accepts, then its successor by each letter.
    table: Vec<u32>,
    stride: usize,
    /// By row, the NFA states that read or accept something.
    subsets: Interner<nfa::State>,
    /// By set of expected terminals.
    starts: Vec<State>,
    /// States, at offsets of the input, from which nothing more is accepted (Reps, 1998). Without
    /// them, a long attempt that fails at every token makes lexing quadratic.
    failures: HashSet<(State, u32)>,
    /// No failure is known beyond this offset.
    failure_horizon: usize,
    /// All false between two closures.
    is_reached: Vec<bool>,
}

/// What the slow paths need.
struct Context<'a> {
    compiled: &'a Compiled,
    recognizer: &'a mut Recognizer,
    top_lists: &'a mut Interner<u32>,
}

impl Dfa {
    pub(super) fn new(compiled: &Compiled) -> Dfa {
        let stride = compiled.alphabet.samples.len() + 1;
        Dfa {
            table: vec![DEAD; stride],
            stride,
            subsets: Interner::default(),
            starts: Vec::new(),
            failures: HashSet::new(),
            failure_horizon: 0,
            is_reached: vec![false; compiled.nfa.owners.len()],
        }
    }

    pub(super) fn forget_failures(&mut self) {
        if self.failure_horizon > 0 {
            (self.failures, self.failure_horizon) = (HashSet::new(), 0);
        }
    }

    /// The fast path, which hands over to [`Self::match_carefully`] when it meets anything new.
    #[inline(always)]
    pub(super) fn longest_match(
        &mut self,
        compiled: &Compiled,
        recognizer: &mut Recognizer,
        top_lists: &mut Interner<u32>,
        expected: SymbolSet,
        input: Input<'_>,
        start: usize,
    ) -> Result<Match, LimitError> {
        if let Some(&state) = self.starts.get(expected.index())
            && state != UNKNOWN
            && start >= self.failure_horizon
            && let Some(found) = self.match_known(compiled, state, input, start)
        {
            return Ok(found);
        }
        let mut context = Context { compiled, recognizer, top_lists };
        self.match_carefully(&mut context, expected, input, start).map(|(found, _)| found)
    }

    #[inline(always)]
    fn match_known(
        &self,
        compiled: &Compiled,
        mut state: State,
        input: Input<'_>,
        start: usize,
    ) -> Option<Match> {
        let (alphabet, table, bytes) = (&compiled.alphabet, &self.table[..], input.as_bytes());
        let (mut found, mut offset) = (Match { end: start, tops: 0, hit_end: true }, start);
        while let Some((letter, length)) = alphabet.letter_at(input, offset) {
            state = table[state as usize + 1 + letter as usize];
            if state == DEAD {
                found.hit_end = false;
                break;
            } else if state == UNKNOWN {
                return None;
            }
            offset += length;
            // While the state stays the same, no look-up waits for the one before it.
            let row = &table[state as usize..];
            while let Some(&letter) =
                bytes.get(offset).and_then(|&byte| alphabet.ascii.get(usize::from(byte)))
                && row[1 + letter as usize] == state
            {
                offset += 1;
            }
            if row[0] != 0 {
                (found.end, found.tops) = (offset, row[0]);
            }
        }
        (offset - found.end <= FAILURE_SPACING).then_some(found)
    }

    /// Builds states as needed, and heeds and records failures. Also returns the last state.
    #[inline(never)]
    fn match_carefully(
        &mut self,
        context: &mut Context<'_>,
        expected: SymbolSet,
        input: Input<'_>,
        start: usize,
    ) -> Result<(Match, State), LimitError> {
        let mut state = self.start_state(context, expected)?;
        let (mut found, mut offset) = (Match { end: start, tops: 0, hit_end: false }, start);
        let mut since_match = Vec::new();
        while state != DEAD {
            let Some((letter, length)) = context.compiled.alphabet.letter_at(input, offset) else {
                found.hit_end = true;
                break;
            };
            state = match self.table[state as usize + 1 + letter as usize] {
                UNKNOWN => self.add_transition(context, state, letter, &mut since_match)?,
                known => known,
            };
            offset += length;
            if self.table[state as usize] != 0 {
                (found.end, found.tops) = (offset, self.table[state as usize]);
                since_match.clear();
            } else if offset % FAILURE_SPACING < length {
                if self.failures.contains(&(state, offset as u32)) {
                    break;
                }
                since_match.push((state, offset as u32));
            }
        }
        if offset - found.end > FAILURE_SPACING {
            context.recognizer.meter.spend(2 * (offset - found.end))?;
            context
                .recognizer
                .meter
                .limits()
                .check(Limit::Memory, 2 * self.failures.allocation_size())?;
            self.failures.extend(since_match);
            self.failure_horizon = self.failure_horizon.max(offset);
        }
        Ok((found, state))
    }

    /// The tops that could read on after the input from `start` to its end.
    pub(super) fn unfinished(
        &mut self,
        compiled: &Compiled,
        recognizer: &mut Recognizer,
        top_lists: &mut Interner<u32>,
        expected: SymbolSet,
        input: Input<'_>,
        start: usize,
    ) -> Result<Vec<u32>, LimitError> {
        self.forget_failures();
        let (_, state) = self.match_carefully(
            &mut Context { compiled, recognizer, top_lists },
            expected,
            input,
            start,
        )?;
        let subset = self.subsets.get(state as usize / self.stride).iter();
        let reading = subset.filter(|&&state| compiled.nfa.accepts(state).is_none());
        let mut tops: Vec<u32> =
            reading.map(|&state| compiled.nfa.owners[state as usize]).collect();
        tops.dedup();
        Ok(tops)
    }

    fn start_state(
        &mut self,
        context: &mut Context<'_>,
        expected: SymbolSet,
    ) -> Result<State, LimitError> {
        if let Some(&state) = self.starts.get(expected.index()).filter(|&&state| state != UNKNOWN) {
            return Ok(state);
        }
        self.make_room(context);
        let tops = contenders(context.compiled, &context.recognizer.tables, expected);
        let starts = tops.iter().filter_map(|&top| context.compiled.nfa.starts[top as usize]);
        let state = self.state(context, starts.collect())?;
        self.starts.resize(self.starts.len().max(expected.index() + 1), UNKNOWN);
        self.starts[expected.index()] = state;
        Ok(state)
    }

    /// `held` are states that the caller keeps; they are dropped if the table has to be cleared.
    #[cold]
    fn add_transition(
        &mut self,
        context: &mut Context<'_>,
        from: State,
        letter: u32,
        held: &mut Vec<(State, u32)>,
    ) -> Result<State, LimitError> {
        let Compiled { lexicon, alphabet, nfa, .. } = context.compiled;
        let sample = alphabet.samples[letter as usize];
        let reads = |edge: &&nfa::Edge| {
            edge.class.is_some_and(|it| matches!(&lexicon.patterns[it.index()], Pattern::Class(class) if class.contains(sample)))
        };
        let subset = self.subsets.get(from as usize / self.stride);
        context.recognizer.meter.charge(8 * subset.len());
        let targets = subset
            .iter()
            .flat_map(|&state| nfa.edges(state))
            .filter(reads)
            .map(|edge| edge.to)
            .collect();
        if self.make_room(context) {
            held.clear();
            return self.state(context, targets);
        }
        let to = self.state(context, targets)?;
        self.table[from as usize + 1 + letter as usize] = to;
        Ok(to)
    }

    /// Clears the table if it is over budget, and says whether it did.
    fn make_room(&mut self, context: &Context<'_>) -> bool {
        let bytes = size_of_val(&self.table[..]) + self.subsets.memory_usage();
        let is_full = bytes as u64 > context.recognizer.meter.limits().get(Limit::Cache);
        if is_full {
            *self = Dfa::new(context.compiled);
        }
        is_full
    }

    /// The state for the NFA states `reached`, and for all that they lead to without reading.
    fn state(
        &mut self,
        context: &mut Context<'_>,
        mut pending: Vec<nfa::State>,
    ) -> Result<State, LimitError> {
        let (nfa, mut subset) = (&context.compiled.nfa, Vec::new());
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut self.is_reached[state as usize], true) {
                subset.push(state);
                pending.extend(
                    nfa.edges(state).iter().filter(|edge| edge.class.is_none()).map(|edge| edge.to),
                );
            }
        }
        subset.iter().for_each(|&state| self.is_reached[state as usize] = false);
        context.recognizer.meter.spend(20 * subset.len() + self.stride)?;
        subset.retain(|&state| {
            nfa.accepts(state).is_some() || nfa.edges(state).iter().any(|it| it.class.is_some())
        });
        subset.sort_unstable();
        let (row, is_new) = self.subsets.intern(&subset);
        if is_new {
            let accepted: Vec<u32> =
                subset.iter().filter_map(|&state| nfa.accepts(state)).collect();
            self.table.push(context.top_lists.intern(&accepted).0 as u32);
            self.table.resize(
                (row + 1) * self.stride,
                if accepted.len() == subset.len() { DEAD } else { UNKNOWN },
            );
        }
        Ok((row * self.stride) as State)
    }
}
