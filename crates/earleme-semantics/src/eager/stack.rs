//! The settled part of a parse: an LR parser's stack, and the records of all that is on it.

use earleme_bocage::recognizer::internal::SymbolSet;

use super::{
    automaton::{Automaton, FLOOR, State},
    moves::{Moves, NONE},
    phrases::PhraseId,
    table::{Head, Kind, Move, MoveTable},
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
    pub(super) landing: u32,
    pub(super) extent: Extent,
}

/// The last token. What it is part of depends on the next one, so it is not in a cell yet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Top {
    /// Its state is that of the last cell. Its operand is [`FLOOR`] while a stretch is undecided.
    pub(super) head: Head,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// Why the stack alone could not read a token.
#[derive(Clone, Copy, Debug)]
pub(super) enum Snag {
    /// The move of this phrase on so many cells.
    Unknown(usize, PhraseId),
    Fork,
    Rejected,
}

#[derive(Debug, Default)]
pub(super) struct Stack {
    pub(super) cells: Vec<Cell>,
    pub(super) top: Top,
    pub(super) records: Vec<Record>,
    /// The records that were changed for the current token, as they were.
    pub(super) changed: Vec<(u32, Record)>,
    /// Steps that were undone, or that only marked a record again.
    pub(super) waste: usize,
}

impl Stack {
    pub(super) fn restart(&mut self, first_state: State) {
        self.cells.clear();
        self.cells.push(Cell { state: FLOOR, landing: NONE, extent: Extent::default() });
        self.records.clear();
        self.changed.clear();
        let head = Head::new(FLOOR, PhraseId::NOTHING, first_state);
        (self.top, self.waste) = (Top { head, start: 0, end: 0 }, 0);
    }

    /// Makes the reductions before `tokens`, puts the token on top, and says whether a sequence is
    /// under it. No rule is empty, so reductions only read the cells, and a failure leaves them as
    /// they were.
    #[inline(always)]
    pub(super) fn read<const WRITES: bool>(
        &mut self,
        moves: &mut Moves,
        tokens: SymbolSet,
        (start, end): (u32, u32),
    ) -> Result<bool, Snag> {
        let (Moves { table, automaton, .. }, written) = (moves, self.records.len());
        let mut extent =
            Extent { start: self.top.start, end: self.top.end, first_record: written as u32 };
        let found = table.get(self.top.head, tokens);
        if let Some(found) = found.filter(|it| it.kind == Kind::Shift) {
            if WRITES {
                self.write_leaf(found.label, extent);
            }
            return Ok(self.shift(found, extent, (start, end)));
        }
        let mut depth = self.cells.len();
        let mut found = self.sole_move(table, found, (depth, self.top.head), tokens)?;
        if WRITES {
            self.write_leaf(found.label, extent);
        }
        while found.reduces() {
            if WRITES && found.kind == Kind::Arrange {
                self.arrange(automaton, found.head.phrase(), depth, extent);
            }
            (depth, extent) = self.pop(found.head.operand(), depth, extent);
            let head = found.head.on(self.cells[depth - 1].state);
            found = match self.sole_move(table, table.get(head, tokens), (depth, head), tokens) {
                Ok(found) => found,
                Err(snag) => {
                    self.waste += self.cells.len() - depth;
                    self.undo(depth, written);
                    return Err(snag);
                }
            };
            if WRITES {
                self.write(found.label, extent);
            }
        }
        self.cells.truncate(depth);
        self.changed.clear();
        if found.kind == Kind::Shift {
            return Ok(self.shift(found, extent, (start, end)));
        }
        let sequence = &mut self.cells[depth - 1];
        (sequence.landing, sequence.extent.end) = (found.landing, extent.end);
        self.top = Top { head: found.head, start, end };
        Ok(true)
    }

    #[inline(always)]
    fn shift(&mut self, found: &Move, extent: Extent, (start, end): (u32, u32)) -> bool {
        self.cells.push(Cell { state: found.head.state(), landing: found.landing, extent });
        self.top = Top { head: found.head, start, end };
        found.is_in_sequence
    }

    /// The one thing to do with the phrase of `head` on `depth` cells, for which `table` has `found`.
    #[inline(always)]
    pub(super) fn sole_move<'m>(
        &mut self,
        table: &'m MoveTable,
        found: Option<&'m Move>,
        (depth, head): (usize, Head),
        tokens: SymbolSet,
    ) -> Result<&'m Move, Snag> {
        match found {
            Some(found) if !matches!(found.kind, Kind::Fork | Kind::Reject) => Ok(found),
            Some(found) => self.sole_viable(table, found, depth, tokens),
            None => Err(Snag::Unknown(depth, head.phrase())),
        }
    }

    /// The one option of `found` after which the token may yet be shifted. That a rule can be followed
    /// by the token somewhere does not mean that it can be on this stack.
    #[inline(never)]
    fn sole_viable<'m>(
        &mut self,
        table: &'m MoveTable,
        found: &'m Move,
        depth: usize,
        tokens: SymbolSet,
    ) -> Result<&'m Move, Snag> {
        let mut viable = table.options(found).iter().filter(|&option| {
            let (mut next, mut depth) = (Some(option), depth);
            while let Some(reduction) = next.filter(|it| it.reduces()) {
                (depth, self.waste) = (depth - reduction.head.operand() as usize, self.waste + 1);
                next = table.get(reduction.head.on(self.cells[depth - 1].state), tokens);
            }
            next.is_none_or(|it| it.kind != Kind::Reject)
        });
        let first = viable.next().ok_or(Snag::Rejected)?;
        viable.next().map_or(Ok(first), |_| Err(Snag::Fork))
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
        rule: PhraseId,
        depth: usize,
        last: Extent,
    ) -> (usize, Extent) {
        let (kind, count) = automaton.phrases.get(rule).reduction();
        if WRITES && kind == Kind::Arrange {
            self.arrange(automaton, rule, depth, last);
        }
        self.pop(count, depth, last)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.records[..])
    }
}
