//! Walks and evaluates a tree with an explicit stack.

use std::{iter::FusedIterator, vec::Drain};

use crate::{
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

#[derive(Clone, Copy, Debug)]
struct Open<'t> {
    index: u32,
    repeats: u32,
    data: &'t Label,
    /// The records below it come before this one. It is zero if there are none.
    end: u32,
}

impl<'t> Walk<'t> {
    #[inline(always)]
    fn leave(&mut self) -> Option<Visit<Node<'t>>> {
        let Open { index, repeats, data, .. } = self.open.pop_if(|it| it.end < self.passed)?;
        Some(Visit::Leave(Node { tree: self.cursor.tree, index, repeats, data }))
    }

    #[inline(always)]
    fn keep_open(&mut self, Node { index, repeats, data, .. }: Node<'t>, has_children: bool) {
        self.open.push(Open { index, repeats, data, end: if has_children { index } else { 0 } });
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.next = self.cursor.advance();
        self.passed = self.next.map_or(u32::MAX, |_| self.cursor.index as u32 + 1);
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = Visit<Node<'t>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(visit) = self.leave() {
            return Some(visit);
        }
        let node = self.cursor.node(self.next?);
        self.keep_open(node, self.cursor.has_children());
        (self.next, self.passed) = (self.cursor.only_child(node.data), 0);
        if self.next.is_none() {
            self.advance();
        }
        Some(Visit::Enter(node))
    }

    /// With the whole loop here, a leaf is entered and left in one go, and never touches the stack.
    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut value: B, mut visit: F) -> B {
        loop {
            while let Some(left) = self.leave() {
                value = visit(value, left);
            }
            let Some(label) = self.next else { return value };
            let (mut node, has_children) = (self.cursor.node(label), self.cursor.has_children());
            value = visit(value, Visit::Enter(node));
            while let Some(label) = self.cursor.only_child(node.data) {
                self.keep_open(node, has_children);
                node.data = label;
                value = visit(value, Visit::Enter(node));
            }
            if has_children {
                self.keep_open(node, true);
            } else {
                value = visit(value, Visit::Leave(node));
            }
            self.advance();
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
        let (mut values, mut path) = (Vec::new(), Vec::new());
        let (mut cursor, mut node) = (Cursor::new(self, Shown::Visible), *self);
        loop {
            let has_children = cursor.has_children();
            let end = if has_children { node.index } else { 0 };
            let mut next = cursor.only_child(node.data);
            path.push((node, end, values.len()));
            if next.is_none() {
                next = cursor.advance();
                let passed = next.map_or(u32::MAX, |_| cursor.index as u32 + 1);
                while let Some((node, _, base)) = path.pop_if(|it| it.1 < passed) {
                    tracing::trace!(?node, popped = values.len() - base, "evaluating");
                    let value = action(node, values.drain(base..))?;
                    values.push(value);
                }
            }
            match next {
                Some(label) => node = cursor.node(label),
                None => return Ok(values.swap_remove(0)),
            }
        }
    }
}
