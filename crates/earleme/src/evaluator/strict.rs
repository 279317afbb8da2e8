//! Finds the nodes whose value would be nothing only because no action was given.

use earleme_notation::{
    grammar::{
        self as rules, RuleId, Symbol, SymbolId, Visibility,
        internal::{IdExt, RuleExt},
    },
    semantics::Meaning,
};

use super::{Evaluator, NullValue};
use crate::{Actions, Error, Grammar};

impl<'a, V, E, S> Actions<'a, V, E, S> {
    /// As [`bind`](Self::bind), but no value may quietly be nothing. Each rule, token and null node
    /// that is not hidden needs an action, a default, or `action => ::undef`.
    ///
    /// ```
    /// use earleme::{Actions, Grammar};
    ///
    /// let grammar = Grammar::from_slif("total ::= number+ % ','  number ~ [0-9]+")?;
    /// let totals = Actions::<u8, String>::new().sequence("total", |it| Ok(it.iter().sum()));
    /// assert_eq!(totals.bind_strict(&grammar).unwrap_err().missing_actions(), ["number"]);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `bind`, or else every left side, token and null node that has no action.
    pub fn bind_strict(self, grammar: &Grammar) -> Result<Evaluator<'a, V, E, S>, Error> {
        let evaluator = self.bind(grammar)?;
        let grammar = grammar.rules();
        let mut rules_of = vec![Vec::new(); grammar.symbols().len()];
        for (index, rule) in grammar.rules().iter().enumerate() {
            rules_of[rule.lhs().index()].push(RuleId::new(index));
        }
        let mut mistakes = Vec::new();
        let mut missing = Vec::new();
        for symbol in evaluated(grammar, &rules_of) {
            if let Some(mistake) = evaluator.gap(symbol, &rules_of[symbol.id().index()])
                && !mistakes.contains(&mistake)
            {
                mistakes.push(mistake);
                missing.push(symbol.name().into());
            }
        }
        if mistakes.is_empty() { Ok(evaluator) } else { Err(Error::unbound(mistakes, missing)) }
    }
}

impl<V, E, S> Evaluator<'_, V, E, S> {
    /// What is missing for the nodes of `symbol`, whose rules are `rules`.
    fn gap(&self, symbol: &Symbol, rules: &[RuleId]) -> Option<String> {
        let grammar = self.grammar.rules();
        let name = symbol.name();
        let index = symbol.id().index();
        let is_forgotten = |id: RuleId| {
            let rule = &grammar.rules()[id.index()];
            matches!(self.meanings.rules()[id.index()], Meaning::Nothing)
                && rule.action().or(rule.default_action()).is_none()
        };
        let makes_nodes = |id: &RuleId| !grammar.rules()[id.index()].rhs().is_empty();
        let has_null_value = match self.nulls[index] {
            Some(NullValue::OfRule(rule)) => !is_forgotten(rule),
            given => given.is_some(),
        };
        let has_token_value =
            self.tokens[index].or(self.default_token).is_some() || symbol.token_action().is_some();

        if symbol.is_terminal() && !has_token_value {
            Some(format!("the token `{name}` has no value; give it one, or hide it"))
        } else if symbol.visibility() != Visibility::Named || rules.is_empty() {
            None
        } else if let Some(id) =
            rules.iter().copied().filter(makes_nodes).find(|&id| is_forgotten(id))
        {
            Some(format!(
                "`{}` has no action, and none is named `{name}`",
                grammar.show_rule(id, None)
            ))
        } else if symbol.is_nullable() && !has_null_value {
            Some(format!("`{name}` can be empty, and has no null value"))
        } else {
            None
        }
    }
}

/// The symbols that the start symbol leads to through children that are not hidden.
fn evaluated<'g>(
    grammar: &'g rules::Grammar,
    rules_of: &[Vec<RuleId>],
) -> impl Iterator<Item = &'g Symbol> {
    let mut is_reached = vec![false; grammar.symbols().len()];
    let mut pending: Vec<SymbolId> = vec![grammar.start()];
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut is_reached[symbol.index()], true) {
            let rules = rules_of[symbol.index()].iter().map(|id| &grammar.rules()[id.index()]);
            let visible = rules.flat_map(|rule| rule.children()).filter(|child| !child.is_hidden);
            pending.extend(visible.map(|child| child.symbol));
        }
    }
    grammar.symbols().iter().filter(move |symbol| is_reached[symbol.id().index()])
}
