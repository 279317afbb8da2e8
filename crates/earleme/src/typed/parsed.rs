//! A tree whose root has a known type.

use std::marker::PhantomData;

use super::Start;
use crate::{SyntaxError, Tree};

/// A text that was parsed as an `S` by a [`grammar!`](crate::grammar) module. It borrows the input,
/// and nothing else.
#[derive(Clone, Debug)]
pub struct Parsed<'i, S> {
    tree: Tree<'i>,
    errors: Vec<SyntaxError>,
    start: PhantomData<fn() -> S>,
}

impl<'i, S: Start> Parsed<'i, S> {
    pub(super) fn new(tree: Tree<'i>, errors: Vec<SyntaxError>) -> Parsed<'i, S> {
        Parsed { tree, errors, start: PhantomData }
    }

    /// The view of the root.
    pub fn root(&self) -> S::In<'_, 'i> {
        S::wrap(self.tree.root())
    }

    /// The errors that `recover` repaired, in the order of the text.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The untyped tree.
    pub fn tree(&self) -> &Tree<'i> {
        &self.tree
    }

    /// The untyped tree and the errors.
    pub fn into_parts(self) -> (Tree<'i>, Vec<SyntaxError>) {
        (self.tree, self.errors)
    }
}
