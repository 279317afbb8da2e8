//! Counts the nodes of a tree, which may never be whole.

use super::{NodeKind, Tree, Visit};

/// How many nodes there are of each kind, hidden ones too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Of [`NodeKind::Token`].
    pub tokens: u64,
    /// Of [`NodeKind::Rule`].
    pub rule_nodes: u64,
    /// Of [`NodeKind::Null`].
    pub null_nodes: u64,
    /// That of the highest subtree.
    pub depth: u64,
}

impl Tally {
    /// Walks a tree that is whole.
    pub fn of(tree: &Tree) -> Tally {
        let mut counts = [0; NodeKind::Part as usize + 1];
        let mut level = 0;
        let mut depth = 0;
        // A walk is faster when it drives the loop.
        tree.root().walk_concrete().for_each(|visit| match visit {
            Visit::Enter(node) => {
                counts[node.kind() as usize] += 1;
                level += 1;
                depth = u64::max(depth, level);
            }
            Visit::Leave(_) => level -= 1,
        });
        Tally {
            tokens: counts[NodeKind::Token as usize],
            rule_nodes: counts[NodeKind::Rule as usize],
            null_nodes: counts[NodeKind::Null as usize],
            depth,
        }
    }
}
