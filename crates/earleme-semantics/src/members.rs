//! Lists the children of a node as if its rule had no parentheses.

use std::iter::FusedIterator;

use earleme_bocage::grammar::{SymbolId, internal::FieldId};

use crate::{Node, Tree, labels::LabelId};

/// The [members](Node::members) of a node.
///
/// The records of a group's children follow that of the group, so entering one needs no stack.
#[derive(Clone, Debug)]
pub struct Members<'t> {
    tree: &'t Tree,
    /// The records after `passed`, up to `last`, are still to come.
    passed: u32,
    last: u32,
    /// Within a chain, the next label of the record at `passed`.
    only_child: Option<LabelId>,
}

impl<'t> Node<'t> {
    /// The children, hidden or not, with each group that has no label replaced by its own members.
    /// Skipped input is left out.
    #[inline]
    pub fn members(&self) -> Members<'t> {
        let (last, only_child) = (self.index + self.record().descendants, self.data().only_child);
        Members { tree: self.tree, passed: self.index, last, only_child }
    }

    /// The ids of the node's label and symbol.
    #[doc(hidden)]
    #[inline]
    pub fn key(&self) -> (FieldId, SymbolId) {
        (self.data().field, self.data().symbol)
    }

    /// A null node of `symbol` in the place of this null node, as if that had not been pruned.
    #[doc(hidden)]
    pub fn pruned(&self, symbol: SymbolId) -> Node<'t> {
        Node { label: LabelId::null(symbol), ..*self }
    }

    #[inline]
    fn is_plain_group(&self) -> bool {
        self.data().is_group && self.data().field == FieldId::default()
    }
}

impl<'t> Iterator for Members<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        loop {
            let node = match self.only_child.take() {
                Some(label) => Node { tree: self.tree, index: self.passed, label },
                None if self.passed < self.last => Node::top(self.tree, self.passed as usize + 1),
                None => return None,
            };
            if node.is_plain_group() {
                (self.passed, self.only_child) = (node.index, node.data().only_child);
                continue;
            }
            self.passed = node.index + node.record().descendants;
            if node.label != LabelId::SKIPPED {
                return Some(node);
            }
        }
    }
}

impl FusedIterator for Members<'_> {}
