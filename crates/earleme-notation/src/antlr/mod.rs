//! The grammars of ANTLR 4.
//!
//! Its lexer rules become token rules, and its parser rules become rules in the same order, so that
//! the first parse of ordered choice is ANTLR's. Subrules are spliced.

mod ast;
mod body;
mod characters;
mod commands;
mod files;
mod lexical;
mod structural;
mod vocabulary;
mod written;

use earleme_scanless::{
    Severity,
    grammar::{SymbolId, internal::GrammarBuilderExt},
};
use hashbrown::HashSet;

use self::{ast::Rule, vocabulary::Vocabulary};
pub(crate) use self::{
    files::{Files, gather},
    written::written_rules,
};
use crate::draft::{Draft, Finding, Subject};

/// The most rules that the warning about code names.
const MOST_NAMED: usize = 30;

/// Reads `files`, whose text is the draft's, into it. Returns the start symbol.
pub(crate) fn read(draft: &mut Draft<'_>, files: &Files) -> Option<SymbolId> {
    let (mut rules, mut names, text) = (Vec::new(), HashSet::new(), draft.text);
    for (group, files) in files.groups.iter().enumerate() {
        for file in files {
            let mut own = HashSet::new();
            for rule in file.rules.iter().filter(|it| group == 0 || it.is_lexical) {
                let name = &text[rule.name.clone()];
                if !own.insert(name) {
                    draft.error(rule.name.clone(), format!("`{name}` is defined twice"));
                } else if names.insert(name) {
                    rules.push(rule);
                }
            }
        }
    }
    let (lexical, structural): (Vec<&Rule>, _) = rules.iter().partition(|it| it.is_lexical);
    // Each rule is a symbol, and nearly each alternative of a parser rule is a rule.
    let alternatives =
        structural.iter().map(|it| it.alternatives.len() + it.inner_alternatives().count());
    draft.builder.reserve(rules.len(), alternatives.sum());
    let vocabulary = Vocabulary::new(draft, files, &lexical, &structural);
    lexical::lower(draft, files, &lexical, &vocabulary);
    warn_of_code(draft, &rules);
    let ring =
        files.warning.clone().map(|diagnostic| Finding { diagnostic, subject: Subject::Nothing });
    draft.source.warnings.extend(ring);
    structural::lower(draft, &structural, &vocabulary)
}

fn warn_of_code(draft: &mut Draft<'_>, rules: &[&Rule]) {
    let Some(first) = rules.iter().find_map(|it| it.code.first()) else { return };
    let message =
        "the grammar has code, which is not run: actions are ignored, and predicates are true";
    let mut diagnostic = draft.diagnostic(Severity::Warning, first.clone(), message);
    for (what, is_predicate) in [("predicates", true), ("actions", false)] {
        let has_some = |rule: &&&Rule| {
            rule.code.iter().any(|it| draft.text[it.clone()].ends_with('?') == is_predicate)
        };
        let mut names: Vec<String> = rules
            .iter()
            .filter(has_some)
            .map(|it| format!("`{}`", &draft.text[it.name.clone()]))
            .collect();
        if names.len() > MOST_NAMED + 1 {
            let others = names.split_off(MOST_NAMED).len();
            names.push(format!("and {others} more rules"));
        }
        if !names.is_empty() {
            diagnostic = diagnostic.with_note(format!("there are {what} in {}", names.join(", ")));
        }
    }
    if rules.iter().any(|it| it.is_lexical && !it.code.is_empty()) {
        diagnostic = diagnostic.with_note(
            "code in a lexer rule may change its tokens, so they may differ from ANTLR's",
        );
    }
    draft.source.warnings.push(Finding { diagnostic, subject: Subject::Everything });
}
