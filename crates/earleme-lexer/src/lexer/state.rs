//! The one state of a lexer.

use earleme_semantics::grammar::{SymbolId, internal::IdExt};

use super::{blocks::BlockStack, modes::ModeStack, queues::Queue};
use crate::hooks::StateId;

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

    // The rest stays as it is unless the grammar has layout, guards or hooks.
    /// One more than the terminal of the last token that was not of layout, or 0.
    pub(crate) previous: u32,
    /// The bytes since then, and whether they have a line feed.
    pub(crate) gap: u32,
    pub(crate) has_line_feed: bool,
    pub(crate) line: Line,
    pub(crate) blocks: BlockStack,
    pub(crate) hook_state: StateId,
    pub(crate) queue: Queue,
    /// How many matches in a row the hooks have left with no text.
    pub(crate) idle: u8,
    /// Whether the hook for the end of the input has been called.
    pub(crate) has_ended: bool,
}

/// What layout has made of the gap so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Line {
    #[default]
    Unbroken,
    /// A line break has been discarded, and no newline token read.
    Broken,
    /// A newline token has been read.
    Ended,
    /// So has at least one dedent.
    Dedented,
    /// No more tokens of layout come before the next token.
    Aligned,
}

impl Memory {
    #[inline]
    pub(crate) fn previous(self) -> Option<SymbolId> {
        Some(SymbolId::new(self.previous.checked_sub(1)? as usize))
    }

    #[inline]
    pub(crate) fn after_token(self, terminal: SymbolId) -> Memory {
        let previous = terminal.index() as u32 + 1;
        Memory { previous, gap: 0, has_line_feed: false, line: Line::Unbroken, ..self }
    }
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
    fn a_state_fits_in_six_words() {
        assert!(size_of::<super::SourceState>() <= 48);
    }
}
