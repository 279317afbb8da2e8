//! The flat form of a tree.
//!
//! Records are in postorder, which is the order in which a parser finishes nodes, so none is ever
//! moved. One link in each lets the tree be read from the top down, without a stack:
//!
//! ```text
//!  index    0    1    2    3    4        (a (b c))
//!  record   a    b    c    bc   root
//!  link     4    3    2    1    0        a leaf: the highest record that begins with it
//!                                        any other: its first child
//! ```
//!
//! So a node's next sibling is where the next leaf links to. Links are stored as distances, which
//! tells the two kinds apart by their sign, and lets a subtree be copied out.

use super::labels::LabelId;

/// A node, or a chain of nodes with one span.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Record {
    /// A label id, below the flags.
    pub(crate) tag: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) link: i32,
}

impl Record {
    pub(crate) const HIDDEN: u32 = 1 << 31;
    /// A null node that was written after some later siblings, since only its parent knew of it. It is
    /// linked as if they were its children.
    pub(crate) const LATE: u32 = 1 << 30;
    /// A leaf that stands for a sibling on each of its bytes.
    pub(crate) const RUN: u32 = 1 << 29;

    #[inline(always)]
    pub(crate) fn new(label: LabelId, hidden: bool, start: u32, end: u32) -> Record {
        let tag = label.index() as u32 | if hidden { Record::HIDDEN } else { 0 };
        Record { tag, start, end, link: 0 }
    }

    #[inline(always)]
    pub(crate) fn label(&self) -> LabelId {
        LabelId::new((self.tag & (Record::RUN - 1)) as usize)
    }

    /// Changes its label, and keeps its flags.
    #[inline(always)]
    pub(crate) fn relabel(&mut self, label: LabelId) {
        self.tag = self.tag & !(Record::RUN - 1) | label.index() as u32;
    }

    #[inline(always)]
    pub(crate) fn has(&self, flags: u32) -> bool {
        self.tag & flags != 0
    }

    /// How many siblings it stands for beyond the first.
    #[inline(always)]
    pub(crate) fn repeats(&self) -> u32 {
        if self.has(Record::RUN) { self.end - self.start - 1 } else { 0 }
    }

    /// Where its link leads, if it is at `index`.
    #[inline(always)]
    pub(crate) fn target(&self, index: u32) -> u32 {
        index.wrapping_add_signed(self.link)
    }

    /// Makes this leaf the first of a record `distance` after it, and returns that record's link.
    #[inline(always)]
    pub(crate) fn adopt(&mut self, distance: usize) -> i32 {
        debug_assert!(self.link >= 0, "only a leaf links upwards");
        std::mem::replace(&mut self.link, distance as i32) - distance as i32
    }
}

/// The index of the first record below that at `index`, or `index` itself.
pub(crate) fn first_leaf(records: &[Record], mut index: u32) -> u32 {
    while records[index as usize].link < 0 {
        index = records[index as usize].target(index);
    }
    index
}

/// The first leaf of what follows the subtree at `index`, and its highest record, if that is among
/// `records`.
#[inline(always)]
pub(crate) fn after(records: &[Record], mut index: usize) -> Option<(usize, usize)> {
    loop {
        index += 1;
        if let Ok(distance) = usize::try_from(records.get(index)?.link) {
            return Some((index, index + distance));
        }
    }
}

/// Adds `record` above all those from `first` on, and returns the index that it links to. If a stream
/// has dropped them, that is its own.
#[inline(always)]
pub(crate) fn enclose(records: &mut Vec<Record>, record: Record, first: u32) -> u32 {
    let index = records.len();
    let link = match records.get_mut(first as usize) {
        Some(leaf) => leaf.adopt(index - first as usize),
        None => 0,
    };
    records.push(Record { link, ..record });
    (index as u32).wrapping_add_signed(link)
}

/// Writes records from the last to the first: a node, and then its children from right to left.
#[derive(Debug)]
pub(crate) struct Backwards(pub(crate) Vec<Record>);

impl Backwards {
    /// Returns what to [close](Self::close) if it has children.
    #[inline(always)]
    pub(crate) fn push(&mut self, record: Record) -> u32 {
        self.0.push(record);
        self.0.len() as u32 - 1
    }

    /// Makes all that was written after `parent` its descendants.
    #[inline(always)]
    pub(crate) fn close(&mut self, parent: u32) {
        let parent = parent as usize;
        let leaf = self.0.len() - 1;
        self.0[parent].link = self.0[leaf].adopt(leaf - parent);
    }

    pub(crate) fn finish(mut self) -> Vec<Record> {
        self.0.reverse();
        self.0
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_record_fits_in_sixteen_bytes() {
        assert_eq!(size_of::<super::Record>(), 16);
    }
}
