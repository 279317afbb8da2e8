//! Walks and evaluates a tree with an explicit stack.

use std::{iter::FusedIterator, vec::Drain};

use crate::{Node, Tree, labels::LabelId, tree::Shown};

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
    tree: &'t Tree,
    /// The records after this one are still to come.
    passed: u32,
    /// The label of the record at `passed` that is entered next, if that is not the next record.
    within: Option<LabelId>,
    /// The innermost node that has been entered, and the others. The outermost is a stand-in.
    open: Open,
    outer: Vec<Open>,
    shown: Shown,
}

#[derive(Clone, Copy, Debug)]
struct Open {
    index: u32,
    label: LabelId,
    /// The last record below it.
    last: u32,
}

impl<'t> Iterator for Walk<'t> {
    type Item = Visit<Node<'t>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.tree;
        let (label, last) = loop {
            if let Some(label) = self.within {
                break (label, self.open.last);
            } else if self.passed == self.open.last {
                let Open { index, label, .. } =
                    std::mem::replace(&mut self.open, self.outer.pop()?);
                return Some(Visit::Leave(Node { tree, index, label }));
            }
            self.passed += 1;
            let record = &tree.records[self.passed as usize];
            if self.shown.includes(record) {
                break (record.label(), self.passed + record.descendants);
            }
            self.passed += record.descendants;
        };
        self.outer
            .push(std::mem::replace(&mut self.open, Open { index: self.passed, label, last }));
        self.within = tree.labels.get(label).only_child;
        Some(Visit::Enter(Node { tree, index: self.passed, label }))
    }

    /// With the whole loop here, a leaf is entered and left in one go, and never touches the stack.
    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(self, mut value: B, mut visit: F) -> B {
        let Walk { tree, mut passed, mut within, mut open, mut outer, shown } = self;
        let mut last = open.last;
        loop {
            while let Some(label) = within {
                let node = Node { tree, index: passed, label };
                (value, within) =
                    (visit(value, Visit::Enter(node)), tree.labels.get(label).only_child);
                if within.is_none() && last == passed {
                    value = visit(value, Visit::Leave(node));
                } else {
                    outer.push(std::mem::replace(&mut open, Open { index: passed, label, last }));
                }
            }
            while passed == open.last {
                let Some(parent) = outer.pop() else { return value };
                let Open { index, label, .. } = std::mem::replace(&mut open, parent);
                value = visit(value, Visit::Leave(Node { tree, index, label }));
            }
            passed += 1;
            let record = &tree.records[passed as usize];
            last = passed + record.descendants;
            if shown.includes(record) { within = Some(record.label()) } else { passed = last }
        }
    }
}

/// The nodes that a [`Walk`] enters. It needs no stack.
#[derive(Clone, Debug)]
pub struct Descendants<'t>(Walk<'t>);

impl<'t> Iterator for Descendants<'t> {
    type Item = Node<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Node<'t>> {
        let Walk { tree, passed, within, open, shown, .. } = &mut self.0;
        while within.is_none() && *passed < open.last {
            *passed += 1;
            let record = &tree.records[*passed as usize];
            if shown.includes(record) {
                *within = Some(record.label());
            } else {
                *passed += record.descendants;
            }
        }
        let label = (*within)?;
        *within = tree.labels.get(label).only_child;
        Some(Node { tree, index: *passed, label })
    }
}

impl FusedIterator for Descendants<'_> {}

impl FusedIterator for Walk<'_> {}

impl<'t> Node<'t> {
    /// Walks this node, the descendants that are not hidden, and any skipped input among them.
    #[inline]
    pub fn walk(&self) -> Walk<'t> {
        let open = Open {
            index: self.index,
            label: self.label,
            last: self.index + self.record().descendants,
        };
        let (passed, within) = (self.index, Some(self.label));
        Walk {
            tree: self.tree,
            passed,
            within,
            open,
            outer: Vec::new(),
            shown: Shown::VisibleAndSkipped,
        }
    }

    /// The nodes that [`walk`](Self::walk) enters: this one, and then those below it.
    #[inline]
    pub fn descendants(&self) -> Descendants<'t> {
        Descendants(self.walk())
    }

    /// Walks this node and all its descendants.
    #[inline]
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
