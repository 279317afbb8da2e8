//! Finds the parent of a node, which its record does not hold.

use super::{
    Node, Tree,
    cursor::{Cursor, Shown},
};

impl<'t> Node<'t> {
    /// The node that this one is a child of, hidden or not. The first call on a tree indexes it, and
    /// later ones take constant time.
    pub fn parent(&self) -> Option<Node<'t>> {
        chain(*self).take_while(|node| node != self).last().or_else(|| {
            let parents = self.tree.parents.get_or_init(|| parents(self.tree));
            chain(Node::top(self.tree, *parents.get(self.index as usize)?)).last()
        })
    }
}

/// All the nodes of the chain that `node` is in.
fn chain(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.tree.labels.chain(node.record().label()).map(move |data| Node { data, ..node })
}

/// For each record but the root's, which is the last, the index of the record above it.
fn parents(tree: &Tree) -> Box<[u32]> {
    let mut parents = vec![0; tree.records.len() - 1];
    for index in 0..tree.records.len() as u32 {
        let mut children = Cursor::new(&Node::top(tree, index), Shown::All);
        while children.advance().is_some() {
            parents[children.index] = index;
            children.skip_children();
        }
    }
    parents.into()
}
