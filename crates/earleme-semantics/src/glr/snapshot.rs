//! Marks the settled part of a parse, to look at it or go back to it later.
//!
//! A snapshot copies nothing. It shares the stack's cells until they are popped, and only then are
//! they saved. So it costs the same at any depth.

use earleme_bocage::grammar::internal::InnerSymbol;

use super::{
    handles::HandleId,
    history::Moment,
    parser::GlrParser,
    stack::{Cell, TopToken, Written},
};
use crate::tree::{Record, Span};

/// The cells that are on every stack, and stand for no symbol.
const EMPTY_CELLS: usize = 2;

/// The settled part of a parse, as it was at some token.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    tokens_read: usize,
    depth: usize,
    top: TopToken,
    cells: Moment,
    written: Written,
    /// It may be a run, which grows in place.
    last_record: Option<Record>,
    first_ambiguity: Option<Span>,
}

impl Snapshot {
    /// How many tokens were settled.
    pub fn tokens_read(&self) -> usize {
        self.tokens_read
    }

    /// About the number of [symbols](GlrParser::symbols_at) that they made.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Follows [`GlrParser::rebase`].
    pub fn rebase(&mut self, bytes: u32) {
        self.top.span.rebase(bytes);
    }
}

impl GlrParser {
    /// How many of the tokens have one reading.
    pub fn tokens_settled(&self) -> usize {
        // The GSS takes over the top token, which was settled.
        self.tokens_read - self.gss.spans.len().saturating_sub(1)
    }

    /// Where the last of those ends.
    pub fn settled_end(&self) -> u32 {
        self.stack.top.span.end
    }

    /// Marks what is settled. What is undecided is left out.
    pub fn snapshot(&mut self) -> Snapshot {
        let snapshot = Snapshot {
            tokens_read: self.tokens_settled(),
            depth: self.stack.cells.len(),
            top: self.stack.top,
            cells: self.stack.old_cells.now(),
            written: self.stack.written(),
            last_record: self.stack.records.last().copied(),
            first_ambiguity: self.stack.ambiguity.first,
        };
        self.share_cells();
        snapshot
    }

    /// Frees what only the snapshots before `earliest` need.
    pub fn forget_before(&mut self, earliest: &Snapshot) {
        self.stack.old_cells.forget_before(earliest.cells);
        self.stack.old_records.forget_before(earliest.written.moment);
    }

    /// The symbols that were settled, with their spans: those on the stack, and the token on top.
    pub fn symbols_at(&self, snapshot: &Snapshot) -> Vec<(InnerSymbol, Span)> {
        let mut cells = self.stack.cells[..snapshot.depth.min(self.stack.cells.len())].to_vec();
        cells.resize(snapshot.depth, Cell::FLOOR);
        self.stack.old_cells.recall(snapshot.cells, &mut cells);

        let mut symbols = Vec::with_capacity(cells.len());
        for cell in cells.iter().skip(EMPTY_CELLS) {
            symbols.push((self.tables.chain(cell.chain).symbol, cell.extent.span));
        }
        let token = snapshot.top.head.handle();
        if token != HandleId::NOTHING {
            symbols.push((self.tables.automaton.handles.get(token).symbol, snapshot.top.span));
        }
        symbols
    }

    /// Goes back to `snapshot`. No later one may be used afterwards, and there must have been no
    /// harvest since.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        let stack = &mut self.stack;
        let changes = stack.old_cells.since(snapshot.cells).iter();
        let lowest = changes.map(|change| change.index as usize).min().unwrap_or(snapshot.depth);
        stack.cells.resize(snapshot.depth, Cell::FLOOR);
        stack.old_cells.revert(snapshot.cells, &mut stack.cells);

        stack.unwrite(lowest, snapshot.written);
        debug_assert_eq!(stack.records.len(), snapshot.written.count);
        if let Some(record) = snapshot.last_record {
            stack.records[snapshot.written.count - 1] = record;
        }
        stack.top = snapshot.top;
        stack.ambiguity.first = snapshot.first_ambiguity;
        self.share_cells();
        self.resume_at(snapshot.tokens_read);
    }

    /// Forgets the tokens that are undecided.
    pub fn drop_undecided(&mut self) {
        self.resume_at(self.tokens_settled());
    }

    /// Goes on from the stack alone, which holds so many tokens.
    fn resume_at(&mut self, tokens_read: usize) {
        self.tokens_read = tokens_read;
        self.gss.clear();
        self.deferral = None;
        self.chooser.clear();
        let head = self.stack.top.head;
        let state = self.tables.automaton.goto_over(head.state(), head.handle());
        self.stack.top.head = head.with_operand(state);
        self.update_plain_until();
    }

    fn share_cells(&mut self) {
        let depth = self.stack.cells.len();
        self.stack.shared = depth;
        // A sequence in the last cell grows in place.
        self.stack.unshare(depth - 1);
    }
}
