//! Matches the root patterns that have back-references, as Perl would.
//!
//! While its groups hold the same text, no choice is made twice at one offset. So each opener costs one
//! pass over what follows.

use earleme_semantics::grammar::{Limit, LimitError};

use super::{
    assertions::holds_at,
    search::{Search, SearchContext},
};
use crate::{
    lexicon::{
        CharClass,
        back_references::{Address, Instruction, Program},
    },
    text::Input,
};

/// The work of one instruction.
const INSTRUCTION_WORK: usize = 3;

/// A slot that has no offset yet.
const UNSET: usize = usize::MAX;

/// What is left to do if the attempt in hand fails.
enum Fallback {
    Try(Address, usize),
    Restore(usize, usize),
}

/// What a program came to.
pub(super) struct Attempt {
    pub(super) end: Option<usize>,
    /// The furthest offset at which it looked at a character.
    pub(super) viable_end: usize,
}

struct Backtracker<'a> {
    program: &'a Program,
    input: Input<'a>,
    start: usize,
    bound: usize,
    slots: Vec<usize>,
    /// By instruction, a bit for each offset at which it has been since the slots last changed.
    visited: Vec<Vec<u64>>,
    fallbacks: Vec<Fallback>,
    viable_end: usize,
}

pub(super) fn run(
    program: &Program,
    search: Search<'_>,
    cx: &mut SearchContext<'_>,
) -> Result<Attempt, LimitError> {
    let mut backtracker = Backtracker {
        program,
        input: search.input,
        start: search.start,
        bound: search.bound.unwrap_or(usize::MAX),
        slots: vec![UNSET; program.slots],
        visited: Vec::new(),
        fallbacks: vec![Fallback::Try(0, search.start)],
        viable_end: search.start,
    };
    let mut end = None;
    while end.is_none()
        && let Some(fallback) = backtracker.fallbacks.pop()
    {
        match fallback {
            Fallback::Try(address, offset) => end = backtracker.attempt(address, offset, cx)?,
            Fallback::Restore(slot, offset) => backtracker.set(slot, offset),
        }
    }
    cx.note_stop(search.input, backtracker.viable_end, true);
    Ok(Attempt { end, viable_end: backtracker.viable_end })
}

impl Backtracker<'_> {
    /// Follows the preferred choices from `address`, and returns the end of the match that they come to.
    fn attempt(
        &mut self,
        mut address: Address,
        mut offset: usize,
        cx: &mut SearchContext<'_>,
    ) -> Result<Option<usize>, LimitError> {
        loop {
            cx.meter.spend(INSTRUCTION_WORK)?;
            address = match self.program.instructions[address as usize] {
                Instruction::Match => return Ok(Some(offset)),
                Instruction::Jump(next) => next,
                Instruction::Class(ref class, next) => {
                    let Some(end) = self.read(offset, |character| class.contains(character)) else {
                        break;
                    };
                    offset = end;
                    next
                }
                Instruction::Assert(look, next) => {
                    self.viable_end = self.viable_end.max(offset);
                    if !holds_at(look, self.input, offset) {
                        break;
                    }
                    next
                }
                Instruction::Split(preferred, other) => {
                    if self.has_visited(address, offset) {
                        break;
                    }
                    self.fallbacks.push(Fallback::Try(other, offset));
                    cx.meter.limits().check(Limit::Memory, 2 * size_of_val(&self.fallbacks[..]))?;
                    preferred
                }
                Instruction::Save(slot, next) => {
                    cx.meter.charge(self.visited.len());
                    self.fallbacks.push(Fallback::Restore(slot, self.slots[slot]));
                    self.set(slot, offset);
                    next
                }
                Instruction::Reference { slot, ignores_case, next } => {
                    let Some(end) = self.read_again(slot, ignores_case, offset, cx) else { break };
                    offset = end;
                    next
                }
            };
        }
        Ok(None)
    }

    fn read(&mut self, offset: usize, accepts: impl Fn(char) -> bool) -> Option<usize> {
        self.viable_end = self.viable_end.max(offset);
        let (character, length) = self.input.char_at(offset).filter(|_| offset < self.bound)?;
        accepts(character).then_some(offset + length)
    }

    /// Reads the text of the group whose first slot is `slot`. One that has not matched fails.
    fn read_again(
        &mut self,
        slot: usize,
        ignores_case: bool,
        mut offset: usize,
        cx: &mut SearchContext<'_>,
    ) -> Option<usize> {
        let (mut source, end) = (self.slots[slot], self.slots[slot + 1]);
        if end == UNSET {
            return None;
        }
        while source < end {
            cx.meter.charge(INSTRUCTION_WORK);
            let (wanted, length) = self.input.char_at(source)?;
            let is_alike =
                |found| ignores_case && CharClass::of(wanted).in_any_case().contains(found);
            offset = self.read(offset, |found| found == wanted || is_alike(found))?;
            source += length;
        }
        Some(offset)
    }

    fn set(&mut self, slot: usize, offset: usize) {
        if std::mem::replace(&mut self.slots[slot], offset) != offset {
            for offsets in &mut self.visited {
                offsets.clear();
            }
        }
    }

    fn has_visited(&mut self, address: Address, offset: usize) -> bool {
        let distance = offset - self.start;
        if self.visited.len() <= address as usize {
            self.visited.resize(address as usize + 1, Vec::new());
        }
        let words = &mut self.visited[address as usize];
        if words.len() <= distance / 64 {
            words.resize(distance / 64 + 1, 0);
        }
        let bit = 1 << (distance % 64);
        let was_set = words[distance / 64] & bit != 0;
        words[distance / 64] |= bit;
        was_set
    }
}
