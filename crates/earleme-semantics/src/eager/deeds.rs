//! The way from a graph back to the stack: what an LR parser would have done, had it known.

use super::{
    automaton::{Automaton, State},
    moves::SPLICED,
    phrases::PhraseId,
    stack::{Cell, Extent, Stack, Top},
};
use crate::labels::LabelId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Deed {
    pub(super) act: Act,
    pub(super) landing: u32,
    pub(super) label: LabelId,
    pub(super) state: State,
    pub(super) is_ambiguous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Act {
    /// Gives the next token a cell.
    Push,
    /// Adds the next token to the last cell. The label is the token's.
    Append,
    /// Joins so many cells to the last one.
    Reduce(u32),
    /// Reduces this rule, which has touches.
    Arrange(PhraseId),
}

/// What is known of other readings of what is settled.
#[derive(Debug, Default)]
pub(super) struct Ambiguity {
    pub(super) is_found: bool,
    /// In a stream, where each ambiguous symbol ends that no harvest has passed.
    pub(super) ends: Option<Vec<u32>>,
}

/// Adds `deed` before the others, which are last first.
pub(super) fn prepend(deeds: &mut Vec<Deed>, deed: Deed) {
    match deeds.last_mut() {
        Some(next) if (deed.act, next.act, next.label) == (Act::Push, Act::Reduce(1), SPLICED) => {
            (next.act, next.label) = (Act::Append, deed.label);
            next.is_ambiguous |= deed.is_ambiguous;
        }
        _ => deeds.push(deed),
    }
}

impl Stack {
    /// Does `deeds` with the tokens that `next_span` gives, and puts `top` on them.
    #[inline(never)]
    pub(super) fn settle<const WRITES: bool>(
        &mut self,
        (automaton, ambiguity): (&mut Automaton, &mut Ambiguity),
        deeds: &[Deed],
        mut next_span: impl FnMut() -> (u32, u32),
        top: Top,
    ) {
        for &Deed { act, landing, label, state, is_ambiguous } in deeds {
            let last = self.cells.len() - 1;
            let (depth, extent) = match (act, self.cells[last].extent) {
                (Act::Push, _) => {
                    let ((start, end), first_record) = (next_span(), self.records.len() as u32);
                    let extent = Extent { start, end, first_record };
                    if WRITES {
                        self.write_leaf(label, extent);
                    }
                    self.cells.push(Cell { state, landing, extent });
                    (last + 1, extent)
                }
                (Act::Append, sequence) => {
                    let (start, end) = next_span();
                    if WRITES {
                        self.write_item(label, start, end);
                    }
                    (last, Extent { end, ..sequence })
                }
                (Act::Reduce(count), extent) => self.pop(count, last, extent),
                (Act::Arrange(rule), extent) => {
                    self.reduce::<WRITES>(automaton, rule, last, extent)
                }
            };
            if let Act::Reduce(_) | Act::Arrange(_) = act {
                self.cells.truncate(depth + 1);
                if WRITES {
                    self.write(label, extent);
                }
            }
            self.cells[depth] = Cell { state, landing, extent };
            if is_ambiguous {
                ambiguity.is_found = true;
                ambiguity.ends.iter_mut().for_each(|it| it.push(extent.end));
            }
        }
        self.changed.clear();
        self.top = top;
    }
}
