//! Goes through the records below a node in preorder. Every iterator over a tree is made of this.

use super::{
    Node, Tree,
    labels::{Label, LabelId},
    records::{Record, after},
};

/// Beyond every record.
const UNKNOWN: usize = usize::MAX / 2;

/// Which children are listed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shown {
    Visible,
    VisibleAndSkipped,
    All,
}

impl Shown {
    #[inline(always)]
    fn includes(self, record: &Record) -> bool {
        match self {
            Shown::Visible => !record.has(Record::HIDDEN),
            Shown::VisibleAndSkipped => {
                !record.has(Record::HIDDEN) || record.label() == LabelId::SKIPPED
            }
            Shown::All => true,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cursor<'t> {
    tree: &'t Tree,
    /// They end with that of the node that it began at.
    records: &'t [Record],
    labels: &'t [Label],
    pub(crate) index: usize,
    /// Where the links from `index` lead down to. Going on from here need not wait for them to be
    /// loaded. It is [`UNKNOWN`] at first and within a run, which keeps those off the usual path.
    leaf: usize,
    /// That of the record at `index`, or zero if the link is not to be followed.
    link: i32,
    /// As in a [`Node`].
    repeats: u32,
    /// Those of the node that it began at, whose siblings are left out.
    fewest_repeats: u32,
    shown: Shown,
}

impl<'t> Cursor<'t> {
    #[inline(always)]
    pub(crate) fn new(node: &Node<'t>, shown: Shown) -> Cursor<'t> {
        let (Node { tree, index, repeats, .. }, record) = (*node, node.record());
        let link = if record.has(Record::LATE) { 0 } else { record.link };
        let (index, records) = (index as usize, &tree.records[..=index as usize]);
        let labels = &tree.labels.list;
        Cursor {
            tree,
            records,
            labels,
            index,
            leaf: UNKNOWN,
            link,
            repeats,
            fewest_repeats: repeats,
            shown,
        }
    }

    /// The node of the current record that has the label `data`.
    #[inline(always)]
    pub(crate) fn node(&self, data: &'t Label) -> Node<'t> {
        Node { tree: self.tree, index: self.index as u32, repeats: self.repeats, data }
    }

    #[inline(always)]
    pub(crate) fn only_child(&self, label: &Label) -> Option<&'t Label> {
        self.labels.get(label.only_child.index())
    }

    #[inline(always)]
    fn record(&self) -> &'t Record {
        &self.records[self.index]
    }

    #[inline(always)]
    pub(crate) fn is_at_leaf(&self) -> bool {
        self.link >= 0
    }

    #[inline(always)]
    fn has_children(&self) -> bool {
        self.link < 0 && !self.record().has(Record::LATE)
    }

    /// The index of the current record if others are below it, and otherwise zero. So all that is
    /// below it comes before this.
    #[inline(always)]
    pub(crate) fn end_of_children(&self) -> u32 {
        if self.has_children() { self.index as u32 } else { 0 }
    }

    #[inline(always)]
    pub(crate) fn skip_children(&mut self) {
        if self.has_children() {
            (self.link, self.leaf) = (0, self.index);
        }
    }

    /// The node `within` the current record, or if there is none the first of the next record.
    #[inline(always)]
    pub(crate) fn step(&mut self, within: LabelId) -> Option<Node<'t>> {
        let label = match self.labels.get(within.index()) {
            Some(label) => label,
            None => self.advance()?,
        };
        Some(self.node(label))
    }

    /// Advances. A node is now finished if the [end of its children](Self::end_of_children) is below the
    /// number that is returned too.
    #[inline(always)]
    pub(crate) fn advance_past(&mut self) -> (Option<&'t Label>, u32) {
        match self.advance() {
            None => (None, u32::MAX),
            label => (label, self.index as u32 + 1),
        }
    }

    /// Moves to the next record that is shown, and returns its outermost label.
    #[inline(always)]
    pub(crate) fn advance(&mut self) -> Option<&'t Label> {
        loop {
            if self.link < 0 {
                self.index = self.index.wrapping_add_signed(self.link as isize);
            } else if let Some(next) = after(self.records, self.leaf) {
                (self.leaf, self.index) = next;
            } else if self.leaf != UNKNOWN {
                return None;
            } else if self.repeats > self.fewest_repeats {
                self.repeats -= 1;
                return self.labels.get(self.record().label().index());
            } else {
                self.leaf = self.index;
                continue;
            }
            let record = self.record();
            self.link = record.link;
            // Any flag puts the tag out of range.
            if let Some(label) = self.labels.get(record.tag as usize) {
                return Some(label);
            } else if self.shown.includes(record) {
                if record.has(Record::RUN) {
                    (self.repeats, self.leaf) = (record.repeats(), UNKNOWN);
                }
                return self.labels.get(record.label().index());
            }
            self.skip_children();
        }
    }
}
