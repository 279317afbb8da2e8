//! Unicode's general categories, by their short names.
//!
//! They are those of the regex crate, like every other class. Invisible XML asks for a later version
//! of Unicode than that crate has, so the characters that have changed since are listed apart.

use std::{ops::RangeInclusive, sync::LazyLock};

use earleme_scanless::CharClass;

use super::category_changes::CHANGES;
use crate::code_points;

const NAMES: [&str; 38] = [
    "C", "Cc", "Cf", "Cn", "Co", "Cs", "L", "LC", "Ll", "Lm", "Lo", "Lt", "Lu", "M", "Mc", "Me",
    "Mn", "N", "Nd", "Nl", "No", "P", "Pc", "Pd", "Pe", "Pf", "Pi", "Po", "Ps", "S", "Sc", "Sk",
    "Sm", "So", "Z", "Zl", "Zp", "Zs",
];

/// The characters of the category called `name`, if there is one.
pub(super) fn characters(name: &str) -> Option<Vec<RangeInclusive<char>>> {
    if !NAMES.contains(&name) {
        return None;
    }
    let mut ranges = without_changes(&as_the_regex_crate_has(name));
    for &(first, last, category) in CHANGES {
        if includes(name, category) {
            ranges.push(first..=last);
        }
    }
    Some(ranges)
}

pub(super) fn can_begin_name(character: char) -> bool {
    static LETTERS: LazyLock<CharClass> = LazyLock::new(|| union(&["L"]));
    character == '_' || LETTERS.contains(character)
}

pub(super) fn can_continue_name(character: char) -> bool {
    static FOLLOWERS: LazyLock<CharClass> = LazyLock::new(|| union(&["Nd", "Mn"]));
    can_begin_name(character) || "-.·‿⁀".contains(character) || FOLLOWERS.contains(character)
}

fn union(names: &[&str]) -> CharClass {
    CharClass::new(names.iter().filter_map(|name| characters(name)).flatten())
}

/// Whether the category called `name` has the characters of `minor`, whose name has two letters.
fn includes(name: &str, minor: &str) -> bool {
    match name {
        "LC" => matches!(minor, "Lu" | "Ll" | "Lt"),
        _ => minor.starts_with(name),
    }
}

fn as_the_regex_crate_has(name: &str) -> CharClass {
    // Surrogates are a category, but no characters.
    if name == "Cs" {
        return CharClass::default();
    }
    CharClass::from_regex(&format!(r"\p{{gc={name}}}")).expect("the name of a category")
}

/// The ranges of `class`, without the characters that have changed.
fn without_changes(class: &CharClass) -> Vec<RangeInclusive<char>> {
    let mut kept = Vec::with_capacity(class.ranges().len() + CHANGES.len());
    let mut changes = CHANGES;
    for range in class.ranges() {
        while let [(_, last, _), later @ ..] = changes
            && last < range.start()
        {
            changes = later;
        }
        let mut next = u32::from(*range.start());
        for &(first, last, _) in changes.iter().take_while(|(first, ..)| first <= range.end()) {
            kept.extend(code_points::characters(next, u32::from(first) - 1));
            next = u32::from(last) + 1;
        }
        kept.extend(code_points::characters(next, u32::from(*range.end())));
    }
    kept
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use expect_test::expect_file;
    use finl_unicode::categories::CharacterCategories;

    use super::{NAMES, as_the_regex_crate_has, includes, union};

    /// Each run of characters that have one category in the latest Unicode, with that category.
    fn runs() -> Vec<(Vec<char>, String)> {
        let characters = Vec::from_iter('\0'..=char::MAX);
        let runs = characters.chunk_by(|a, b| a.get_minor_category() == b.get_minor_category());
        runs.map(|run| (run.to_vec(), format!("{:?}", run[0].get_minor_category()))).collect()
    }

    /// `UPDATE_EXPECT=1` renews the list.
    #[test]
    fn the_list_of_changes_is_current() {
        let older = NAMES.map(as_the_regex_crate_has);
        let mut rows = Vec::new();
        for (run, category) in runs() {
            let class = &older[NAMES.iter().position(|name| *name == category).unwrap()];
            let parts = run.chunk_by(|&a, &b| class.contains(a) == class.contains(b));
            for part in parts.filter(|part| !class.contains(part[0])) {
                let [first, last] = [part[0], part[part.len() - 1]].map(char::escape_unicode);
                rows.push(format!("('{first}', '{last}', {category:?}),"));
            }
        }
        let mut text = String::from(
            "//! The characters whose category has changed since the Unicode of the regex crate, in order.\n\
             //! Do not edit this: a test in `categories.rs` writes it.\n\n\
             #[rustfmt::skip]\n\
             pub(super) static CHANGES: &[(char, char, &str)] = &[\n",
        );
        for line in rows.chunks(3) {
            writeln!(text, "    {}", line.join(" ")).unwrap();
        }
        expect_file!["category_changes.rs"].assert_eq(&(text + "];\n"));
    }

    #[test]
    fn each_category_is_that_of_the_latest_unicode() {
        let runs = runs();
        for name in NAMES {
            let class = union(&[name]);
            let own = runs.iter().filter(|(_, category)| includes(name, category));
            let expected = own.flat_map(|(run, _)| run).copied();
            assert!(class.ranges().iter().cloned().flatten().eq(expected), "{name}");
        }
    }
}
