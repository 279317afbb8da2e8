//! Finds the inputs that were probably saved, or given, in another way than the grammar expects.

use earleme::{Diagnostic, Error, Locator, Notation, Severity, Tree};

use crate::session::{Input, Session};

/// Advice for an input that fails at a character whose bytes would have been taken.
pub(crate) fn on_octets(
    session: &Session<'_>,
    input: &Input,
    error: &Error,
) -> Option<&'static str> {
    let text = input.as_text().filter(|_| session.grammar.notation() == Notation::Abnf)?;
    let offset = error.syntax()?.position().offset();
    let character = text[offset..].chars().next().filter(|character| !character.is_ascii())?;
    let bytes = &text.as_bytes()[..offset + character.len_utf8()];
    session.grammar.byte_reader(bytes).complete().ok()?;
    Some("the grammar takes the bytes of this character; if it is over octets, give `--bytes`")
}

/// Warns if the lines of an accepted input end in carriage returns alone, and so a comment that was
/// meant to end with its line has taken the rest of the input.
pub(crate) fn warn_of_lone_returns(session: &Session<'_>, input: &Input, tree: &Tree<'_>) {
    let Some(text) = input.as_text().filter(|text| !text.contains('\n')) else { return };
    if !text.contains('\r') || !text[end_of_last_token(tree)..].trim().contains('\r') {
        return;
    }
    let grammar = session.grammar.keeping_discarded();
    let last_discard =
        |text: &str| Some(grammar.parse_first(text).ok()?.discarded().last()?.span());
    let Some(span) = last_discard(text) else { return };
    let has_later_lines = span.end == text.len() && text[span.clone()].trim().contains('\r');
    // A comment that has its own closer is the same with any line ends.
    if has_later_lines && last_discard(&text.replace('\r', "\n")) != Some(span.clone()) {
        let first_line = span.start..span.start + text[span].find('\r').unwrap_or(0);
        let warning =
            Diagnostic::new(Severity::Warning, "all the input from here on was discarded")
                .with_label(&mut Locator::new(text), first_line, "")
                .with_note(
                    "its lines end in carriage returns alone, and those do not end this discard",
                )
                .with_help(
                    r"convert the line ends, or keep `\r` out of the discard, as in `/#[^\r\n]*/`",
                );
        session.console.report(&input.name, [&warning]);
    }
}

/// Where the last token ends that has any text. The root may reach further, to an empty `EOF`.
fn end_of_last_token(tree: &Tree<'_>) -> usize {
    let mut node = tree.root();
    while let Some(last) = node.children().filter(|child| !child.span().is_empty()).last() {
        node = last;
    }
    node.span().end
}
