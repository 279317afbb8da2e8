//! The settled part of a parse: an LR parser's stack, and the records of all that is on it.

use earleme_bocage::{grammar::internal::FieldId, recognizer::internal::SymbolSet};

use super::{
    automaton::{Automaton, FLOOR, State},
    moves::{Kind, Moves, NONE, SPLICED},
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
    Unknown,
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

    /// Makes the reductions before `tokens`, and puts the token on top. No rule is empty, so
    /// reductions only read the cells, and a failure leaves them as they were.
    #[inline(always)]
    pub(super) fn read<const WRITES: bool>(
        &mut self,
        moves: &mut Moves,
        tokens: SymbolSet,
        (start, end): (u32, u32),
    ) -> Result<(), Snag> {
        let (mut depth, written, mut phrase) =
            (self.cells.len(), self.records.len(), self.top.phrase);
        let mut extent =
            Extent { start: self.top.start, end: self.top.end, first_record: written as u32 };
        let snag = loop {
            let below = self.cells[depth - 1].state;
            let Some(&found) = moves.known(below, phrase, tokens) else { break Snag::Unknown };
            if WRITES {
                self.write(found.label, extent);
            }
            phrase = found.next;
            match found.kind {
                Kind::Shift => {
                    self.cells.truncate(depth);
                    self.cells.push(Cell { state: found.state, landing: found.landing, extent });
                }
                Kind::Append => {
                    self.cells.truncate(depth);
                    self.cells[depth - 1].extent.end = extent.end;
                }
                Kind::Reduce | Kind::Arrange => {
                    if WRITES && found.kind == Kind::Arrange {
                        self.arrange(&mut moves.automaton, phrase, depth, extent);
                    }
                    depth -= found.operand as usize;
                    if found.operand > 0 {
                        extent = Extent { end: extent.end, ..self.cells[depth].extent };
                    }
                    continue;
                }
                Kind::Fork => break Snag::Fork,
                Kind::Reject => break Snag::Rejected,
            }
            self.top = Top { phrase, state: found.operand, start, end };
            if WRITES {
                self.marked.clear();
            }
            return Ok(());
        };
        self.waste += self.cells.len() - depth;
        self.undo(written);
        Err(snag)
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
                    let null = Record::new(label, hidden, next.start, previous.end);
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
