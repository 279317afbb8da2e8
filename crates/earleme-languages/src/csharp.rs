//! `CSharpParser.g4`, in `csharp`. Directives are hidden, so all branches of an `#if` are parsed.

use earleme::{HookContext, Hooks};

use crate::Dialect;

/// An interpolated string that is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Interpolated {
    is_verbatim: bool,
    /// That of its hole is among them.
    open_braces: u32,
}

type Context<'a> = HookContext<'a, Vec<Interpolated>>;

/// Interpolated strings, and the operators that are made of two tokens. It does not check that `var`
/// declares only one variable.
pub fn hooks(_: &Dialect) -> Hooks {
    let opened = |is_verbatim| Interpolated { is_verbatim, open_braces: 0 };
    Hooks::builder(Vec::new())
        .action("OnInterpolatedRegularStringStart", move |cx| cx.state_mut().push(opened(false)))
        .action("OnInterpolatedVerbatiumStringStart", move |cx| cx.state_mut().push(opened(true)))
        .action("OnDoubleQuoteInside", |cx| _ = cx.state_mut().pop())
        .predicate("IsRegularCharInside", |cx| !is_verbatim(cx))
        .predicate("IsVerbatiumDoubleQuoteInside", is_verbatim)
        .action("OpenBraceInside", |cx| count_brace(cx, 1))
        .action("OnOpenBrace", |cx| count_brace(cx, 1))
        .action("OnCloseBraceInside", |cx| count_brace(cx, -1))
        .action("OnCloseBrace", close_brace)
        .action("OnColon", begin_format)
        .predicate("IsRightArrow", |cx| cx.before_gap().ends_with("=>"))
        .predicate("IsRightShift", |cx| cx.before_gap().ends_with(">>"))
        .predicate("IsRightShiftAssignment", |cx| cx.before_gap().ends_with(">>="))
        .constant("IsLocalVariableDeclaration", true)
        .allow_unused()
        .build()
}

fn is_verbatim(cx: &Context<'_>) -> bool {
    cx.state().last().is_some_and(|string| string.is_verbatim)
}

fn open_braces(cx: &Context<'_>) -> u32 {
    cx.state().last().map_or(0, |string| string.open_braces)
}

fn count_brace(cx: &mut Context<'_>, change: i32) {
    if !cx.state().is_empty()
        && let Some(string) = cx.state_mut().last_mut()
    {
        string.open_braces = string.open_braces.saturating_add_signed(change);
    }
}

fn close_brace(cx: &mut Context<'_>) {
    if open_braces(cx) == 1 {
        cx.hide();
        cx.pop_mode();
    }
    count_brace(cx, -1);
}

/// A colon in a hole begins its format, unless it is within parentheses or another follows.
fn begin_format(cx: &mut Context<'_>) {
    if open_braces(cx) == 1
        && cx.chars_after().find(|next| matches!(next, '}' | ':' | ')')) == Some('}')
    {
        cx.set_mode("INTERPOLATION_FORMAT");
    }
}
