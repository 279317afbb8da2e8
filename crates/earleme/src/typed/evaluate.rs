//! Runs typed actions from the bottom of a tree up, with an explicit stack.
//!
//! Generated code supplies `V`, an enum of the values of all symbols, and the call of each action.
//! Tokens never go on the stack, since the call can take them from the tree.

use std::vec::Drain;

use earleme_notation::{
    grammar::{SymbolId, internal::IdExt},
    semantics::internal::NodeExt,
    semantics::{self, Members},
};

use super::{
    fields::key,
    schema::{Plan, Schema},
};
use crate::{EvalError, Node};

/// A node whose children are being evaluated. A deep tree has many, so it is kept small.
struct Frame<'t> {
    cursor: semantics::Node<'t>,
    members: Members<'t>,
    /// Which argument of its parent's action the node goes to.
    argument: u32,
    /// Where the values of its children begin.
    base: u32,
}

impl<'t> Frame<'t> {
    #[inline]
    fn new(cursor: semantics::Node<'t>, argument: u32, base: usize) -> Frame<'t> {
        Frame { cursor, members: cursor.members(), argument, base: base as u32 }
    }

    /// The next child to evaluate after the first `done`, and its argument.
    #[inline]
    fn next(&mut self, plan: &Plan, done: usize) -> Option<(semantics::Node<'t>, u32)> {
        if plan.members.is_empty() {
            return None;
        } else if self.cursor.rule().is_none() {
            let &(symbol, argument) = plan.pruned.get(done)?;
            return Some((self.cursor.pruned(SymbolId::new(symbol as usize)), argument));
        }
        self.members.find_map(|member| {
            let key = key(member);
            let &(_, argument) = plan.members.iter().find(|&&(wanted, _)| wanted == key)?;
            Some((member, argument))
        })
    }
}

/// The value of `top`. `action` is given the alternative of each node, the node and its arguments.
pub fn evaluate<'t, 'i, V, E>(
    schema: &Schema,
    top: Node<'t, 'i>,
    mut action: impl FnMut(u32, Node<'t, 'i>, &mut Arguments<'_, V>) -> Result<V, E>,
) -> Result<V, EvalError<E>> {
    let mut values = Vec::<(u32, V)>::new();
    let mut path = Vec::new();
    let mut frame = Frame::new(top.cursor, 0, 0);
    loop {
        let mut alternative = schema.alternative(Node { cursor: frame.cursor, ..top });
        let mut plan = &schema.plans[alternative as usize];
        while let Some((child, argument)) = frame.next(plan, values.len() - frame.base as usize) {
            path.push(frame);
            frame = Frame::new(child, argument, values.len());
            alternative = schema.alternative(Node { cursor: child, ..top });
            plan = &schema.plans[alternative as usize];
        }
        let node = Node { cursor: frame.cursor, ..top };
        let base = frame.base as usize;
        // Fields can take turns in the text, as in `(key '=' value)*`.
        if plan.members.len() > 1 && !values[base..].is_sorted_by_key(|&(argument, _)| argument) {
            values[base..].sort_by_key(|&(argument, _)| argument);
        }
        let value = action(alternative, node, &mut Arguments(values.drain(base..)))
            .map_err(|error| EvalError::of_action(error, node))?;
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
        let &(next, _) = self.0.as_slice().first()?;
        if next == argument { Some(self.one(open)) } else { None }
    }

    /// For a field that is there any number of times.
    #[inline]
    pub fn repeated<T>(&mut self, argument: u32, open: impl Fn(V) -> T) -> Vec<T> {
        let count = self.0.as_slice().partition_point(|&(own, _)| own == argument);
        self.0.by_ref().take(count).map(|(_, value)| open(value)).collect()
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
