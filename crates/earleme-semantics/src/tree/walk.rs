//! Walks and evaluates a tree with an explicit stack.

use std::{iter::FusedIterator, vec::Drain};

use super::{
    Node,
    cursor::{Cursor, Shown},
    labels::{Label, LabelId},
};

/// One step of a walk. Every node is entered, and is left after all its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visit<N> {
    /// The walk comes down to the node.
    Enter(N),
    /// The walk has finished the node.
    Leave(N),
}

impl<N> Visit<N> {
    /// The node, if this step enters it.
    #[inline]
    pub fn entered(self) -> Option<N> {
        match self {
            Visit::Enter(node) => Some(node),
            Visit::Leave(_) => None,
        }
    }
}

/// A walk over a subtree, depth first and from left to right.
#[derive(Clone, Debug)]
pub struct Walk<'t> {
    cursor: Cursor<'t>,
    /// The label of the current record that is entered next.
    next: Option<&'t Label>,
    /// The nodes that have been entered.
    open: Vec<Open<'t>>,
    /// Those of them whose `end` is below this are left first.
    passed: u32,
}

/// A node without its tree.
#[derive(Clone, Copy, Debug)]
struct Open<'t> {
    index: u32,
    repeats: u32,
    data: &'t Label,
    /// See [`Cursor::end_of_children`].
    end: u32,
}

impl<'t> Open<'t> {
    #[inline(always)]
    fn new(Node { index, repeats, data, .. }: Node<'t>, end: u32) -> Open<'t> {
        Open { index, repeats, data, end }
    }

    #[inline(always)]
    fn leave(self, cursor: &Cursor<'t>) -> Visit<Node<'t>> {
        Visit::Leave(Node { index: self.index, repeats: self.repeats, ..cursor.node(self.data) })
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = Visit<Node<'t>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Walk { cursor, next, open, passed } = self;
        if let Some(finished) = open.pop_if(|it| it.end < *passed) {
            return Some(finished.leave(cursor));
        }
        let node = cursor.node((*next)?);
        open.push(Open::new(node, cursor.end_of_children()));
        (*next, *passed) = match cursor.only_child(node.data) {
            None => cursor.advance_past(),
            child => (child, 0),
        };
        Some(Visit::Enter(node))
    }

    /// With the whole loop here, a leaf is entered and left in one go, and never touches the stack.
    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(self, mut value: B, mut visit: F) -> B {
        let Walk { mut cursor, mut next, mut open, mut passed } = self;
        loop {
            while let Some(finished) = open.pop_if(|it| it.end < passed) {
                value = visit(value, finished.leave(&cursor));
            }
            let Some(label) = next else { return value };
            let mut node = cursor.node(label);
            if cursor.is_at_leaf() && cursor.only_child(label).is_none() {
                value = visit(value, Visit::Enter(node));
                value = visit(value, Visit::Leave(node));
                (next, passed) = cursor.advance_past();
                continue;
            }
            let end = cursor.end_of_children();
            loop {
                value = visit(value, Visit::Enter(node));
                open.push(Open::new(node, end));
                let Some(label) = cursor.only_child(node.data) else { break };
                node.data = label;
            }
            (next, passed) = cursor.advance_past();
        }
    }
}

/// The nodes that a [`Walk`] enters. It needs no stack.
#[derive(Clone, Debug)]
pub struct Descendants<'t> {
    cursor: Cursor<'t>,
    /// Within a chain, the next label of the current record.
    within: LabelId,
}

impl<'t> Iterator for Descendants<'t> {
    type Item = Node<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Node<'t>> {
        let node = self.cursor.step(self.within)?;
        self.within = node.data.only_child;
        Some(node)
    }
}

impl FusedIterator for Descendants<'_> {}

impl FusedIterator for Walk<'_> {}

impl<'t> Node<'t> {
    /// Walks this node, the descendants that are not hidden, and any skipped input among them.
    #[inline]
    pub fn walk(&self) -> Walk<'t> {
        self.walk_with(Shown::VisibleAndSkipped)
    }

    #[inline]
    fn walk_with(&self, shown: Shown) -> Walk<'t> {
        Walk {
            cursor: Cursor::new(self, shown),
            next: Some(self.data),
            open: Vec::new(),
            passed: 0,
        }
    }

    /// The nodes that [`walk`](Self::walk) enters: this one, and then those below it.
    #[inline]
    pub fn descendants(&self) -> Descendants<'t> {
        Descendants { cursor: Cursor::new(self, Shown::VisibleAndSkipped), within: self.data.id }
    }

    /// Walks this node and all its descendants.
    #[inline]
    pub fn walk_concrete(&self) -> Walk<'t> {
        self.walk_with(Shown::All)
    }

    /// Computes this node's value from the bottom up. `action` is given each node that is not
    /// hidden, with the values of its children.
    ///
    /// # Errors
    ///
    /// The first error of `action`.
    pub fn evaluate<V, E>(
        &self,
        mut action: impl FnMut(Node<'t>, Drain<'_, V>) -> Result<V, E>,
    ) -> Result<V, E> {
        let _span = tracing::debug_span!("evaluate").entered();
        let (mut values, mut bases) = (Vec::new(), Vec::new());
        for visit in self.walk_with(Shown::Visible) {
            let Visit::Leave(node) = visit else {
                bases.push(values.len());
                continue;
            };
            let base = bases.pop().expect("a node is entered before it is left");
            tracing::trace!(?node, popped = values.len() - base, "evaluating");
            let value = action(node, values.drain(base..))?;
            values.push(value);
        }
        Ok(values.swap_remove(0))
    }
}
