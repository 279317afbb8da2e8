//! Copies the nodes of one symbol out of some records, each as a tree of its own.

use std::sync::Arc;

use earleme_bocage::grammar::SymbolId;

use crate::{
    NodeKind, Tree,
    labels::Labels,
    records::{Record, first_leaf},
};

impl Tree {
    /// Each node of `symbol` that is within no other, covers some input, and ends after `taken`.
    #[doc(hidden)]
    pub fn outermost(&self, symbol: SymbolId, taken: u32) -> Vec<Tree> {
        let mut trees = outermost(&self.labels, &self.records, symbol, taken);
        trees.iter_mut().for_each(|it| it.is_ambiguous = self.is_ambiguous);
        trees
    }
}

/// As [`Tree::outermost`], but `records` may have several roots. No tree says that it is ambiguous.
pub(crate) fn outermost(
    labels: &Arc<Labels>,
    mut records: &[Record],
    symbol: SymbolId,
    taken: u32,
) -> Vec<Tree> {
    let mut subtrees = Vec::new();
    while let Some(record) = records.last().filter(|it| it.end > taken || it.has(Record::LATE)) {
        let last = records.len() - 1;
        let Some(label) = labels
            .chain(record.label())
            .find(|it| it.symbol == symbol && matches!(it.kind, NodeKind::Rule | NodeKind::Token))
        else {
            records = &records[..last];
            continue;
        };
        let (tag, first) = (label.id.index() as u32, first_leaf(records, last as u32) as usize);
        if record.has(Record::RUN) {
            let starts = (record.start.max(taken)..record.end).rev();
            subtrees
                .extend(starts.map(|start| vec![Record { tag, start, end: start + 1, link: 0 }]));
        } else {
            let mut own = records[first..].to_vec();
            (own[0].link, own[last - first].tag) = ((last - first) as i32, tag);
            subtrees.push(own);
        }
        records = &records[..first];
    }
    subtrees.into_iter().rev().map(|it| Tree::new(Arc::clone(labels), it, false)).collect()
}
