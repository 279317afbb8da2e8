//! Warns of actions and predicates, which are not run.

use earleme_scanless::Severity;

use super::rules::Rules;
use crate::report::{Finding, Report, Subject};

/// The most rules that the warning names.
const MOST_NAMED: usize = 30;

pub(super) fn warn(rules: &Rules<'_>, report: &mut Report<'_>) {
    let with_code = Vec::from_iter(rules.all.iter().filter(|rule| !rule.asides.code.is_empty()));
    let Some(first) = with_code.first() else { return };
    let message =
        "the grammar has code, which is not run: actions are ignored, and predicates are true";
    let mut diagnostic =
        report.diagnostic(Severity::Warning, first.asides.code[0].clone(), message);
    for (what, is_predicate) in [("predicates", true), ("actions", false)] {
        let mut names = Vec::new();
        for rule in &with_code {
            let mut code = rule.asides.code.iter().map(|span| &report.text[span.clone()]);
            if code.any(|code| code.ends_with('?') == is_predicate) {
                names.push(format!("`{}`", rule.name));
            }
        }
        if names.len() > MOST_NAMED + 1 {
            let others = names.split_off(MOST_NAMED).len();
            names.push(format!("and {others} more rules"));
        }
        if !names.is_empty() {
            diagnostic = diagnostic.with_note(format!("there are {what} in {}", names.join(", ")));
        }
    }
    if with_code.iter().any(|rule| rule.is_lexical) {
        let note = "code in a lexer rule may change its tokens, so they may differ from ANTLR's";
        diagnostic = diagnostic.with_note(note);
    }
    report.warnings.push(Finding { diagnostic, subject: Subject::Everything });
}
