//! Ranges of code points as grammars write them, which may take in numbers that no character has.

use std::ops::RangeInclusive;

use earleme_scanless::CharClass;

/// The characters among the numbers from `first` to `last`.
pub(crate) fn characters(first: u32, last: u32) -> Option<RangeInclusive<char>> {
    let first = char::from_u32(first).or((first <= 0xDFFF).then_some('\u{E000}'))?;
    let last = char::from_u32(last).unwrap_or(if last <= 0xDFFF { '\u{D7FF}' } else { char::MAX });
    (first <= last).then_some(first..=last)
}

/// The characters among `points`. As in ANTLR, a range has another case only if both its ends
/// have, and are as far apart in it.
pub(crate) fn class(points: RangeInclusive<u32>, ignores_case: bool) -> CharClass {
    let ends = [*points.start(), *points.end()];
    if ignores_case {
        let lower = ends.map(lowercase);
        let upper = ends.map(uppercase);
        let is_mixed = (lower[0] == ends[0]) != (lower[1] == ends[1]);
        if !is_mixed && lower[1].wrapping_sub(lower[0]) == upper[1].wrapping_sub(upper[0]) {
            return CharClass::new(
                [lower, upper].into_iter().flat_map(|[first, last]| characters(first, last)),
            );
        }
    }
    CharClass::new(characters(ends[0], ends[1]))
}

/// Unicode's simple mapping, which ANTLR uses. Rust has the full one, which begins with it.
fn lowercase(point: u32) -> u32 {
    char::from_u32(point)
        .and_then(|character| character.to_lowercase().next())
        .map_or(point, u32::from)
}

/// Unicode's simple mapping. Where the full one is longer, only Greek letters with an iota have one.
fn uppercase(point: u32) -> u32 {
    match point {
        0x1f80..=0x1f87 | 0x1f90..=0x1f97 | 0x1fa0..=0x1fa7 => point + 8,
        0x1fb3 | 0x1fc3 | 0x1ff3 => point + 9,
        _ => {
            let full =
                char::from_u32(point).map(char::to_uppercase).filter(|upper| upper.len() == 1);
            full.and_then(|mut upper| upper.next()).map_or(point, u32::from)
        }
    }
}
