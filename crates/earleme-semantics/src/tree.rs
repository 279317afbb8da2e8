//! A flat tree, and cursors into it.

use std::{
    fmt,
    hash::{Hash, Hasher},
    iter::FusedIterator,
    ops::Range,
    sync::{Arc, OnceLock},
};

use earleme_bocage::grammar::{Grammar, RuleId, SymbolId};

use crate::{
    Visit,
    labels::{Label, LabelId, Labels},
};

/// One parse, in the author's rules.
///
/// It is a single vector, so it is as safe to clone, compare and drop at any depth.
#[derive(Clone)]
pub struct Tree {
    pub(crate) labels: Arc<Labels>,
    /// In preorder.
    pub(crate) records: Vec<Record>,
    pub(crate) is_ambiguous: bool,
    /// What the offsets of the records count from.
    pub(crate) base: usize,
    /// Made when a parent is first asked for.
    pub(crate) parents: OnceLock<Box<[u32]>>,
}

/// A node, or a chain of nodes with one span.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Record {
    /// A label id, and [`Record::HIDDEN`].
    pub(crate) tag: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// How many of the records after this one are below it.
    pub(crate) descendants: u32,
}

impl Record {
    pub(crate) const HIDDEN: u32 = 1 << 31;

    #[inline(always)]
    pub(crate) fn new(label: LabelId, hidden: bool, start: u32, end: u32) -> Record {
        let tag = label.index() as u32 | if hidden { Record::HIDDEN } else { 0 };
        Record { tag, start, end, descendants: 0 }
    }

    #[inline]
    pub(crate) fn label(&self) -> LabelId {
        LabelId::new((self.tag & !Record::HIDDEN) as usize)
    }

    #[inline]
    pub(crate) fn is_hidden(&self) -> bool {
        self.tag & Record::HIDDEN != 0
    }
}

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeKind {
    /// A rule or a sequence that covers some input.
    Rule,
    /// One token of the input.
    Token,
    /// A symbol that covers no input. It has no children, however it derives nothing.
    Null,
    /// Input that error recovery passed over. It is hidden, so that the other children keep their
    /// positions, but every walk visits it.
    Skipped,
    /// Some of the children of a rule node. It is found only in a shared forest.
    Part,
}

impl Tree {
    pub(crate) fn new(labels: Arc<Labels>, records: Vec<Record>, is_ambiguous: bool) -> Tree {
        Tree { labels, records, is_ambiguous, base: 0, parents: OnceLock::new() }
    }

    /// The root.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::top(self, 0)
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.labels.grammar
    }

    /// Whether the input has any other parse.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }

    /// Has its spans count from `base` bytes earlier.
    #[doc(hidden)]
    pub fn set_base(&mut self, base: usize) {
        self.base = base;
    }

    /// The bytes that the tree takes up.
    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.records[..])
    }
}

/// Trees are equal if they are of one grammar, and have the same rules, tokens and spans.
impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        fn outline(visit: Visit<Node<'_>>) -> Option<impl Eq + use<>> {
            visit.entered().map(|node| (node.kind(), node.symbol(), node.rule(), node.span()))
        }
        let [left, right] = [self, other].map(|tree| tree.root().walk_concrete().map(outline));
        self.grammar().is_same(other.grammar()) && left.eq(right)
    }
}

impl Eq for Tree {}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("root", &self.root()).finish_non_exhaustive()
    }
}

/// A cursor that points at one node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(crate) tree: &'t Tree,
    pub(crate) index: u32,
    pub(crate) label: LabelId,
}

impl<'t> Node<'t> {
    #[inline]
    pub(crate) fn top(tree: &'t Tree, index: usize) -> Node<'t> {
        Node { tree, index: index as u32, label: tree.records[index].label() }
    }

    #[inline]
    pub(crate) fn record(&self) -> &'t Record {
        &self.tree.records[self.index as usize]
    }

    #[inline]
    pub(crate) fn data(&self) -> &'t Label {
        self.tree.labels.get(self.label)
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &'t Grammar {
        self.tree.grammar()
    }

    /// What the node stands for.
    #[inline]
    pub fn kind(&self) -> NodeKind {
        self.data().kind
    }

    /// The symbol. Only skipped input has none.
    #[inline]
    pub fn symbol(&self) -> Option<SymbolId> {
        (self.label != LabelId::SKIPPED).then(|| self.data().symbol)
    }

    /// The rule of a rule node.
    #[inline]
    pub fn rule(&self) -> Option<RuleId> {
        self.data().rule
    }

    /// The label that the node has in its parent's rule.
    #[inline]
    pub fn label(&self) -> Option<&'t str> {
        self.grammar().inner().bnf.field_name(self.data().field)
    }

    /// From the start of the node's first token to the end of its last.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.tree.base + self.record().start as usize..self.tree.base + self.record().end as usize
    }

    /// Whether actions do not see the node: its parent hides it, or it is skipped input.
    #[inline]
    pub fn is_hidden(&self) -> bool {
        self.record().is_hidden() && self.label == self.record().label()
    }

    /// The children that are not hidden, from left to right.
    #[inline]
    pub fn children(&self) -> Children<'t> {
        self.children_with(Shown::Visible)
    }

    /// All the children, hidden symbols and separators included.
    #[inline]
    pub fn concrete_children(&self) -> Children<'t> {
        self.children_with(Shown::All)
    }

    #[inline]
    pub(crate) fn children_with(&self, shown: Shown) -> Children<'t> {
        let (only_child, passed) = (self.data().only_child, self.index);
        let last = if only_child.is_some() { passed } else { passed + self.record().descendants };
        Children { tree: self.tree, passed, last, only_child, shown }
    }
}

/// Nodes are equal if they are the same node of the same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree)
            && (self.index, self.label) == (other.index, other.label)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, self.label).hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.symbol().map_or("", |symbol| self.grammar().name(symbol));
        write!(f, "{:?}({name:?}, {:?})", self.kind(), self.span())
    }
}

/// Which children are listed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shown {
    Visible,
    VisibleAndSkipped,
    All,
}

impl Shown {
    #[inline]
    pub(crate) fn includes(self, record: &Record) -> bool {
        match self {
            Shown::Visible => !record.is_hidden(),
            Shown::VisibleAndSkipped => !record.is_hidden() || record.label() == LabelId::SKIPPED,
            Shown::All => true,
        }
    }
}

/// The children of a [`Node`].
#[derive(Clone, Debug)]
pub struct Children<'t> {
    tree: &'t Tree,
    /// The records after `passed`, up to `last`, are of the children still to come and their descendants.
    passed: u32,
    last: u32,
    /// Within a chain, the label that the record at `passed` has for the child.
    only_child: Option<LabelId>,
    shown: Shown,
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        while self.passed < self.last {
            let index = self.passed + 1;
            let record = &self.tree.records[index as usize];
            self.passed = index + record.descendants;
            if self.shown.includes(record) {
                return Some(Node { tree: self.tree, index, label: record.label() });
            }
        }
        self.only_child.take().map(|label| Node { tree: self.tree, index: self.passed, label })
    }
}

impl FusedIterator for Children<'_> {}

#[cfg(test)]
mod tests {
    #[test]
    fn a_record_fits_in_sixteen_bytes() {
        assert_eq!(size_of::<super::Record>(), 16);
    }
}
