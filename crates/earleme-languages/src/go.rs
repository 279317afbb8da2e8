//! `GoParser.g4`, in `golang`.

use std::collections::BTreeSet;

use earleme::{HookContext, Hooks};

use crate::{
    Dialect,
    text::{is_followed_by, last_word},
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    /// The names under which packages have been imported.
    packages: BTreeSet<String>,
    is_past_imports: bool,
}

type Context<'a> = HookContext<'a, State>;

/// Tells a name in a package from a method, and a type from an expression.
pub fn hooks(_: &Dialect) -> Hooks {
    Hooks::builder(State::default())
        .after_token(note_import)
        .ignore("myreset")
        .ignore("addImportSpec")
        .predicate("closingBracket", |cx| matches!(cx.symbol(), "R_PAREN" | "R_CURLY"))
        .predicate("isNotReceive", |cx| !is_followed_by(cx, 0, "RECEIVE"))
        .predicate("isOperand", is_operand)
        .predicate("isConversion", |cx| cx.symbol() != "IDENTIFIER")
        .predicate("isMethodExpr", |cx| match cx.symbol() {
            "IDENTIFIER" => !is_package(cx),
            symbol => symbol == "STAR",
        })
        .predicate("isTypeArgument", takes_type)
        .predicate("isExpressionArgument", |cx| !takes_type(cx))
        .allow_unused()
        .build()
}

/// Imports come before all declarations, so any string up to there is the path of one.
fn note_import(cx: &mut Context<'_>) {
    if cx.state().is_past_imports {
        return;
    }
    match cx.symbol() {
        "FUNC" | "TYPE" | "VAR" | "CONST" => cx.state_mut().is_past_imports = true,
        "INTERPRETED_STRING_LIT" | "RAW_STRING_LIT" => {
            let (before, path) = (cx.before_gap(), cx.text());
            let name = match cx.previous() {
                Some("IDENTIFIER") => last_word(&before),
                _ => path.trim_matches(['"', '`']).rsplit(['/', '.']).next().unwrap_or_default(),
            };
            cx.state_mut().packages.insert(name.into());
        }
        _ => {}
    }
}

fn is_package(cx: &Context<'_>) -> bool {
    cx.state().packages.contains(&*cx.text())
}

/// The grammar has `a.b` be a method expression, unless `a` is known to be no type.
fn is_operand(cx: &Context<'_>) -> bool {
    cx.symbol() != "IDENTIFIER"
        || !is_followed_by(cx, 0, "DOT")
        || cx.text() == "err"
        || is_package(cx)
        || is_followed_by(cx, 1, "L_PAREN")
}

/// Whether the parenthesis before the current token is that of `make` or `new`, and not of a method of that name.
fn takes_type(cx: &Context<'_>) -> bool {
    let before = cx.before_gap();
    let callee = before.strip_suffix('(').unwrap_or(&before).trim_end();
    let name = last_word(callee);
    matches!(name, "make" | "new") && !callee[..callee.len() - name.len()].ends_with('.')
}
