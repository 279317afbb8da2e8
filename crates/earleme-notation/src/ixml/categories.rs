//! Unicode's general categories, by their short names.

use std::{ops::RangeInclusive, sync::LazyLock};

use finl_unicode::categories::{CharacterCategories, MinorCategory};

/// Where the category can change from one character to the next. The rest of each plane is of one
/// category, and is four fifths of all code points.
const VARIED: [RangeInclusive<char>; 5] = [
    '\0'..='\u{D7FF}',
    '\u{E000}'..='\u{34000}',
    '\u{E0000}'..='\u{E0200}',
    '\u{F0000}'..='\u{F0000}',
    '\u{FFFFE}'..='\u{100000}',
];

/// The noncharacters that end the last plane.
const LAST_RUN: char = '\u{10FFFE}';

/// Every category of which there are characters, by name, with its ranges.
static CATEGORIES: LazyLock<Vec<(String, Vec<RangeInclusive<char>>)>> = LazyLock::new(|| {
    let mut categories: Vec<(MinorCategory, Vec<_>)> = Vec::new();
    let mut add = |run: RangeInclusive<char>| {
        let category = run.start().get_minor_category();
        match categories.iter_mut().find(|it| it.0 == category) {
            Some((_, runs)) => runs.push(run),
            None => categories.push((category, vec![run])),
        }
    };
    let (mut start, mut current) = ('\0', '\0'.get_minor_category());
    VARIED.into_iter().flatten().chain([LAST_RUN]).for_each(|character| {
        if character.get_minor_category() != current {
            add(start..=(start..character).next_back().unwrap_or(start));
            (start, current) = (character, character.get_minor_category());
        }
    });
    add(start..=char::MAX);
    categories.into_iter().map(|(category, runs)| (format!("{category:?}"), runs)).collect()
});

/// The characters of the category called `name`, if there is one.
pub(super) fn characters(name: &str) -> Option<Vec<RangeInclusive<char>>> {
    let is_included = |minor: &str| match name {
        "LC" => matches!(minor, "Lu" | "Ll" | "Lt"),
        _ => minor.starts_with(name),
    };
    let included = CATEGORIES.iter().filter(|(minor, _)| is_included(minor));
    let ranges: Vec<_> = included.flat_map(|(_, ranges)| ranges).cloned().collect();
    // Surrogates are a category, but no characters.
    (!ranges.is_empty() || name == "Cs").then_some(ranges)
}

pub(super) fn can_begin_name(character: char) -> bool {
    character == '_' || character.is_letter()
}

pub(super) fn can_continue_name(character: char) -> bool {
    can_begin_name(character)
        || "-.·‿⁀".contains(character)
        || matches!(character.get_minor_category(), MinorCategory::Nd | MinorCategory::Mn)
}

#[cfg(test)]
mod tests {
    use finl_unicode::categories::CharacterCategories;

    #[test]
    fn every_character_is_in_its_own_category_alone() {
        let mut count = 0;
        for (name, ranges) in super::CATEGORIES.iter() {
            let category = ranges[0].start().get_minor_category();
            assert_eq!(format!("{category:?}"), *name);
            for character in ranges.iter().cloned().flatten() {
                assert_eq!(character.get_minor_category(), category, "{character:?}");
                count += 1;
            }
        }
        assert_eq!(count, ('\0'..=char::MAX).count());
    }
}
