//! Matches the code in a grammar with its hooks.

use std::sync::Arc;

use earleme_semantics::grammar::define_id;

use super::{
    builder::{Action, Hook, Hooks},
    context::{Changes, Place},
    states::State,
};

define_id! {
    /// Identifies a piece of code that is bound to a hook.
    pub struct CallId
}

/// Where some code stands, and what it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeKind {
    /// It is in a rule of either kind.
    Predicate,
    /// It is at the top level of a lexer rule.
    LexerAction,
    /// An action that cannot be run.
    OtherAction,
}

/// What some code is bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Binding {
    Call(CallId),
    Constant(bool),
    Ignored,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Call {
    hook: usize,
    argument: Box<str>,
    is_negated: bool,
}

/// Some hooks, and the calls of them that a grammar makes.
#[derive(Clone, Debug)]
pub(crate) struct Calls {
    hooks: Hooks,
    all: Vec<Call>,
}

/// Binds the code of one grammar, piece by piece.
#[derive(Debug)]
pub struct Binder {
    pub(crate) calls: Calls,
    /// By hook: its name as it is compared, and whether some code has been bound to it.
    keys: Vec<String>,
    is_used: Vec<bool>,
}

/// Code that is no more than a call, such as `!this.is("a")`.
struct BareCall<'t> {
    name: &'t str,
    argument: &'t str,
    is_negated: bool,
}

impl Binder {
    /// One that has bound nothing yet.
    pub fn new(hooks: &Hooks) -> Binder {
        let keys: Vec<String> = hooks.0.named.iter().map(|(name, _)| key_of(name)).collect();
        let is_used = vec![false; keys.len()];
        Binder { calls: Calls { hooks: hooks.clone(), all: Vec::new() }, keys, is_used }
    }

    /// The name by which a hook would be bound to `code`, which has no braces.
    pub fn name_for(code: &str) -> &str {
        bare_call(code).map_or(code.trim(), |call| call.name)
    }

    /// What `code` is bound to, if anything.
    ///
    /// # Errors
    ///
    /// Why the hook of its name does not suit it.
    pub fn bind(&mut self, code: &str, kind: CodeKind) -> Result<Option<Binding>, &'static str> {
        let find = |key: &str| self.keys.iter().position(|other| other == key);
        let by_text = find(&key_of(code)).map(|hook| (hook, "", false));
        let by_name = || {
            bare_call(code)
                .and_then(|call| Some((find(call.name)?, call.argument, call.is_negated)))
        };
        let Some((hook, argument, is_negated)) = by_text.or_else(by_name) else { return Ok(None) };
        self.is_used[hook] = true;
        match (&self.calls.hooks.0.named[hook].1, kind) {
            (&Hook::Constant(holds), CodeKind::Predicate) => {
                Ok(Some(Binding::Constant(holds != is_negated)))
            }
            (Hook::Predicate(_), CodeKind::Predicate)
            | (Hook::Action(_), CodeKind::LexerAction) => Ok(Some(Binding::Call(self.add(Call {
                hook,
                argument: argument.into(),
                is_negated,
            })))),
            (_, CodeKind::Predicate) => Err("this is a predicate, but its hook is an action"),
            (Hook::Ignored, _) => Ok(Some(Binding::Ignored)),
            (Hook::Action(_), _) => Err(
                "only an action that stands directly in a lexer rule of one alternative can be run",
            ),
            _ => Err("this is an action, but its hook is a predicate"),
        }
    }

    fn add(&mut self, call: Call) -> CallId {
        let all = &mut self.calls.all;
        CallId::new(all.iter().position(|other| *other == call).unwrap_or_else(|| {
            all.push(call);
            all.len() - 1
        }))
    }

    /// The names of the hooks that must match some code, and have not.
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        let table = &self.calls.hooks.0;
        let all = table.named.iter().zip(&self.is_used);
        all.filter(|&(_, &is_used)| !is_used && !table.allows_unused).map(|((name, _), _)| &**name)
    }
}

fn key_of(code: &str) -> String {
    code.trim().trim_end_matches(';').split_whitespace().collect()
}

fn bare_call(code: &str) -> Option<BareCall<'_>> {
    let code = code.trim().trim_end_matches(';').trim_end();
    let call = code.strip_prefix('!').unwrap_or(code).trim_start();
    let (callee, argument) = match call.split_once('(') {
        Some((callee, rest)) => (callee.trim_end(), rest.strip_suffix(')')?.trim()),
        None => (call, ""),
    };
    let name = callee.rsplit_once(['.', '>']).map_or(callee, |(_, name)| name);
    let is_word = |text: &str| text.chars().all(|it| it.is_alphanumeric() || it == '_');
    let receiver = callee[..callee.len() - name.len()].trim_end_matches(['.', '-', '>']);
    // In `f(a) && g(b)`, what seems to be the argument closes a parenthesis first.
    let is_one_call = argument.find(')').is_none_or(|close| argument[..close].contains('('));
    let is_bare = !name.is_empty() && is_word(name) && is_word(receiver) && is_one_call;
    is_bare.then_some(BareCall { name, argument, is_negated: code.starts_with('!') })
}

impl Calls {
    pub(crate) fn first_state(&self) -> Arc<dyn State> {
        Arc::clone(&self.hooks.0.first_state)
    }

    pub(crate) fn after_token(&self) -> Option<&Action> {
        self.hooks.0.after_token.as_deref()
    }

    pub(crate) fn at_end(&self) -> Option<&Action> {
        self.hooks.0.at_end.as_deref()
    }

    /// Whether any hook is ever called.
    pub(crate) fn are_needed(&self) -> bool {
        !self.all.is_empty() || self.after_token().is_some() || self.at_end().is_some()
    }

    pub(crate) fn holds(&self, id: CallId, state: &dyn State, place: Place<'_>) -> bool {
        let Call { hook, argument, is_negated } = &self.all[id.index()];
        let Hook::Predicate(predicate) = &self.hooks.0.named[*hook].1 else {
            unreachable!("a predicate is bound to a predicate")
        };
        predicate(state, &Place { argument, ..place }) != *is_negated
    }

    pub(crate) fn run(
        &self,
        id: CallId,
        state: &dyn State,
        place: Place<'_>,
        changes: &mut Changes,
    ) -> Option<Arc<dyn State>> {
        let Call { hook, argument, .. } = &self.all[id.index()];
        let Hook::Action(action) = &self.hooks.0.named[*hook].1 else {
            unreachable!("an action is bound to an action")
        };
        action(state, &Place { argument, ..place }, changes)
    }
}
