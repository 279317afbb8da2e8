//! `CPP14Parser.g4`, in `cpp`.

use earleme::Hooks;

use crate::Dialect;

/// Tells the `= 0` of a pure function from an initializer.
pub fn hooks(_: &Dialect) -> Hooks {
    Hooks::builder(())
        .predicate("IsPureSpecifierAllowed", |cx| cx.previous().is_some_and(ends_signature))
        .allow_unused()
        .build()
}

fn ends_signature(symbol: &str) -> bool {
    matches!(symbol, "RightParen" | "Const" | "Volatile" | "Noexcept" | "And" | "AndAnd")
}
