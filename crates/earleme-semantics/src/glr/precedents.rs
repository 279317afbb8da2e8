//! Remembers how undecided stretches have come out, so that the next one like them needs no GSS.
//!
//! What a GSS does depends only on its tokens, and on the cells that it looks at. So the stretches
//! that have been met make a decision tree, which asks for just those. It grows by a few tokens each
//! time that a stretch leaves it, so only what recurs takes up room.

use earleme_bocage::{
    Order,
    grammar::{
        Limit, Limits,
        internal::{Memo, SymbolSet},
    },
};

use super::{
    action_table::{Head, KEY_BITS},
    handles::HandleId,
    ids::State,
    replay::ReplayStep,
    stack::Cell,
};

/// How many tokens one stretch may add.
const GROWTH: u32 = 4;

/// A stretch that looks at more cells than this is not remembered.
const MOST_CELLS: u32 = 24;

/// Nothing is added beyond this, or a share of the limits. It also keeps the number of a question
/// within [`KEY_BITS`].
const MOST_BYTES: u64 = 2 << 20;

/// What has come of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome<'a> {
    /// It leads to each of these states.
    Undecided(&'a [State]),
    /// A token is on top after the steps. It is this one, unless so many `later` ones are to be read
    /// again.
    Settled { steps: &'a [ReplayStep], head: Head, later: u32 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Question {
    /// The state of the cell that is so many from the top.
    State(u32),
    /// Its unit chain.
    UnitChain(u32),
    /// The next token, after these of [`Precedents::states`].
    Token(Bounds),
    /// There is none left, and these of [`Precedents::steps`] settle the stretch.
    Done { steps: Bounds, head: Head, later: u32 },
}

/// A part of a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Bounds {
    start: u32,
    end: u32,
}

impl Bounds {
    /// Adds `more` to `all`, and says where it went.
    fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> Bounds {
        let start = all.len() as u32;
        all.extend_from_slice(more);
        Bounds { start, end: all.len() as u32 }
    }

    #[inline(always)]
    fn of<T>(self, all: &[T]) -> &[T] {
        &all[self.start as usize..self.end as usize]
    }
}

/// How many cells' states have been looked at, and how many of their unit chains.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CellsSeen {
    pub(super) states: u32,
    pub(super) chains: u32,
}

/// Where the current stretch has come to.
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    /// The number of a question, or at first a [`ROOT`] with the handle on top. With the next token it
    /// makes the key of the next question.
    key: u64,
    sight: CellsSeen,
}

#[derive(Debug, Default)]
pub(super) struct Precedents {
    questions: Vec<Question>,
    next: Memo<u32>,
    states: Vec<State>,
    steps: Vec<ReplayStep>,
    place: Place,
    /// How many more tokens the current stretch may add.
    credit: u32,
}

/// The highest numbers of questions stand for the first token, in each order, eager or not.
const ROOT: u64 = (1 << KEY_BITS) - 8;

fn key_after_token(question: u64, tokens: SymbolSet) -> u64 {
    question | (tokens.index() as u64) << (2 * KEY_BITS)
}

fn key_after_cell(question: u64, answer: u32) -> u64 {
    question | u64::from(answer) << KEY_BITS
}

impl Question {
    /// The answer, if it is about `cells`, which `sight` then takes in.
    #[inline(always)]
    fn ask(self, cells: &[Cell], sight: &mut CellsSeen) -> Option<u32> {
        let cell = |depth: u32| &cells[cells.len() - depth as usize];
        match self {
            Question::State(depth) => {
                sight.states = depth;
                Some(cell(depth).state)
            }
            Question::UnitChain(depth) => {
                sight.chains = depth;
                Some(cell(depth).chain)
            }
            Question::Token(..) | Question::Done { .. } => None,
        }
    }
}

impl Precedents {
    /// Begins a stretch with the token `handle`.
    pub(super) fn begin(&mut self, order: Option<Order>, is_eager: bool, handle: HandleId) {
        let root = match order {
            None => ROOT,
            Some(Order::OrderedChoice) => ROOT + 2,
            Some(_) => ROOT + 1,
        };
        let key = (root + 3 * u64::from(is_eager)) | (handle.index() as u64) << KEY_BITS;
        self.place = Place { key, sight: CellsSeen::default() };
        self.credit = GROWTH;
    }

    /// What has come of `tokens` before, at this point of such a stretch. If nothing, it stays there.
    #[inline(always)]
    pub(super) fn follow(&mut self, tokens: SymbolSet, cells: &[Cell]) -> Option<Outcome<'_>> {
        let mut sight = self.place.sight;
        let mut at = *self.next.get_packed(key_after_token(self.place.key, tokens))?;
        while let Some(answer) = self.questions[at as usize].ask(cells, &mut sight) {
            at = *self.next.get_packed(key_after_cell(at.into(), answer))?;
        }
        self.place = Place { key: at.into(), sight };
        self.outcome()
    }

    /// What came of the last token that was followed.
    #[inline(always)]
    pub(super) fn outcome(&self) -> Option<Outcome<'_>> {
        match *self.questions.get(self.place.key as usize)? {
            Question::Token(states) => Some(Outcome::Undecided(states.of(&self.states))),
            Question::Done { steps, head, later } => {
                Some(Outcome::Settled { steps: steps.of(&self.steps), head, later })
            }
            Question::State(_) | Question::UnitChain(_) => None,
        }
    }

    /// Whether the GSS's next token may be added. Once it may not, no later one of the stretch may.
    pub(super) fn is_learning(&mut self, limits: &Limits) -> bool {
        let room = (limits.get(Limit::Memory).min(limits.get(Limit::Cache)) / 16).min(MOST_BYTES);
        if self.credit > 0 && self.memory_usage() as u64 > room {
            self.credit = 0;
        }
        self.credit > 0
    }

    /// Has nothing more of this stretch added.
    pub(super) fn stop_learning(&mut self) {
        self.credit = 0;
    }

    /// Notes what a GSS has made of `tokens`, having looked at `sight` of `cells` by now.
    pub(super) fn add(
        &mut self,
        tokens: SymbolSet,
        cells: &[Cell],
        sight: CellsSeen,
        outcome: Outcome<'_>,
    ) {
        if sight.states > MOST_CELLS {
            self.credit = 0;
            return;
        }
        let mut seen = self.place.sight;
        let mut key = key_after_token(self.place.key, tokens);
        let states = (seen.states + 1..=sight.states).map(Question::State);
        let chains = (seen.chains + 1..=sight.chains).map(Question::UnitChain);
        for question in states.chain(chains) {
            let answer = question.ask(cells, &mut seen).expect("it is about a cell");
            key = key_after_cell(self.question_at(key, question), answer);
        }
        if let Some(&known) = self.next.get_packed(key) {
            self.place = Place { key: known.into(), sight: seen };
            debug_assert_eq!(self.outcome(), Some(outcome));
            return;
        }
        let last = match outcome {
            Outcome::Undecided(states) => Question::Token(Bounds::append(&mut self.states, states)),
            Outcome::Settled { steps, head, later } => {
                Question::Done { steps: Bounds::append(&mut self.steps, steps), head, later }
            }
        };
        self.place = Place { key: self.question_at(key, last), sight: seen };
        self.credit -= 1;
    }

    /// The number of the question at `key`. If there is one, it is `question`, since a GSS that has
    /// seen the same so far looks at the same next.
    fn question_at(&mut self, key: u64, question: Question) -> u64 {
        if let Some(&known) = self.next.get_packed(key) {
            debug_assert_eq!(self.questions[known as usize], question);
            return known.into();
        }
        let number = self.questions.len() as u32;
        debug_assert!(u64::from(number) < ROOT);
        self.questions.push(question);
        self.next.insert_packed(key, number).into()
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.questions[..])
            + self.next.memory_usage()
            + size_of_val(&self.states[..])
            + size_of_val(&self.steps[..])
    }
}
