//! Puts the input that error recovery passed over into a tree.

use std::ops::Range;

use earleme_bocage::grammar::Grammar;

use crate::{Node, NodeKind, Tree, labels::LabelId, tree::Record};

impl Tree {
    /// Adds a node of kind [`NodeKind::Skipped`] for each of `spans`, which are in order and lie
    /// between tokens. Each goes to the deepest node that has input on both sides of it, or else to
    /// the root. A root that is a token or a null node is first wrapped in a rule node with no rule.
    #[doc(hidden)]
    pub fn insert_skipped(&mut self, spans: &[Range<u32>]) {
        if spans.is_empty() {
            return;
        } else if self.root().kind() != NodeKind::Rule {
            let leaf = self.records[0];
            let mut wrapper = Record::new(LabelId::WRAPPER, false, leaf.start, leaf.end);
            (wrapper.children_start, wrapper.children_end) = (1, 2);
            self.records = vec![wrapper, leaf];
        }
        let mut root = plain_record(self.grammar(), self.root());
        (root.start, root.end) =
            (root.start.min(spans[0].start), root.end.max(spans[spans.len() - 1].end));
        // A chain of nodes shares a span and a list of children, so the copy has no chains.
        let (mut records, mut pending) = (vec![root], vec![(0, self.root(), spans)]);
        while let Some((index, node, mut spans)) = pending.pop() {
            let children_start = records.len() as u32;
            let skipped =
                |span: &Range<u32>| Record::new(LabelId::SKIPPED, false, span.start, span.end);
            for child in node.concrete_children().rev() {
                let record = plain_record(self.grammar(), child);
                let (rest, after) =
                    spans.split_at(spans.partition_point(|span| span.start < record.end));
                records.extend(after.iter().rev().map(skipped));
                let within;
                (spans, within) =
                    rest.split_at(rest.partition_point(|span| span.start < record.start));
                pending.push((records.len(), child, within));
                records.push(record);
            }
            records.extend(spans.iter().rev().map(skipped));
            (records[index].children_start, records[index].children_end) =
                (children_start, records.len() as u32);
        }
        (self.records, self.has_skipped_input) = (records, true);
    }
}

fn plain_record(grammar: &Grammar, node: Node<'_>) -> Record {
    let label = match (node.rule(), node.symbol()) {
        (Some(rule), _) => LabelId::rule(grammar, rule),
        (None, Some(symbol)) if node.kind() == NodeKind::Token => LabelId::token(symbol),
        (None, Some(symbol)) if node.kind() == NodeKind::Null => LabelId::null(symbol),
        (None, Some(_)) => LabelId::WRAPPER,
        (None, None) => LabelId::SKIPPED,
    };
    Record::new(label, node.is_hidden(), node.span().start as u32, node.span().end as u32)
}
