//! What an editor can offer at a cursor, which is at the end of the input.

use earleme_lexer::{
    grammar::{LimitError, SymbolId, Visibility},
    internal::{Found, Lookahead},
    recognizer::{Recognizer, internal::Earleme},
};
use hashbrown::{HashMap, HashSet};

use super::Reader;
use crate::{chart::TextReader, repair};

/// No token that the cursor is in has more bytes than this before it.
const LONGEST_PREFIX: usize = 64 << 10;

/// A terminal that can stand at a cursor.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Offer {
    pub terminal: SymbolId,
    pub start: usize,
    pub parents: Vec<SymbolId>,
}

impl Reader<'_> {
    /// Reads on, repairing errors on the way.
    pub(crate) fn offers(&mut self) -> Result<Vec<Offer>, LimitError> {
        self.check_length()?;
        let scanless = self.scanless().clone();
        let length = self.input.len();
        let mut reader = self.scratch.reader(self.input);
        reader.source = reader.source.with_partial_input(true);
        let mut floor = reader.chart.earleme();
        while reader.offset() < length {
            let lookahead = reader.peek()?;
            if let Some(terminals) = under_cursor(&mut reader, &lookahead)? {
                return Ok(with_parents(&mut reader, terminals));
            }
            if reader.take(&lookahead)? {
                continue;
            }
            let error = reader.point();
            match repair::find_before_cursor(&scanless, &mut reader, floor)? {
                Some(edit) => _ = repair::apply(&mut reader, &edit)?,
                None => {
                    let end = reader.any_token(error.state.offset, None)?.end;
                    reader.source.skip_to(end);
                }
            }
            reader.chart.note_resumption(reader.point().state);
            floor = reader.chart.earleme();
        }
        let terminals = reader.expected_at_cursor()?;
        Ok(with_parents(&mut reader, terminals))
    }
}

/// If the cursor is in the token or discard that begins at `reader`, the terminals that can begin so.
fn under_cursor(
    reader: &mut TextReader<'_, '_>,
    next: &Lookahead,
) -> Result<Option<Vec<SymbolId>>, LimitError> {
    let (input, start) = (reader.input(), reader.offset());
    let length = input.len();
    if next.reach < length && next.found != Found::Nothing || length - start > LONGEST_PREFIX {
        return Ok(None);
    }
    let unfinished = reader.unfinished(start, Some(length))?;
    let text = input.code_points(start..length);
    let is_whole = next.found != Found::Nothing && next.after.offset == length;
    let mut roots = if unfinished.end == length { unfinished.roots } else { Vec::new() };
    let is_inside = match next.found {
        _ if !is_whole => {
            !roots.is_empty() && (next.found == Found::Nothing || !next.span.is_empty())
        }
        // A comment that could go on holds the cursor. Spaces do not.
        Found::Discard(root) => !text.trim().is_empty() && roots.contains(&root),
        _ => text.ends_with(|last: char| last.is_alphanumeric() || last == '_'),
    };
    if !is_inside {
        return Ok(None);
    }
    if is_whole {
        roots.extend(reader.source.roots(next));
    }
    let expected = reader.expected();
    let compiled = reader.source.compiled();
    let mut terminals: Vec<_> =
        roots.into_iter().filter_map(|root| compiled.terminal_of(root)).collect();
    terminals.retain(|terminal| {
        expected.contains(terminal) && !matches!(next.found, Found::Discard(_) if is_whole)
    });
    terminals.sort_unstable();
    terminals.dedup();
    Ok(Some(terminals))
}

fn with_parents(reader: &mut TextReader<'_, '_>, terminals: Vec<SymbolId>) -> Vec<Offer> {
    let (start, earleme) = (reader.offset(), reader.chart.earleme());
    let mut waiters =
        Waiters { recognizer: &mut reader.chart.recognizer, by_earleme: HashMap::new() };
    let offer = |terminal| Offer { terminal, start, parents: waiters.parents(terminal, earleme) };
    terminals.into_iter().map(offer).collect()
}

/// A rule that awaits some symbol: its left side, and where it began.
type Waiter = (SymbolId, Earleme);

struct Waiters<'r> {
    recognizer: &'r mut Recognizer,
    by_earleme: HashMap<Earleme, HashMap<SymbolId, Vec<Waiter>>>,
}

impl Waiters<'_> {
    /// The named symbols of which `symbol` could be a child at `earleme`, through any groups.
    fn parents(&mut self, symbol: SymbolId, earleme: Earleme) -> Vec<SymbolId> {
        let grammar = self.recognizer.grammar().clone();
        let mut parents = Vec::new();
        let mut pending = vec![(symbol, earleme)];
        let mut seen = HashSet::new();
        while let Some((child, earleme)) = pending.pop() {
            for &(lhs, origin) in self.at(earleme).get(&child).into_iter().flatten() {
                if grammar.symbols()[lhs.index()].visibility() == Visibility::Named {
                    parents.push(lhs);
                } else if seen.insert((lhs, origin)) {
                    pending.push((lhs, origin));
                }
            }
        }
        parents.sort_unstable();
        parents.dedup();
        parents
    }

    fn at(&mut self, earleme: Earleme) -> &HashMap<SymbolId, Vec<Waiter>> {
        self.by_earleme.entry(earleme).or_insert_with(|| {
            let mut waiters: HashMap<_, Vec<_>> = HashMap::new();
            for item in self.recognizer.progress(earleme as usize) {
                let rule = &self.recognizer.grammar().rules()[item.rule().index()];
                let awaited = match rule.minimum() {
                    Some(_) => [rule.rhs().first().copied(), rule.separator()],
                    None => [rule.rhs().get(item.dot()).copied(), None],
                };
                for symbol in awaited.into_iter().flatten() {
                    waiters.entry(symbol).or_default().push((rule.lhs(), item.origin() as Earleme));
                }
            }
            waiters
        })
    }
}
