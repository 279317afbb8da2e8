//! `PhpParser.g4`, in `php`.

use earleme::{HookContext, Hooks};

use crate::{
    Dialect,
    text::{last_word, next_char},
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    /// The mode of what the tag under way encloses, unless that is HTML.
    content: Option<&'static str>,
    /// Whether a `<script language="php">` is open.
    is_in_script: bool,
    /// Whether the code is within a string.
    is_interpolated: bool,
    /// The name that closes the heredoc.
    closer: String,
}

type Context<'a> = HookContext<'a, State>;

/// The tags around code, heredocs, and code within strings.
pub fn hooks(dialect: &Dialect) -> Hooks {
    Hooks::builder(State::default())
        .constant("HasAspTags", dialect.has_asp_tags)
        .predicate("HasPhpScriptTag", |cx| cx.state().is_in_script)
        .predicate("IsNewLineOrStart", |cx| {
            let before = if cx.gap().is_empty() { cx.before_gap() } else { cx.gap() };
            before.is_empty() || before.ends_with(['\r', '\n'])
        })
        .predicate("ShouldPushHereDocMode", |cx| matches!(next_char(cx), Some('\r' | '\n')))
        .predicate("IsCurlyDollar", |cx| next_char(cx) == Some('$'))
        .action("this._scriptTag = true", |cx| cx.state_mut().content = Some("SCRIPT"))
        .action("this._styleTag = true", |cx| cx.state_mut().content = Some("STYLE"))
        .action("PushModeOnHtmlClose", close_tag)
        .action("SetInsideString", |cx| cx.state_mut().is_interpolated = true)
        .action("PopModeOnCurlyBracketClose", |cx| {
            if cx.state().is_interpolated {
                cx.state_mut().is_interpolated = false;
                cx.hide();
                cx.pop_mode();
            }
        })
        .after_token(after_token)
        .allow_unused()
        .build()
}

fn close_tag(cx: &mut Context<'_>) {
    cx.pop_mode();
    if let Some(mode) = cx.state().content {
        cx.state_mut().content = None;
        cx.push_mode(mode);
    }
}

fn after_token(cx: &mut Context<'_>) {
    match cx.symbol() {
        "PHPEnd" => end_code(cx),
        "PHPEndSingleLineComment" => {
            cx.pop_mode();
            end_code(cx);
        }
        "HtmlDoubleQuoteString" if names_php_as_language(cx) => {
            let state = cx.state_mut();
            (state.content, state.is_in_script) = (Some("PHP"), true);
        }
        "StartHereDoc" | "StartNowDoc" => {
            cx.state_mut().closer = cx.text().trim_matches(['<', ' ', '\t', '\'']).into();
        }
        "HereDocText" => end_heredoc(cx),
        _ => {}
    }
}

/// Whether the token is the value in `<script language="php">`.
fn names_php_as_language(cx: &Context<'_>) -> bool {
    cx.state().content == Some("SCRIPT")
        && cx.text() == "php"
        && last_word(cx.before_gap().trim_end_matches(['"', '=', ' '])) == "language"
}

/// A closing tag ends a statement, unless it directly follows the end of one.
fn end_code(cx: &mut Context<'_>) {
    cx.pop_mode();
    let has_ended = matches!(
        cx.previous(),
        Some("SemiColon" | "Colon" | "OpenCurlyBracket" | "CloseCurlyBracket")
    );
    if cx.text().starts_with("</") {
        cx.state_mut().is_in_script = false;
        cx.set_symbol("HtmlScriptClose");
    } else if has_ended && cx.gap().is_empty() {
        cx.hide();
    } else {
        cx.set_symbol("SemiColon");
    }
}

/// The token is a whole line, which may begin with the closer.
fn end_heredoc(cx: &mut Context<'_>) {
    let line = cx.text();
    let Some(rest) = line.trim_start().strip_prefix(&cx.state().closer) else { return };
    if rest.starts_with(|next: char| next.is_alphanumeric() || next == '_') {
        return;
    }
    cx.pop_mode();
    cx.state_mut().closer.clear();
    if rest.trim() == ";" {
        cx.set_symbol("SemiColon");
    } else {
        cx.set_length(line.chars().count() - rest.chars().count());
        cx.hide();
    }
}
