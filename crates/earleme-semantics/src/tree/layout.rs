//! Takes the line breaks out of the spans of a grammar that has layout.
//!
//! To a parser, a token of layout is an empty token somewhere within its gap. In a tree it is a null
//! node, so a node begins and ends with its other tokens.

use super::{NodeKind, Span, Tree, records::Record};

impl Tree {
    /// It changes nothing the second time.
    #[inline]
    pub(crate) fn trim_layout(&mut self) {
        if self.labels.has_layout {
            self.trim_to_tokens();
            self.clamp_empty_nodes();
        }
    }

    #[inline(never)]
    fn trim_to_tokens(&mut self) {
        let labels = &self.labels;
        let is_token = |record: &Record| {
            labels.chain(record.label()).any(|label| label.kind == NodeKind::Token)
        };
        let tokens = self.records.iter().filter(|record| is_token(record));
        let tokens: Vec<Span> =
            tokens.map(|token| Span { start: token.start, end: token.end }).collect();
        for record in self.records.iter_mut().filter(|record| !is_token(record)) {
            let first = tokens.partition_point(|token| token.start < record.start);
            let after_last = tokens.partition_point(|token| token.end <= record.end);
            if first < after_last {
                (record.start, record.end) = (tokens[first].start, tokens[after_last - 1].end);
            } else if let Some(before) = tokens[..after_last].last() {
                (record.start, record.end) = (before.end, before.end);
            }
        }
    }

    /// An empty node is after the token before it, unless that is outside its parent.
    #[inline(never)]
    fn clamp_empty_nodes(&mut self) {
        let mut first_leaves: Vec<u32> = Vec::with_capacity(self.records.len());
        for (index, record) in (0..).zip(&self.records) {
            let is_leaf = record.link >= 0;
            first_leaves.push(if is_leaf {
                index
            } else {
                first_leaves[record.target(index) as usize]
            });
        }
        let mut ancestors: Vec<usize> = Vec::new();
        for index in (0..self.records.len()).rev() {
            while ancestors
                .pop_if(|&mut ancestor| first_leaves[ancestor] as usize > index)
                .is_some()
            {}
            let record = self.records[index];
            if let Some(&parent) = ancestors.last()
                && record.start == record.end
            {
                let offset =
                    record.start.clamp(self.records[parent].start, self.records[parent].end);
                self.records[index] = Record { start: offset, end: offset, ..record };
            }
            // What is linked below a late null node are its siblings.
            if record.link < 0 && !record.has(Record::LATE) {
                ancestors.push(index);
            }
        }
    }
}
