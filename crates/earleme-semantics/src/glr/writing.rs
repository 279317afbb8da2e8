//! Writes the records of what is on a stack, and takes them back if the token is not read after all.

use earleme_bocage::grammar::internal::FieldId;

use super::{
    automaton::Automaton,
    handles::{ChildEdit, HandleId},
    stack::{Extent, Stack},
    tables::SPLICED,
};
use crate::{
    labels::LabelId,
    records::{Record, after},
};

impl Stack {
    #[inline(always)]
    pub(super) fn write_leaf(&mut self, label: LabelId, Extent { start, end, .. }: Extent) {
        if label != SPLICED {
            self.records.push(Record::new(label, false, start, end));
        }
    }

    /// Writes the node of what lies over `extent`, if that has one.
    #[inline(always)]
    pub(super) fn write(&mut self, label: LabelId, Extent { start, end, first_record }: Extent) {
        if label != SPLICED {
            let record = Record::new(label, false, start, end);
            let first_child = enclose(&mut self.records, record, first_record);
            if self.records[first_child as usize].has(Record::LATE) {
                self.move_leading_nulls(first_child, start);
            }
        }
    }

    /// A null node is at the end of the token before it, unless it turns out to begin its parent.
    #[inline(never)]
    fn move_leading_nulls(&mut self, mut index: u32, offset: u32) {
        while let record = &mut self.records[index as usize]
            && record.has(Record::LATE)
            && record.start != offset
        {
            self.changed.push((index, *record));
            (record.start, record.end) = (offset, offset);
            index = record.target(index);
        }
    }

    /// Goes back to when there were `written` records. The cells from `depth` on have been reduced.
    #[inline(never)]
    pub(super) fn undo(&mut self, depth: usize, written: usize) {
        while let Some((index, record)) = self.changed.pop() {
            self.records[index as usize] = record;
        }
        let leaves = self.cells[depth..].iter().map(|it| it.extent.first_record);
        for leaf in leaves.filter(|&it| (it as usize) < written) {
            let mut top = self.records[leaf as usize].target(leaf);
            while top as usize >= written {
                top = self.records[top as usize].target(top);
            }
            self.records[leaf as usize].link = (top - leaf) as i32;
        }
        self.records.truncate(written);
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
        let Stack { cells, records, changed, waste, .. } = self;
        let (rule, written) = (handles.get(rule), records.len() as u32);
        // The cell before the first child comes first.
        let cells = &cells[depth - rule.length as usize..depth];
        let first_of =
            |child: u32| cells.get(child as usize + 1).map_or(last, |it| it.extent).first_record;
        for &edit in &handles.edits[rule.edits.start as usize..rule.edits.end as usize] {
            match edit {
                ChildEdit::Mark { child, hidden, field } => {
                    let first = first_of(child);
                    let end = if child + 1 == rule.length { written } else { first_of(child + 1) };
                    let mut next = (first < end).then(|| records[first as usize].target(first));
                    while let Some(index) = next {
                        let record = &mut records[index as usize];
                        let (tag, label) = (record.tag, record.label());
                        changed.push((index, *record));
                        if field != FieldId::default() {
                            record.tag ^=
                                (label.index() ^ labels.in_field(label, field).index()) as u32;
                        }
                        record.tag |= if hidden { Record::HIDDEN } else { 0 };
                        *waste += usize::from(record.tag == tag);
                        next = match record.has(Record::LATE) && record.link < 0 {
                            true => Some(record.target(index)),
                            false => after(&records[..end as usize], index as usize)
                                .map(|it| it.1 as u32),
                        };
                    }
                }
                ChildEdit::Null { child, hidden, label } if child == rule.length => {
                    records.push(Record::new(label, hidden, last.end, last.end));
                }
                ChildEdit::Null { child, hidden, label } => {
                    let offset = cells[child as usize].extent.end;
                    let null = Record::new(label, hidden, offset, offset);
                    enclose(
                        records,
                        Record { tag: null.tag | Record::LATE, ..null },
                        first_of(child),
                    );
                }
            }
        }
    }
}

/// Adds `record` above all those from `first` on, and returns the index that it links to. If a harvest
/// has dropped them, that is its own.
#[inline(always)]
fn enclose(records: &mut Vec<Record>, record: Record, first: u32) -> u32 {
    let index = records.len();
    let link = records.get_mut(first as usize).map_or(0, |it| it.adopt(index - first as usize));
    records.push(Record { link, ..record });
    (index as u32).wrapping_add_signed(link)
}
