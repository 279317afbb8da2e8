//! Finds a tree within a shared forest.

use std::collections::HashSet;

use crate::{NodeKind, SharedForest, Tree};

/// For each node of `forest`, the choice that `tree` makes there, or would come nearest to.
///
/// A tree has no parts, so the two cannot be walked in step. Instead each choice is scored from the
/// bottom up: it should bring no node that the tree lacks, and as many as it can that the tree has.
pub(super) fn of(tree: &Tree<'_>, forest: &SharedForest<'_>) -> Vec<usize> {
    let nodes = tree.nodes.root().walk_concrete().filter_map(|visit| visit.entered());
    let in_tree: HashSet<_> = nodes.map(|node| (node.symbol(), node.span(), node.rule())).collect();

    let mut readings = Vec::new();
    let mut scores = Vec::<Score>::new();
    for node in forest.nodes.nodes() {
        let own = |rule| match node.kind() {
            NodeKind::Part => Score::default(),
            _ => Score::of_node(in_tree.contains(&(Some(node.symbol()), node.span(), rule))),
        };
        let choices = node.choices().map(|choice| {
            choice
                .children()
                .map(|child| scores[child.index()])
                .fold(own(choice.rule()), Score::plus)
        });
        let best = choices.enumerate().min_by_key(|&(_, score)| score);
        let (reading, score) = best.unwrap_or_else(|| (0, own(None)));
        readings.push(reading);
        scores.push(score);
    }
    readings
}

/// Lower is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    foreign: u64,
    /// Counts down.
    shared: i64,
}

impl Score {
    fn of_node(is_in_tree: bool) -> Score {
        Score { foreign: u64::from(!is_in_tree), shared: -i64::from(is_in_tree) }
    }

    fn plus(self, other: Score) -> Score {
        Score { foreign: self.foreign + other.foreign, shared: self.shared + other.shared }
    }
}
