//! The settled part of a parse: an LR parser's stack, and the records of all that is on it.

use earleme_bocage::grammar::internal::SymbolSet;

use super::{
    action_table::{Action, ActionKind, ActionTable, Head},
    automaton::{Automaton, FLOOR, State},
    handles::HandleId,
    tables::{NONE, Tables},
};
use crate::records::Record;

/// Where a symbol is in the input, and among the records.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) first_record: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) state: State,
    pub(super) chain: u32,
    pub(super) extent: Extent,
}

/// The last token. What it is part of depends on the next one, so it is not in a cell yet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TopToken {
    /// Its state is that of the last cell. Its operand is [`FLOOR`] while a stretch is undecided.
    pub(super) head: Head,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// Why the stack alone could not read a token.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stall {
    /// The action of this handle on so many cells.
    Unknown(usize, HandleId),
    Fork,
    Rejected,
}

#[derive(Debug, Default)]
pub(super) struct Stack {
    pub(super) cells: Vec<Cell>,
    pub(super) top: TopToken,
    pub(super) records: Vec<Record>,
    /// The records that were changed for the current token, as they were.
    pub(super) changed: Vec<(u32, Record)>,
    /// Steps that were undone, or that only marked a record again.
    pub(super) waste: usize,
}

impl Stack {
    pub(super) fn restart(&mut self, first_state: State) {
        self.cells.clear();
        self.cells.push(Cell { state: FLOOR, chain: NONE, extent: Extent::default() });
        self.records.clear();
        self.changed.clear();
        let head = Head::new(FLOOR, HandleId::NOTHING, first_state);
        (self.top, self.waste) = (TopToken { head, start: 0, end: 0 }, 0);
    }

    /// Makes the reductions before `tokens`, puts the token on top, and says whether a sequence is
    /// under it. No rule is empty, so reductions only read the cells, and a failure leaves them as
    /// they were.
    #[inline(always)]
    pub(super) fn read<const WRITES: bool>(
        &mut self,
        tables: &mut Tables,
        tokens: SymbolSet,
        (start, end): (u32, u32),
    ) -> Result<bool, Stall> {
        let (Tables { table, automaton, .. }, written) = (tables, self.records.len());
        let mut extent =
            Extent { start: self.top.start, end: self.top.end, first_record: written as u32 };
        let found = table.get(self.top.head, tokens);
        if let Some(found) = found.filter(|it| it.kind == ActionKind::Shift) {
            if WRITES {
                self.write_leaf(found.label, extent);
            }
            return Ok(self.shift(found, extent, (start, end)));
        }
        let mut depth = self.cells.len();
        let mut found = self.sole_action(table, found, (depth, self.top.head), tokens)?;
        if WRITES {
            self.write_leaf(found.label, extent);
        }
        while found.reduces() {
            if WRITES && found.kind == ActionKind::ReduceEditing {
                self.edit_children(automaton, found.head.handle(), depth, extent);
            }
            (depth, extent) = self.pop(found.head.operand(), depth, extent);
            let head = found.head.on(self.cells[depth - 1].state);
            found = match self.sole_action(table, table.get(head, tokens), (depth, head), tokens) {
                Ok(found) => found,
                Err(stall) => {
                    self.waste += self.cells.len() - depth;
                    self.undo(depth, written);
                    return Err(stall);
                }
            };
            if WRITES {
                self.write(found.label, extent);
            }
        }
        self.cells.truncate(depth);
        self.changed.clear();
        if found.kind == ActionKind::Shift {
            return Ok(self.shift(found, extent, (start, end)));
        }
        let sequence = &mut self.cells[depth - 1];
        (sequence.chain, sequence.extent.end) = (found.chain, extent.end);
        self.top = TopToken { head: found.head, start, end };
        Ok(true)
    }

    #[inline(always)]
    fn shift(&mut self, found: &Action, extent: Extent, (start, end): (u32, u32)) -> bool {
        self.cells.push(Cell { state: found.head.state(), chain: found.chain, extent });
        self.top = TopToken { head: found.head, start, end };
        found.is_in_sequence
    }

    /// The one thing to do with the handle of `head` on `depth` cells, for which `action_table` has `found`.
    #[inline(always)]
    pub(super) fn sole_action<'m>(
        &mut self,
        table: &'m ActionTable,
        found: Option<&'m Action>,
        (depth, head): (usize, Head),
        tokens: SymbolSet,
    ) -> Result<&'m Action, Stall> {
        match found {
            Some(found) if !matches!(found.kind, ActionKind::Fork | ActionKind::Reject) => {
                Ok(found)
            }
            Some(found) => self.sole_viable(table, found, depth, tokens),
            None => Err(Stall::Unknown(depth, head.handle())),
        }
    }

    /// The one option of `found` after which the token may yet be shifted. That a rule can be followed
    /// by the token somewhere does not mean that it can be on this stack.
    #[inline(never)]
    fn sole_viable<'m>(
        &mut self,
        table: &'m ActionTable,
        found: &'m Action,
        depth: usize,
        tokens: SymbolSet,
    ) -> Result<&'m Action, Stall> {
        let mut viable = table.options(found).iter().filter(|&option| {
            let (mut next, mut depth) = (Some(option), depth);
            while let Some(reduction) = next.filter(|it| it.reduces()) {
                (depth, self.waste) = (depth - reduction.head.operand() as usize, self.waste + 1);
                next = table.get(reduction.head.on(self.cells[depth - 1].state), tokens);
            }
            next.is_none_or(|it| it.kind != ActionKind::Reject)
        });
        let first = viable.next().ok_or(Stall::Rejected)?;
        viable.next().map_or(Ok(first), |_| Err(Stall::Fork))
    }

    /// The depth and the extent after `count` of the cells below `depth` are joined to `last`.
    #[inline(always)]
    pub(super) fn pop(&self, count: u32, depth: usize, last: Extent) -> (usize, Extent) {
        if count == 0 {
            return (depth, last);
        }
        let depth = depth - count as usize;
        (depth, Extent { end: last.end, ..self.cells[depth].extent })
    }

    /// Reduces `rule` over the cells below `depth` and `last`. Returns the depth and extent after it.
    #[inline(always)]
    pub(super) fn reduce<const WRITES: bool>(
        &mut self,
        automaton: &mut Automaton,
        rule: HandleId,
        depth: usize,
        last: Extent,
    ) -> (usize, Extent) {
        let (kind, count) = automaton.handles.get(rule).reduction();
        if WRITES && kind == ActionKind::ReduceEditing {
            self.edit_children(automaton, rule, depth, last);
        }
        self.pop(count, depth, last)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.records[..])
    }
}
