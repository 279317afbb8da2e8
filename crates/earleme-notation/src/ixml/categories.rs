//! Unicode's general categories, by their short names.

use std::ops::RangeInclusive;

use finl_unicode::categories::{CharacterCategories, MinorCategory};

use super::category_table::CATEGORIES;

/// The characters of the category called `name`, if there is one.
pub(super) fn characters(name: &str) -> Option<Vec<RangeInclusive<char>>> {
    let is_included = |minor: &str| match name {
        "LC" => matches!(minor, "Lu" | "Ll" | "Lt"),
        _ => minor.starts_with(name),
    };
    let included = CATEGORIES.iter().filter(|(minor, _)| is_included(minor));
    let ranges: Vec<_> = included.flat_map(|it| it.1).map(|&(first, last)| first..=last).collect();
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
    use std::{collections::BTreeMap, fmt::Write};

    use expect_test::expect_file;
    use finl_unicode::categories::CharacterCategories;

    /// Finding the ranges takes a look at every character, so it is not left to run time.
    /// `UPDATE_EXPECT=1` renews the table.
    #[test]
    fn the_table_is_current() {
        let mut categories: BTreeMap<String, Vec<String>> = BTreeMap::new();
        let characters = Vec::from_iter('\0'..=char::MAX);
        for run in characters.chunk_by(|a, b| a.get_minor_category() == b.get_minor_category()) {
            let [first, last] = [run[0], run[run.len() - 1]].map(char::escape_unicode);
            let ranges =
                categories.entry(format!("{:?}", run[0].get_minor_category())).or_default();
            ranges.push(format!("('{first}', '{last}'),"));
        }
        let mut text = String::from(
            "//! The ranges of each general category. Do not edit this: a test in `categories.rs` writes it.\n\n\
             #[rustfmt::skip]\n\
             pub(super) static CATEGORIES: &[(&str, &[(char, char)])] = &[\n",
        );
        for (name, ranges) in categories {
            writeln!(text, "    ({name:?}, &[").unwrap();
            ranges.chunks(8).for_each(|line| writeln!(text, "        {}", line.join(" ")).unwrap());
            text += "    ]),\n";
        }
        expect_file!["category_table.rs"].assert_eq(&(text + "];\n"));
    }
}
