//! Unicode's general categories, by their short names.

use std::{ops::RangeInclusive, sync::LazyLock};

use finl_unicode::categories::{CharacterCategories, MinorCategory};

/// Long stretches that are each of one category: full blocks of ideographs and syllables, private
/// use, and empty planes. Passing over them saves five sixths of the search for ranges.
const UNIFORM: [RangeInclusive<char>; 8] = [
    '\u{4E00}'..='\u{9FFF}',
    '\u{AC00}'..='\u{D7A3}',
    '\u{E000}'..='\u{F8FF}',
    '\u{20000}'..='\u{2A6DF}',
    '\u{40000}'..='\u{E0000}',
    '\u{E1000}'..='\u{EFFFF}',
    '\u{F0000}'..='\u{FFFFD}',
    '\u{100000}'..='\u{10FFFD}',
];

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
    let mut search = |characters: RangeInclusive<char>| {
        characters.for_each(|character| {
            if character.get_minor_category() != current {
                add(start..=(start..character).next_back().unwrap_or(start));
                (start, current) = (character, character.get_minor_category());
            }
        });
    };
    let mut searched = '\0';
    for stretch in UNIFORM {
        search(searched..=*stretch.start());
        searched = *stretch.end();
    }
    search(searched..=char::MAX);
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
