//! The settled part of a parse: an LR parser's stack, and the records of all that is on it.

use earleme_bocage::{grammar::internal::FieldId, recognizer::internal::SymbolSet};

use super::{
    automaton::{Automaton, FLOOR, State},
    moves::{Kind, Landing, Move, MoveTable, Moves, NONE, SPLICED},
    phrases::{PhraseId, Touch},
    postorder::MISPLACED,
};
use crate::{labels::LabelId, tree::Record};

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
    pub(super) phrase: PhraseId,
    pub(super) state: State,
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
    /// In postorder.
    pub(super) records: Vec<Record>,
    /// The records that were marked for the current token, with the tags that they had.
    pub(super) marked: Vec<(u32, u32)>,
    /// Steps that were undone, or that only marked a record again.
    pub(super) waste: usize,
}

impl Stack {
    pub(super) fn restart(&mut self, first_state: State) {
        self.cells.clear();
        self.cells.push(Cell { state: FLOOR, landing: NONE, extent: Extent::default() });
        self.records.clear();
        self.marked.clear();
        (self.top, self.waste) = (Top { state: first_state, ..Top::default() }, 0);
    }

    /// Makes the reductions before `tokens`, puts the token on top, and says whether the last one was
    /// added to a sequence by itself. No rule is empty, so
    /// reductions only read the cells, and a failure leaves them as they were.
    #[inline(always)]
    pub(super) fn read<const WRITES: bool>(
        &mut self,
        moves: &mut Moves,
        tokens: SymbolSet,
        (start, end): (u32, u32),
    ) -> Result<bool, Snag> {
        let (mut depth, written, mut phrase) =
            (self.cells.len(), self.records.len(), self.top.phrase);
        let mut extent =
            Extent { start: self.top.start, end: self.top.end, first_record: written as u32 };
        let snag = loop {
            let below = self.cells[depth - 1].state;
            let Some(mut found) = moves.table.get(below, phrase, tokens) else {
                break Snag::Unknown(depth, phrase);
            };
            if matches!(found.kind, Kind::Fork | Kind::Reject) {
                match self.sole_viable((&moves.table, &moves.landings), found, depth, tokens) {
                    Ok(option) => found = option,
                    Err(snag) => break snag,
                }
            }
            if WRITES {
                self.write(found.label, extent);
            }
            phrase = found.next;
            if !matches!(found.kind, Kind::Shift | Kind::Append) {
                if WRITES && found.kind == Kind::Arrange {
                    self.arrange(&mut moves.automaton, phrase, depth, extent);
                }
                if found.operand > 0 {
                    depth -= found.operand as usize;
                    extent = Extent { end: extent.end, ..self.cells[depth].extent };
                }
                continue;
            }
            self.cells.truncate(depth);
            if found.kind == Kind::Shift {
                self.cells.push(Cell { state: found.state, landing: found.landing, extent });
            } else {
                let sequence = &mut self.cells[depth - 1];
                (sequence.landing, sequence.extent.end) = (found.state, extent.end);
            }
            self.top = Top { phrase, state: found.operand, start, end };
            if WRITES {
                self.marked.clear();
            }
            return Ok(found.kind == Kind::Append && extent.start + 1 == start);
        };
        self.waste += self.cells.len() - depth;
        self.undo(written);
        Err(snag)
    }

    /// The one option of `found` after which the token may yet be shifted. That a rule can be followed
    /// by the token somewhere does not mean that it can be on this stack.
    #[inline(never)]
    fn sole_viable<'m>(
        &mut self,
        (table, landings): (&'m MoveTable, &[Landing]),
        found: &Move,
        depth: usize,
        tokens: SymbolSet,
    ) -> Result<&'m Move, Snag> {
        let mut viable = table.options(landings, found).iter().filter(|&option| {
            let (mut next, mut depth) = (Some(option), depth);
            while let Some(reduction) =
                next.filter(|it| matches!(it.kind, Kind::Reduce | Kind::Arrange))
            {
                (depth, self.waste) = (depth - reduction.operand as usize, self.waste + 1);
                next = table.get(self.cells[depth - 1].state, reduction.next, tokens);
            }
            next.is_none_or(|it| it.kind != Kind::Reject)
        });
        let first = viable.next().ok_or(Snag::Rejected)?;
        viable.next().map_or(Ok(first), |_| Err(Snag::Fork))
    }

    /// Reads bytes, each a token of its `terminals`, for as long as they only add to one sequence.
    /// Returns the offset that it gets to from that of the top token's end.
    #[inline(never)]
    pub(super) fn read_run<const WRITES: bool>(
        &mut self,
        table: &MoveTable,
        terminals: &[SymbolSet; 256],
        bytes: &[u8],
    ) -> usize {
        let (Some(sequence), mut top) = (self.cells.last_mut(), self.top) else { return 0 };
        for &byte in &bytes[top.end as usize..] {
            let found = table.get(sequence.state, top.phrase, terminals[usize::from(byte)]);
            let Some(found) = found.filter(|it| it.kind == Kind::Append) else { break };
            if WRITES {
                self.records.push(Record::new(found.label, false, top.start, top.end));
            }
            (sequence.landing, sequence.extent.end) = (found.state, top.end);
            top =
                Top { phrase: found.next, state: found.operand, start: top.end, end: top.end + 1 };
        }
        self.top = top;
        top.end as usize
    }

    /// Writes the node of what lies over `extent`, if that has one.
    #[inline(always)]
    pub(super) fn write(&mut self, label: LabelId, Extent { start, end, first_record }: Extent) {
        if label != SPLICED {
            let descendants = self.records.len() as u32 - first_record;
            self.records.push(Record { descendants, ..Record::new(label, false, start, end) });
        }
    }

    /// Goes back to when there were `written` records.
    pub(super) fn undo(&mut self, written: usize) {
        while let Some((index, tag)) = self.marked.pop() {
            self.records[index as usize].tag = tag;
        }
        self.records.truncate(written);
    }

    /// Applies the touches of `rule`. Its last child is over `last`, and the others end at `depth`.
    #[inline(never)]
    pub(super) fn arrange(
        &mut self,
        automaton: &mut Automaton,
        rule: PhraseId,
        depth: usize,
        last: Extent,
    ) {
        let Automaton { phrases, labels, .. } = automaton;
        let Stack { cells, records, marked, waste, .. } = self;
        let (rule, written) = (phrases.get(rule), records.len() as u32);
        // The cell before the first child comes first.
        let cells = &cells[depth - rule.length as usize..depth];
        let extent_of = |child: u32| cells.get(child as usize + 1).map_or(last, |it| it.extent);
        for &touch in &phrases.touches[rule.touches.start as usize..rule.touches.end as usize] {
            match touch {
                Touch::Mark { child, hidden, field } => {
                    let mut after = if child + 1 == rule.length {
                        written
                    } else {
                        extent_of(child + 1).first_record
                    };
                    while after > extent_of(child).first_record {
                        let record = &mut records[after as usize - 1];
                        let tag = record.tag;
                        marked.push((after - 1, tag));
                        if field != FieldId::default() {
                            let label = Record { tag: tag & !MISPLACED, ..*record }.label();
                            record.tag ^=
                                (label.index() ^ labels.in_field(label, field).index()) as u32;
                        }
                        record.tag |= if hidden { Record::HIDDEN } else { 0 };
                        *waste += usize::from(record.tag == tag);
                        after -= 1 + if tag & MISPLACED == 0 { record.descendants } else { 0 };
                    }
                }
                Touch::Null { child, hidden, label } if child == rule.length => {
                    records.push(Record::new(label, hidden, last.end, last.end));
                }
                Touch::Null { child, hidden, label } => {
                    let (next, previous) = (extent_of(child), cells[child as usize].extent);
                    let null = Record::new(label, hidden, previous.end, previous.end);
                    let descendants = records.len() as u32 - next.first_record;
                    records.push(Record { tag: null.tag | MISPLACED, descendants, ..null });
                }
            }
        }
    }

    /// Reduces `rule` over the cells below `depth` and `last`. Returns the depth and extent after it.
    #[inline]
    pub(super) fn reduce(
        &mut self,
        (automaton, writes): (&mut Automaton, bool),
        rule: PhraseId,
        depth: usize,
        last: Extent,
    ) -> (usize, Extent) {
        let phrase = automaton.phrases.get(rule);
        let first = depth + 1 - phrase.length as usize;
        if writes && !phrase.touches.is_empty() {
            self.arrange(automaton, rule, depth, last);
        }
        (
            first,
            if first < depth { Extent { end: last.end, ..self.cells[first].extent } } else { last },
        )
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.records[..])
    }
}
