//! Errors whose cause is in the context of a token: its line, its indentation, a guard or a hook.

use earleme_lexer::{
    Locator,
    grammar::{
        LimitError, SymbolId,
        internal::{GrammarExt, Guard, LayoutToken, SymbolExt},
    },
    internal::{DiagnosticExt, Fault, IndentationFault, TokenSource},
    recognizer::internal::RecognizerExt,
};

use super::{
    describe::{Unexpected, unexpected},
    expected::in_words,
    syntax_error::{MOST_QUOTED, SyntaxError},
};
use crate::{Scanless, chart::TextReader};

/// The error at which `reader` is, if layout or a hook has caused it.
pub(super) fn report(
    scanless: &Scanless,
    reader: &mut TextReader<'_, '_>,
    locator: &mut Locator<'_>,
) -> Result<Option<SyntaxError>, LimitError> {
    if !scanless.compiled.has_context() {
        return Ok(None);
    }
    let start = reader.offset();
    let mut span = start..reader.any_token(start, None)?.end;
    let mut expected = reader.expected();
    let wanted = reader.chart.wanted();
    let fault = reader.source.fault(&mut reader.chart.recognizer.context(), wanted)?;

    let layout_token =
        |symbol: &SymbolId| scanless.grammar().symbols()[symbol.index()].layout_token();
    let state = reader.source.state();
    let next =
        reader.source.peek_unguarded(&mut reader.chart.recognizer.context(), state, wanted)?;
    let next =
        reader.chart.recognizer.sets().terminals(next.tokens()).first().and_then(layout_token);
    let expectation = |reader: &mut TextReader<'_, '_>, expected: &[_]| {
        in_words(scanless, &mut reader.chart.recognizer, expected)
    };
    let message = match (fault, next, reader.source.stray_line_break()) {
        (Some(Fault::Hook(message)), ..) => message,
        (Some(Fault::Indentation(fault)), ..) => in_plain_words(fault).into(),
        _ if span.is_empty() => return Ok(None),
        (_, Some(LayoutToken::Indent), _) => {
            "this line is indented, but no block begins here".into()
        }
        (_, Some(LayoutToken::Dedent), _) => {
            format!(
                "expected {}, found a line that is indented less",
                expectation(reader, &expected)?
            )
        }
        (_, _, Some(line_end)) if expected.is_empty() => {
            span = line_end..line_end;
            expected = reader.chart.recognizer.expected();
            format!("expected {}, found the end of the line", expectation(reader, &expected)?)
        }
        _ => return Ok(None),
    };
    let found = if span.is_empty() {
        "\n".into()
    } else {
        reader.input().excerpt(span.clone(), MOST_QUOTED)
    };
    let found = (span.start < reader.input().len()).then_some(found);
    let mut error =
        unexpected(scanless, reader.chart, locator, Unexpected { span, found, expected })?;
    error.diagnostic = error.diagnostic.with_message(message);
    Ok(Some(error))
}

fn in_plain_words(fault: IndentationFault) -> &'static str {
    match fault {
        IndentationFault::First => "the first line is indented",
        IndentationFault::Mixed => {
            "this line is indented with tabs and spaces in another way than its block"
        }
        IndentationFault::Unaligned => "this line's indentation lines up with no open block",
    }
}

/// Says why the token at the error is not read, if only a guard keeps it out.
pub(super) fn note_on_guard(
    scanless: &Scanless,
    reader: &mut TextReader<'_, '_>,
) -> Result<Option<String>, LimitError> {
    let bnf = &scanless.grammar().inner().bnf;
    if !bnf.has_conditions() {
        return Ok(None);
    }
    let wanted = reader.chart.wanted();
    let state = reader.source.state();
    let cx = &mut reader.chart.recognizer.context();
    let tokens = reader.source.peek_unguarded(cx, state, wanted)?.tokens();
    let mut variants = cx.sets.members(tokens).iter();
    let Some(&token) = variants.find(|&&token| cx.sets.contains(wanted.terminals, token)) else {
        return Ok(None);
    };
    let name = scanless.grammar().name(bnf.source(token));
    Ok(match bnf.condition(bnf.setting(token).meets).clauses().concat()[..] {
        [] => None,
        [Guard::SameLine] => {
            Some(format!("`{name}` would fit here on the same line as the token before it"))
        }
        [Guard::NextLine] => Some(format!("`{name}` would fit here on a new line")),
        _ => Some(format!("`{name}` would fit here, but a predicate of the grammar does not hold")),
    })
}
