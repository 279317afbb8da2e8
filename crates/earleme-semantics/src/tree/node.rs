//! A flat tree, and cursors into it.

use std::{
    fmt,
    hash::{Hash, Hasher},
    iter::FusedIterator,
    ops::Range,
    sync::{Arc, OnceLock},
};

use earleme_bocage::grammar::{Grammar, RuleId, SymbolId, internal::GrammarExt};

use super::{
    Visit,
    cursor::{Cursor, Shown},
    labels::{Label, LabelId, Labels},
    records::Record,
};

/// One parse, in the author's rules.
///
/// It is a single vector, so it is as safe to clone, compare and drop at any depth.
#[derive(Clone)]
pub struct Tree {
    pub(crate) labels: Arc<Labels>,
    pub(crate) records: Vec<Record>,
    pub(crate) is_ambiguous: bool,
    /// What the offsets of the records count from.
    pub(crate) base: usize,
    /// Made when a parent is first asked for.
    pub(crate) parents: OnceLock<Box<[u32]>>,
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
    /// The tree of a parse, from the records that a parser has written.
    pub(crate) fn whole(labels: Arc<Labels>, records: Vec<Record>, is_ambiguous: bool) -> Tree {
        let mut tree = Tree::new(labels, records, is_ambiguous);
        tree.trim_layout();
        tree
    }

    pub(crate) fn new(labels: Arc<Labels>, records: Vec<Record>, is_ambiguous: bool) -> Tree {
        Tree { labels, records, is_ambiguous, base: 0, parents: OnceLock::new() }
    }

    /// The root.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::top(self, self.records.len() as u32 - 1)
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
    /// If its record is a run, how many later siblings share that.
    pub(crate) repeats: u32,
    pub(crate) data: &'t Label,
}

impl<'t> Node<'t> {
    /// The outermost node of a record that is no run.
    #[inline]
    pub(crate) fn top(tree: &'t Tree, index: u32) -> Node<'t> {
        Node {
            tree,
            index,
            repeats: 0,
            data: tree.labels.get(tree.records[index as usize].label()),
        }
    }

    #[inline]
    pub(crate) fn record(&self) -> &'t Record {
        &self.tree.records[self.index as usize]
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &'t Grammar {
        self.tree.grammar()
    }

    /// What the node stands for.
    #[inline]
    pub fn kind(&self) -> NodeKind {
        self.data.kind
    }

    /// The symbol. Only skipped input has none.
    #[inline]
    pub fn symbol(&self) -> Option<SymbolId> {
        (self.data.id != LabelId::SKIPPED).then_some(self.data.symbol)
    }

    /// The rule of a rule node.
    #[inline]
    pub fn rule(&self) -> Option<RuleId> {
        self.data.rule
    }

    /// The label that the node has in its parent's rule.
    #[inline]
    pub fn label(&self) -> Option<&'t str> {
        self.grammar().inner().bnf.field_name(self.data.field)
    }

    /// From the start of the node's first token to the end of its last.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        let (record, base) = (self.record(), self.tree.base);
        let end = record.end - self.repeats;
        let start = if record.has(Record::RUN) { end - 1 } else { record.start };
        base + start as usize..base + end as usize
    }

    /// Whether actions do not see the node: its parent hides it, or it is skipped input.
    #[inline]
    pub fn is_hidden(&self) -> bool {
        self.record().has(Record::HIDDEN) && self.data.id == self.record().label()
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
    fn children_with(&self, shown: Shown) -> Children<'t> {
        Children { cursor: Cursor::new(self, shown), only_child: self.data.only_child }
    }
}

/// Nodes are equal if they are the same node of the same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree)
            && (self.index, self.repeats, self.data.id)
                == (other.index, other.repeats, other.data.id)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, self.repeats, self.data.id).hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.symbol().map_or("", |symbol| self.grammar().name(symbol));
        write!(f, "{:?}({name:?}, {:?})", self.kind(), self.span())
    }
}

/// The children of a [`Node`].
#[derive(Clone, Debug)]
pub struct Children<'t> {
    cursor: Cursor<'t>,
    /// Within a chain, the label that the parent's record has for the child.
    only_child: LabelId,
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        let node = self.cursor.step(std::mem::replace(&mut self.only_child, LabelId::NONE))?;
        self.cursor.skip_children();
        Some(node)
    }
}

impl FusedIterator for Children<'_> {}
