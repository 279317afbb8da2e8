//! Counts the nodes of a stream as their records are dropped.

use super::stack::Cell;
use crate::tree::{LabelId, Labels, NodeKind, Record, Tally};

#[derive(Debug, Default)]
pub(super) struct Census {
    pub(super) tally: Tally,
    /// What is dropped of a cell leaves a stub among the records. These are their heights, in order.
    stubs: Vec<u64>,
}

/// A subtree whose parent has not been counted yet.
struct Subtree {
    record: u32,
    height: u64,
}

impl Census {
    /// Replaces the first `count` records, which end with those of some cell, by a stub for each cell.
    pub(super) fn replace(
        &mut self,
        labels: &Labels,
        cells: &mut [Cell],
        records: &mut Vec<Record>,
        count: u32,
    ) {
        let mut old_stubs = std::mem::take(&mut self.stubs).into_iter();
        let mut subtrees: Vec<Subtree> = Vec::new();
        for depth in 0..cells.len() {
            let first = cells[depth].extent.first_record;
            let end =
                cells.get(depth + 1).map_or(count, |next| next.extent.first_record.min(count));
            let stubs_before = self.stubs.len() as u32;
            cells[depth].extent.first_record = first.saturating_sub(count) + stubs_before;

            for index in first..end {
                let record = records[index as usize];
                let first_child = record.target(index);
                let mut below = 0;
                while let Some(child) = subtrees.pop_if(|child| child.record >= first_child) {
                    below = below.max(child.height);
                }
                let own = self.count(labels, record, &mut old_stubs);
                // What is linked below a late null node are its siblings.
                let height = if record.has(Record::LATE) { own.max(below) } else { own + below };
                subtrees.push(Subtree { record: index, height });
            }
            if let Some(height) = subtrees.drain(..).map(|subtree| subtree.height).max() {
                self.stubs.push(height);
                self.tally.depth = self.tally.depth.max(height);
            }
        }
        let stub = Record::new(LabelId::SKIPPED, true, 0, 0);
        records.splice(..count as usize, std::iter::repeat_n(stub, self.stubs.len()));
        self.stubs.extend(old_stubs);
    }

    /// Counts the nodes of one record, and returns their height.
    fn count(
        &mut self,
        labels: &Labels,
        record: Record,
        old_stubs: &mut impl Iterator<Item = u64>,
    ) -> u64 {
        let times = 1 + u64::from(record.repeats());
        let mut height = 0;
        for label in labels.chain(record.label()) {
            match label.kind {
                NodeKind::Token => self.tally.tokens += times,
                NodeKind::Null => self.tally.null_nodes += times,
                NodeKind::Rule => self.tally.rule_nodes += times,
                NodeKind::Skipped | NodeKind::Part => return old_stubs.next().unwrap_or(0),
            }
            height += 1;
        }
        height
    }
}
