//! Lists the children of a node as if its rule had no parentheses.

use std::iter::FusedIterator;

use earleme_bocage::grammar::internal::FieldId;

use super::{
    Node,
    cursor::{Cursor, Shown},
    labels::LabelId,
};

/// The [members](Node::members) of a node.
#[derive(Clone, Debug)]
pub struct Members<'t> {
    cursor: Cursor<'t>,
    /// Within a chain, the next label of the current record.
    only_child: LabelId,
}

impl<'t> Node<'t> {
    /// The children, hidden or not, with each group that has no label replaced by its own members.
    /// Skipped input is left out.
    #[inline]
    pub fn members(&self) -> Members<'t> {
        Members { cursor: Cursor::new(self, Shown::All), only_child: self.data.only_child }
    }

    #[inline]
    fn is_plain_group(&self) -> bool {
        self.data.is_group && self.data.field == FieldId::default()
    }
}

impl<'t> Iterator for Members<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        loop {
            let node = self.cursor.step(std::mem::replace(&mut self.only_child, LabelId::NONE))?;
            if node.is_plain_group() {
                self.only_child = node.data.only_child;
                continue;
            }
            self.cursor.skip_children();
            if node.data.id != LabelId::SKIPPED {
                return Some(node);
            }
        }
    }
}

impl FusedIterator for Members<'_> {}
