//! Follows ordered patterns, in which a match ends all the attempts that are preferred less.
//!
//! A *thread* is one attempt: the list of the patterns that it has yet to match. Threads share
//! their tails and are interned, so a loop comes back to the thread that it began with, and nothing
//! has to be compiled beforehand.

use earleme_semantics::grammar::{LimitError, internal::Meter};
use hashbrown::{HashMap, HashSet};
use regex_syntax::hir::{Look, LookSet};

use crate::lexicon::{
    PatternId,
    patterns::{Form, Patterns, Probe},
};

pub(super) type Thread = u32;

/// Marks a thread that ends when one that is preferred matches.
const YIELDS: Thread = 1 << 31;

/// The thread that has nothing left to match.
const DONE: Thread = !YIELDS;

#[derive(Debug, Default)]
pub(super) struct Threads {
    /// By thread, its next pattern and what is left after that.
    cells: Vec<(PatternId, Thread)>,
    ids: HashMap<(PatternId, Thread), Thread>,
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
    let (mut threads, mut characters) = (Threads::default(), text.chars());
    let mut current = vec![threads.start(pattern)];
    while let Some(closure) = threads.close(patterns, &current, Some(LookSet::empty()), meter)? {
        let Some(character) = characters.next() else {
            let at_end = Some(LookSet::singleton(Look::End));
            let closure = threads.close(patterns, &closure.stopped, at_end, meter)?;
            return Ok(closure.is_some_and(|it| it.has_matched));
        };
        current.clear();
        current.extend(
            closure
                .reading
                .iter()
                .filter_map(|&it| threads.after(patterns, it, &mut Probe::new(character))),
        );
    }
    Ok(false)
}

impl Threads {
    pub(super) fn start(&mut self, pattern: PatternId) -> Thread {
        self.before(pattern, DONE)
    }

    fn before(&mut self, pattern: PatternId, rest: Thread) -> Thread {
        *self.ids.entry((pattern, rest)).or_insert_with(|| {
            self.cells.push((pattern, rest));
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
        let mut pending: Vec<Thread> = threads.iter().rev().copied().collect();
        let (mut reading, mut seen, mut has_matched) = (Vec::new(), HashSet::new(), false);
        let mut stopped = Vec::new();
        while let Some(thread) = pending.pop() {
            let mark = thread & YIELDS;
            has_matched |= thread & !YIELDS == DONE;
            if thread & !YIELDS == DONE || (has_matched && mark != 0) || !seen.insert(thread) {
                continue;
            }
            meter.spend(40)?;
            let (next, rest) = self.cells[(thread & !YIELDS) as usize];
            match patterns.form(next) {
                _ if patterns.class(next).is_some() => reading.push(thread),
                Form::Assertion(look) => match holding {
                    Some(holding) if holding.contains(look) => pending.push(rest | mark),
                    Some(_) => stopped.push(thread),
                    None => return Ok(None),
                },
                form => {
                    let mark =
                        if matches!(form, Form::Ordered | Form::Reluctant) { YIELDS } else { mark };
                    let first = pending.len();
                    for parts in patterns.alternatives(next) {
                        pending.push(
                            parts.iter().rfold(rest, |rest, &it| self.before(it, rest)) | mark,
                        );
                    }
                    pending[first..].reverse();
                }
            }
        }
        Ok(Some(Closure { reading, stopped, has_matched }))
    }

    /// What is left of a reading thread after the character of `probe`.
    pub(super) fn after(
        &self,
        patterns: &Patterns,
        thread: Thread,
        probe: &mut Probe,
    ) -> Option<Thread> {
        let (class, rest) = self.cells[(thread & !YIELDS) as usize];
        patterns.reads(class, probe).then_some(rest | thread & YIELDS)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.cells[..]) + self.ids.allocation_size()
    }
}
