//! Stacks of modes. They are interned, so one is a number, and going back to it costs nothing.

use hashbrown::HashMap;

use super::ModeChange;

/// By default, the one with just the first mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ModeStack {
    pub(super) mode: u32,
    /// One more than the index of the stack under the mode, or 0.
    below: u32,
}

#[derive(Debug, Default)]
pub(super) struct ModeStacks {
    covered: Vec<ModeStack>,
    numbers: HashMap<ModeStack, u32>,
}

impl ModeStacks {
    /// Returns `None` if the last mode is popped.
    pub(super) fn changed(
        &mut self,
        stack: ModeStack,
        changes: &[ModeChange],
    ) -> Option<ModeStack> {
        changes.iter().try_fold(stack, |stack, change| match *change {
            ModeChange::Replace(mode) => Some(ModeStack { mode, ..stack }),
            ModeChange::Pop => Some(self.covered[stack.below.checked_sub(1)? as usize]),
            ModeChange::Push(mode) => {
                let below = *self.numbers.entry(stack).or_insert_with(|| {
                    self.covered.push(stack);
                    self.covered.len() as u32
                });
                Some(ModeStack { mode, below })
            }
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.covered[..]) + self.numbers.allocation_size()
    }
}
