//! Puts records, which are written in postorder, into the order of a tree.

use crate::tree::Record;

/// Marks the tag of a null node that was written after some later siblings, since only its parent
/// knew of it. It counts their records as its descendants. Its start is that of the token after it,
/// and its end is that of the token before.
pub(super) const MISPLACED: u32 = 1 << 30;

/// A record whose descendants are being moved.
#[derive(Clone, Copy, Default)]
struct Held {
    record: Record,
    /// Where its descendants begin, and where those of the nearest record that is not misplaced do.
    first: u32,
    parents_first: u32,
}

/// Going backwards, each record is held until its descendants have been moved. So no record is
/// written before the one in its place has been read.
pub(super) fn into_tree_order(records: &mut [Record]) {
    let mut held = Held { first: u32::MAX, ..Held::default() };
    let (mut outer, mut free) = (Vec::with_capacity(32), records.len());
    for index in (0..records.len()).rev() {
        let mut record = records[index];
        if record.descendants > 0 {
            let first = index as u32 - record.descendants;
            let mut parents_first = first;
            if record.tag & MISPLACED != 0 {
                parents_first = held.parents_first;
                let offset = if first == parents_first { record.start } else { record.end };
                record = Record {
                    tag: record.tag & !MISPLACED,
                    start: offset,
                    end: offset,
                    descendants: 0,
                };
            }
            outer.push(std::mem::replace(&mut held, Held { record, first, parents_first }));
            continue;
        }
        free -= 1;
        records[free] = record;
        while held.first == index as u32 {
            free -= 1;
            records[free] = held.record;
            held = outer.pop().unwrap_or(held);
        }
    }
    records.reverse();
}
