//! Puts records, which are written in postorder, into the order of a tree.

use crate::tree::Record;

/// Marks the tag of a null node that was written after some later siblings, since only its parent
/// knew of it. It counts their records as its descendants. It is at the end of the token before
/// it, unless it turns out to begin its parent.
pub(super) const MISPLACED: u32 = 1 << 30;

/// Going backwards, each record is held until its descendants have been moved. So no record is
/// written before the one in its place has been read.
pub(super) fn into_tree_order(records: &mut [Record]) {
    // Each held record has where the descendants of the one before it begin; `first` is for the last.
    let (mut held, mut first, mut free) = (Vec::<(Record, usize)>::with_capacity(32), usize::MAX, records.len());
    for index in (0..records.len()).rev() {
        let mut record = records[index];
        if record.descendants > 0 {
            let outer = std::mem::replace(&mut first, index - record.descendants as usize);
            if record.tag & MISPLACED != 0 {
                let offset = held.last().filter(|_| first == outer).map_or(record.end, |it| it.0.start);
                record = Record { tag: record.tag & !MISPLACED, start: offset, end: offset, descendants: 0 };
            }
            held.push((record, outer));
            continue;
        }
        loop {
            free -= 1;
            records[free] = record;
            if first != index {
                break;
            }
            (record, first) = held.pop().unwrap_or_default();
        }
    }
    records.reverse();
}
