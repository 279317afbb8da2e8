//! Finds the closure for each rule, token and null node, before any parse.

use std::collections::HashSet;

use earleme_notation::{
    grammar::{Rule, RuleId, Symbol, internal::IdExt},
    semantics::{ActionNames, Meaning, Meanings},
};

use super::{Evaluator, Handle, NullValue};
use crate::{Actions, Error, Grammar};

const ARRAY_ADVICE: &str = "; `Actions::array` gives it, for array descriptors and for groups and \
    inline repetitions that have no action named after them";

impl<'a, V, E, S> Actions<'a, V, E, S> {
    /// Binds these actions to the names in `grammar`. One grammar can serve many evaluators.
    ///
    /// # Errors
    ///
    /// Every action that the grammar names and that is not here, every action that takes another
    /// number of children than its rule has, and every name given here that the grammar lacks.
    /// Actions in a [namespace](Self::namespace) may go unused.
    pub fn bind(self, grammar: &Grammar) -> Result<Evaluator<'a, V, E, S>, Error> {
        let mut mistakes = Vec::new();
        let tokens =
            by_symbol(grammar, &self.tokens, "terminal", Symbol::is_terminal, &mut mistakes);
        let nulls =
            by_symbol(grammar, &self.nulls, "nullable symbol", Symbol::is_nullable, &mut mistakes);
        mistakes.extend(self.strays(grammar));
        let meanings = match self.names().resolve(grammar.rules()) {
            Ok(meanings) => meanings,
            Err(missing) => {
                let advice = |name: &str| if name == "::array" { ARRAY_ADVICE } else { "" };
                mistakes.extend(
                    missing
                        .iter()
                        .map(|name| format!("the action `{name}` is missing{}", advice(name))),
                );
                return Err(Error::unbound(mistakes, missing));
            }
        };
        mistakes.extend(self.misfits(grammar, &meanings));
        if !mistakes.is_empty() {
            return Err(Error::unbound(mistakes, Vec::new()));
        }

        let default_null = self.nulls.iter().rposition(|(name, _)| name.is_none());
        let mut nulls: Vec<_> =
            nulls.into_iter().map(|own| own.or(default_null).map(NullValue::Given)).collect();
        for (index, rule) in grammar.rules().rules().iter().enumerate() {
            if can_have_no_children(rule)
                && self.arity(&meanings.rules()[index]).is_none_or(|arity| arity == 0)
            {
                nulls[rule.lhs().index()].get_or_insert(NullValue::OfRule(RuleId::new(index)));
            }
        }
        let default_token = self.tokens.iter().rposition(|(name, _)| name.is_none());
        Ok(Evaluator {
            grammar: grammar.clone(),
            actions: self,
            meanings,
            tokens,
            default_token,
            nulls,
        })
    }

    fn names(&self) -> ActionNames<Handle> {
        let mut names = ActionNames::new();
        for (index, action) in self.rules.iter().enumerate() {
            match (&action.namespace, &action.name) {
                (_, None) => names.set_default_action(Handle::Rule(index)),
                (None, Some(name)) => names.bind(name, Handle::Rule(index)),
                (Some(namespace), Some(name)) => {
                    names.bind_in(namespace, name, Handle::Rule(index))
                }
            }
        }
        if self.array.is_some() {
            names.bind("::array", Handle::Array);
        }
        if let Some(namespace) = &self.default_namespace {
            names.set_default_namespace(namespace);
        }
        names
    }

    /// The actions whose names the grammar never mentions. A misspelt left side would otherwise
    /// miss quietly.
    fn strays(&self, grammar: &Grammar) -> Vec<String> {
        let grammar = grammar.rules();
        let of_rules = grammar.rules().iter().flat_map(|rule| {
            [Some(grammar.name(rule.lhs())), rule.action(), rule.default_action()]
        });
        let of_tokens = grammar.symbols().iter().map(|symbol| symbol.token_action());
        let mentioned: HashSet<&str> = of_rules.chain(of_tokens).flatten().collect();
        let explicit = self.rules.iter().filter(|action| action.namespace.is_none());
        explicit
            .filter_map(|action| action.name.as_deref())
            .filter(|name| !name.starts_with("::") && !mentioned.contains(name))
            .map(|name| format!("the grammar has no action or left side `{name}`"))
            .collect()
    }

    fn arity(&self, meaning: &Meaning<Handle>) -> Option<usize> {
        match meaning {
            Meaning::Action(Handle::Rule(index)) => self.rules[*index].arity,
            _ => None,
        }
    }

    /// The rules and tokens whose actions take another number of children than they have.
    fn misfits(&self, grammar: &Grammar, meanings: &Meanings<Handle>) -> Vec<String> {
        let grammar = grammar.rules();
        let mut misfits = Vec::new();
        for (index, (rule, meaning)) in grammar.rules().iter().zip(meanings.rules()).enumerate() {
            // An empty rule makes no rule node, so an action meant for its siblings does not concern it.
            let is_exempt = rule.rhs().is_empty() && rule.action().is_none();
            if let Some(taken) =
                self.arity(meaning).filter(|&taken| rule.arity() != Some(taken) && !is_exempt)
            {
                let given =
                    rule.arity().map_or("any number; use `Actions::sequence`".into(), |arity| {
                        arity.to_string()
                    });
                let rule = grammar.show_rule(RuleId::new(index), None);
                misfits.push(format!(
                    "the action of `{rule}` takes {taken} children, but the rule has {given}"
                ));
            }
        }
        for (symbol, meaning) in grammar.symbols().iter().zip(meanings.tokens()) {
            if let Some(taken) = self.arity(meaning).filter(|&taken| taken != 1) {
                misfits.push(format!(
                    "the action of the lexeme `{}` takes {taken} values, but a token has 1",
                    symbol.name()
                ));
            }
        }
        misfits
    }
}

fn can_have_no_children(rule: &Rule) -> bool {
    rule.rhs().is_empty() || rule.minimum() == Some(0)
}

/// By symbol, the index of the last of `closures` that is named after it.
fn by_symbol<C>(
    grammar: &Grammar,
    closures: &[(Option<String>, C)],
    kind: &str,
    is_of_kind: impl Fn(&Symbol) -> bool,
    mistakes: &mut Vec<String>,
) -> Vec<Option<usize>> {
    let symbols = grammar.rules().symbols();
    let mut indices = vec![None; symbols.len()];
    for (index, (name, _)) in closures.iter().enumerate() {
        let Some(name) = name else { continue };
        match grammar.definition().find(name).filter(|symbol| is_of_kind(&symbols[symbol.index()]))
        {
            Some(symbol) => indices[symbol.index()] = Some(index),
            None => mistakes.push(format!("the grammar has no {kind} `{name}`")),
        }
    }
    indices
}
