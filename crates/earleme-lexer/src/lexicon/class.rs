//! Sets of characters.

use std::ops::RangeInclusive;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// A set of characters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharClass {
    /// Sorted, and neither overlapping nor adjacent.
    ranges: Box<[RangeInclusive<char>]>,
}

impl CharClass {
    /// The characters in any of `ranges`.
    pub fn new(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> CharClass {
        let ranges = ranges.into_iter().filter(|range| !range.is_empty());
        let class = CharClass { ranges: ranges.collect() };
        let is_apart = |left: &RangeInclusive<char>, right: &RangeInclusive<char>| {
            u32::from(*left.end()) + 1 < u32::from(*right.start())
        };
        if class.ranges.is_sorted_by(is_apart) {
            return class;
        }
        // The regex crate's classes sort and merge their ranges.
        CharClass::from_unicode(&class.to_unicode())
    }

    /// One character.
    pub fn of(character: char) -> CharClass {
        CharClass { ranges: [character..=character].into() }
    }

    /// The ranges of characters, in order.
    pub fn ranges(&self) -> &[RangeInclusive<char>] {
        &self.ranges
    }

    /// Whether `character` is in the class.
    pub fn contains(&self, character: char) -> bool {
        let at = self.ranges.partition_point(|range| *range.end() < character);
        self.ranges.get(at).is_some_and(|range| *range.start() <= character)
    }

    /// Every character that is not in this class.
    #[must_use]
    pub fn negated(&self) -> CharClass {
        // The regex crate would find a gap between U+D7FF and U+E000, and fill it with those two.
        let mut gaps = Vec::with_capacity(self.ranges.len() + 1);
        let mut next = Some('\0');
        for range in &self.ranges {
            if let Some(first) = next
                && let Some(last) = (first..*range.start()).next_back()
            {
                gaps.push(first..=last);
            }
            next = (*range.end()..=char::MAX).nth(1);
        }
        if let Some(first) = next {
            gaps.push(first..=char::MAX);
        }
        CharClass { ranges: gaps.into() }
    }

    /// These characters in every case, by Unicode's simple case folding.
    #[must_use]
    pub fn in_any_case(&self) -> CharClass {
        let mut class = self.to_unicode();
        class.case_fold_simple();
        CharClass::from_unicode(&class)
    }

    /// The member that reads best in an example.
    pub(crate) fn plainest(&self) -> Option<char> {
        let likable =
            ['a'..='z', '1'..='9', '!'..='~', ' '..=' ', '\n'..='\n'].into_iter().flatten();
        let first = self.ranges.first().map(|range| *range.start());
        likable.chain(first).find(|&character| self.contains(character))
    }

    /// A bit for each ASCII character, set if that is in the class.
    pub(crate) fn ascii(&self) -> u128 {
        let mut bits = 0;
        for range in self.ranges.iter().take_while(|range| range.start().is_ascii()) {
            let from_first = u128::MAX << u32::from(*range.start());
            let up_to_last = u128::MAX >> 127_u32.saturating_sub(u32::from(*range.end()));
            bits |= from_first & up_to_last;
        }
        bits
    }

    pub(crate) fn from_unicode(class: &ClassUnicode) -> CharClass {
        CharClass { ranges: class.iter().map(|range| range.start()..=range.end()).collect() }
    }

    fn to_unicode(&self) -> ClassUnicode {
        let ranges = self.ranges.iter();
        ClassUnicode::new(ranges.map(|range| ClassUnicodeRange::new(*range.start(), *range.end())))
    }
}
