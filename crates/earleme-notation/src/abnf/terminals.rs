//! The code points that strings and numbers stand for.

use earleme_scanless::CharClass;

use crate::code_points::characters;

/// One class for each character of a string or a number.
pub(super) fn classes(written: &str) -> Result<Vec<CharClass>, &'static str> {
    match written.split_once('"') {
        Some((prefix, quoted)) => Ok(of_string(prefix, quoted.trim_end_matches('"'))),
        None => of_number(written),
    }
}

/// Only the prefix `%s` makes a string heed the case of letters.
fn of_string(prefix: &str, text: &str) -> Vec<CharClass> {
    if prefix.eq_ignore_ascii_case("%s") {
        return text.chars().map(CharClass::of).collect();
    }
    let in_either_case = |character: char| {
        let lower = character.to_ascii_lowercase();
        let upper = character.to_ascii_uppercase();
        CharClass::new([lower..=lower, upper..=upper])
    };
    text.chars().map(in_either_case).collect()
}

/// One class for a range such as `%x30-39`, or one for each number of a list such as `%d13.10`.
fn of_number(written: &str) -> Result<Vec<CharClass>, &'static str> {
    let radix = match &written[1..2] {
        "b" | "B" => 2,
        "d" | "D" => 10,
        _ => 16,
    };
    // The digits are valid, so only overflow fails; no character has such a number either way.
    let number = |digits| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX);
    let classes = written[2..].split('.').map(|part| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let first = number(first);
        let last = number(last);
        if first <= last {
            Ok(CharClass::new(characters(first, last)))
        } else {
            Err("the range runs backwards")
        }
    });
    classes.collect()
}
