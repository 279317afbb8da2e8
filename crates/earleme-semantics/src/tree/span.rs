//! A range of the input, as the engines store it.

use std::ops::Range;

/// A range of offsets. Unlike a [`Range`] it is `Copy`, and takes eight bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first offset.
    pub start: u32,
    /// The one after the last.
    pub end: u32,
}

impl Span {
    /// The limit on an input's length keeps both offsets within 32 bits.
    #[inline(always)]
    pub fn new(start: usize, end: usize) -> Span {
        debug_assert!(start <= end && u32::try_from(end).is_ok());
        Span { start: start as u32, end: end as u32 }
    }

    /// The same offsets, to index with.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether it covers no input.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Has it count from `bytes` further on. An offset before that becomes zero.
    #[inline]
    pub fn rebase(&mut self, bytes: u32) {
        self.start = self.start.saturating_sub(bytes);
        self.end = self.end.saturating_sub(bytes);
    }
}
