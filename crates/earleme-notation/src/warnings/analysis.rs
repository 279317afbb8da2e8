//! Warns of symbols that never finish, cannot be reached or derive themselves, and of duplicate rules.

use earleme_scanless::{
    Diagnostic,
    grammar::{RuleId, Symbol, Visibility, WarningKind},
};

use super::suspect::Suspect;
use crate::{
    report::{Finding, Subject},
    source_map::Inaccessible,
};

/// Looking through all rules for each of very many symbols would be quadratic.
const MOST_RULES_SEARCHED: usize = 5_000;

pub(super) fn findings(suspect: &mut Suspect<'_>, policy: Inaccessible) -> Vec<Finding> {
    let mut findings = Vec::new();
    for warning in suspect.grammar.warnings() {
        let symbol = &suspect.grammar.symbols()[warning.symbol().index()];
        let mut subject = Subject::Nothing;
        let diagnostic = match (warning.kind(), warning.rule()) {
            (WarningKind::Duplicate(first), Some(again)) => {
                duplicate(suspect, symbol, first, again)
            }
            (WarningKind::Unproductive, _) => {
                subject = Subject::Symbol(symbol.id());
                unproductive(suspect, symbol)
            }
            (WarningKind::Inaccessible, _) if policy == Inaccessible::Warn => {
                inaccessible(suspect, symbol)
            }
            (WarningKind::Cyclic, _) => {
                let predicate =
                    "derives itself, so an input that uses it has infinitely many parses";
                suspect.warning_about(symbol.id(), predicate)
            }
            _ => None,
        };
        if let Some(diagnostic) = diagnostic {
            findings.push(Finding { diagnostic, subject });
        }
    }
    findings
}

pub(super) fn unproductive(suspect: &mut Suspect<'_>, symbol: &Symbol) -> Option<Diagnostic> {
    let name = symbol.name();
    let rules = suspect.grammar.rules();
    let mut own = rules.iter().filter(|rule| rule.lhs() == symbol.id());
    let needs_itself =
        rules.len() <= MOST_RULES_SEARCHED && own.all(|rule| rule.rhs().contains(&symbol.id()));
    let (need, remedy) = if needs_itself {
        (format!("another `{name}`"), "add a rule that ends the recursion")
    } else {
        ("something that cannot".into(), "give one of the symbols that it uses a way to finish")
    };
    let predicate = format!("can never finish, because each of its rules needs {need}");
    let help = format!("{remedy}; until then, every rule that uses `{name}` is dropped");
    Some(suspect.warning_about(symbol.id(), &predicate)?.with_help(help))
}

pub(super) fn inaccessible(suspect: &mut Suspect<'_>, symbol: &Symbol) -> Option<Diagnostic> {
    // A terminal or a group is inaccessible only because the rules around it are.
    if symbol.is_terminal() || symbol.visibility() != Visibility::Named {
        return None;
    }
    let start = suspect.grammar.name(suspect.grammar.start());
    let predicate = format!("cannot be reached from the start symbol `{start}`");
    let help = "use it, remove it, or add `inaccessible is ok by default`";
    Some(suspect.warning_about(symbol.id(), &predicate)?.with_help(help))
}

fn duplicate(
    suspect: &mut Suspect<'_>,
    lhs: &Symbol,
    first: RuleId,
    again: RuleId,
) -> Option<Diagnostic> {
    let first = suspect.source.rule_span(first)?;
    let again = suspect.source.rule_span(again)?;
    let name = lhs.name();
    let message =
        format!("this rule of `{name}` is a duplicate, so an input that uses it is ambiguous");
    Some(suspect.warning(again, message).with_label(
        &mut suspect.locator,
        first,
        "first given here",
    ))
}
