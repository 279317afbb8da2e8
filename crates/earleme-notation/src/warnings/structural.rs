//! Warns of rules that look right, and reject or doubly parse what they were meant for.

use earleme_scanless::{
    Diagnostic, Locator, Severity,
    grammar::{
        Rule, RuleId, SymbolId,
        internal::{GrammarExt, IdExt},
    },
};

use crate::{
    Definition, Notation,
    draft::{Finding, Subject},
};

/// The most warnings of one kind that get an example, since each takes time linear in the grammar.
const MOST_EXAMPLES: usize = 50;

impl Definition {
    pub(super) fn strict_inner_operands(&self, locator: &mut Locator<'_>) -> Vec<Finding> {
        let (grammar, mut operands) =
            (self.scanless.grammar(), self.scanless.grammar().strict_inner_operands());
        operands.dedup_by_key(|(rule, _)| *rule);
        let findings = operands.into_iter().take(MOST_EXAMPLES).filter_map(|(id, position)| {
            let rule = grammar.rule(id)?;
            let loosest = grammar.rules().iter().rfind(|it| it.lhs() == rule.lhs() && !it.rhs().is_empty())?;
            let example = [&rule.rhs()[..position], loosest.rhs(), &rule.rhs()[position + 1..]].concat();
            let name = grammar.name(rule.lhs());
            let message = format!("the inner `{name}` of this alternative cannot be of a looser level");
            let diagnostic = Diagnostic::new(Severity::Warning, message)
                .with_label(locator, self.rule_span(id)?, "")
                .with_note(format!("`||` makes an operand of every `{name}`, so this alternative does not match {:?}", self.scanless.example(&example)))
                .with_help("write `>` for each `||`; or, if brackets enclose every operand here, add `assoc => group`");
            Some(Finding { diagnostic, subject: Subject::Symbol(rule.lhs()) })
        });
        findings.collect()
    }

    pub(super) fn ambiguous_last_separators(&self, locator: &mut Locator<'_>) -> Vec<Finding> {
        let grammar = self.scanless.grammar();
        let mut rules_of = vec![Vec::new(); grammar.symbols().len()];
        grammar.rules().iter().for_each(|rule| rules_of[rule.lhs().index()].push(rule));
        let is_nullable = |symbol: SymbolId| grammar.symbols()[symbol.index()].is_nullable();
        let has_empty_items =
            |list: &Rule| list.separator().is_some() && is_nullable(list.rhs()[0]);
        // A list that can end in its separator, and then that separator again as an option.
        let doubled = |pair: &[SymbolId]| {
            let mut lists = rules_of[pair[0].index()].iter().copied();
            lists.find(|list| {
                let is_separator =
                    |it: &&Rule| list.separator().is_some_and(|separator| it.rhs() == [separator]);
                (!list.is_proper() || has_empty_items(list))
                    && is_nullable(pair[1])
                    && rules_of[pair[1].index()].iter().any(is_separator)
            })
        };
        let rules =
            grammar.rules().iter().enumerate().filter(|_| self.source.notation == Notation::Slif);
        let suspects = rules.filter_map(|(index, rule)| {
            let (list, help) = match has_empty_items(rule) && !rule.is_proper() {
                true => (rule, "an empty item already lets a separator come last, so write `%` or add `proper => 1`"),
                false => (rule.rhs().windows(2).find_map(doubled)?, "the list can already end in its separator, so remove the one after it"),
            };
            Some((RuleId::new(index), list, help))
        });
        let findings = suspects.take(MOST_EXAMPLES).filter_map(|(id, list, help)| {
            let (name, separator) = (grammar.name(grammar.rule(id)?.lhs()), list.separator()?);
            let message =
                format!("`{name}` is ambiguous if it ends in `{}`", grammar.name(separator));
            let diagnostic = Diagnostic::new(Severity::Warning, message)
                .with_label(locator, self.rule_span(id)?, "")
                .with_note(format!(
                    "{:?} has two parses",
                    self.scanless.example(&[list.rhs()[0], separator])
                ))
                .with_help(help);
            Some(Finding { diagnostic, subject: Subject::Nothing })
        });
        findings.collect()
    }
}
