//! The names that symbols and labels stand for.

use crate::form::Name;

/// The name that a bare or bracketed symbol stands for.
pub(super) fn symbol_name(written: &str) -> Name<'_> {
    match written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
        Some(inside) => single_spaced(inside).into(),
        None => written.into(),
    }
}

/// The name that a bare or quoted label stands for.
pub(super) fn label(written: &str) -> String {
    match written.chars().next() {
        Some(quote @ ('\'' | '"')) => single_spaced(written.trim_matches(quote)),
        _ => symbol_name(written).into_owned(),
    }
}

fn single_spaced(words: &str) -> String {
    Vec::from_iter(words.split_whitespace()).join(" ")
}
