//! Takes regular stretches at a lexer's speed, where each character is a token.
//!
//! A token that only adds to a sequence leaves the stack as it was. So a run of like tokens takes one
//! look-up, and is one record.

use earleme_bocage::grammar::internal::SymbolSet;

use super::{
    action_table::{Action, ActionKind, ActionTable},
    ids::END,
    parser::GlrParser,
    precedents::Outcome,
    stack::{Stack, Stall, TopToken},
};
use crate::tree::{LabelId, Span};

/// An input in which most bytes are tokens.
#[derive(Clone, Copy)]
struct ByteTokens<'a> {
    /// By byte. [`END`] stands for any that is not a token by itself.
    terminals: &'a [SymbolSet; 256],
    bytes: &'a [u8],
}

impl ByteTokens<'_> {
    #[inline(always)]
    fn at(self, offset: u32) -> Option<SymbolSet> {
        let byte = *self.bytes.get(offset as usize)?;
        match self.terminals[usize::from(byte)] {
            END => None,
            tokens => Some(tokens),
        }
    }
}

#[inline(always)]
fn byte_at(start: u32) -> Span {
    Span { start, end: start + 1 }
}

impl GlrParser {
    /// Reads `bytes` from `start` on, each as a token of its `terminals`, for as long as nothing is
    /// new. Returns the offset at which it stops.
    #[inline(never)]
    pub fn read_bytes<const WRITES: bool>(
        &mut self,
        terminals: &[SymbolSet; 256],
        bytes: &[u8],
        start: usize,
    ) -> usize {
        let allowed = self.plain_until.saturating_sub(self.tokens_read);
        let input = ByteTokens { terminals, bytes: &bytes[..bytes.len().min(start + allowed)] };
        let mut offset = start as u32;
        while let Some(tokens) = input.at(offset) {
            match self.stack.read::<WRITES>(&mut self.tables, tokens, byte_at(offset)) {
                Ok(true) => self.stack.read_run::<WRITES>(&self.tables.actions, input),
                Ok(false) => {}
                Err(Stall::Fork) => {
                    if !self.follow_precedent::<WRITES>(input, offset) {
                        break;
                    }
                }
                Err(_) => break,
            }
            offset = self.stack.top.span.end;
        }
        self.tokens_read += offset as usize - start;
        offset as usize
    }

    /// Reads a whole undecided stretch from `start` on, if it is known how that comes out.
    #[inline(never)]
    fn follow_precedent<const WRITES: bool>(&mut self, input: ByteTokens<'_>, start: u32) -> bool {
        let GlrParser { precedents, pruning, stack, tables, chooser, tokens_read, .. } = self;
        let is_eager = pruning.begins_eagerly(stack.top.head.state(), *tokens_read);
        precedents.begin(chooser.order, is_eager, stack.top.head.handle());
        let mut offset = start;
        while let Some(tokens) = input.at(offset)
            && let Some(outcome) = precedents.follow(tokens, &stack.cells)
        {
            if let Outcome::Settled { steps, head, later } = outcome {
                // The stretch is the top token, and then each byte from `start` on.
                let mut span = stack.top.span;
                let mut next = start;
                let next_span = move || {
                    next += 1;
                    std::mem::replace(&mut span, byte_at(next - 1))
                };
                let top = TopToken { head, span: byte_at(offset - later) };
                stack.settle::<WRITES>(&mut tables.automaton, steps, next_span, top);
                return true;
            }
            offset += 1;
        }
        false
    }
}

impl Stack {
    /// Reads bytes for as long as they only add to the sequence that is in the last cell.
    #[inline(always)]
    fn read_run<const WRITES: bool>(&mut self, actions: &ActionTable, input: ByteTokens<'_>) {
        debug_assert_eq!(self.top.span, byte_at(self.top.span.start));
        while let Some(tokens) = input.at(self.top.span.end)
            && let Some((label, shift)) = self.appending(actions, tokens)
        {
            let mut items = self.top.span;
            if shift.head.handle() == self.top.head.handle() {
                while input.at(items.end + 1) == Some(tokens) {
                    items.end += 1;
                }
            }
            if WRITES {
                self.write_run(label, items);
            }
            if let Some(sequence) = self.cells.last_mut() {
                sequence.chain = shift.chain;
                sequence.extent.span.end = items.end;
            }
            self.top = TopToken { head: shift.head, span: byte_at(items.end) };
        }
    }

    /// If the top token is an item of the sequence, and `tokens` are then shifted: the item's label,
    /// and the action that shifts.
    #[inline(always)]
    fn appending<'t>(
        &mut self,
        actions: &'t ActionTable,
        tokens: SymbolSet,
    ) -> Option<(LabelId, &'t Action)> {
        let item = actions.get(self.top.head, tokens)?;
        match item.kind {
            ActionKind::Append => Some((item.label, item)),
            // The token could follow the sequence too, though perhaps not on this stack.
            ActionKind::Reduce if item.head.operand() == 1 => {
                let depth = self.cells.len() - 1;
                let head = item.head.on(self.cells[depth - 1].state);
                let found = actions.get(head, tokens);
                let outer = self.sole_action(actions, found, depth, head, tokens).ok()?;
                let stays = outer.kind == ActionKind::Shift
                    && outer.label == LabelId::SPLICED
                    && outer.head.state() == self.top.head.state();
                stays.then_some((item.label, outer))
            }
            _ => None,
        }
    }
}
