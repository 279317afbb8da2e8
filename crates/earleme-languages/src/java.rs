//! `JavaParser.g4`, in `java/java`.

use earleme::Hooks;

use crate::{Dialect, text::is_followed_by};

/// Tells the named value of an annotation from an assignment. It does not check that only the last
/// component of a record has `...`.
pub fn hooks(_: &Dialect) -> Hooks {
    Hooks::builder(())
        .predicate("IsNotIdentifierAssign", |cx| !is_followed_by(cx, 0, "ASSIGN"))
        .constant("DoLastRecordComponent", true)
        .allow_unused()
        .build()
}
