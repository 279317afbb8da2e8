//! The code points that strings and numbers stand for.

use earleme_scanless::CharClass;

use crate::code_points::characters;

/// One class for each character of a quoted string. Only `%s` makes it heed the case of letters.
pub(super) fn of_string(written: &str) -> Vec<CharClass> {
    let (prefix, quoted) = written.split_once('"').unwrap_or_default();
    let classes = quoted.trim_end_matches('"').chars().map(|it| match prefix {
        "%s" | "%S" => CharClass::of(it),
        _ => CharClass::new([it.to_ascii_lowercase(), it.to_ascii_uppercase()].map(|it| it..=it)),
    });
    classes.collect()
}

/// One class for a range such as `%x30-39`, or one for each number of a list such as `%d13.10`.
pub(super) fn of_number(written: &str) -> Result<Vec<CharClass>, &'static str> {
    let radix = match &written[1..2] {
        "b" | "B" => 2,
        "d" | "D" => 10,
        _ => 16,
    };
    // The digits are valid, so only overflow fails; no character has such a number either way.
    let number = |digits| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX);
    let classes = written[2..].split('.').map(|part| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let (first, last) = (number(first), number(last));
        if first <= last {
            Ok(CharClass::new(characters(first, last)))
        } else {
            Err("the range runs backwards")
        }
    });
    classes.collect()
}
