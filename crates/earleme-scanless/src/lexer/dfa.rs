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

/// A row has the successors by ASCII byte, then the list of tops that the state accepts, then the
/// successors by letter.
const ACCEPTS: usize = 128;
const LETTERS: usize = ACCEPTS + 1;

/// Failures are remembered at one offset in so many, and only for attempts that overshoot by more.
const FAILURE_SPACING: usize = 32;

/// A text of at most this many bytes is followed without regard to failures. So it may be cut from
/// a longer input, and leaves no false failure at its end.
const SHORT: usize = 4 << 10;

#[derive(Debug)]
pub(super) struct Dfa {
    /// A row for each state.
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
        let stride = compiled.alphabet.samples.len() + LETTERS;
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
            && let Some(found) = self.match_known(compiled, state, &input, start)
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
        input: &Input<'_>,
        start: usize,
    ) -> Option<Match> {
        let (table, bytes) = (&self.table[..], input.as_bytes());
        let row_of = |state: State| table.get(state as usize..)?.first_chunk::<LETTERS>();
        let (mut found, mut offset, mut row) = (Match::new(start, 0), start, row_of(state)?);
        while let Some(&byte) = bytes.get(offset) {
            let mut length = 1;
            state = if byte.is_ascii() {
                row[usize::from(byte)]
            } else {
                let letter;
                (letter, length) = compiled.alphabet.wide_letter_at(input, offset)?;
                table[state as usize + LETTERS + letter as usize]
            };
            if state == DEAD {
                break;
            }
            // An unknown state has no row.
            (row, offset) = (row_of(state)?, offset + length);
            // While the state stays the same, no look-up waits for the one before it.
            while bytes
                .get(offset)
                .is_some_and(|&byte| byte.is_ascii() && row[usize::from(byte)] == state)
            {
                offset += 1;
            }
            if row[ACCEPTS] != 0 {
                found = Match::new(offset, row[ACCEPTS]);
            }
        }
        (offset - found.end() <= FAILURE_SPACING).then_some(found)
    }

    /// Builds states as needed, and heeds and records failures. Also returns the state at the
    /// end of the input, or the dead one if the attempt stopped short of that.
    #[inline(never)]
    fn match_carefully(
        &mut self,
        context: &mut Context<'_>,
        expected: SymbolSet,
        input: Input<'_>,
        start: usize,
    ) -> Result<(Match, State), LimitError> {
        let mut state = self.start_state(context, expected)?;
        let (mut found, mut offset) = (Match::new(start, 0), start);
        let mut since_match = Vec::new();
        while state != DEAD {
            let Some((letter, length)) = context.compiled.alphabet.letter_at(input, offset) else {
                break;
            };
            state = self.successor(context, state, letter, &mut since_match)?;
            offset += length;
            if let tops @ 1.. = self.table[state as usize + ACCEPTS] {
                found = Match::new(offset, tops);
                since_match.clear();
            } else if offset % FAILURE_SPACING < length {
                if self.failures.contains(&(state, offset as u32)) {
                    state = DEAD;
                } else {
                    since_match.push((state, offset as u32));
                }
            }
        }
        if offset - found.end() > FAILURE_SPACING {
            context.recognizer.meter.spend(2 * (offset - found.end()))?;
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
        let mut context = Context { compiled, recognizer, top_lists };
        let state = match input.len() - start {
            ..=SHORT => self.follow(&mut context, expected, input, start)?,
            _ => self.match_carefully(&mut context, expected, input, start)?.1,
        };
        let subset = self.subsets.get(state as usize / self.stride).iter();
        let reading = subset.filter(|&&state| compiled.nfa.accepts(state).is_none());
        let mut tops: Vec<u32> =
            reading.map(|&state| compiled.nfa.owners[state as usize]).collect();
        tops.dedup();
        Ok(tops)
    }

    /// The state at the end of the input.
    fn follow(
        &mut self,
        context: &mut Context<'_>,
        expected: SymbolSet,
        input: Input<'_>,
        mut offset: usize,
    ) -> Result<State, LimitError> {
        let mut state = self.start_state(context, expected)?;
        while state != DEAD
            && let Some((letter, length)) = context.compiled.alphabet.letter_at(input, offset)
        {
            state = self.successor(context, state, letter, &mut Vec::new())?;
            offset += length;
        }
        Ok(state)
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
    #[inline]
    fn successor(
        &mut self,
        context: &mut Context<'_>,
        from: State,
        letter: u32,
        held: &mut Vec<(State, u32)>,
    ) -> Result<State, LimitError> {
        match self.table[from as usize + LETTERS + letter as usize] {
            UNKNOWN => self.add_transition(context, from, letter, held),
            known => Ok(known),
        }
    }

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
        let row = &mut self.table[from as usize..];
        row[LETTERS + letter as usize] = to;
        for (successor, _) in
            row.iter_mut().zip(alphabet.ascii).filter(|&(_, its_letter)| its_letter == letter)
        {
            *successor = to;
        }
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

            self.table.resize(
                (row + 1) * self.stride,
                if accepted.len() == subset.len() { DEAD } else { UNKNOWN },
            );
            self.table[row * self.stride + ACCEPTS] = context.top_lists.intern(&accepted).0 as u32;
        }
        Ok((row * self.stride) as State)
    }
}
