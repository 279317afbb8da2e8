//! The closures that give a grammar's action names their meanings.

use std::{fmt, vec::Drain};

use crate::Node;

pub(crate) type Call<'a, V, E, S> =
    Box<dyn Fn(&mut S, Node<'_, '_>, Drain<'_, V>) -> Result<V, E> + Send + Sync + 'a>;
/// A closure with the name of its symbol, or with `None` if it is the default.
pub(crate) type ForSymbol<'a, V> = (Option<String>, Box<dyn Fn(&str) -> V + Send + Sync + 'a>);
pub(crate) type FromItems<'a, V, E> =
    Box<dyn Fn(Node<'_, '_>, Vec<ArrayItem<'_, V>>) -> Result<V, E> + Send + Sync + 'a>;

pub(crate) struct Action<'a, V, E, S> {
    pub(crate) namespace: Option<String>,
    /// `None` for the default action.
    pub(crate) name: Option<String>,
    /// The number of children that it takes, if that is fixed.
    pub(crate) arity: Option<usize>,
    pub(crate) call: Call<'a, V, E, S>,
}

/// Closures that compute values of type `V` from the bottom of a tree up, or fail with an `E`.
/// [Bind](Self::bind) them to a grammar to get an [`Evaluator`](crate::Evaluator).
///
/// A rule's value comes from the action that it names; or else from the action named after its left
/// side; or else from the default action; or else it is *nothing*, which is `V::default()`. An action
/// is given the values of the children that are not hidden. A symbol that covers no input has no
/// children to give, so it takes a [null value](Self::null) instead.
///
/// `S` is the type of the per-parse variable; see [`with_state`](Self::with_state).
///
/// ```
/// use earleme::{Actions, Grammar};
///
/// let grammar = Grammar::from_slif("total ::= number+ separator => ','  number ~ [0-9]+")?;
/// let totals = Actions::new()
///     .token("number", str::parse::<u8>)
///     .sequence("total", |numbers| Ok(numbers.into_iter().sum()))
///     .bind(&grammar)?;
///
/// assert_eq!(totals.parse("1,2,3")?, 6);
/// assert_eq!(totals.parse("1,256").unwrap_err().span(), Some(2..5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Actions<'a, V, E, S = ()> {
    pub(crate) rules: Vec<Action<'a, V, E, S>>,
    pub(crate) tokens: Vec<ForSymbol<'a, Result<V, E>>>,
    pub(crate) nulls: Vec<ForSymbol<'a, V>>,
    pub(crate) array: Option<FromItems<'a, V, E>>,
    pub(crate) default_namespace: Option<String>,
    pub(crate) new_state: Box<dyn Fn() -> S + Send + Sync + 'a>,
}

/// One item of what `::array` or an array descriptor lists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArrayItem<'t, V> {
    /// The value of a child or a token, from `values`.
    Value(V),
    /// From `start`, `length`, `g1start`, `g1length`, `lhs` or `rule`.
    Number(usize),
    /// From `name` or `symbol`.
    Name(&'t str),
}

impl<'a, V: 'a, E: 'a> Actions<'a, V, E> {
    /// No actions, and no per-parse variable.
    pub fn new() -> Self {
        Actions::with_state(|| ())
    }
}

impl<'a, V: 'a, E: 'a> Default for Actions<'a, V, E> {
    fn default() -> Self {
        Actions::new()
    }
}

impl<'a, V: 'a, E: 'a, S: 'a> Actions<'a, V, E, S> {
    /// No actions, and a per-parse variable that `new_state` makes for each tree evaluated. Actions
    /// given by [`node`](Self::node) can use it.
    pub fn with_state(new_state: impl Fn() -> S + Send + Sync + 'a) -> Self {
        let new_state = Box::new(new_state);
        Actions {
            rules: Vec::new(),
            tokens: Vec::new(),
            nulls: Vec::new(),
            array: None,
            default_namespace: None,
            new_state,
        }
    }

    /// Gives the action `name`, for rules with exactly `N` children. Binding checks that they have.
    #[must_use]
    pub fn rule<const N: usize>(
        self,
        name: &str,
        action: impl Fn([V; N]) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        let call = move |_: &mut S, _: Node<'_, '_>, mut values: Drain<'_, V>| {
            action(std::array::from_fn(|_| {
                values.next().expect("the arity was checked when binding")
            }))
        };
        self.with_action(Some(name), Some(N), Box::new(call))
    }

    /// Gives the action `name`, for sequences and rules with any number of children.
    #[must_use]
    pub fn sequence(
        self,
        name: &str,
        action: impl Fn(Vec<V>) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.node(name, move |_, _, values| action(values))
    }

    /// Gives the action `name`, which also sees the per-parse variable and the node.
    #[must_use]
    pub fn node(
        self,
        name: &str,
        action: impl Fn(&mut S, Node<'_, '_>, Vec<V>) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.with_action(
            Some(name),
            None,
            Box::new(move |state, node, values| action(state, node, values.collect())),
        )
    }

    /// Gives the default action, for rules that have no `:default` in the grammar.
    #[must_use]
    pub fn default_node(
        self,
        action: impl Fn(&mut S, Node<'_, '_>, Vec<V>) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.with_action(
            None,
            None,
            Box::new(move |state, node, values| action(state, node, values.collect())),
        )
    }

    /// Gives the value of each token of `terminal`, from its text. An invented token has no text, and
    /// is nothing. For values that borrow from the input, come from your own lexer or stand for
    /// invented tokens, see [`Evaluator::evaluate_with`](crate::Evaluator::evaluate_with).
    #[must_use]
    pub fn token(
        mut self,
        terminal: &str,
        value: impl Fn(&str) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.tokens.push((Some(terminal.into()), Box::new(value)));
        self
    }

    /// Gives the value of all other tokens, from their text. Without it they are nothing.
    #[must_use]
    pub fn default_token(
        mut self,
        value: impl Fn(&str) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        self.tokens.push((None, Box::new(value)));
        self
    }

    /// Gives the value of `symbol` where it covers no input.
    ///
    /// Without it, a null node takes the [default](Self::default_null). Without that, it takes what
    /// the action of the symbol's empty rule or `*` sequence makes of no children, or else nothing.
    #[must_use]
    pub fn null(mut self, symbol: &str, value: impl Fn() -> V + Send + Sync + 'a) -> Self {
        self.nulls.push((Some(symbol.into()), Box::new(move |_| value())));
        self
    }

    /// Gives the value of all other null nodes, from the name of their symbol.
    #[must_use]
    pub fn default_null(mut self, value: impl Fn(&str) -> V + Send + Sync + 'a) -> Self {
        self.nulls.push((None, Box::new(value)));
        self
    }

    /// Gives the way to make one value of several. It serves `::array`, array descriptors such as
    /// `[name, values]`, and inline groups and repetitions that have no action named after them.
    #[must_use]
    pub fn array(
        self,
        action: impl Fn(Node<'_, '_>, Vec<ArrayItem<'_, V>>) -> Result<V, E> + Send + Sync + 'a,
    ) -> Self {
        Actions { array: Some(Box::new(action)), ..self }
    }

    /// Takes in `actions`, with their named actions called `name::action`. A name given outside any
    /// namespace always comes first. Their other closures count only where none is given here.
    #[must_use]
    pub fn namespace(mut self, name: &str, mut actions: Actions<'a, V, E, S>) -> Self {
        for action in &mut actions.rules {
            action.namespace = Some(
                action.namespace.as_ref().map_or(name.into(), |inner| format!("{name}::{inner}")),
            );
        }
        self.rules.splice(..0, actions.rules);
        self.tokens.splice(..0, actions.tokens);
        self.nulls.splice(..0, actions.nulls);
        Actions { array: self.array.or(actions.array), ..self }
    }

    /// Has names without a `::` looked up in the namespace `name` too.
    #[must_use]
    pub fn default_namespace(self, name: &str) -> Self {
        Actions { default_namespace: Some(name.into()), ..self }
    }

    fn with_action(
        mut self,
        name: Option<&str>,
        arity: Option<usize>,
        call: Call<'a, V, E, S>,
    ) -> Self {
        self.rules.push(Action { namespace: None, name: name.map(String::from), arity, call });
        self
    }
}

impl<V, E, S> fmt::Debug for Actions<'_, V, E, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.rules.iter().filter_map(|action| action.name.as_ref()).collect();
        f.debug_struct("Actions").field("names", &names).finish_non_exhaustive()
    }
}
