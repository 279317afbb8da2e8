//! Finds the children that a field stands for.

use std::{fmt, iter::FusedIterator};

use earleme_notation::{
    grammar::{SymbolId, internal::IdExt},
    semantics::internal::NodeExt,
    semantics::{self, Members},
};

use crate::{Node, origin::Origin};

/// The ids of a label and a symbol. A field is the members of a node that have one of its keys.
pub type Key = (u32, u32);

#[inline]
pub(super) fn key(node: semantics::Node<'_>) -> Key {
    let (label, symbol) = node.key();
    (label.index() as u32, symbol.index() as u32)
}

/// The id of the symbol of `node`.
#[inline]
pub fn symbol(node: Node<'_, '_>) -> u32 {
    key(node.cursor).1
}

/// A field that may be absent.
#[inline]
pub fn optional<'t, 'i>(node: Node<'t, 'i>, keys: &[Key]) -> Option<Node<'t, 'i>> {
    let cursor = node.cursor.members().find(|&member| keys.contains(&key(member)))?;
    Some(Node { cursor, ..node })
}

/// A field that is there once.
#[inline]
pub fn one<'t, 'i>(node: Node<'t, 'i>, keys: &[Key]) -> Node<'t, 'i> {
    optional(node, keys).unwrap_or_else(|| pruned(node, keys))
}

/// A field that is there `N` times.
pub fn array<'t, 'i, const N: usize>(
    node: Node<'t, 'i>,
    keys: &'static [Key],
) -> [Node<'t, 'i>; N] {
    let mut members = repeated(node, keys, |member| member);
    std::array::from_fn(|_| members.next().unwrap_or_else(|| pruned(node, keys)))
}

/// A field that is there any number of times.
#[inline]
pub fn repeated<'t, 'i, V>(
    node: Node<'t, 'i>,
    keys: &'static [Key],
    wrap: fn(Node<'t, 'i>) -> V,
) -> Repeated<'t, 'i, V> {
    Repeated { members: node.cursor.members(), origin: node.origin, keys, wrap }
}

/// Only a null node lacks a field that its alternative requires, and then the field is null too.
#[cold]
fn pruned<'t, 'i>(null: Node<'t, 'i>, keys: &[Key]) -> Node<'t, 'i> {
    let symbols = null.cursor.grammar().symbols();
    let nullable = keys
        .iter()
        .map(|&(_, symbol)| symbol as usize)
        .find(|&symbol| symbols[symbol].is_nullable());
    let symbol = SymbolId::new(nullable.expect("a tree has the fields that its rules require"));
    Node { cursor: null.cursor.pruned(symbol), ..null }
}

/// The views of a field that is repeated, from left to right.
#[derive(Clone)]
pub struct Repeated<'t, 'i, V> {
    members: Members<'t>,
    origin: &'t Origin<'i>,
    keys: &'static [Key],
    wrap: fn(Node<'t, 'i>) -> V,
}

impl<V> Iterator for Repeated<'_, '_, V> {
    type Item = V;

    #[inline]
    fn next(&mut self) -> Option<V> {
        let cursor = self.members.find(|&member| self.keys.contains(&key(member)))?;
        Some((self.wrap)(Node { cursor, origin: self.origin }))
    }
}

impl<V> FusedIterator for Repeated<'_, '_, V> {}

impl<V: Clone + fmt::Debug> fmt::Debug for Repeated<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
