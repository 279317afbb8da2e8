//! The rules of a lexer that does not ask the parser, such as ANTLR's.

use std::sync::Arc;

use earleme_semantics::grammar::{
    SymbolId,
    internal::{Components, Lists},
};

use super::{Lexeme, Lexicon, PatternId, RootPatternId, patterns::Form};
use crate::hooks::{CallId, ModeChange};

/// Of the rules of the current mode, the longest match wins, and then the first rule.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct TokenRule {
    pub name: Arc<str>,
    pub pattern: PatternId,
    pub mode: u32,
    pub product: Product,
    /// Whether the token is kept from the parser, if this rule says. Of the matches that make one
    /// token, the last that says decides.
    pub is_hidden: Option<bool>,
    pub changes: Vec<ModeChange>,
    pub actions: Vec<CallId>,
}

/// What a match of a [`TokenRule`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    /// A token of this terminal.
    Token(SymbolId),
    /// Text to discard.
    Nothing,
    /// The beginning of whatever is matched next.
    Beginning,
}

#[derive(Clone, Debug)]
pub(crate) struct TokenRules {
    /// By root pattern.
    rules: Vec<TokenRule>,
    /// By pattern, whether it can ask for the end of the input.
    pub(crate) asks_for_end: Vec<bool>,
    /// The name and the rules of each mode. Reading begins in the first.
    pub(crate) modes: Vec<(Arc<str>, Vec<RootPatternId>)>,
}

impl TokenRules {
    #[inline]
    pub(crate) fn rule(&self, root: RootPatternId) -> &TokenRule {
        &self.rules[root.index()]
    }
}

impl Lexicon {
    pub(crate) fn option(&mut self, item: PatternId, is_greedy: bool) -> PatternId {
        if is_greedy {
            self.patterns.add(Form::Plain, &[&[item], &[]])
        } else {
            self.patterns.add(Form::Reluctant, &[&[], &[item]])
        }
    }

    pub(crate) fn predicate(&mut self, call: CallId) -> PatternId {
        self.patterns.add(Form::Predicate(call), &[&[]])
    }

    pub(crate) fn loops(&mut self, item: PatternId, is_greedy: bool) -> [PatternId; 2] {
        let some = self.pattern();
        let any = self.option(some, is_greedy);
        self.add_alternative(some, [item, any]);
        [any, some]
    }

    pub(crate) fn set_token_rules(
        &mut self,
        modes: Vec<Arc<str>>,
        rules: Vec<TokenRule>,
    ) -> Result<(), Vec<PatternId>> {
        let left_recursive = self.left_recursive();
        if !left_recursive.is_empty() {
            return Err(left_recursive);
        }
        let users = Lists::new(self.patterns.len(), self.uses());
        let needs_threads =
            self.users_of(&users, |form| matches!(form, Form::Reluctant | Form::Assertion(_)));
        let asks_for_end = self.users_of(&users, |form| matches!(form, Form::Assertion(_)));
        let mut modes: Vec<_> = modes.into_iter().map(|name| (name, Vec::new())).collect();
        for (index, rule) in rules.iter().enumerate() {
            let mut pattern = rule.pattern;
            if needs_threads[pattern.index()] {
                pattern = self.patterns.add(Form::Tolerant, &[&[pattern]]);
            }
            match rule.product {
                Product::Token(terminal) if rule.is_hidden != Some(true) => {
                    self.add_lexeme(Lexeme::new(terminal, pattern))
                }
                _ => self.add_discard(&rule.name, pattern, None),
            }
            debug_assert_eq!(self.roots.len(), index + 1, "the rules are all the root patterns");
            let (_, rules_of_mode) = &mut modes[rule.mode as usize];
            rules_of_mode.push(RootPatternId::new(index));
        }
        self.token_rules = Some(Arc::new(TokenRules { rules, asks_for_end, modes }));
        Ok(())
    }

    /// Each part that is more than a class, with a pattern that uses it.
    fn uses(&self) -> impl Iterator<Item = (usize, PatternId)> + Clone {
        self.patterns.rules().flat_map(|(lhs, rhs)| {
            let parts = rhs.iter().filter(|&&part| self.patterns.class(part).is_none());
            parts.map(move |part| (part.index(), lhs))
        })
    }

    /// By pattern, whether it is or uses one of a wanted form.
    fn users_of(&self, users: &Lists<PatternId>, is_wanted: impl Fn(Form) -> bool) -> Vec<bool> {
        let mut pending: Vec<_> =
            self.patterns.ids().filter(|&pattern| is_wanted(self.patterns.form(pattern))).collect();
        let mut is_user = vec![false; self.patterns.len()];
        while let Some(part) = pending.pop() {
            if !is_user[part.index()] {
                is_user[part.index()] = true;
                pending.extend(users.get(part.index()));
            }
        }
        is_user
    }

    /// The patterns that can begin with themselves and then go on. A thread would never get into one.
    fn left_recursive(&self) -> Vec<PatternId> {
        let is_nullable = self.patterns.nullable();
        // An edge leads from a pattern to each part that can begin it.
        let mut edges = Vec::new();
        let mut edges_with_more = Vec::new();
        for (lhs, rhs) in self.patterns.rules() {
            for (position, part) in rhs.iter().enumerate() {
                let edge = (lhs.index(), part.index());
                edges.push(edge);
                if position + 1 < rhs.len() {
                    edges_with_more.push(edge);
                }
                if !is_nullable[part.index()] {
                    break;
                }
            }
        }
        let components = Components::new(self.patterns.len(), edges);
        let mut is_endless = vec![false; components.count()];
        for (lhs, part) in edges_with_more {
            if components.of(lhs) == components.of(part) {
                is_endless[components.of(lhs)] = true;
            }
        }
        self.patterns.ids().filter(|pattern| is_endless[components.of(pattern.index())]).collect()
    }
}
