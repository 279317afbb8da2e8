//! `Python3Parser.g4`, in `python/python3`.

use earleme::{HookContext, Hooks};

use crate::{
    Dialect,
    indentation::{Blocks, close_all, indent_to, width_of},
    text::{is_at_start, next_char},
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    blocks: Blocks,
    open_brackets: u32,
}

impl AsRef<Blocks> for State {
    fn as_ref(&self) -> &Blocks {
        &self.blocks
    }
}

impl AsMut<Blocks> for State {
    fn as_mut(&mut self) -> &mut Blocks {
        &mut self.blocks
    }
}

/// Line breaks, indentation, and the look-ahead of patterns.
pub fn hooks(_: &Dialect) -> Hooks {
    Hooks::builder(State::default())
        .predicate("atStartOfInput", is_at_start)
        .action("onNewLine", break_line)
        .action("openBrace", |cx| cx.state_mut().open_brackets += 1)
        .action("closeBrace", |cx| {
            let state = cx.state_mut();
            state.open_brackets = state.open_brackets.saturating_sub(1);
        })
        .at_end(close_all)
        .predicate("CannotBePlusMinus", |cx| !matches!(cx.symbol(), "ADD" | "MINUS"))
        .predicate("CannotBeDotLpEq", |cx| !matches!(cx.symbol(), "DOT" | "OPEN_PAREN" | "ASSIGN"))
        .allow_unused()
        .build()
}

/// The token is a line break with the blanks after it.
fn break_line(cx: &mut HookContext<'_, State>) {
    let text = cx.text();
    let next = next_char(cx);
    if text.is_empty() {
        // Recovery has invented it.
        return;
    }
    if cx.state().open_brackets > 0 || matches!(next, Some('\r' | '\n' | '\x0c' | '#')) {
        return cx.hide();
    }
    let width = if next.is_some() { width_of(text.trim_start_matches(['\r', '\n'])) } else { 0 };
    indent_to(cx, width, |cx, symbol| cx.emit_after(symbol));
}
