//! Help for the slips that people bring from other notations.

use crate::Notation;

/// Advice on a syntax error that stands between the texts `before` and `after`.
pub(crate) fn on_syntax_error(
    notation: Notation,
    before: &str,
    after: &str,
) -> Option<&'static str> {
    let (last, next) = (before.trim_end().chars().next_back(), after.chars().next()?);
    Some(match (notation, last, next) {
        (Notation::Slif, Some('*' | '+' | '?'), '?') => {
            "lexemes match as much as they can; instead of a lazy quantifier, exclude the closing text, as in `[^>]*`"
        }
        (Notation::Slif, ..) if after.starts_with("''") => {
            "a string cannot be empty; write an empty alternative, or `?`"
        }
        (Notation::Slif, ..) if before.ends_with(r"'\'") => {
            r#"single quotes have no escapes; write "'" for a quote"#
        }
        (Notation::Slif, _, '\'' | '"') => "a string must end on the line where it begins",
        (Notation::Slif, _, '<') => {
            "a name in angle brackets has only letters, digits, underscores and spaces"
        }
        (Notation::Slif, ..) if after.starts_with("=>") => "the word before `=>` is not an adverb",
        (Notation::Abnf, _, '#') => {
            "`#` is the list rule of HTTP; for `1#item`, write `item *(OWS \",\" OWS item)`"
        }
        (Notation::Abnf, _, '|') => "alternatives are separated by `/`",
        (Notation::Abnf, _, ':') => "a rule is defined with `=`",
        (Notation::Abnf, _, '\'') => "strings are in double quotes",
        (Notation::Abnf, ..) if after.starts_with("-%") => {
            "a range has one prefix, as in `%x41-5A`"
        }
        _ => return None,
    })
}
