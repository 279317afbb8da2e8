//! Stacks of modes. They are interned, so one is a number, and going back to it costs nothing.

use hashbrown::HashMap;

use crate::hooks::ModeChange;

/// By default, the one with just the first mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ModeStack {
    pub(crate) mode: u32,
    /// One more than the index of the stack under the mode, or 0.
    below: u32,
}

#[derive(Debug, Default)]
pub(super) struct ModeStacks {
    /// Those that a mode has been pushed on.
    covered: Vec<ModeStack>,
    numbers: HashMap<ModeStack, u32>,
}

impl ModeStacks {
    /// Returns `None` if the last mode is popped.
    pub(super) fn changed(
        &mut self,
        mut stack: ModeStack,
        changes: &[ModeChange],
    ) -> Option<ModeStack> {
        for &change in changes {
            stack = match change {
                ModeChange::Replace(mode) => ModeStack { mode, ..stack },
                ModeChange::Pop => self.covered[stack.below.checked_sub(1)? as usize],
                ModeChange::Push(mode) => ModeStack { mode, below: self.number_of(stack) },
            };
        }
        Some(stack)
    }

    fn number_of(&mut self, stack: ModeStack) -> u32 {
        *self.numbers.entry(stack).or_insert_with(|| {
            self.covered.push(stack);
            self.covered.len() as u32
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.covered[..]) + self.numbers.allocation_size()
    }
}
