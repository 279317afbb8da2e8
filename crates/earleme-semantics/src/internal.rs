//! What the crates above may touch beyond the public API. It may change in any release.
//!
//! - The [`GlrParser`], which they feed with tokens, and its [`Snapshot`]s.
//! - Further methods of the public types, in a trait for each.

use earleme_bocage::grammar::{SymbolId, internal::FieldId};

use crate::{
    Node, Tree, TreeBuilder,
    tree::{self, LabelId},
};
pub use crate::{
    glr::{GlrParser, Halt, Snapshot},
    tree::{Span, Tally},
};

/// What recovery and streams do to a tree.
pub trait TreeExt {
    /// Each node of `symbol` that is within no other, covers some input, and ends after `taken`.
    fn outermost(&self, symbol: SymbolId, taken: u32) -> Vec<Tree>;

    /// Has its spans count from `base` bytes earlier.
    fn set_base(&mut self, base: usize);

    /// Adds a node for each of the skipped `spans`, which are in order and lie between tokens.
    fn insert_skipped(&mut self, spans: &[Span]);

    /// Takes the line breaks of layout out of the spans of a harvested tree.
    fn trim_layout(&mut self);
}

impl TreeExt for Tree {
    fn outermost(&self, symbol: SymbolId, taken: u32) -> Vec<Tree> {
        let mut trees = tree::outermost(&self.labels, &self.records, symbol, taken);
        for tree in &mut trees {
            tree.is_ambiguous = self.is_ambiguous;
        }
        trees
    }

    fn set_base(&mut self, base: usize) {
        self.base = base;
    }

    fn trim_layout(&mut self) {
        Tree::trim_layout(self);
    }

    fn insert_skipped(&mut self, spans: &[Span]) {
        Tree::insert_skipped(self, spans);
    }
}

/// What typed views ask of a node.
pub trait NodeExt {
    /// The ids of the node's label and symbol.
    fn key(&self) -> (FieldId, SymbolId);

    /// A null node of `symbol` in the place of this null node, as if that had not been pruned.
    #[must_use]
    fn pruned(&self, symbol: SymbolId) -> Self;
}

impl NodeExt for Node<'_> {
    #[inline]
    fn key(&self) -> (FieldId, SymbolId) {
        (self.data.field, self.data.symbol)
    }

    fn pruned(&self, symbol: SymbolId) -> Self {
        Node { data: self.tree.labels.get(LabelId::null(symbol)), ..*self }
    }
}

/// How the GLR parser gives way to the chart.
pub trait TreeBuilderExt {
    /// Has `parser` give up its input, and takes the memory of its records for the next tree.
    fn take_over(&mut self, parser: &mut GlrParser);
}

impl TreeBuilderExt for TreeBuilder {
    fn take_over(&mut self, parser: &mut GlrParser) {
        self.spare = parser.abandon();
    }
}
