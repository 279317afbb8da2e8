//! Questions that the hooks of several languages ask.

use earleme::HookContext;

pub(crate) fn is_at_start<S>(cx: &HookContext<'_, S>) -> bool {
    cx.previous().is_none() && cx.gap().is_empty()
}

pub(crate) fn next_char<S>(cx: &HookContext<'_, S>) -> Option<char> {
    cx.chars_after().next()
}

/// Whether the token that is `index` after the current one, from 0, is a `symbol`.
pub(crate) fn is_followed_by<S>(cx: &HookContext<'_, S>, index: usize, symbol: &str) -> bool {
    cx.tokens_after().nth(index).is_some_and(|token| token.symbol() == symbol)
}

/// The name that `text` ends in.
pub(crate) fn last_word(text: &str) -> &str {
    let before =
        text.trim_end_matches(|last: char| last.is_alphanumeric() || last == '_' || last == '$');
    &text[before.len()..]
}
