//! The document for an input that is not in the language.

use super::document::{Document, State};
use crate::SyntaxError;

pub(super) fn serialize(error: &SyntaxError, state: State) -> String {
    let mut document = Document::default();
    let at = error.position();
    document.open("failure");
    for (name, number) in [("line", at.line()), ("column", at.column()), ("offset", at.offset())] {
        document.attribute(name, &number.to_string());
    }
    document.leaf("message", error.diagnostic().message());
    if let Some(found) = error.found() {
        document.leaf("found", found);
    }
    for terminal in error.expected() {
        document.leaf("expected", terminal);
    }
    document.close();
    document.finish(state)
}
