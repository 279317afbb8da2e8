//! Walks and evaluates a tree with an explicit stack.

use std::{iter::FusedIterator, vec::Drain};

use crate::{Children, Node, tree::Shown};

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
    top: Option<Node<'t>>,
    path: Vec<(Node<'t>, Children<'t>)>,
    shown: Shown,
}

impl<'t> Iterator for Walk<'t> {
    type Item = Visit<Node<'t>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let next = match self.path.last_mut() {
            Some((_, children)) => children.next(),
            None => self.top.take(),
        };
        match next {
            Some(node) => {
                self.path.push((node, node.children_with(self.shown)));
                Some(Visit::Enter(node))
            }
            None => self.path.pop().map(|(node, _)| Visit::Leave(node)),
        }
    }
}

impl FusedIterator for Walk<'_> {}

impl<'t> Node<'t> {
    /// Walks this node, the descendants that are not hidden, and any skipped input among them.
    pub fn walk(&self) -> Walk<'t> {
        Walk { top: Some(*self), path: Vec::new(), shown: Shown::VisibleAndSkipped }
    }

    /// Walks this node and all its descendants.
    pub fn walk_concrete(&self) -> Walk<'t> {
        Walk { shown: Shown::All, ..self.walk() }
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
        let (mut values, mut path) = (Vec::new(), Vec::new());
        let (mut node, mut children, mut base) = (*self, self.children(), 0);
        loop {
            if let Some(child) = children.next() {
                path.push((node, children, base));
                (node, children, base) = (child, child.children(), values.len());
                continue;
            }
            tracing::trace!(?node, popped = values.len() - base, "evaluating");
            let value = action(node, values.drain(base..))?;
            let Some(parent) = path.pop() else { return Ok(value) };
            values.push(value);
            (node, children, base) = parent;
        }
    }
}
