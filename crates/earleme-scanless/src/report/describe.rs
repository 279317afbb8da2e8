//! What the parser has to say about the place at which it is stuck.

use std::ops::Range;

use earleme_lexer::{
    Diagnostic, Input, Locator, Severity,
    grammar::{Grammar, LimitError, SymbolId, Visibility, internal::GrammarExt},
    internal::LocatorExt,
    recognizer::{Activity, Progress, internal::RecognizerExt},
    semantics::Offsets,
};

use super::{
    expected::in_words,
    syntax_error::{MOST_QUOTED, SyntaxError},
};
use crate::{Scanless, chart::Chart};

/// How many origins are looked at for the rules under way.
const ORIGINS: usize = 16;

/// What stands where a chart cannot go on, and what could have.
pub(crate) struct Unexpected {
    pub(crate) span: Range<usize>,
    /// `None` at the end of the input.
    pub(crate) found: Option<String>,
    pub(crate) expected: Vec<SymbolId>,
}

/// The innermost named symbol that cannot end at an error.
struct Construct {
    symbol: SymbolId,
    start: usize,
}

pub(crate) fn unexpected(
    scanless: &Scanless,
    chart: &mut Chart,
    locator: &mut Locator<'_>,
    Unexpected { span, found, expected }: Unexpected,
) -> Result<SyntaxError, LimitError> {
    let grammar = scanless.grammar();
    let wanted = in_words(scanless, &mut chart.recognizer, &expected)?;
    let message = match &found {
        Some(text) => format!("expected {wanted}, found `{text}`"),
        None => format!("expected {wanted}, found the end of the input"),
    };
    let mut diagnostic =
        Diagnostic::new(Severity::Error, message).with_label(locator, span.clone(), "");

    let progress = chart.recognizer.innermost_progress(ORIGINS);
    let mut began = None;
    // A stream has forgotten where a construct began, if that is at the start of what is left.
    if let Some(Construct { symbol, start }) = construct(grammar, chart, &progress)
        && (start > 0 || locator.base() == 0)
    {
        // A summary of the earlier input does not say where the first token ends.
        let end = end_of_word(locator.input(), start).min(span.start.max(start));
        let name = grammar.name(symbol);
        diagnostic = diagnostic.with_label(locator, start..end, format!("`{name}` began here"));
        began = Some((name.into(), locator.locate(start)));
    }

    let mut involved = symbols_under_way(grammar, chart, &progress);
    involved.extend(&expected);
    Ok(SyntaxError {
        position: locator.locate(span.start),
        found,
        expected: grammar.distinct_names(expected).into_iter().map(String::from).collect(),
        construct: began,
        repair: None,
        diagnostic,
        involved,
    })
}

/// The left sides of the innermost rules under way, and the symbols that may begin here.
fn symbols_under_way(grammar: &Grammar, chart: &mut Chart, progress: &[Progress]) -> Vec<SymbolId> {
    let mut symbols = chart.recognizer.active_symbols(Activity::Predicted);
    symbols.extend(progress.iter().map(|item| grammar.rules()[item.rule().index()].lhs()));
    if chart.earleme() == 0 {
        symbols.push(grammar.start());
    }
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}

fn construct(grammar: &Grammar, chart: &Chart, progress: &[Progress]) -> Option<Construct> {
    for open in progress.iter().rev() {
        let rule = &grammar.rules()[open.rule().index()];
        let is_named = grammar.symbols()[rule.lhs().index()].visibility() == Visibility::Named;
        // A sequence says less than what it stands in, such as a pair of brackets.
        let is_sequence = rule.minimum().is_some();
        // Where something is complete, the rules that merely could extend it are not being read.
        let could_end =
            progress.iter().any(|other| other.is_complete() && other.origin() == open.origin());
        if is_named && !is_sequence && !could_end {
            let start = chart.spans.start(open.origin() as u32) as usize;
            return Some(Construct { symbol: rule.lhs(), start });
        }
    }
    None
}

/// The end of the letters and digits at `start`, which a person takes for one thing, or else of the
/// one character there.
pub(super) fn end_of_word(input: Input<'_>, start: usize) -> usize {
    let mut end = start;
    for _ in 1..MOST_QUOTED {
        match input.char_at(end) {
            Some((character, length)) if character.is_alphanumeric() => end += length,
            Some((_, length)) if end == start => return start + length,
            _ => break,
        }
    }
    end
}
