//! Copies the nodes of one symbol out of some records, each as a tree of its own.

use std::sync::Arc;

use earleme_bocage::grammar::SymbolId;

use super::{
    NodeKind, Tree,
    labels::{Label, Labels},
    records::{Record, first_leaf},
};

/// Each node of `symbol` that is within no other, covers some input, and ends after `taken`.
/// `records` may have several roots. No tree says that it is ambiguous.
pub(crate) fn outermost(
    labels: &Arc<Labels>,
    mut records: &[Record],
    symbol: SymbolId,
    taken: u32,
) -> Vec<Tree> {
    let is_wanted = |label: &&Label| {
        label.symbol == symbol && matches!(label.kind, NodeKind::Rule | NodeKind::Token)
    };
    let mut subtrees = Vec::new();
    while let Some((record, earlier)) = records.split_last() {
        // A late null node lies before the records that precede it, so its end says nothing of theirs.
        if record.end <= taken && !record.has(Record::LATE) {
            break;
        }
        let Some(label) = labels.chain(record.label()).find(is_wanted) else {
            records = earlier;
            continue;
        };
        let first = first_leaf(records, earlier.len() as u32) as usize;
        if record.has(Record::RUN) {
            for start in (record.start.max(taken)..record.end).rev() {
                subtrees.push(vec![Record::new(label.id, false, start, start + 1)]);
            }
        } else {
            let mut subtree = records[first..].to_vec();
            let root = subtree.len() - 1;
            subtree[0].link = root as i32;
            subtree[root].tag = label.id.index() as u32;
            subtrees.push(subtree);
        }
        records = &records[..first];
    }
    let trees = subtrees.into_iter().rev();
    trees.map(|subtree| Tree::new(Arc::clone(labels), subtree, false)).collect()
}
