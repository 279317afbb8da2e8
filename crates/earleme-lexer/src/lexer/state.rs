//! The one state of a lexer.

use super::modes::ModeStack;

/// All that decides what a source finds next, beside its input and what is wanted.
///
/// It is small and `Copy`, so any parser can save one, go back to it, and compare two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SourceState {
    /// Where it goes on: a byte of a text, or the index of a given token.
    pub offset: usize,
    /// Whether text has been discarded since the last token. Text that was skipped is no gap.
    pub is_after_gap: bool,
    /// What it remembers of the earlier input.
    pub memory: Memory,
}

/// What a lexer remembers of the earlier input. Anything that can grow is interned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Memory {
    pub(crate) modes: ModeStack,
    /// Whether an empty input has had its one chance of a token.
    pub(crate) is_past_end: bool,
}

impl SourceState {
    /// The state after a token that ends at `offset` and changes no memory, or after a skip.
    #[inline(always)]
    #[must_use]
    pub fn resumed_at(self, offset: usize) -> SourceState {
        SourceState { offset, is_after_gap: false, ..self }
    }

    /// Has its offset count from `bytes` further on.
    pub fn rebase(&mut self, bytes: usize) {
        self.offset = self.offset.saturating_sub(bytes);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_state_fits_in_three_words() {
        assert!(size_of::<super::SourceState>() <= 24);
    }
}
