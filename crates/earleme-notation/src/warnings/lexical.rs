//! Warns of lexemes and discards that match too little or too much.

use earleme_scanless::{Diagnostic, Hazard, Locator, Severity};

use crate::{
    Definition,
    draft::{Finding, Span, Subject},
};

impl Definition {
    pub(super) fn empty_lexemes(&self, locator: &mut Locator<'_>) -> Vec<Finding> {
        let lexemes = self.scanless.shortest_matches().into_iter();
        let findings = lexemes.filter_map(|(terminal, shortest)| {
            let message = match shortest {
                Some(0) => "can match the empty string, but a token is never empty",
                None => "matches no text",
                Some(_) => return None,
            };
            let help = shortest
                .map(|_| "to allow for nothing there, put `?` after it in the rules that use it");
            let warning = self.about(locator, Severity::Warning, terminal, message)?;
            let diagnostic = help.into_iter().fold(warning, Diagnostic::with_help);
            Some(Finding { diagnostic, subject: Subject::Symbol(terminal) })
        });
        findings.collect()
    }

    pub(super) fn hazards(&self, locator: &mut Locator<'_>) -> Vec<Finding> {
        match self.scanless.hazards() {
            Ok(hazards) => hazards.into_iter().filter_map(|it| self.hazard(locator, it)).collect(),
            Err(limit) => {
                let message = format!("the lexemes were not checked against each other: {limit:#}");
                vec![Finding {
                    diagnostic: Diagnostic::new(Severity::Warning, message),
                    subject: Subject::Nothing,
                }]
            }
        }
    }

    fn hazard(&self, locator: &mut Locator<'_>, hazard: Hazard) -> Option<Finding> {
        match hazard {
            Hazard::Swallows { discard, terminal, example } => {
                let name = self.scanless.grammar().name(terminal);
                let message =
                    format!("the discard `{discard}` can swallow `{name}` where that is expected");
                let help = match example.contains('\n') {
                    true => r"keep line ends out of the discard, as in `[ \t]+` or `/#[^\n]*/`",
                    false => {
                        "give the rule that holds the lexeme `discard => 0`, or narrow the discard"
                    }
                };
                let diagnostic = Diagnostic::new(Severity::Warning, message)
                    .with_label(locator, self.discard_span(&discard)?, "")
                    .with_label(locator, self.source.symbol_span(terminal)?, "this loses its text")
                    .with_note(format!(
                        "{example:?} is discarded whole, since the longest match wins"
                    ))
                    .with_help(help);
                Some(Finding { diagnostic, subject: Subject::Symbol(terminal) })
            }
            Hazard::Overruns { name, terminal, example, closer } => {
                let span = terminal
                    .map_or_else(|| self.discard_span(&name), |it| self.source.symbol_span(it))?;
                let diagnostic = Diagnostic::new(Severity::Warning, format!("`{name}` can run past its own closer"))
                    .with_label(locator, span, "")
                    .with_note(format!("{example:?} is one `{name}`, since the longest match wins"))
                    .with_help(format!(
                        "keep {closer:?} out of its body, or write it as one regular expression with a lazy quantifier, such as `/(?s)<!--.*?-->/`"
                    ));
                Some(Finding { diagnostic, subject: Subject::Everything })
            }
        }
    }

    fn discard_span(&self, name: &str) -> Option<Span> {
        self.source.discards.iter().find(|it| it.0 == name).map(|it| it.1.clone())
    }
}
