//! The names that symbols and labels stand for.

/// The name that a bare or bracketed symbol stands for.
pub(crate) fn symbol_name(written: &str) -> String {
    match written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
        Some(inside) => inside.split_whitespace().collect::<Vec<_>>().join(" "),
        None => written.into(),
    }
}

/// The name that a bare or quoted label stands for.
pub(super) fn label(written: &str) -> String {
    match written.chars().next() {
        Some(quote @ ('\'' | '"')) => symbol_name(&format!("<{}>", written.trim_matches(quote))),
        _ => symbol_name(written),
    }
}
