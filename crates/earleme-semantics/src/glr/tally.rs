//! Counts the nodes of a tree, which may never be whole.

use super::stack::Cell;
use crate::{
    NodeKind, Tree, Visit,
    labels::{LabelId, Labels},
    records::Record,
};

/// The nodes that have been dropped, hidden ones too.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub tokens: u64,
    pub rule_nodes: u64,
    pub null_nodes: u64,
    /// That of the highest subtree.
    pub depth: u64,
    /// What is dropped of a cell leaves a stub among the records. These are their heights, in order.
    stubs: Vec<u64>,
}

impl Tally {
    /// Walks a tree that is whole.
    pub fn of(tree: &Tree) -> Tally {
        let mut counts = [0; NodeKind::Part as usize + 1];
        let (_, depth) = tree.root().walk_concrete().fold((0, 0), |(level, depth), visit| {
            let Visit::Enter(node) = visit else { return (level - 1, depth) };
            counts[node.kind() as usize] += 1;
            (level + 1, u64::max(depth, level + 1))
        });
        let [tokens, rule_nodes, null_nodes] =
            [NodeKind::Token, NodeKind::Rule, NodeKind::Null].map(|it| counts[it as usize]);
        Tally { tokens, rule_nodes, null_nodes, depth, stubs: Vec::new() }
    }
    /// Replaces the first `count` records, which end with those of some cell, by a stub for each cell.
    pub(super) fn replace(
        &mut self,
        labels: &Labels,
        cells: &mut [Cell],
        records: &mut Vec<Record>,
        count: u32,
    ) {
        let (mut earlier, mut subtrees) = (std::mem::take(&mut self.stubs).into_iter(), Vec::new());
        for at in 0..cells.len() {
            let first = cells[at].extent.first_record;
            let end = cells.get(at + 1).map_or(count, |it| it.extent.first_record.min(count));
            cells[at].extent.first_record = first.saturating_sub(count) + self.stubs.len() as u32;
            for (index, record) in (first..end).map(|it| (it, records[it as usize])) {
                let mut below = 0;
                while let Some((_, height)) =
                    subtrees.pop_if(|it: &mut (u32, u64)| it.0 >= record.target(index))
                {
                    below = below.max(height);
                }
                let own = self.count(labels, record, &mut earlier);
                subtrees.push((
                    index,
                    if record.has(Record::LATE) { own.max(below) } else { own + below },
                ));
            }
            self.stubs.extend(subtrees.drain(..).map(|it| it.1).max());
        }
        self.depth = self.stubs.iter().copied().fold(self.depth, u64::max);
        records.splice(
            ..count as usize,
            self.stubs.iter().map(|_| Record::new(LabelId::SKIPPED, true, 0, 0)),
        );
        self.stubs.extend(earlier);
    }

    /// Counts the nodes of one record, and returns their height.
    fn count(
        &mut self,
        labels: &Labels,
        record: Record,
        stubs: &mut impl Iterator<Item = u64>,
    ) -> u64 {
        let times = 1 + u64::from(record.repeats());
        let chain = labels.chain(record.label());
        let height = |kind| {
            match kind {
                NodeKind::Token => self.tokens += times,
                NodeKind::Null => self.null_nodes += times,
                NodeKind::Rule => self.rule_nodes += times,
                _ => return stubs.next().unwrap_or(0),
            }
            1
        };
        chain.map(|it| it.kind).map(height).sum()
    }
}
