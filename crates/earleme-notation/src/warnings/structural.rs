//! Warns of rules that look right, and reject or doubly parse what they were meant for.

use earleme_scanless::{
    grammar::{
        Grammar, Rule, RuleId, SymbolId,
        internal::{GrammarExt, IdExt},
    },
    internal::ScanlessExt,
};

use super::suspect::Suspect;
use crate::report::{Finding, Subject};

/// The most warnings of one kind that get an example, since each takes time linear in the grammar.
const MOST_EXAMPLES: usize = 50;

pub(super) fn strict_inner_operands(suspect: &mut Suspect<'_>) -> Vec<Finding> {
    let mut operands = suspect.grammar.strict_inner_operands();
    operands.dedup_by_key(|(rule, _)| *rule);
    operands.truncate(MOST_EXAMPLES);
    operands
        .into_iter()
        .filter_map(|(rule, position)| inner_operand(suspect, rule, position))
        .collect()
}

fn inner_operand(suspect: &mut Suspect<'_>, id: RuleId, position: usize) -> Option<Finding> {
    let rule = suspect.grammar.rule(id)?;
    let is_sibling = |other: &&Rule| other.lhs() == rule.lhs() && !other.rhs().is_empty();
    let loosest = suspect.grammar.rules().iter().rfind(is_sibling)?;
    let symbols = [&rule.rhs()[..position], loosest.rhs(), &rule.rhs()[position + 1..]].concat();
    let example = suspect.scanless.example(&symbols);
    let name = suspect.grammar.name(rule.lhs());
    let message = format!("the inner `{name}` of this alternative cannot be of a looser level");
    let note = format!(
        "`||` makes an operand of every `{name}`, so this alternative does not match {example:?}"
    );
    let help =
        "write `>` for each `||`; or, if brackets enclose every operand here, add `assoc => group`";
    let diagnostic =
        suspect.warning(suspect.source.rule_span(id)?, message).with_note(note).with_help(help);
    Some(Finding { diagnostic, subject: Subject::Symbol(rule.lhs()) })
}

pub(super) fn ambiguous_last_separators(suspect: &mut Suspect<'_>) -> Vec<Finding> {
    let lists = Lists::new(suspect.grammar);
    let rules = suspect.grammar.rules().iter().enumerate();
    let faults =
        rules.filter_map(|(index, rule)| Some((RuleId::new(index), lists.fault_of(rule)?)));
    faults
        .take(MOST_EXAMPLES)
        .filter_map(|(id, fault)| last_separator(suspect, id, fault))
        .collect()
}

fn last_separator(suspect: &mut Suspect<'_>, id: RuleId, fault: Fault<'_>) -> Option<Finding> {
    let grammar = suspect.grammar;
    let name = grammar.name(grammar.rule(id)?.lhs());
    let separator = fault.list.separator()?;
    let example = suspect.scanless.example(&[fault.list.rhs()[0], separator]);
    let message = format!("`{name}` is ambiguous if it ends in `{}`", grammar.name(separator));
    let diagnostic = suspect
        .warning(suspect.source.rule_span(id)?, message)
        .with_note(format!("{example:?} has two parses"))
        .with_help(fault.help);
    Some(Finding { diagnostic, subject: Subject::Nothing })
}

/// A list whose last separator can be read in two ways.
struct Fault<'g> {
    list: &'g Rule,
    help: &'static str,
}

struct Lists<'g> {
    grammar: &'g Grammar,
    /// By symbol.
    rules_of: Vec<Vec<&'g Rule>>,
}

impl<'g> Lists<'g> {
    fn new(grammar: &'g Grammar) -> Lists<'g> {
        let mut rules_of = vec![Vec::new(); grammar.symbols().len()];
        for rule in grammar.rules() {
            rules_of[rule.lhs().index()].push(rule);
        }
        Lists { grammar, rules_of }
    }

    fn fault_of(&self, rule: &'g Rule) -> Option<Fault<'g>> {
        if self.has_empty_items(rule) && !rule.is_proper() {
            let help = "an empty item already lets a separator come last, so write `%` or add `proper => 1`";
            return Some(Fault { list: rule, help });
        }
        let list = rule.rhs().windows(2).find_map(|pair| self.doubled(pair[0], pair[1]))?;
        Some(Fault {
            list,
            help: "the list can already end in its separator, so remove the one after it",
        })
    }

    /// A list of `first` that can end in its separator, if `second` is that separator as an option.
    fn doubled(&self, first: SymbolId, second: SymbolId) -> Option<&'g Rule> {
        self.rules_of[first.index()].iter().copied().find(|list| {
            let Some(separator) = list.separator() else { return false };
            (!list.is_proper() || self.has_empty_items(list))
                && self.is_nullable(second)
                && self.rules_of[second.index()].iter().any(|rule| rule.rhs() == [separator])
        })
    }

    fn has_empty_items(&self, list: &Rule) -> bool {
        list.separator().is_some() && self.is_nullable(list.rhs()[0])
    }

    fn is_nullable(&self, symbol: SymbolId) -> bool {
        self.grammar.symbols()[symbol.index()].is_nullable()
    }
}
