//! Names for the symbols that stand for a piece of a grammar's text.

/// The most bytes of a group's text that are kept as the name of its symbol.
pub(crate) const LONGEST_NAME: usize = 40;

/// A longer literal is shortened too.
pub(crate) const LONGEST_LITERAL: usize = 4 * LONGEST_NAME;

/// The start of `written`, on one line.
pub(crate) fn shortened(written: &str) -> String {
    let start = &written[..written.floor_char_boundary(LONGEST_NAME)];
    let name = Vec::from_iter(start.split_whitespace()).join(" ");
    if start.len() < written.len() { name + "…" } else { name }
}

/// A literal as it was written, unless that is very long or takes several lines.
pub(crate) fn of_literal(written: &str) -> String {
    let is_unwieldy = written.len() > LONGEST_LITERAL || written.contains('\n');
    if is_unwieldy { shortened(written) } else { written.into() }
}
