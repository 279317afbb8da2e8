//! Collects hooks, and hides the type of their state.

use std::{any::Any, fmt, hash::Hash, marker::PhantomData, panic::AssertUnwindSafe, sync::Arc};

use super::{
    context::{Changes, HookContext, Place},
    states::State,
};

pub(super) type Predicate = dyn Fn(&dyn State, &Place<'_>) -> bool + Send + Sync;

/// It returns the new state, if it has asked to change that.
pub(super) type Action =
    dyn Fn(&dyn State, &Place<'_>, &mut Changes) -> Option<Arc<dyn State>> + Send + Sync;

pub(super) enum Hook {
    Predicate(Box<Predicate>),
    Constant(bool),
    Action(Box<Action>),
    Ignored,
}

pub(super) struct Table {
    pub(super) first_state: Arc<dyn State>,
    /// With the name or the text that each is for.
    pub(super) named: Vec<(String, Hook)>,
    pub(super) after_token: Option<Box<Action>>,
    pub(super) at_end: Option<Box<Action>>,
    pub(super) allows_unused: bool,
}

/// Rust code for the predicates and the lexer's actions of a grammar. It is cheap to clone, and any number
/// of threads may parse with it.
#[derive(Clone)]
pub struct Hooks(pub(super) Arc<AssertUnwindSafe<Table>>);

/// Makes [`Hooks`] whose state is an `S`.
///
/// A parser guesses, goes back and reads again, so a hook may be called for one place any number of
/// times. It must depend on its [`HookContext`] alone, and change nothing else.
///
/// Each state that differs is kept until the parse ends, and a change makes a copy. So keep it small.
///
/// A `name` is either the text of some code, in which spaces and a last `;` do not count, or the name of
/// what that calls: `isLast` is for `{ this.isLast(2) }?` and `{ !isLast() }?` alike.
pub struct HooksBuilder<S> {
    table: Table,
    state: PhantomData<fn(S) -> S>,
}

impl Hooks {
    /// A builder for hooks that are in `state` at the start of each input.
    pub fn builder<S: Clone + Eq + Hash + Send + Sync + 'static>(state: S) -> HooksBuilder<S> {
        let table = Table {
            first_state: Arc::new(state),
            named: Vec::new(),
            after_token: None,
            at_end: None,
            allows_unused: false,
        };
        HooksBuilder { table, state: PhantomData }
    }
}

impl<S: Clone + Eq + Hash + Send + Sync + 'static> HooksBuilder<S> {
    /// Binds a predicate. In a lexer rule it sees the match so far, and if it fails, another match wins.
    /// In a parser rule it sees the next token, and is taken to hold where none follows.
    #[must_use]
    pub fn predicate(
        self,
        name: &str,
        predicate: impl Fn(&HookContext<'_, S>) -> bool + Send + Sync + 'static,
    ) -> Self {
        let erased = move |state: &dyn State, place: &Place<'_>| {
            predicate(&HookContext::new(typed(state), place, &mut Changes::default()))
        };
        self.with(name, Hook::Predicate(Box::new(erased)))
    }

    /// Binds a predicate whose answer is always the same, as one for a dialect is. It costs nothing.
    #[must_use]
    pub fn constant(self, name: &str, holds: bool) -> Self {
        self.with(name, Hook::Constant(holds))
    }

    /// Binds an action of a lexer rule. It runs once the rule has won, and before the rule's commands.
    #[must_use]
    pub fn action(
        self,
        name: &str,
        action: impl Fn(&mut HookContext<'_, S>) + Send + Sync + 'static,
    ) -> Self {
        self.with(name, Hook::Action(erased(action)))
    }

    /// Says that an action need not run. That is all that one of a parser rule can be bound to.
    #[must_use]
    pub fn ignore(self, name: &str) -> Self {
        self.with(name, Hook::Ignored)
    }

    /// Has `hook` called for each token that the lexer finds, hidden ones too, after any actions.
    #[must_use]
    pub fn after_token(
        mut self,
        hook: impl Fn(&mut HookContext<'_, S>) + Send + Sync + 'static,
    ) -> Self {
        self.table.after_token = Some(erased(hook));
        self
    }

    /// Has `hook` called at the end of the input, as for a token that is empty and hidden.
    #[must_use]
    pub fn at_end(
        mut self,
        hook: impl Fn(&mut HookContext<'_, S>) + Send + Sync + 'static,
    ) -> Self {
        self.table.at_end = Some(erased(hook));
        self
    }

    /// Lets a binding match nothing, for hooks that serve several versions of a grammar. Otherwise that
    /// is an error.
    #[must_use]
    pub fn allow_unused(mut self) -> Self {
        self.table.allows_unused = true;
        self
    }

    /// The hooks. Of two bindings for one name, the later counts.
    pub fn build(self) -> Hooks {
        Hooks(Arc::new(AssertUnwindSafe(self.table)))
    }

    fn with(mut self, name: &str, hook: Hook) -> Self {
        self.table.named.retain(|(other, _)| other != name);
        self.table.named.push((name.into(), hook));
        self
    }
}

fn typed<S: 'static>(state: &dyn State) -> &S {
    (state as &dyn Any).downcast_ref().expect("all states descend from the first")
}

fn erased<S: Clone + State>(
    action: impl Fn(&mut HookContext<'_, S>) + Send + Sync + 'static,
) -> Box<Action> {
    Box::new(move |state, place, changes| {
        let mut context = HookContext::new(typed(state), place, changes);
        action(&mut context);
        Some(Arc::new(context.into_changed_state()?))
    })
}

impl fmt::Debug for Hooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.named.iter().map(|(name, _)| name)).finish()
    }
}

impl<S> fmt::Debug for HooksBuilder<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HooksBuilder").finish_non_exhaustive()
    }
}
