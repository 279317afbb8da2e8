//! Finds the parent of a node, which its record does not hold.

use std::iter::successors;

use crate::{Node, Tree};

impl<'t> Node<'t> {
    /// The node that this one is a child of, hidden or not. The first call on a tree indexes it, and
    /// later ones take constant time.
    pub fn parent(&self) -> Option<Node<'t>> {
        let chain_at = |index: u32| {
            successors(Some(Node::top(self.tree, index as usize)), |node| {
                Some(Node { label: node.data().only_child?, ..*node })
            })
        };
        chain_at(self.index).take_while(|node| node != self).last().or_else(|| {
            let parents = self.tree.parents.get_or_init(|| parents(self.tree));
            chain_at(parents[self.index.checked_sub(1)? as usize]).last()
        })
    }
}

/// For each record but the root's, which is the first, the index of the record above it.
fn parents(tree: &Tree) -> Box<[u32]> {
    let mut parents = vec![0; tree.records.len() - 1];
    for (index, record) in tree.records.iter().enumerate() {
        let mut passed = index;
        while passed < index + record.descendants as usize {
            parents[passed] = index as u32;
            passed += 1 + tree.records[passed + 1].descendants as usize;
        }
    }
    parents.into()
}
