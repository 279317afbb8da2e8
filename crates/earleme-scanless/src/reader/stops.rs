//! Reads until there are events to stop for.

use earleme_lexer::{
    grammar::LimitError,
    internal::{Found, Lookahead, TokenSource},
    recognizer::internal::RecognizerExt,
    semantics::Offsets,
};

use crate::{
    EventKind,
    chart::TextReader,
    events::{EventTable, Events},
};

/// Says whether there are events. They are then among those that `events` has delivered.
pub(super) fn read_to_events(
    reader: &mut TextReader<'_, '_>,
    table: &EventTable,
    events: &mut Events,
) -> Result<bool, LimitError> {
    events.delivered.clear();
    let start = reader.offset();
    events.note_start(table, &mut reader.chart.recognizer, start);
    while events.agenda.pending.is_empty() && !reader.source.is_at_end() {
        let lookahead = reader.peek()?;
        let here = (reader.chart.earleme(), reader.offset());
        if lookahead.is_token() && events.agenda.paused_at != Some(here) {
            note_roots(reader, table, events, &lookahead, EventKind::Before);
            if !events.agenda.pending.is_empty() {
                events.agenda.paused_at = Some(here);
                break;
            }
        }
        if !reader.take(&lookahead)? {
            break;
        }
        if let Found::Token(_) = lookahead.found {
            note_roots(reader, table, events, &lookahead, EventKind::After);
            events.note_symbols(table, &mut reader.chart.recognizer, lookahead.after.offset);
        } else {
            note_roots(reader, table, events, &lookahead, EventKind::Discarded);
        }
    }
    if reader.source.is_at_end() {
        let last_end = reader.chart.spans.end(reader.chart.earleme()) as usize;
        events.note_end(table, &mut reader.chart.recognizer, last_end);
    }
    std::mem::swap(&mut events.delivered, &mut events.agenda.pending);
    Ok(!events.delivered.is_empty())
}

/// Notes the events of the discards that match the text of `lookahead`, and of the lexemes that it is
/// read as.
fn note_roots(
    reader: &TextReader<'_, '_>,
    table: &EventTable,
    events: &mut Events,
    lookahead: &Lookahead,
    kind: EventKind,
) {
    let read = reader.chart.recognizer.sets().terminals(lookahead.tokens());
    for &root in reader.source.roots(lookahead) {
        let terminal = reader.source.compiled().terminal_of(root);
        if terminal.is_none_or(|terminal| read.contains(&terminal)) {
            events.note_root(table, root, kind, lookahead.span.range());
        }
    }
}
