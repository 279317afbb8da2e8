//! Puts the input that error recovery passed over into a tree.
//!
//! Each skipped span becomes a leaf, straight before the first leaf that starts after it. So the
//! records keep their order, and only the links that cross a new leaf change.

use std::sync::{Arc, OnceLock};

use super::{
    NodeKind, Span, Tree,
    labels::{Label, LabelId},
    records::Record,
};

impl Tree {
    /// Adds a node of kind [`NodeKind::Skipped`] for each of `spans`, which are in order and lie
    /// between tokens. Each goes to the deepest node that has input on both sides of it, or else to
    /// the root. A root that is a token is first wrapped in a rule node with no rule.
    pub(crate) fn insert_skipped(&mut self, spans: &[Span]) {
        let (Some(first), Some(last)) = (spans.first(), spans.last()) else { return };
        debug_assert!(spans.is_sorted_by(|left, right| left.end <= right.start));
        self.widen_root(Span { start: first.start, end: last.end });
        let places = places_among(&self.records, spans);
        make_room(&mut self.records, &places);
        for (earlier, (span, place)) in spans.iter().zip(&places).enumerate() {
            self.records[place + earlier] =
                Record::new(LabelId::SKIPPED, true, span.start, span.end);
        }
        // Of several at one place, the last is linked first, and then hands on to the one before it.
        for (earlier, place) in places.iter().enumerate().rev() {
            link_in(&mut self.records, place + earlier);
        }
        self.parents = OnceLock::new();
    }

    /// Makes the root cover `skipped`. The nodes of a chain share one span, so the root leaves it.
    fn widen_root(&mut self, skipped: Span) {
        let index = self.records.len() - 1;
        let old = self.records[index];
        let start = old.start.min(skipped.start);
        let end = old.end.max(skipped.end);
        if (start, end) == (old.start, old.end) {
            return;
        }
        let label = *self.labels.get(old.label());
        let outer = if label.kind == NodeKind::Token {
            LabelId::WRAPPER
        } else if label.only_child != LabelId::NONE {
            self.records[index].tag = label.only_child.index() as u32;
            Arc::make_mut(&mut self.labels).add(Label { only_child: LabelId::NONE, ..label })
        } else {
            self.records[index] = Record { start, end, ..old };
            return;
        };
        super::enclose(&mut self.records, Record::new(outer, false, start, end), 0);
    }
}

/// For each span, the index of the record that it goes before: a leaf, or else the root.
fn places_among(records: &[Record], spans: &[Span]) -> Vec<usize> {
    let root = records.len() - 1;
    let mut index = 0;
    let mut places = Vec::with_capacity(spans.len());
    for span in spans {
        let is_later_leaf = |record: &Record| record.start > span.start && record.link >= 0;
        let distance = records[index..root].iter().position(is_later_leaf);
        index = distance.map_or(root, |distance| index + distance);
        places.push(index);
    }
    places
}

/// Moves the records apart, to leave a vacant one before each of `places`.
fn make_room(records: &mut Vec<Record>, places: &[usize]) {
    let moved = |index: usize| index + places.partition_point(|&place| place <= index);
    let mut end = records.len();
    records.reserve_exact(places.len());
    records.resize(end + places.len(), Record::default());
    for shift in (0..=places.len()).rev() {
        let start = if shift == 0 { 0 } else { places[shift - 1] };
        for (index, record) in (start..).zip(&mut records[start..end]) {
            let target = record.target(index as u32) as usize;
            if !(start..end).contains(&target) {
                record.link = moved(target) as i32 - (index + shift) as i32;
            }
        }
        records.copy_within(start..end, start + shift);
        end = start;
    }
}

/// Has the skipped leaf at `index` begin those nodes that began with the next leaf, but lie before
/// it in the input. They are the root, and null nodes that were written late.
fn link_in(records: &mut [Record], index: usize) {
    let root = records.len() - 1;
    let skip_start = records[index].start;
    let leaf = index + 1;
    if records[leaf].link < 0 {
        debug_assert_eq!(leaf, root, "only the root has skipped input as its last child");
        return;
    }
    let highest = records[leaf].target(leaf as u32) as usize;
    let mut lowest_before = None;
    let mut next = highest;
    while next == root || records[next].start <= skip_start {
        lowest_before = Some(next);
        if next == leaf {
            debug_assert_eq!(leaf, root, "the leaf is an empty root, which had no children");
            break;
        }
        next = records[next].target(next as u32) as usize;
    }
    let Some(parent) = lowest_before else { return };
    records[leaf].link = (next - leaf) as i32;
    records[index].link = (highest - index) as i32;
    records[parent].link = index as i32 - parent as i32;
}
