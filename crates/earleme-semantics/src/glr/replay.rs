//! The way from a GSS back to the stack: what an LR parser would have done, had it known.

use super::{
    automaton::{Automaton, State},
    handles::HandleId,
    stack::{Cell, Extent, Stack, TopToken},
    tables::SPLICED,
};
use crate::labels::LabelId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ReplayStep {
    pub(super) kind: StepKind,
    pub(super) chain: u32,
    pub(super) label: LabelId,
    pub(super) state: State,
    pub(super) is_ambiguous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StepKind {
    /// Gives the next token a cell.
    Push,
    /// Adds the next token to the last cell. The label is the token's.
    Append,
    /// Joins so many cells to the last one.
    Reduce(u32),
    /// Reduces this rule, which has child edits.
    ReduceEditing(HandleId),
}

/// What is known of other readings of what is settled.
#[derive(Debug, Default)]
pub(super) struct Ambiguity {
    pub(super) is_found: bool,
    /// In a stream, where each ambiguous symbol ends that no harvest has passed.
    pub(super) ends: Option<Vec<u32>>,
}

/// Adds `step` before the others, which are last first.
pub(super) fn prepend(steps: &mut Vec<ReplayStep>, step: ReplayStep) {
    match steps.last_mut() {
        Some(next)
            if (step.kind, next.kind, next.label)
                == (StepKind::Push, StepKind::Reduce(1), SPLICED) =>
        {
            (next.kind, next.label) = (StepKind::Append, step.label);
            next.is_ambiguous |= step.is_ambiguous;
        }
        _ => steps.push(step),
    }
}

impl Stack {
    /// Does `replay` with the tokens that `next_span` gives, and puts `top` on them.
    #[inline(never)]
    pub(super) fn settle<const WRITES: bool>(
        &mut self,
        (automaton, ambiguity): (&mut Automaton, &mut Ambiguity),
        steps: &[ReplayStep],
        mut next_span: impl FnMut() -> (u32, u32),
        top: TopToken,
    ) {
        for &ReplayStep { kind, chain, label, state, is_ambiguous } in steps {
            let last = self.cells.len() - 1;
            let (depth, extent) = match (kind, self.cells[last].extent) {
                (StepKind::Push, _) => {
                    let ((start, end), first_record) = (next_span(), self.records.len() as u32);
                    let extent = Extent { start, end, first_record };
                    if WRITES {
                        self.write_leaf(label, extent);
                    }
                    self.cells.push(Cell { state, chain, extent });
                    (last + 1, extent)
                }
                (StepKind::Append, sequence) => {
                    let (start, end) = next_span();
                    if WRITES {
                        self.write_item(label, start, end);
                    }
                    (last, Extent { end, ..sequence })
                }
                (StepKind::Reduce(count), extent) => self.pop(count, last, extent),
                (StepKind::ReduceEditing(rule), extent) => {
                    self.reduce::<WRITES>(automaton, rule, last, extent)
                }
            };
            if let StepKind::Reduce(_) | StepKind::ReduceEditing(_) = kind {
                self.cells.truncate(depth + 1);
                if WRITES {
                    self.write(label, extent);
                }
            }
            self.cells[depth] = Cell { state, chain, extent };
            if is_ambiguous {
                ambiguity.is_found = true;
                ambiguity.ends.iter_mut().for_each(|it| it.push(extent.end));
            }
        }
        self.changed.clear();
        self.top = top;
    }
}
