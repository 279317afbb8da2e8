//! Writes the records of what is on a stack, and takes them back if the token is not read after all.

use earleme_bocage::grammar::internal::FieldId;

use super::{
    automaton::Automaton,
    handles::{ChildEdit, HandleId},
    stack::{Extent, Stack, Written},
};
use crate::tree::{LabelId, Record, Span, after, enclose};

impl Stack {
    #[inline(always)]
    pub(super) fn write_leaf(&mut self, label: LabelId, span: Span) {
        if label != LabelId::SPLICED {
            self.records.push(Record::new(label, false, span.start, span.end));
        }
    }

    /// Writes the node of what lies over `extent`, if that has one.
    #[inline(always)]
    pub(super) fn write(&mut self, label: LabelId, Extent { span, first_record }: Extent) {
        if label == LabelId::SPLICED {
            return;
        }
        let record = Record::new(label, false, span.start, span.end);
        let first_child = enclose(&mut self.records, record, first_record);
        if self.records[first_child as usize].has(Record::LATE) {
            self.move_leading_nulls(first_child, span.start);
        }
    }

    /// Writes a token that is an item of the sequence in the last cell.
    #[inline(always)]
    pub(super) fn write_item(&mut self, label: LabelId, span: Span) {
        if span.start + 1 == span.end {
            self.write_run(label, span);
        } else {
            self.records.push(Record::new(label, false, span.start, span.end));
        }
    }

    /// Writes an item for each byte of `span`, as one record with any like items before them.
    #[inline(always)]
    pub(super) fn write_run(&mut self, label: LabelId, Span { start, end }: Span) {
        let mut run = Record::new(label, false, start, end);
        if let Some(last) = self.records.last_mut()
            && last.tag & !Record::RUN == run.tag
            && last.end == start
            && last.link == 0
            && (last.has(Record::RUN) || last.start + 1 == start)
        {
            last.tag = run.tag | Record::RUN;
            last.end = end;
            return;
        }
        if end - start > 1 {
            run.tag |= Record::RUN;
        }
        self.records.push(run);
    }

    /// A null node is at the end of the token before it, unless it turns out to begin its parent.
    #[inline(never)]
    fn move_leading_nulls(&mut self, mut index: u32, offset: u32) {
        while let record = &mut self.records[index as usize]
            && record.has(Record::LATE)
            && record.start != offset
        {
            self.old_records.save(index, *record);
            record.start = offset;
            record.end = offset;
            index = record.target(index);
        }
    }

    /// Takes the records back to `written`. Only the cells from `depth` on have been reduced since.
    #[inline(never)]
    pub(super) fn unwrite(&mut self, depth: usize, written: Written) {
        self.old_records.revert(written.moment, &mut self.records);
        for cell in &self.cells[depth..] {
            let leaf = cell.extent.first_record;
            if leaf as usize >= written.count {
                continue;
            }
            // The first children lead from the highest record that begins with it down to the leaf.
            let mut highest = self.records[leaf as usize].target(leaf);
            while highest as usize >= written.count {
                highest = self.records[highest as usize].target(highest);
            }
            self.records[leaf as usize].link = (highest - leaf) as i32;
        }
        self.records.truncate(written.count);
    }

    /// Applies the child edits of `rule`. Its last child is over `last`, and the others end at `depth`.
    #[inline(never)]
    pub(super) fn edit_children(
        &mut self,
        automaton: &mut Automaton,
        rule: HandleId,
        depth: usize,
        last: Extent,
    ) {
        let Automaton { handles, labels, .. } = automaton;
        let Stack { cells, records, old_records, waste, .. } = self;
        let rule = handles.get(rule);
        let written = records.len() as u32;
        // By child, the cell before it.
        let cells = &cells[depth - rule.length as usize..depth];
        let first_record_of = |child: u32| match cells.get(child as usize + 1) {
            Some(cell) => cell.extent.first_record,
            None => last.first_record,
        };
        for &edit in handles.edits(rule) {
            match edit {
                ChildEdit::Mark { child, hidden, field } => {
                    let first = first_record_of(child);
                    let is_last = child + 1 == rule.length;
                    let end = if is_last { written } else { first_record_of(child + 1) };
                    if first >= end {
                        continue;
                    }
                    // A child that is spliced has several nodes.
                    let mut next = Some(records[first as usize].target(first));
                    while let Some(index) = next {
                        let record = &mut records[index as usize];
                        let old_tag = record.tag;
                        old_records.save(index, *record);
                        if field != FieldId::default() {
                            record.relabel(labels.in_field(record.label(), field));
                        }
                        if hidden {
                            record.tag |= Record::HIDDEN;
                        }
                        *waste += usize::from(record.tag == old_tag);
                        next = next_sibling(&records[..end as usize], index);
                    }
                }
                ChildEdit::Null { child, hidden, label } if child == rule.length => {
                    records.push(Record::new(label, hidden, last.span.end, last.span.end));
                }
                ChildEdit::Null { child, hidden, label } => {
                    let offset = cells[child as usize].extent.span.end;
                    let mut null = Record::new(label, hidden, offset, offset);
                    null.tag |= Record::LATE;
                    enclose(records, null, first_record_of(child));
                }
            }
        }
    }
}

/// The record of the node after that at `index`, if it is among `records`.
#[inline(always)]
fn next_sibling(records: &[Record], index: u32) -> Option<u32> {
    let record = &records[index as usize];
    if record.has(Record::LATE) && record.link < 0 {
        return Some(record.target(index));
    }
    let (_, highest) = after(records, index as usize)?;
    Some(highest as u32)
}
