//! Finds the lexeme that would have fitted, had a discard not taken its text.

use std::ops::Range;

use earleme_lexer::{
    grammar::{LimitError, SymbolId},
    internal::{Lookahead, RootPatternId, SourceState},
    recognizer::internal::{Earleme, RecognizerExt},
    semantics::Offsets,
};

use crate::chart::{Point, TextReader};

/// The gaps that are searched come after one of so many tokens before the error, and begin fewer than
/// so many bytes before it.
pub(crate) const LOOKBACK_TOKENS: usize = 13;
pub(crate) const LOOKBACK_BYTES: usize = 8 << 10;

/// How many characters of each discard are tried as the start of a token.
const CHARACTERS: usize = 200;

/// The most lexemes that are tried, and how far past the error they may reach.
const TRIALS: usize = 6;
const REACH: usize = 4 << 10;

/// A lexeme would have fitted if this many tokens can then be read past the error.
const CONVINCING: usize = 3;

/// A token whose text was discarded.
pub(super) struct Swallowed {
    pub(super) terminal: SymbolId,
    pub(super) discard: RootPatternId,
    pub(super) span: Range<usize>,
}

/// A token within the discarded text since `floor` that would have let reading go on.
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
    let mut trials = 0;
    for earleme in (first..=last).rev() {
        let before = reader.chart.state_at(earleme);
        if before.offset + LOOKBACK_BYTES <= error {
            break;
        }
        let end = if earleme == last { error } else { reader.chart.spans.start(earleme) as usize };
        let expected = reader.chart.recognizer.expected_set_at(earleme);
        for (discard, offset) in discarded_characters(reader, before.offset..end)? {
            let state = SourceState { offset, is_after_gap: offset > before.offset, ..before };
            let cx = &mut reader.chart.recognizer.context();
            let token = reader.source.token_within_discard(cx, state, expected, error + REACH)?;
            let Some(&terminal) = cx.sets.terminals(token.tokens()).first() else { continue };
            if reader.detour(Point { earleme, state }, |reader| gets_past(reader, &token, error))? {
                return Ok(Some(Swallowed { terminal, discard, span: token.span.range() }));
            }
            trials += 1;
            if trials == TRIALS {
                return Ok(None);
            }
        }
    }
    Ok(None)
}

/// The first offsets within `gap`, each with the discard that took it.
fn discarded_characters(
    reader: &mut TextReader<'_, '_>,
    gap: Range<usize>,
) -> Result<Vec<(RootPatternId, usize)>, LimitError> {
    let input = reader.input();
    let mut found = Vec::new();
    let mut start = gap.start;
    while start < gap.end
        && found.len() < CHARACTERS
        && let Some((discard, end)) = reader.any_discard(start)?
    {
        let offsets = (start..end.min(gap.end)).filter(|&at| input.floor_boundary(at) == at);
        found.extend(offsets.take(CHARACTERS).map(|offset| (discard, offset)));
        start = end;
    }
    Ok(found)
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
