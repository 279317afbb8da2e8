//! Takes regular stretches at a lexer's speed, where each character is a token.
//!
//! A token that only adds to a sequence leaves the stack as it was. So a run of like tokens takes one
//! look-up, and is one record.

use earleme_bocage::recognizer::internal::SymbolSet;

use super::{
    automaton::END,
    moves::SPLICED,
    stack::{Stack, Top},
    table::{Kind, Move, MoveTable},
};
use crate::{labels::LabelId, records::Record};

impl Stack {
    /// Reads bytes, each a token of its `terminals`, for as long as they only add to the sequence that
    /// is in the last cell. The top token must be one byte. Returns the offset that it gets to.
    #[inline(always)]
    pub(super) fn read_run<const WRITES: bool>(
        &mut self,
        table: &MoveTable,
        terminals: &[SymbolSet; 256],
        bytes: &[u8],
    ) -> usize {
        let tokens_at = |offset: u32| Some(terminals[usize::from(*bytes.get(offset as usize)?)]);
        while let Some(tokens) = tokens_at(self.top.end).filter(|&it| it != END)
            && let Some((label, shift)) = self.appending(table, tokens)
        {
            let mut end = self.top.end;
            if shift.head.phrase() == self.top.head.phrase() {
                while tokens_at(end + 1) == Some(tokens) {
                    end += 1;
                }
            }
            if WRITES {
                self.write_run(label, self.top.start, end);
            }
            if let Some(sequence) = self.cells.last_mut() {
                (sequence.landing, sequence.extent.end) = (shift.landing, end);
            }
            self.top = Top { head: shift.head, start: end, end: end + 1 };
        }
        self.top.end as usize
    }

    /// If the top token is an item of the sequence, and `tokens` are then shifted: the item's label,
    /// and the move that shifts.
    #[inline(always)]
    fn appending<'m>(
        &mut self,
        table: &'m MoveTable,
        tokens: SymbolSet,
    ) -> Option<(LabelId, &'m Move)> {
        let (item, state) = (table.get(self.top.head, tokens)?, self.top.head.state());
        match item.kind {
            Kind::Append => Some((item.label, item)),
            // The token could follow the sequence too, though perhaps not on this stack.
            Kind::Reduce if item.head.operand() == 1 => {
                let depth = self.cells.len() - 1;
                let head = item.head.on(self.cells[depth - 1].state);
                let outer =
                    self.sole_move(table, table.get(head, tokens), (depth, head), tokens).ok()?;
                let stays =
                    (outer.kind, outer.label, outer.head.state()) == (Kind::Shift, SPLICED, state);
                stays.then_some((item.label, outer))
            }
            _ => None,
        }
    }

    /// Writes an item for each byte from `start` to `end`.
    #[inline(always)]
    fn write_run(&mut self, label: LabelId, start: u32, end: u32) {
        let run = Record::new(label, false, start, end);
        match self.records.last_mut() {
            Some(last)
                if (last.tag & !Record::RUN, last.end) == (run.tag, start)
                    && last.link == 0
                    && (last.has(Record::RUN) || last.start + 1 == start) =>
            {
                (last.tag, last.end) = (run.tag | Record::RUN, end)
            }
            _ if end - start > 1 => self.records.push(Record { tag: run.tag | Record::RUN, ..run }),
            _ => self.records.push(run),
        }
    }
}
