//! Finds the lexeme that would have fitted, had a discard or a longer lexeme not taken its text.

use std::ops::Range;

use earleme_lexer::{
    grammar::{LimitError, SymbolId},
    internal::{Lookahead, RootPatternId, SourceState},
    recognizer::internal::{Earleme, RecognizerExt},
    semantics::Offsets,
};

use crate::chart::{Point, TextReader};

/// What is searched comes after one of so many tokens before the error, and begins fewer than so many
/// bytes before it.
pub(crate) const LOOKBACK_TOKENS: usize = 13;
pub(crate) const LOOKBACK_BYTES: usize = 8 << 10;

/// How many characters of each discard are tried as the start of a token.
const CHARACTERS: usize = 200;

/// The most lexemes of each kind that are tried, and how far past the error they may reach.
const TRIALS: usize = 6;
const REACH: usize = 4 << 10;

/// A lexeme would have fitted if this many tokens can then be read past the error.
const CONVINCING: usize = 3;

/// A token whose text was taken.
pub(super) struct Swallowed {
    pub(super) terminal: SymbolId,
    pub(super) by: Taker,
    /// The token if it was discarded, and otherwise the longer one.
    pub(super) span: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Taker {
    Discard(RootPatternId),
    Lexeme(SymbolId),
}

/// A token that was not read, and where it could have been.
struct Suspect {
    at: Point,
    token: Lookahead,
    by: Taker,
}

/// A token since `floor` that would have let reading go on. One that was discarded is preferred.
pub(super) fn swallowed(
    reader: &mut TextReader<'_, '_>,
    floor: Earleme,
) -> Result<Option<Swallowed>, LimitError> {
    // Token rules take the same text whatever would have fitted.
    if reader.source.compiled().has_token_rules() {
        return Ok(None);
    }
    let last = reader.chart.earleme();
    let first = floor.max((last + 1).saturating_sub(LOOKBACK_TOKENS as Earleme));
    let error = reader.offset();
    let mut discarded = Vec::new();
    let mut shorter = Vec::new();
    for earleme in (first..=last).rev() {
        if reader.chart.state_at(earleme).offset + LOOKBACK_BYTES <= error {
            break;
        }
        add_discarded(reader, earleme, &mut discarded)?;
        if earleme < last && shorter.len() < TRIALS {
            shorter.extend(shorter_token(reader, earleme)?);
        }
    }
    for Suspect { at, token, by } in discarded.into_iter().chain(shorter) {
        if reader.detour(at, |reader| gets_past(reader, &token, error))? {
            let terminal = reader.chart.recognizer.sets().terminals(token.tokens())[0];
            let span = match by {
                Taker::Discard(_) => token.span,
                Taker::Lexeme(_) => reader.chart.spans.of_token(at.earleme),
            };
            return Ok(Some(Swallowed { terminal, by, span: span.range() }));
        }
    }
    Ok(None)
}

/// Adds the expected tokens within the gap at `earleme`, until there are enough `suspects`.
///
/// A word within a comment is not among them. A token counts only if nothing but blanks comes before
/// it in its discard, or if it is blank itself, as the line feed that ends a comment is.
fn add_discarded(
    reader: &mut TextReader<'_, '_>,
    earleme: Earleme,
    suspects: &mut Vec<Suspect>,
) -> Result<(), LimitError> {
    let input = reader.input();
    let is_blank = |span: Range<usize>| input.code_points(span).trim().is_empty();
    let before = reader.chart.state_at(earleme);
    let is_last = earleme == reader.chart.earleme();
    let gap_end =
        if is_last { reader.offset() } else { reader.chart.spans.start(earleme) as usize };
    let expected = reader.chart.recognizer.expected_set_at(earleme);
    let bound = reader.offset() + REACH;
    let mut start = before.offset;
    let mut characters = 0;
    while start < gap_end
        && characters < CHARACTERS
        && let Some((discard, end)) = reader.any_discard(start)?
    {
        let offsets = (start..end.min(gap_end)).filter(|&at| input.floor_boundary(at) == at);
        for offset in offsets.take(CHARACTERS) {
            if suspects.len() == TRIALS {
                return Ok(());
            }
            characters += 1;
            let state = SourceState { offset, is_after_gap: offset > before.offset, ..before };
            let cx = &mut reader.chart.recognizer.context();
            let token = reader.source.token_alone(cx, state, expected, bound)?;
            if token.is_token() && (is_blank(start..offset) || is_blank(token.span.range())) {
                let by = Taker::Discard(discard);
                suspects.push(Suspect { at: Point { earleme, state }, token, by });
            }
        }
        start = end;
    }
    Ok(())
}

/// The longest of the other expected tokens that begin where the one at `earleme` does.
fn shorter_token(
    reader: &mut TextReader<'_, '_>,
    earleme: Earleme,
) -> Result<Option<Suspect>, LimitError> {
    let (read, span) = reader.chart.token(earleme);
    if span.range().len() < 2 {
        return Ok(None);
    }
    let before = reader.chart.state_at(earleme);
    let offset = span.start as usize;
    let state = SourceState { offset, is_after_gap: offset > before.offset, ..before };
    let expected = reader.chart.recognizer.expected_set_at(earleme);
    let cx = &mut reader.chart.recognizer.context();
    let others = cx.sets.difference(expected, read);
    let token = reader.source.token_alone(cx, state, others, span.end as usize)?;
    if !token.is_token() || token.span.end >= span.end {
        return Ok(None);
    }
    let by = Taker::Lexeme(cx.sets.terminals(read)[0]);
    Ok(Some(Suspect { at: Point { earleme, state }, token, by }))
}

/// Whether reading goes on well past `error` after `token`.
fn gets_past(
    reader: &mut TextReader<'_, '_>,
    token: &Lookahead,
    error: usize,
) -> Result<bool, LimitError> {
    let mut goes_on = reader.take(token)? && reader.read_to(error + 1)?;
    for _ in 1..CONVINCING {
        goes_on = goes_on && reader.read_token()?;
    }
    Ok(goes_on || reader.is_finished())
}
