//! Runs typed actions from the bottom of a tree up, with an explicit stack.
//!
//! Generated code supplies `V`, an enum of the values of all symbols, and the call of each action.
//! Tokens never go on the stack, since the call can take them from the tree.

use std::{slice, vec::Drain};

use earleme_notation::{grammar::SymbolId, semantics::Members};

use super::{
    fields::{Key, key},
    schema::Schema,
};
use crate::{EvalError, Node};

/// The children whose values the action of one alternative takes.
#[derive(Debug)]
pub struct Plan {
    /// The key of each, and which argument it goes to.
    pub members: &'static [(Key, u32)],
    /// Those that a null node stands for: the symbol of each, and its argument.
    pub pruned: &'static [(u32, u32)],
}

/// A node whose children are being evaluated.
struct Frame<'t, 'i> {
    node: Node<'t, 'i>,
    alternative: u32,
    /// Which argument of its parent's action the node goes to.
    argument: u32,
    /// Where the values of its children begin.
    base: usize,
    wanted: &'static [(Key, u32)],
    members: Members<'t>,
    pruned: slice::Iter<'static, (u32, u32)>,
}

impl<'t, 'i> Frame<'t, 'i> {
    #[inline]
    fn new(schema: &Schema, node: Node<'t, 'i>, argument: u32, base: usize) -> Self {
        let alternative = schema.alternative(node);
        let Plan { members: wanted, pruned } = schema.plans[alternative as usize];
        let pruned = if node.cursor.rule().is_none() { pruned } else { &[] }.iter();
        Frame { node, alternative, argument, base, wanted, members: node.cursor.members(), pruned }
    }

    /// The next child to evaluate, and its argument.
    #[inline]
    fn next(&mut self) -> Option<(Node<'t, 'i>, u32)> {
        if self.wanted.is_empty() {
            return None;
        }
        for cursor in &mut self.members {
            if let Some(&(_, argument)) = self.wanted.iter().find(|it| it.0 == key(cursor)) {
                return Some((Node { cursor, ..self.node }, argument));
            }
        }
        let &(symbol, argument) = self.pruned.next()?;
        let cursor = self.node.cursor.pruned(SymbolId::new(symbol as usize));
        Some((Node { cursor, ..self.node }, argument))
    }
}

/// The value of `top`. `action` is given the alternative of each node, the node and its arguments.
pub fn evaluate<'t, 'i, V, E>(
    schema: &Schema,
    top: Node<'t, 'i>,
    mut action: impl FnMut(u32, Node<'t, 'i>, &mut Arguments<'_, V>) -> Result<V, E>,
) -> Result<V, EvalError<E>> {
    let (mut values, mut path) = (Vec::<(u32, V)>::new(), Vec::new());
    let mut frame = Frame::new(schema, top, 0, 0);
    loop {
        if let Some((child, argument)) = frame.next() {
            path.push(frame);
            frame = Frame::new(schema, child, argument, values.len());
            continue;
        }
        // Fields can take turns in the text, as in `(key '=' value)*`.
        if !values[frame.base..].is_sorted_by_key(|it| it.0) {
            values[frame.base..].sort_by_key(|it| it.0);
        }
        let value =
            action(frame.alternative, frame.node, &mut Arguments(values.drain(frame.base..)))
                .map_err(|error| EvalError::of_action(error, frame.node))?;
        let Some(parent) = path.pop() else { return Ok(value) };
        values.push((frame.argument, value));
        frame = parent;
    }
}

/// The values for one action, in the order of its arguments. Each method takes those of the next
/// argument, and `open` takes a value out of the enum.
#[derive(Debug)]
pub struct Arguments<'a, V>(Drain<'a, (u32, V)>);

impl<V> Arguments<'_, V> {
    /// For a field that is there once.
    #[inline]
    pub fn one<T>(&mut self, open: impl Fn(V) -> T) -> T {
        open(self.0.next().expect("a tree has the fields that its rules require").1)
    }

    /// For a field that is there `N` times.
    #[inline]
    pub fn array<T, const N: usize>(&mut self, open: impl Fn(V) -> T) -> [T; N] {
        std::array::from_fn(|_| self.one(&open))
    }

    /// For a field that may be absent.
    #[inline]
    pub fn optional<T>(&mut self, argument: u32, open: impl Fn(V) -> T) -> Option<T> {
        (self.0.as_slice().first()?.0 == argument).then(|| self.one(open))
    }

    /// For a field that is there any number of times.
    #[inline]
    pub fn repeated<T>(&mut self, argument: u32, open: impl Fn(V) -> T) -> Vec<T> {
        let count = self.0.as_slice().partition_point(|it| it.0 == argument);
        self.0.by_ref().take(count).map(|it| open(it.1)).collect()
    }
}

/// The last arm of a generated `match`.
#[cold]
pub fn mismatch() -> ! {
    unreachable!("the tables and the code of a module are made of one grammar")
}

/// A list of types, as nested pairs. A module has one for each action, of its value and its
/// arguments, which is how `actions!` writes a signature that it has never seen.
#[diagnostic::on_unimplemented(
    message = "the action has more arguments than its alternative has fields",
    label = "the trait's documentation lists them"
)]
pub trait List {
    /// The first.
    type Head;
    /// The others.
    type Tail;
}

impl<H, T> List for (H, T) {
    type Head = H;
    type Tail = T;
}

/// The first type of a [`List`].
pub type Head<L> = <L as List>::Head;
/// All but the first type of a [`List`].
pub type Tail<L> = <L as List>::Tail;
