//! Every parse as one graph.

use std::{fmt, ops::Range};

use earleme_notation::semantics;

use crate::{NodeKind, Rule, origin::Origin};

/// Every parse of an input, as a graph in which the parses share what they have in common.
///
/// A node has one or more choices, and a choice is a list of children. Picking a choice at each node
/// gives a tree. Where only some of a rule's children are in doubt, they are wrapped in a node of
/// kind [`NodeKind::Part`], which keeps the graph at most cubic in the input however many trees
/// there are. Hidden symbols and separators are included. The graph has no cycles.
///
/// ```
/// let grammar = earleme::Grammar::from_slif("e ::= e e | 'x'")?;
/// let forest = grammar.parse_all("xxxxx")?.shared()?;
/// let count = forest.fold(|_, choices: &[Vec<&u64>]| {
///     choices.iter().map(|children| children.iter().copied().product::<u64>()).sum::<u64>().max(1)
/// });
/// assert_eq!(count, 14);
/// # Ok::<(), earleme::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SharedForest<'i> {
    pub(crate) nodes: semantics::SharedForest,
    pub(crate) origin: Origin<'i>,
}

impl<'i> SharedForest<'i> {
    /// The root.
    pub fn root(&self) -> ForestNode<'_, 'i> {
        ForestNode { cursor: self.nodes.root(), origin: &self.origin }
    }

    /// Every node once, with children before their parents.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = ForestNode<'_, 'i>> + DoubleEndedIterator {
        self.nodes.nodes().map(|cursor| ForestNode { cursor, origin: &self.origin })
    }

    /// Computes a value for every node once, from the bottom up, and returns that of the root.
    /// `value_of` is given a node, and for each of its choices the values of the children.
    pub fn fold<'f, V>(
        &'f self,
        mut value_of: impl FnMut(ForestNode<'f, 'i>, &[Vec<&V>]) -> V,
    ) -> V {
        self.nodes
            .fold(|cursor, choices| value_of(ForestNode { cursor, origin: &self.origin }, choices))
    }
}

/// A cursor that points at one node of a [`SharedForest`].
#[derive(Clone, Copy)]
pub struct ForestNode<'f, 'i> {
    pub(crate) cursor: semantics::ForestNode<'f>,
    pub(crate) origin: &'f Origin<'i>,
}

impl<'f, 'i> ForestNode<'f, 'i> {
    /// The node's position in [`SharedForest::nodes`].
    pub fn index(&self) -> usize {
        self.cursor.index()
    }

    /// What the node stands for.
    pub fn kind(&self) -> NodeKind {
        self.cursor.kind()
    }

    /// The name of the symbol; for a part, that of the rule that it is a part of.
    pub fn symbol(&self) -> &'f str {
        self.cursor.grammar().name(self.cursor.symbol())
    }

    /// Its span, as [`Node::span`](crate::Node::span) gives it.
    pub fn span(&self) -> Range<usize> {
        self.cursor.span()
    }

    /// Its text, as [`Node::text`](crate::Node::text) gives it.
    pub fn text(&self) -> &'i str {
        self.origin.text(self.span())
    }

    /// The ways to derive the node, in the local order. A token or a null node has none.
    pub fn choices(&self) -> impl ExactSizeIterator<Item = Choice<'f, 'i>> + use<'f, 'i> {
        let parent = *self;
        self.cursor.choices().map(move |inner| Choice { inner, parent })
    }
}

impl fmt::Debug for ForestNode<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cursor.fmt(f)
    }
}

/// One way to derive a [`ForestNode`].
#[derive(Clone, Copy, Debug)]
pub struct Choice<'f, 'i> {
    inner: semantics::Choice<'f>,
    parent: ForestNode<'f, 'i>,
}

impl<'f, 'i> Choice<'f, 'i> {
    /// The rule. There is none if the symbol is a terminal as well, and its one child is its token.
    pub fn rule(&self) -> Option<Rule<'f>> {
        Some(Rule { grammar: self.parent.cursor.grammar(), id: self.inner.rule()? })
    }

    /// The children, from left to right.
    pub fn children(
        &self,
    ) -> impl ExactSizeIterator<Item = ForestNode<'f, 'i>> + DoubleEndedIterator + use<'f, 'i> {
        let origin = self.parent.origin;
        self.inner.children().map(move |cursor| ForestNode { cursor, origin })
    }
}
