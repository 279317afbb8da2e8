//! Warns of lexemes and discards that match too little or too much.

use earleme_scanless::{
    Diagnostic, Severity,
    grammar::SymbolId,
    internal::{Hazard, ScanlessExt},
};

use super::suspect::Suspect;
use crate::report::{Finding, Subject};

pub(super) fn empty_lexemes(suspect: &mut Suspect<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (terminal, shortest) in suspect.scanless.shortest_matches() {
        let warning = match shortest {
            Some(0) => {
                let predicate = "can match the empty string, but a token is never empty";
                let help = "to allow for nothing there, put `?` after it in the rules that use it";
                suspect.warning_about(terminal, predicate).map(|warning| warning.with_help(help))
            }
            None => suspect.warning_about(terminal, "matches no text"),
            Some(_) => None,
        };
        if let Some(diagnostic) = warning {
            findings.push(Finding { diagnostic, subject: Subject::Symbol(terminal) });
        }
    }
    findings
}

pub(super) fn hazards(suspect: &mut Suspect<'_>) -> Vec<Finding> {
    let hazards = match suspect.scanless.hazards() {
        Ok(hazards) => hazards,
        Err(limit) => {
            let message = format!("the lexemes were not checked against each other: {limit:#}");
            let diagnostic = Diagnostic::new(Severity::Warning, message);
            return vec![Finding { diagnostic, subject: Subject::Nothing }];
        }
    };
    let findings = hazards.into_iter().filter_map(|hazard| match hazard {
        Hazard::Swallows { discard, terminal, example } => {
            swallowing(suspect, &discard, terminal, &example)
        }
        Hazard::Overruns { name, terminal, example, closer } => {
            overrun(suspect, &name, terminal, &example, &closer)
        }
        Hazard::Hides { catch_all, hidden, example } => {
            hiding(suspect, catch_all, hidden, &example)
        }
    });
    findings.collect()
}

fn swallowing(
    suspect: &mut Suspect<'_>,
    discard: &str,
    terminal: SymbolId,
    example: &str,
) -> Option<Finding> {
    let name = suspect.grammar.name(terminal);
    let message = format!("the discard `{discard}` can swallow `{name}` where that is expected");
    let help = if example.contains('\n') {
        r"keep line ends out of the discard, as in `[ \t]+` or `/#[^\n]*/`"
    } else {
        "give the rule that holds the lexeme `discard => 0`, or narrow the discard"
    };
    let diagnostic = suspect
        .warning(suspect.source.discard_span(discard)?, message)
        .with_label(
            &mut suspect.locator,
            suspect.source.symbol_span(terminal)?,
            "this loses its text",
        )
        .with_note(format!("{example:?} is discarded whole, since the longest match wins"))
        .with_help(help);
    Some(Finding { diagnostic, subject: Subject::Symbol(terminal) })
}

fn hiding(
    suspect: &mut Suspect<'_>,
    catch_all: SymbolId,
    hidden: SymbolId,
    example: &str,
) -> Option<Finding> {
    let name = suspect.grammar.name(catch_all);
    let other = suspect.grammar.name(hidden);
    let diagnostic = suspect
        .warning_about(catch_all, &format!("hides `{other}` where both are expected"))?
        .with_label(&mut suspect.locator, suspect.source.symbol_span(hidden)?, "this loses its text")
        .with_note(format!("{example:?} is one `{name}`, since the longest match wins"))
        .with_help(format!("keep `{name}` from beginning as `{other}` does, or make it a `::=` rule of single characters"));
    Some(Finding { diagnostic, subject: Subject::Symbol(hidden) })
}

/// `name` is that of `terminal`, or else of a discard.
fn overrun(
    suspect: &mut Suspect<'_>,
    name: &str,
    terminal: Option<SymbolId>,
    example: &str,
    closer: &str,
) -> Option<Finding> {
    let span = match terminal {
        Some(terminal) => suspect.source.symbol_span(terminal)?,
        None => suspect.source.discard_span(name)?,
    };
    let help = format!(
        "keep {closer:?} out of its body, or, unless it nests, write it as one regular expression \
         with a lazy quantifier, such as `/(?s)<!--.*?-->/`"
    );
    let diagnostic = suspect
        .warning(span, format!("`{name}` can run past its own closer"))
        .with_note(format!("{example:?} is one `{name}`, since the longest match wins"))
        .with_help(help);
    Some(Finding { diagnostic, subject: Subject::Everything })
}
