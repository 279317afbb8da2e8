//! `PythonParser.g4`, in `python/python3_14`. Its lexer has no code, and leaves all to its base class.

use earleme::{HookContext, Hooks};

use crate::{
    Dialect,
    indentation::{Blocks, close_all, indent_to, width_of},
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    blocks: Blocks,
    /// Those of the innermost expression.
    open_brackets: u32,
    /// The parts of formatted strings that are open, each with a mode of its own.
    parts: Vec<Part>,
    /// Whether the next character is the second of a doubled brace.
    is_in_double_brace: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Part {
    /// With the beginning of the names of its modes, such as `SQ1__FSTRING`.
    Text(String),
    /// With the brackets that are open around it.
    Expression(u32),
    Format,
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

type Context<'a> = HookContext<'a, State>;

/// Line breaks, indentation, and formatted and template strings.
pub fn hooks(_: &Dialect) -> Hooks {
    Hooks::builder(State::default()).after_token(after_token).at_end(close_all).build()
}

fn after_token(cx: &mut Context<'_>) {
    if cx.is_hidden() {
        return;
    }
    match cx.state().parts.last() {
        None => {
            lay_out(cx);
            in_expression(cx);
        }
        Some(Part::Expression(_)) => in_expression(cx),
        Some(Part::Text(_) | Part::Format) => in_text(cx),
    }
}

fn lay_out(cx: &mut Context<'_>) {
    let begins_line = matches!(cx.previous(), None | Some("NEWLINE"));
    match cx.symbol() {
        "BOM" => cx.hide(),
        "NEWLINE" if begins_line => cx.hide(),
        // Recovery has invented it.
        _ if cx.text().is_empty() => {}
        _ if begins_line => {
            let gap = cx.gap();
            let line = gap.rsplit(['\n', '\u{feff}']).next().unwrap_or_default();
            indent_to(cx, width_of(line), |cx, symbol| cx.emit_before(symbol, 0));
        }
        _ => {}
    }
}

fn in_expression(cx: &mut Context<'_>) {
    let State { open_brackets, ref parts, .. } = *cx.state();
    let may_end_field = open_brackets == 0 && !parts.is_empty();
    match cx.symbol() {
        "NEWLINE" if open_brackets > 0 || !parts.is_empty() => cx.hide(),
        "LPAR" | "LSQB" | "LBRACE" => cx.state_mut().open_brackets += 1,
        "RBRACE" if may_end_field => leave(cx),
        "RPAR" | "RSQB" | "RBRACE" => {
            cx.state_mut().open_brackets = open_brackets.saturating_sub(1)
        }
        "COLON" | "COLONEQUAL" if may_end_field => begin_format(cx),
        start @ ("FSTRING_START" | "TSTRING_START") => begin_string(cx, start),
        _ => {}
    }
}

fn begin_string(cx: &mut Context<'_>, symbol: &str) {
    let text = cx.text();
    let quote = if text.ends_with('\'') { "SQ" } else { "DQ" };
    let count = if text.ends_with("'''") || text.ends_with(r#"""""#) { 3 } else { 1 };
    let raw = if text.contains(['r', 'R']) { 'R' } else { '_' };
    let stem = format!("{quote}{count}{raw}_{}", symbol.trim_end_matches("_START"));
    cx.push_mode(&format!("{stem}_MODE"));
    cx.state_mut().parts.push(Part::Text(stem));
}

fn begin_format(cx: &mut Context<'_>) {
    if cx.symbol() == "COLONEQUAL" {
        cx.set_symbol("COLON");
        cx.set_length(1);
    }
    let stem = cx.state().parts.iter().rev().find_map(|part| match part {
        Part::Text(stem) => Some(stem.as_str()),
        _ => None,
    });
    let mode = format!("{}_FORMAT_SPECIFICATION_MODE", stem.unwrap_or_default());
    cx.push_mode(&mode);
    cx.state_mut().parts.push(Part::Format);
}

fn in_text(cx: &mut Context<'_>) {
    if cx.state().is_in_double_brace {
        cx.state_mut().is_in_double_brace = false;
        cx.set_length(1);
        return cx.hide();
    }
    let is_in_format = cx.state().parts.last() == Some(&Part::Format);
    match cx.symbol() {
        "LBRACE" => {
            let state = cx.state_mut();
            state.parts.push(Part::Expression(std::mem::take(&mut state.open_brackets)));
            cx.push_mode("DEFAULT_MODE");
        }
        "RBRACE" if is_in_format => {
            leave(cx);
            leave(cx);
        }
        "FSTRING_END" | "TSTRING_END" => leave(cx),
        "FSTRING_MIDDLE" | "TSTRING_MIDDLE" if !is_in_format => {
            // The lexer's rules have had to take in a brace, to see whether the text ends there.
            let text = cx.text();
            let is_doubled = text.ends_with("{{") || text.ends_with("}}");
            if is_doubled || text.ends_with('{') {
                cx.set_length(text.chars().count() - 1);
                cx.state_mut().is_in_double_brace = is_doubled;
            }
        }
        _ => {}
    }
}

fn leave(cx: &mut Context<'_>) {
    let state = cx.state_mut();
    if let Some(Part::Expression(around)) = state.parts.pop() {
        state.open_brackets = around;
    }
    cx.pop_mode();
}
