//! Follows ordered patterns, in which a match ends all the attempts that are preferred less.
//!
//! A *thread* is one attempt: the list of the patterns that it has yet to match. Threads share
//! their tails and are interned, so a loop comes back to the thread that it began with, and nothing
//! has to be compiled beforehand.

use earleme_semantics::grammar::{LimitError, internal::Meter};
use hashbrown::{HashMap, HashSet};
use regex_syntax::hir::{Look, LookSet};

use crate::{
    hooks::CallId,
    lexicon::{
        PatternId,
        patterns::{Form, Patterns, Probe},
    },
    text::Input,
};

pub(super) type Thread = u32;

/// Marks a thread that ends when one that is preferred matches.
const YIELDS: Thread = 1 << 31;

/// The thread that has nothing left to match.
const DONE: Thread = !YIELDS;

/// The work of following one thread over one pattern.
const THREAD_WORK: usize = 40;

#[derive(Debug, Default)]
pub(super) struct Threads {
    /// By thread, without its mark.
    cells: Vec<Cell>,
    ids: HashMap<Cell, Thread>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Cell {
    next: PatternId,
    /// What is left after that. It has no mark.
    rest: Thread,
}

/// Where some threads get without reading.
pub(super) struct Closure {
    /// Those that read next, the most preferred first.
    pub(super) reading: Vec<Thread>,
    /// Those that stand before an assertion that does not hold.
    stopped: Vec<Thread>,
    pub(super) has_matched: bool,
}

/// Whether `pattern` can match all of `text` and then assert the end of the input.
pub(crate) fn matches_through_end(
    patterns: &Patterns,
    pattern: PatternId,
    text: &str,
    meter: &mut Meter,
) -> Result<bool, LimitError> {
    let mut threads = Threads::default();
    let mut characters = text.chars();
    let mut current = vec![threads.start(pattern)];
    while let Some(closure) = threads.close(patterns, &current, Some(LookSet::empty()), meter)? {
        let Some(character) = characters.next() else {
            let at_end = Some(LookSet::singleton(Look::End));
            let closure = threads.close(patterns, &closure.stopped, at_end, meter)?;
            return Ok(closure.is_some_and(|closure| closure.has_matched));
        };
        current.clear();
        let mut probe = Probe::new(character);
        for thread in closure.reading {
            current.extend(threads.after(patterns, thread, &mut probe));
        }
    }
    Ok(false)
}

/// The end of the longest match of `pattern` within `span`, with each predicate as `holds` has it there.
pub(crate) fn longest_if(
    patterns: &Patterns,
    pattern: PatternId,
    input: Input<'_>,
    span: std::ops::Range<usize>,
    holds: &mut dyn FnMut(CallId, usize) -> bool,
    meter: &mut Meter,
) -> Result<Option<usize>, LimitError> {
    let mut threads = Threads::default();
    let mut current = vec![threads.start(pattern)];
    let mut longest = None;
    let mut offset = span.start;
    while !current.is_empty() && offset <= span.end {
        let next = input.char_at(offset);
        let holding =
            Some(if next.is_some() { LookSet::empty() } else { LookSet::singleton(Look::End) });
        let allows = |call| holds(call, offset);
        let Some(closure) = threads.close_if(patterns, &current, holding, allows, meter)? else {
            break;
        };
        if closure.has_matched {
            longest = Some(offset);
        }
        let Some((character, length)) = next else { break };
        current.clear();
        let mut probe = Probe::new(character);
        for thread in closure.reading {
            current.extend(threads.after(patterns, thread, &mut probe));
        }
        offset += length;
    }
    Ok(longest)
}

impl Threads {
    pub(super) fn start(&mut self, pattern: PatternId) -> Thread {
        self.before(pattern, DONE)
    }

    fn before(&mut self, pattern: PatternId, rest: Thread) -> Thread {
        debug_assert_eq!(rest & YIELDS, 0);
        let cell = Cell { next: pattern, rest };
        *self.ids.entry(cell).or_insert_with(|| {
            self.cells.push(cell);
            self.cells.len() as Thread - 1
        })
    }

    /// Returns `None` if an assertion is met and it is not known which hold.
    pub(super) fn close(
        &mut self,
        patterns: &Patterns,
        threads: &[Thread],
        holding: Option<LookSet>,
        meter: &mut Meter,
    ) -> Result<Option<Closure>, LimitError> {
        self.close_if(patterns, threads, holding, |_| true, meter)
    }

    /// The same, with only the predicates that it `allows` holding.
    fn close_if(
        &mut self,
        patterns: &Patterns,
        threads: &[Thread],
        holding: Option<LookSet>,
        mut allows: impl FnMut(CallId) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Closure>, LimitError> {
        let mut pending: Vec<Thread> = threads.iter().rev().copied().collect();
        let mut seen = HashSet::new();
        let mut closure = Closure { reading: Vec::new(), stopped: Vec::new(), has_matched: false };
        while let Some(thread) = pending.pop() {
            if thread & !YIELDS == DONE {
                closure.has_matched = true;
                continue;
            }
            let mark = thread & YIELDS;
            let has_yielded = closure.has_matched && mark != 0;
            if has_yielded || !seen.insert(thread) {
                continue;
            }
            meter.spend(THREAD_WORK)?;
            let Cell { next, rest } = self.cell(thread);
            if patterns.class(next).is_some() {
                closure.reading.push(thread);
                continue;
            }
            let mark = match patterns.form(next) {
                Form::Assertion(look) => {
                    match holding {
                        Some(holding) if holding.contains(look) => pending.push(rest | mark),
                        Some(_) => closure.stopped.push(thread),
                        None => return Ok(None),
                    }
                    continue;
                }
                Form::Predicate(call) if !allows(call) => continue,
                Form::Ordered | Form::Reluctant => YIELDS,
                _ => mark,
            };
            let first = pending.len();
            for parts in patterns.alternatives(next) {
                let mut thread = rest;
                for &part in parts.iter().rev() {
                    thread = self.before(part, thread);
                }
                pending.push(thread | mark);
            }
            // The preferred alternative is to be taken first.
            pending[first..].reverse();
        }
        Ok(Some(closure))
    }

    fn cell(&self, thread: Thread) -> Cell {
        self.cells[(thread & !YIELDS) as usize]
    }

    /// What is left of a reading thread after the character of `probe`.
    pub(super) fn after(
        &self,
        patterns: &Patterns,
        thread: Thread,
        probe: &mut Probe,
    ) -> Option<Thread> {
        let Cell { next, rest } = self.cell(thread);
        debug_assert!(patterns.class(next).is_some());
        let mark = thread & YIELDS;
        if patterns.reads(next, probe) { Some(rest | mark) } else { None }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.cells[..]) + self.ids.allocation_size()
    }
}
