//! Puts records, which are written in postorder, into preorder.

use std::cell::Cell;

use crate::tree::Record;

/// Marks the tag of a null node that was written after some later siblings, since only its parent
/// knew of it. It counts their records as its descendants. It is at the end of the token before
/// it, unless it turns out to begin its parent.
pub(super) const MISPLACED: u32 = 1 << 30;

/// Going backwards, each record is held until its descendants have been moved. So no record is
/// written before the one in its place has been read.
pub(super) fn into_preorder(records: &mut [Record]) {
    let places = Cell::from_mut(records).as_slice_of_cells();
    let mut free = places.iter().rev();
    let mut put = |record| free.next().into_iter().for_each(|it| it.set(record));
    // `first` is where the descendants of the last held record begin, and `outer` has those of the others.
    let (mut held, mut outer, mut first) =
        (Vec::<Record>::with_capacity(32), Vec::with_capacity(32), u32::MAX);
    for (index, place) in places.iter().enumerate().rev() {
        let (index, Record { tag, end, descendants, .. }) = (index as u32, place.get());
        if descendants == 0 {
            put(place.get());
            while first == index
                && let Some((record, next)) = held.pop().zip(outer.pop())
            {
                put(record);
                first = next;
            }
            continue;
        }
        if tag & MISPLACED == 0 {
            held.push(place.get());
        } else {
            let offset =
                held.last().filter(|_| first == index - descendants).map_or(end, |it| it.start);
            held.push(Record { tag: tag & !MISPLACED, start: offset, end: offset, descendants: 0 });
        }
        outer.push(std::mem::replace(&mut first, index - descendants));
    }
}
