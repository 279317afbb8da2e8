//! The way from a GSS back to the stack: what an LR parser would have done, had it known.

use super::{
    automaton::Automaton,
    handles::HandleId,
    ids::{ChainId, State},
    stack::{Cell, Extent, Stack, TopToken},
};
use crate::tree::{LabelId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ReplayStep {
    pub(super) kind: StepKind,
    pub(super) chain: ChainId,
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

/// Adds `step` before the others, which are last first. A token that only lengthens a sequence
/// takes one step instead of two.
pub(super) fn prepend(steps: &mut Vec<ReplayStep>, step: ReplayStep) {
    if step.kind == StepKind::Push
        && let Some(next) = steps.last_mut()
        && next.kind == StepKind::Reduce(1)
        && next.label == LabelId::SPLICED
    {
        next.kind = StepKind::Append;
        next.label = step.label;
        next.is_ambiguous |= step.is_ambiguous;
    } else {
        steps.push(step);
    }
}

impl Stack {
    /// Does `steps` with the tokens that `next_span` gives, and puts `top` on them.
    #[inline(never)]
    pub(super) fn settle<const WRITES: bool>(
        &mut self,
        automaton: &mut Automaton,
        steps: &[ReplayStep],
        mut next_span: impl FnMut() -> Span,
        top: TopToken,
    ) {
        for &ReplayStep { kind, chain, label, state, is_ambiguous } in steps {
            let last = self.cells.len() - 1;
            let mut extent = self.cells[last].extent;
            match kind {
                StepKind::Push => {
                    extent = Extent { span: next_span(), first_record: self.records.len() as u32 };
                    if WRITES {
                        self.write_leaf(label, extent.span);
                    }
                    self.cells.push(Cell { state, chain, extent });
                }
                StepKind::Append => {
                    let span = next_span();
                    if WRITES {
                        self.write_item(label, span);
                    }
                    extent.span.end = span.end;
                    self.cells[last] = Cell { state, chain, extent };
                }
                StepKind::Reduce(count) => {
                    let depth;
                    (depth, extent) = self.pop(count, last, extent);
                    self.replace_from::<WRITES>(depth, Cell { state, chain, extent }, label);
                }
                StepKind::ReduceEditing(rule) => {
                    let depth;
                    (depth, extent) = self.reduce::<WRITES>(automaton, rule, last, extent);
                    self.replace_from::<WRITES>(depth, Cell { state, chain, extent }, label);
                }
            }
            if is_ambiguous {
                self.ambiguity.first.get_or_insert(extent.span);
                if let Some(ends) = &mut self.ambiguity.ends {
                    ends.push(extent.span.end);
                }
            }
        }
        self.top = top;
    }

    /// Puts `cell` in the place of those from `depth` on, and writes its node.
    #[inline(always)]
    fn replace_from<const WRITES: bool>(&mut self, depth: usize, cell: Cell, label: LabelId) {
        self.truncate(depth + 1);
        self.cells[depth] = cell;
        if WRITES {
            self.write(label, cell.extent);
        }
    }
}
