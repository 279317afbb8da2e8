//! Puts the input that error recovery passed over into a tree.

use std::{ops::Range, sync::Arc};

use hashbrown::HashMap;

use crate::{
    Node, NodeKind, Tree,
    labels::{Label, LabelId},
    records::{Backwards, Record},
};

/// A node whose children are being copied, last first.
struct Copying<'t, 's> {
    record: u32,
    children: Vec<Node<'t>>,
    /// The skipped spans within it that are still to be placed.
    spans: &'s [Range<u32>],
}

impl Tree {
    /// Adds a node of kind [`NodeKind::Skipped`] for each of `spans`, which are in order and lie
    /// between tokens. Each goes to the deepest node that has input on both sides of it, or else to
    /// the root. A root that is a token is first wrapped in a rule node with no rule.
    #[doc(hidden)]
    pub fn insert_skipped(&mut self, spans: &[Range<u32>]) {
        let ([first, ..], [.., last], root) = (spans, spans, self.root()) else { return };
        let (mut labels, mut unchained) = ((*self.labels).clone(), HashMap::new());
        let mut unchained_label = |node: Node<'_>| {
            let label = Label { id: LabelId::NONE, only_child: LabelId::NONE, ..*node.data };
            *unchained.entry(label).or_insert_with(|| labels.add(label))
        };
        let (label, children) = match root.kind() {
            NodeKind::Token => (LabelId::WRAPPER, vec![root]),
            _ => (unchained_label(root), root.concrete_children().collect()),
        };
        let record = Record::new(
            label,
            false,
            first.start.min(root.span().start as u32),
            last.end.max(root.span().end as u32),
        );
        // A chain of nodes shares a span and a list of children, so the copy has no chains.
        let mut records = Backwards(Vec::new());
        let mut path = vec![Copying { record: records.push(record), children, spans }];
        while let Some(parent) = path.last_mut() {
            let child = parent.children.pop();
            let Range { start, end } = child.map_or(0..0, |child| child.span());
            let (rest, after) =
                parent.spans.split_at(parent.spans.partition_point(|it| (it.start as usize) < end));
            records.0.extend(
                after.iter().rev().map(|it| Record::new(LabelId::SKIPPED, true, it.start, it.end)),
            );
            let spans;
            (parent.spans, spans) =
                rest.split_at(rest.partition_point(|it| (it.start as usize) < start));
            if let Some(child) = child {
                let record = Record::new(
                    unchained_label(child),
                    child.is_hidden(),
                    start as u32,
                    end as u32,
                );
                path.push(Copying {
                    record: records.push(record),
                    children: child.concrete_children().collect(),
                    spans,
                });
            } else {
                records.close(parent.record);
                path.pop();
            }
        }
        *self = Tree::new(Arc::new(labels), records.finish(), self.is_ambiguous);
    }
}
