//! A tree whose root has a known type.

use std::marker::PhantomData;

use super::{contract::Wrapper, schema::Schema, view::Start};
use crate::{Error, Grammar, SyntaxError, Tree};

/// A text that was parsed as an `S` by a [`grammar!`](crate::grammar) module. It borrows the input,
/// and nothing else.
#[derive(Clone, Debug)]
pub struct Parsed<'i, S> {
    tree: Tree<'i>,
    errors: Vec<SyntaxError>,
    start: PhantomData<fn() -> S>,
}

impl<'i, S: Start> Parsed<'i, S> {
    fn new(tree: Tree<'i>, errors: Vec<SyntaxError>) -> Parsed<'i, S> {
        Parsed { tree, errors, start: PhantomData }
    }

    /// The view of the root.
    pub fn root(&self) -> S::In<'_, 'i> {
        Wrapper::wrap(self.tree.root())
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

/// The one tree of `text` as an `S`.
pub fn parse<'i, S: Start>(schema: &Schema, text: &'i str) -> Result<Parsed<'i, S>, Error> {
    Ok(Parsed::new(grammar_of::<S>(schema)?.parse(text)?, Vec::new()))
}

/// The tree of `text` as a repaired `S`.
pub fn recover<'i, S: Start>(schema: &Schema, text: &'i str) -> Result<Parsed<'i, S>, Error> {
    let (tree, errors) = grammar_of::<S>(schema)?.recover(text)?.into_parts();
    Ok(Parsed::new(tree, errors))
}

/// The grammar of `schema`, starting at `S`.
fn grammar_of<S: Start>(schema: &Schema) -> Result<&Grammar, Error> {
    if !std::ptr::eq(schema, S::In::<'static, 'static>::SCHEMA) {
        return Err(Error::usage("the start symbol is of another grammar"));
    }
    schema.starting_at(S::SYMBOL)
}
