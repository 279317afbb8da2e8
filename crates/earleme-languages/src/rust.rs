//! `RustParser.g4`, in `rust`.

use earleme::Hooks;

use crate::{
    Dialect,
    text::{is_at_start, next_char},
};

/// Tells a float from a range or a field, and a shift from two brackets.
pub fn hooks(_: &Dialect) -> Hooks {
    Hooks::builder(())
        .predicate("SOF", is_at_start)
        // In `pair.0.1`, the numbers are fields.
        .predicate("FloatLiteralPossible", |cx| cx.previous() != Some("DOT"))
        .predicate("FloatDotPossible", |cx| {
            !next_char(cx).is_some_and(|next| next == '.' || next == '_' || next.is_alphabetic())
        })
        .predicate("NextLT", |cx| cx.gap().is_empty())
        .predicate("NextGT", |cx| cx.gap().is_empty())
        .allow_unused()
        .build()
}
