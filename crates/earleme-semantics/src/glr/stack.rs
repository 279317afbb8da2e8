//! The settled part of a parse: an LR parser's stack, and the records of all that is on it.

use earleme_bocage::grammar::internal::SymbolSet;

use super::{
    action_table::{Action, ActionKind, ActionTable, Head},
    automaton::Automaton,
    handles::HandleId,
    history::{History, Moment},
    ids::{ChainId, FLOOR, LONGEST_CHAIN, NONE, State},
    tables::Tables,
};
use crate::tree::{Record, Span};

/// Where a symbol is in the input, and among the records.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub(super) span: Span,
    pub(super) first_record: u32,
}

/// A symbol on the stack, and the state that it has led to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) state: State,
    pub(super) chain: ChainId,
    pub(super) extent: Extent,
}

/// The last token. What it is part of depends on the next one, so it is not in a cell yet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TopToken {
    /// Its state is that of the last cell. Its operand is [`FLOOR`] while a stretch is undecided.
    pub(super) head: Head,
    pub(super) span: Span,
}

/// Why the stack alone could not read a token.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stall {
    /// The action of this handle, on so many cells, has not been learnt.
    Unknown {
        depth: usize,
        handle: HandleId,
    },
    Fork,
    Rejected,
}

/// What is known of other readings of what is settled.
#[derive(Debug, Default)]
pub(super) struct Ambiguity {
    /// The first symbol that was found to have one.
    pub(super) first: Option<Span>,
    /// In a stream, where each ambiguous symbol ends that no harvest has passed.
    pub(super) ends: Option<Vec<u32>>,
}

/// How far the writing of records had come.
#[derive(Clone, Copy, Debug)]
pub(super) struct Written {
    pub(super) count: usize,
    pub(super) moment: Moment,
}

#[derive(Debug, Default)]
pub(super) struct Stack {
    /// The first is [`Cell::FLOOR`]. The second holds nothing, and has the automaton's first state.
    pub(super) cells: Vec<Cell>,
    pub(super) top: TopToken,
    pub(super) records: Vec<Record>,
    pub(super) ambiguity: Ambiguity,
    /// The latest snapshot shares so many cells, which must be saved before they change. The last
    /// cell is never among them.
    pub(super) shared: usize,
    pub(super) old_cells: History<Cell>,
    /// It leaves out the links of first leaves, which [`Self::unwrite`] works out instead.
    pub(super) old_records: History<Record>,
    /// Steps that were undone, or that only marked a record again.
    pub(super) waste: usize,
}

impl Cell {
    pub(super) const FLOOR: Cell = Cell {
        state: FLOOR,
        chain: NONE,
        extent: Extent { span: Span { start: 0, end: 0 }, first_record: 0 },
    };
}

impl Stack {
    pub(super) fn restart(&mut self, first_state: State) {
        self.cells.clear();
        self.cells.push(Cell::FLOOR);
        let head = Head::new(FLOOR, HandleId::NOTHING, first_state);
        self.top = TopToken { head, span: Span::default() };
        self.records.clear();
        self.ambiguity = Ambiguity::default();
        self.shared = 0;
        self.old_cells.forget_all();
        self.old_records.forget_all();
        self.waste = 0;
    }

    #[inline(always)]
    pub(super) fn written(&self) -> Written {
        Written { count: self.records.len(), moment: self.old_records.now() }
    }

    /// That which the top token will have.
    #[inline(always)]
    pub(super) fn top_extent(&self) -> Extent {
        Extent { span: self.top.span, first_record: self.records.len() as u32 }
    }

    /// Makes the reductions before `tokens`, puts the token on top, and says whether a sequence is
    /// under it. No rule is empty, so reductions only read the cells, and a failure leaves them as
    /// they were.
    #[inline(always)]
    pub(super) fn read<const WRITES: bool>(
        &mut self,
        tables: &mut Tables,
        tokens: SymbolSet,
        span: Span,
    ) -> Result<bool, Stall> {
        let Tables { actions, automaton, .. } = tables;
        let mut extent = self.top_extent();
        let found = actions.get(self.top.head, tokens);
        if let Some(action) = found
            && action.kind == ActionKind::Shift
        {
            if WRITES {
                self.write_leaf(action.label, extent.span);
            }
            return Ok(self.shift(action, extent, span));
        }

        let written = self.written();
        let mut depth = self.cells.len();
        let mut action = self.sole_action(actions, found, depth, self.top.head, tokens)?;
        if WRITES {
            self.write_leaf(action.label, extent.span);
        }
        while action.reduces() {
            if WRITES && action.kind == ActionKind::ReduceEditing {
                self.edit_children(automaton, action.head.handle(), depth, extent);
            }
            (depth, extent) = self.pop(action.head.operand(), depth, extent);
            let head = action.head.on(self.cells[depth - 1].state);
            let found = actions.get(head, tokens);
            action = match self.sole_action(actions, found, depth, head, tokens) {
                Ok(action) => action,
                Err(stall) => {
                    self.waste += self.cells.len() - depth;
                    if WRITES {
                        self.unwrite(depth, written);
                    }
                    return Err(stall);
                }
            };
            if WRITES {
                self.write(action.label, extent);
            }
        }

        self.truncate(depth);
        if action.kind == ActionKind::Shift {
            return Ok(self.shift(action, extent, span));
        }
        debug_assert_eq!(action.kind, ActionKind::Append);
        let sequence = &mut self.cells[depth - 1];
        sequence.chain = action.chain;
        sequence.extent.span.end = extent.span.end;
        self.top = TopToken { head: action.head, span };
        Ok(true)
    }

    #[inline(always)]
    fn shift(&mut self, action: &Action, extent: Extent, span: Span) -> bool {
        self.cells.push(Cell { state: action.head.state(), chain: action.chain, extent });
        self.top = TopToken { head: action.head, span };
        action.is_in_sequence
    }

    /// Drops the cells from `depth` on. The last one that is left may be changed afterwards.
    #[inline(always)]
    pub(super) fn truncate(&mut self, depth: usize) {
        if depth <= self.shared {
            self.unshare(depth - 1);
        }
        self.cells.truncate(depth);
    }

    /// Saves the shared cells from `first` on.
    #[cold]
    pub(super) fn unshare(&mut self, first: usize) {
        for index in first..self.shared {
            self.old_cells.save(index as u32, self.cells[index]);
        }
        self.shared = first;
    }

    /// The one thing to do with the handle of `head` on `depth` cells, for which `actions` has `found`.
    #[inline(always)]
    pub(super) fn sole_action<'t>(
        &mut self,
        actions: &'t ActionTable,
        found: Option<&'t Action>,
        depth: usize,
        head: Head,
        tokens: SymbolSet,
    ) -> Result<&'t Action, Stall> {
        let Some(action) = found else {
            return Err(Stall::Unknown { depth, handle: head.handle() });
        };
        match action.kind {
            ActionKind::Fork | ActionKind::Reject => {
                self.sole_viable(actions, action, depth, tokens)
            }
            _ => Ok(action),
        }
    }

    /// The one option of `fork` after which the token may yet be shifted. That a rule can be followed
    /// by the token somewhere does not mean that it can be on this stack.
    #[inline(never)]
    fn sole_viable<'t>(
        &mut self,
        actions: &'t ActionTable,
        fork: &'t Action,
        depth: usize,
        tokens: SymbolSet,
    ) -> Result<&'t Action, Stall> {
        let mut viable = None;
        for option in actions.options(fork) {
            if !self.may_shift_after(actions, option, depth, tokens) {
                continue;
            }
            if viable.is_some() {
                return Err(Stall::Fork);
            }
            viable = Some(option);
        }
        viable.ok_or(Stall::Rejected)
    }

    /// Makes a dry run of the reductions from `action` on, as far as they are known and few.
    #[inline(always)]
    fn may_shift_after<'t>(
        &mut self,
        actions: &'t ActionTable,
        mut action: &'t Action,
        mut depth: usize,
        tokens: SymbolSet,
    ) -> bool {
        for _ in 0..LONGEST_CHAIN {
            if !action.reduces() {
                break;
            }
            self.waste += 1;
            depth -= action.head.operand() as usize;
            match actions.get(action.head.on(self.cells[depth - 1].state), tokens) {
                Some(next) => action = next,
                None => return true,
            }
        }
        action.kind != ActionKind::Reject
    }

    /// The depth and the extent after `count` of the cells below `depth` are joined to `last`.
    #[inline(always)]
    pub(super) fn pop(&self, count: u32, depth: usize, last: Extent) -> (usize, Extent) {
        if count == 0 {
            return (depth, last);
        }
        let depth = depth - count as usize;
        let mut joined = self.cells[depth].extent;
        joined.span.end = last.span.end;
        (depth, joined)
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
        let handle = automaton.handles.get(rule);
        let count = handle.popped();
        if WRITES && handle.has_edits() {
            self.edit_children(automaton, rule, depth, last);
        }
        self.pop(count, depth, last)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.cells[..])
            + size_of_val(&self.records[..])
            + self.old_cells.memory_usage()
            + self.old_records.memory_usage()
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>()
            + self.records.capacity() * size_of::<Record>()
            + self.old_cells.allocation_size()
            + self.old_records.allocation_size()
    }
}
