//! Computes values from trees.

mod bind;
mod error;
mod strict;

use std::{cell::OnceCell, fmt, vec::Drain};

use earleme_notation::{
    grammar::RuleId,
    semantics::{Descriptor, Meaning, Meanings},
};

pub use self::error::EvalError;
use crate::{Actions, ArrayItem, Error, Grammar, Node, NodeKind, Tree, Visit};

/// One of the closures in [`Actions`].
#[derive(Clone, Copy, Debug)]
enum Handle {
    Rule(usize),
    Array,
}

#[derive(Clone, Copy, Debug)]
enum NullValue {
    Given(usize),
    /// What this rule's action makes of no children.
    OfRule(RuleId),
}

/// [`Actions`] that have been bound to a grammar. It can be shared between threads.
///
/// To evaluate every parse of an ambiguous input, evaluate each of [`Forest::trees`](crate::Forest::trees).
///
/// # Errors
///
/// Evaluation stops at the first action that fails. It also fails if the tree is of another grammar.
pub struct Evaluator<'a, V, E, S = ()> {
    grammar: Grammar,
    actions: Actions<'a, V, E, S>,
    meanings: Meanings<Handle>,
    /// By symbol.
    tokens: Vec<Option<usize>>,
    default_token: Option<usize>,
    nulls: Vec<Option<NullValue>>,
}

impl<V: Default, E, S> Evaluator<'_, V, E, S> {
    /// The value of the one tree of `text`; see [`Grammar::parse`].
    pub fn parse(&self, text: &str) -> Result<V, EvalError<E>> {
        self.evaluate(&self.grammar.parse(text)?)
    }

    /// The value of `tree`.
    pub fn evaluate(&self, tree: &Tree<'_>) -> Result<V, EvalError<E>> {
        let default = self.default_token.map(|index| &self.actions.tokens[index].1);
        self.evaluate_with(tree, |token| {
            let default = default.filter(|_| !token.is_invented());
            default.map_or_else(|| Ok(V::default()), |value| value(token.text()))
        })
    }

    /// The value of `tree`, where `token_value` gives that of each token that is invented or has no
    /// [closure of its own](Actions::token). It can borrow from the input, or move a value out of
    /// what your lexer made. If `V` borrows, its lifetime is part of the evaluator's type, so bind the
    /// actions once the input exists.
    ///
    /// ```
    /// use earleme::{Actions, Grammar};
    ///
    /// let text = String::from("a very long line");
    /// let grammar = Grammar::from_slif("longest ::= word+  word ~ [a-z]+  :discard ~ [ ]")?;
    /// let longest = Actions::<&str, String>::new()
    ///     .sequence("longest", |words| words.into_iter().max_by_key(|it| it.len()).ok_or("no words".into()))
    ///     .bind(&grammar)?;
    ///
    /// assert_eq!(longest.evaluate_with(&grammar.parse(&text)?, |word| Ok(word.text()))?, "line");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn evaluate_with<'i>(
        &self,
        tree: &Tree<'i>,
        token_value: impl FnMut(Node<'_, 'i>) -> Result<V, E>,
    ) -> Result<V, EvalError<E>> {
        self.evaluate_node(tree.root(), &mut (self.actions.new_state)(), token_value)
    }

    /// As [`evaluate_with`](Self::evaluate_with), for any node, and with a per-parse variable that
    /// the caller keeps.
    pub fn evaluate_node<'t, 'i>(
        &self,
        top: Node<'t, 'i>,
        state: &mut S,
        mut token_value: impl FnMut(Node<'t, 'i>) -> Result<V, E>,
    ) -> Result<V, EvalError<E>> {
        if top.origin.family != self.grammar.family() {
            return Err(Error::usage("the tree is of another grammar than the evaluator").into());
        }
        let mut run = Run { evaluator: self, state, top, token_starts: OnceCell::new() };
        let mut spare = Vec::new();
        top.cursor.evaluate(|cursor, children| {
            let node = Node { cursor, ..top };
            let value = match (cursor.rule(), cursor.symbol()) {
                (Some(rule), _) => run.apply(&self.meanings.rules()[rule.index()], node, children),
                (None, Some(symbol)) if cursor.kind() == NodeKind::Token => {
                    let own = self.tokens[symbol.index()]
                        .filter(|_| !node.is_invented())
                        .map(|index| (self.actions.tokens[index].1)(node.text()));
                    own.unwrap_or_else(|| token_value(node)).and_then(|value| {
                        match &self.meanings.tokens()[symbol.index()] {
                            Meaning::First => Ok(value),
                            meaning => {
                                spare.push(value);
                                run.apply(meaning, node, spare.drain(..))
                            }
                        }
                    })
                }
                // The root that recovery puts above a lone token.
                (None, _) if cursor.kind() == NodeKind::Rule => {
                    run.apply(&Meaning::First, node, children)
                }
                (None, symbol) => match symbol.and_then(|symbol| self.nulls[symbol.index()]) {
                    Some(NullValue::Given(index)) => {
                        Ok((self.actions.nulls[index].1)(node.symbol()))
                    }
                    Some(NullValue::OfRule(rule)) => {
                        run.apply(&self.meanings.rules()[rule.index()], node, children)
                    }
                    None => Ok(V::default()),
                },
            };
            value.map_err(|error| EvalError::of_action(error, node))
        })
    }
}

impl<V, E, S> fmt::Debug for Evaluator<'_, V, E, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("grammar", &self.grammar)
            .field("actions", &self.actions)
            .finish_non_exhaustive()
    }
}

/// One evaluation.
struct Run<'r, 'a, 't, 'i, V, E, S> {
    evaluator: &'r Evaluator<'a, V, E, S>,
    state: &'r mut S,
    top: Node<'t, 'i>,
    /// Needed only by descriptors that count tokens.
    token_starts: OnceCell<Vec<usize>>,
}

impl<'t, V: Default, E, S> Run<'_, '_, 't, '_, V, E, S> {
    fn apply(
        &mut self,
        meaning: &Meaning<Handle>,
        node: Node<'t, '_>,
        mut values: Drain<'_, V>,
    ) -> Result<V, E> {
        let actions = &self.evaluator.actions;
        match (meaning, &actions.array) {
            (Meaning::Action(Handle::Rule(index)) | Meaning::Array(Handle::Rule(index), _), _) => {
                (actions.rules[*index].call)(self.state, node, values)
            }
            (Meaning::Array(_, descriptors), Some(array)) => {
                array(node, self.items(descriptors, node, values))
            }
            (Meaning::First, _) => Ok(values.next().unwrap_or_default()),
            _ => Ok(V::default()),
        }
    }

    fn items(
        &self,
        descriptors: &[Descriptor],
        node: Node<'t, '_>,
        mut values: Drain<'_, V>,
    ) -> Vec<ArrayItem<'t, V>> {
        let span = node.span();
        let mut items = Vec::new();
        for descriptor in descriptors {
            let number = match descriptor {
                Descriptor::Values => {
                    items.extend(values.by_ref().map(ArrayItem::Value));
                    continue;
                }
                Descriptor::Name | Descriptor::Symbol => {
                    let own = node
                        .rule()
                        .and_then(|rule| rule.name())
                        .filter(|_| *descriptor == Descriptor::Name);
                    items.push(ArrayItem::Name(own.unwrap_or(node.symbol())));
                    continue;
                }
                Descriptor::Start => Some(span.start),
                Descriptor::Length => Some(span.len()),
                Descriptor::FirstToken => Some(self.tokens_before(span.start)),
                Descriptor::TokenCount => {
                    Some(self.tokens_before(span.end) - self.tokens_before(span.start))
                }
                Descriptor::SymbolId => node.cursor.symbol().map(|symbol| symbol.index()),
                _ => node.rule().map(|rule| rule.index()),
            };
            items.push(number.map_or_else(|| ArrayItem::Value(V::default()), ArrayItem::Number));
        }
        items
    }

    fn tokens_before(&self, offset: usize) -> usize {
        let starts = self.token_starts.get_or_init(|| {
            let nodes = self.top.walk_concrete().filter_map(Visit::entered);
            nodes
                .filter(|node| node.kind() == NodeKind::Token)
                .map(|token| token.span().start)
                .collect()
        });
        starts.partition_point(|&start| start < offset)
    }
}
