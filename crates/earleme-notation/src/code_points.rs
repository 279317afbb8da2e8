//! Ranges of code points as grammars write them, which may take in numbers that no character has.

use std::ops::RangeInclusive;

/// The characters among the numbers from `first` to `last`.
pub(crate) fn characters(first: u32, last: u32) -> Option<RangeInclusive<char>> {
    let first = char::from_u32(first).or((first <= 0xDFFF).then_some('\u{E000}'))?;
    let last = char::from_u32(last).unwrap_or(if last <= 0xDFFF { '\u{D7FF}' } else { char::MAX });
    (first <= last).then_some(first..=last)
}
