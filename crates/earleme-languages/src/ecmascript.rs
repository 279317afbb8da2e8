//! What JavaScript and TypeScript have in common.

use earleme::{HookContext, Hooks, HooksBuilder};

use crate::{
    Dialect,
    text::{is_at_start, last_word},
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    strictness: Strictness,
    /// For each open template, the braces that are open in its expression.
    pub(crate) templates: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Strictness {
    Sloppy,
    /// Up to the end of a block, within which so many more are open.
    InBlock(u32),
    Throughout,
}

type Context<'a> = HookContext<'a, State>;

pub(crate) fn hooks(dialect: &Dialect) -> HooksBuilder<State> {
    let strictness = if dialect.is_strict { Strictness::Throughout } else { Strictness::Sloppy };
    Hooks::builder(State { strictness, templates: Vec::new() })
        .predicate("IsStartOfFile", is_at_start)
        .predicate("IsRegexPossible", |cx| !cx.previous().is_some_and(ends_operand))
        .predicate("IsStrictMode", |cx| cx.state().strictness != Strictness::Sloppy)
        .predicate("IsInTemplateString", |cx| cx.state().templates.last() == Some(&0))
        .action("ProcessOpenBrace", open_brace)
        .action("ProcessCloseBrace", close_brace)
        .action("ProcessStringLiteral", heed_directive)
        .predicate("lineTerminatorAhead", is_on_new_line)
        .predicate("notLineTerminator", |cx| !is_on_new_line(cx))
        .predicate("closeBrace", |cx| cx.symbol() == "CloseBrace")
        .predicate("n", |cx| cx.text() == cx.argument().trim_matches('"'))
        .predicate("p", |cx| last_word(&cx.before_gap()) == cx.argument().trim_matches('"'))
        .allow_unused()
}

/// After such a token, a slash divides.
fn ends_operand(symbol: &str) -> bool {
    matches!(
        symbol,
        "Identifier" | "This" | "CloseBracket" | "CloseParen" | "PlusPlus" | "MinusMinus"
    ) || symbol.ends_with("Literal")
}

fn is_on_new_line(cx: &Context<'_>) -> bool {
    cx.gap().contains(['\n', '\r', '\u{2028}', '\u{2029}'])
}

// Braces are counted only where that matters, so that most change no state.
fn open_brace(cx: &mut Context<'_>) {
    if let Strictness::InBlock(depth) = cx.state().strictness {
        cx.state_mut().strictness = Strictness::InBlock(depth + 1);
    }
    if !cx.state().templates.is_empty()
        && let Some(depth) = cx.state_mut().templates.last_mut()
    {
        *depth += 1;
    }
}

fn close_brace(cx: &mut Context<'_>) {
    if let Strictness::InBlock(depth) = cx.state().strictness {
        cx.state_mut().strictness =
            depth.checked_sub(1).map_or(Strictness::Sloppy, Strictness::InBlock);
    }
    if !cx.state().templates.is_empty()
        && let Some(depth) = cx.state_mut().templates.last_mut()
    {
        *depth = depth.saturating_sub(1);
    }
}

fn heed_directive(cx: &mut Context<'_>) {
    if cx.state().strictness != Strictness::Sloppy
        || !matches!(&*cx.text(), "'use strict'" | "\"use strict\"")
    {
        return;
    }
    match cx.previous() {
        None | Some("HashBangLine") => cx.state_mut().strictness = Strictness::Throughout,
        Some("OpenBrace") => cx.state_mut().strictness = Strictness::InBlock(0),
        Some(_) => {}
    }
}
