//! `PostgreSQLParser.g4`, in `sql/postgresql`. The body of a routine stays a string.

use earleme::{HookContext, Hooks};

use crate::{Dialect, text::next_char};

/// Operators, and strings in dollar quotes.
pub fn hooks(_: &Dialect) -> Hooks {
    let ends_in_letter = |cx: &HookContext<'_, String>| cx.text().ends_with(char::is_alphabetic);
    // The state is the tag of the open string.
    Hooks::builder(String::new())
        .action("PushTag", |cx| *cx.state_mut() = cx.text().into())
        .predicate("IsTag", |cx| cx.text() == **cx.state())
        .action("PopTag", |cx| cx.state_mut().clear())
        // No operator takes in the start of a comment.
        .predicate("CheckLaMinus", |cx| next_char(cx) != Some('-'))
        .predicate("CheckLaStar", |cx| next_char(cx) != Some('*'))
        .action("HandleLessLessGreaterGreater", |cx| match &*cx.text() {
            "<<" => cx.set_symbol("LESS_LESS"),
            ">>" => cx.set_symbol("GREATER_GREATER"),
            _ => {}
        })
        .action("HandleNumericFail", |cx| {
            cx.set_length(cx.text().trim_end_matches('.').len());
            cx.set_symbol("Integral");
        })
        .predicate("CharIsLetter", ends_in_letter)
        .predicate("CheckIfUtf32Letter", ends_in_letter)
        .predicate("IsSemiColon", |cx| next_char(cx) == Some(';'))
        .predicate("OnlyAcceptableOps", |cx| matches!(&*cx.text(), "!" | "!!" | "!=-"))
        .ignore("UnterminatedBlockCommentDebugAssert")
        .ignore("ParseRoutineBody")
        .allow_unused()
        .build()
}
