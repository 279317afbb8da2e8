//! `LuaParser.g4`, in `lua`.

use earleme::{HookContext, Hooks};

use crate::{
    Dialect,
    text::{is_at_start, is_followed_by},
};

/// Comments, and where a name begins a call.
pub fn hooks(_: &Dialect) -> Hooks {
    Hooks::builder(())
        .action("HandleComment", |cx| cx.set_length("--".len() + length_of_comment(cx)))
        .predicate("IsLine1Col0", is_at_start)
        .predicate("IsFunctionCall", |cx| !is_followed_by(cx, 0, "OP"))
        .allow_unused()
        .build()
}

/// The characters after the `--`: a long bracket if one opens there, and otherwise the rest of the line.
fn length_of_comment(cx: &HookContext<'_, ()>) -> usize {
    let mut rest = cx.chars_after();
    let level = cx.chars_after().skip(1).take_while(|&next| next == '=').count();
    if rest.next() != Some('[') || rest.nth(level) != Some('[') {
        return cx.chars_after().take_while(|&next| next != '\n' && next != '\r').count();
    }
    let mut length = level + 2;
    // The signs since the last `]`, if there has been nothing else.
    let mut signs = None;
    for character in rest {
        length += 1;
        signs = match character {
            ']' if signs == Some(level) => break,
            ']' => Some(0),
            '=' => signs.map(|count| count + 1),
            _ => None,
        };
    }
    length
}
