//! Takes regular stretches at a lexer's speed, where each character is a token.
//!
//! A token that only adds to a sequence leaves the stack as it was. So a run of like tokens takes one
//! look-up, and is one record.

use earleme_bocage::grammar::internal::SymbolSet;

use super::{
    GlrParser,
    action_table::{Action, ActionKind, ActionTable},
    automaton::END,
    precedents::Outcome,
    stack::{Stack, Stall, TopToken},
    tables::SPLICED,
};
use crate::{labels::LabelId, records::Record};

/// The terminals of each byte. [`END`] stands for any that is not a token by itself.
type ByteTokens = [SymbolSet; 256];

#[inline(always)]
fn tokens_at((terminals, bytes): (&ByteTokens, &[u8]), offset: u32) -> Option<SymbolSet> {
    Some(terminals[usize::from(*bytes.get(offset as usize)?)]).filter(|&it| it != END)
}

impl GlrParser {
    /// Reads `bytes` from `start` on, each as a token, for as long as nothing is new. Returns the offset
    /// at which it stops.
    #[inline(never)]
    pub fn read_bytes<const WRITES: bool>(
        &mut self,
        terminals: &ByteTokens,
        bytes: &[u8],
        start: usize,
    ) -> usize {
        let allowed = self.plain_until.saturating_sub(self.tokens_read);
        let (input, mut offset) =
            ((terminals, &bytes[..bytes.len().min(start + allowed)]), start as u32);
        while let Some(tokens) = tokens_at(input, offset) {
            match self.stack.read::<WRITES>(&mut self.tables, tokens, (offset, offset + 1)) {
                Ok(true) => self.stack.read_run::<WRITES>(&self.tables.table, input),
                Ok(false) => {}
                Err(Stall::Fork) if self.follow_precedent::<WRITES>(input, offset).is_some() => {}
                Err(_) => break,
            }
            offset = self.stack.top.end;
        }
        self.tokens_read += offset as usize - start;
        offset as usize
    }

    /// Reads a whole undecided stretch from `start` on, if it is known how that comes out.
    #[inline(never)]
    fn follow_precedent<const WRITES: bool>(
        &mut self,
        input: (&ByteTokens, &[u8]),
        start: u32,
    ) -> Option<()> {
        let GlrParser { precedents, stack, tables, ambiguity, chooser, .. } = self;
        precedents.begin(chooser.order, stack.top.head.handle());
        let mut offset = start;
        loop {
            if let Outcome::Settled(steps, head) =
                precedents.follow(tokens_at(input, offset)?, &stack.cells)?
            {
                let (mut span, mut next) = ((stack.top.start, stack.top.end), start);
                let spans = move || {
                    next += 1;
                    std::mem::replace(&mut span, (next - 1, next))
                };
                let top = TopToken { head, start: offset, end: offset + 1 };
                stack.settle::<WRITES>((&mut tables.automaton, ambiguity), steps, spans, top);
                return Some(());
            }
            offset += 1;
        }
    }
}

impl Stack {
    /// Reads bytes for as long as they only add to the sequence that is in the last cell. The top token
    /// must be one byte.
    #[inline(always)]
    fn read_run<const WRITES: bool>(&mut self, table: &ActionTable, input: (&ByteTokens, &[u8])) {
        while let Some(tokens) = tokens_at(input, self.top.end)
            && let Some((label, shift)) = self.appending(table, tokens)
        {
            let mut end = self.top.end;
            if shift.head.handle() == self.top.head.handle() {
                while tokens_at(input, end + 1) == Some(tokens) {
                    end += 1;
                }
            }
            if WRITES {
                self.write_run(label, self.top.start, end);
            }
            if let Some(sequence) = self.cells.last_mut() {
                (sequence.chain, sequence.extent.end) = (shift.chain, end);
            }
            self.top = TopToken { head: shift.head, start: end, end: end + 1 };
        }
    }

    /// If the top token is an item of the sequence, and `tokens` are then shifted: the item's label,
    /// and the action that shifts.
    #[inline(always)]
    fn appending<'m>(
        &mut self,
        table: &'m ActionTable,
        tokens: SymbolSet,
    ) -> Option<(LabelId, &'m Action)> {
        let (item, state) = (table.get(self.top.head, tokens)?, self.top.head.state());
        match item.kind {
            ActionKind::Append => Some((item.label, item)),
            // The token could follow the sequence too, though perhaps not on this stack.
            ActionKind::Reduce if item.head.operand() == 1 => {
                let depth = self.cells.len() - 1;
                let head = item.head.on(self.cells[depth - 1].state);
                let outer =
                    self.sole_action(table, table.get(head, tokens), (depth, head), tokens).ok()?;
                let stays = (outer.kind, outer.label, outer.head.state())
                    == (ActionKind::Shift, SPLICED, state);
                stays.then_some((item.label, outer))
            }
            _ => None,
        }
    }

    /// Writes a token that is an item of the sequence in the last cell.
    #[inline(always)]
    pub(super) fn write_item(&mut self, label: LabelId, start: u32, end: u32) {
        if start + 1 == end {
            self.write_run(label, start, end);
        } else {
            self.records.push(Record::new(label, false, start, end));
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
