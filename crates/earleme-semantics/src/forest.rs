//! Every parse at once, in the author's symbols.

use std::{fmt, ops::Range};

use earleme_bocage::grammar::{Grammar, RuleId, SymbolId};

use crate::NodeKind;

/// Every parse of an input, as a graph in which the parses share what they have in common.
///
/// A node has one or more choices, and a choice is a list of children. Picking a choice at each
/// node gives a tree. Where only some of a rule's children are in doubt, they are wrapped in a node
/// of kind [`NodeKind::Part`], which keeps the graph at most cubic in the input however many trees
/// there are. Hidden symbols and separators are included. The graph has no cycles.
#[derive(Clone)]
pub struct SharedForest {
    pub(crate) grammar: Grammar,
    /// Children come before their parents, and the root last.
    pub(crate) nodes: Vec<NodeData>,
    pub(crate) choices: Vec<ChoiceData>,
    pub(crate) children: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct NodeData {
    pub(crate) kind: NodeKind,
    pub(crate) symbol: SymbolId,
    pub(crate) span: Range<u32>,
    pub(crate) choices: Range<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct ChoiceData {
    pub(crate) rule: Option<RuleId>,
    pub(crate) children: Range<usize>,
}

impl SharedForest {
    /// The root.
    pub fn root(&self) -> ForestNode<'_> {
        ForestNode { forest: self, index: self.nodes.len() - 1 }
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Every node once, with children before their parents.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = ForestNode<'_>> + DoubleEndedIterator {
        (0..self.nodes.len()).map(|index| ForestNode { forest: self, index })
    }

    /// Computes a value for every node once, from the bottom up, and returns that of the root.
    /// `value_of` is given a node, and for each of its choices the values of the children.
    pub fn fold<'f, V>(&'f self, mut value_of: impl FnMut(ForestNode<'f>, &[Vec<&V>]) -> V) -> V {
        let mut values: Vec<V> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes() {
            let of_children =
                |choice: Choice<'_>| choice.children().map(|it| &values[it.index]).collect();
            let choices: Vec<Vec<&V>> = node.choices().map(of_children).collect();
            values.push(value_of(node, &choices));
        }
        values.swap_remove(self.nodes.len() - 1)
    }
}

impl fmt::Debug for SharedForest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedForest").field("root", &self.root()).finish_non_exhaustive()
    }
}

/// A cursor that points at one node of a [`SharedForest`].
#[derive(Clone, Copy)]
pub struct ForestNode<'f> {
    forest: &'f SharedForest,
    index: usize,
}

impl<'f> ForestNode<'f> {
    fn data(&self) -> &'f NodeData {
        &self.forest.nodes[self.index]
    }

    /// The node's position in [`SharedForest::nodes`].
    pub fn index(&self) -> usize {
        self.index
    }

    /// The grammar.
    pub fn grammar(&self) -> &'f Grammar {
        &self.forest.grammar
    }

    /// What the node stands for.
    pub fn kind(&self) -> NodeKind {
        self.data().kind
    }

    /// The symbol; for a part, the left side of the rule that it is a part of.
    pub fn symbol(&self) -> SymbolId {
        self.data().symbol
    }

    /// From the start of the node's first token to the end of its last.
    pub fn span(&self) -> Range<usize> {
        self.data().span.start as usize..self.data().span.end as usize
    }

    /// The ways to derive the node, in the local order. A token or a null node has none.
    pub fn choices(&self) -> impl ExactSizeIterator<Item = Choice<'f>> + use<'f> {
        let forest = self.forest;
        self.data().choices.clone().map(move |index| Choice { forest, index: index as usize })
    }
}

impl fmt::Debug for ForestNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?}, {:?})", self.kind(), self.grammar().name(self.symbol()), self.span())
    }
}

/// One way to derive a [`ForestNode`].
#[derive(Clone, Copy)]
pub struct Choice<'f> {
    forest: &'f SharedForest,
    index: usize,
}

impl<'f> Choice<'f> {
    /// The rule. There is none if the symbol is a terminal as well, and its one child is its token.
    pub fn rule(&self) -> Option<RuleId> {
        self.forest.choices[self.index].rule
    }

    /// The children, from left to right.
    pub fn children(
        &self,
    ) -> impl ExactSizeIterator<Item = ForestNode<'f>> + DoubleEndedIterator + use<'f> {
        let forest = self.forest;
        let children = &forest.children[forest.choices[self.index].children.clone()];
        children.iter().map(move |&index| ForestNode { forest, index: index as usize })
    }
}

impl fmt::Debug for Choice<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.children()).finish()
    }
}
