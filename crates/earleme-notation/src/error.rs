//! Why a grammar's text could not be read.

use std::fmt;

use earleme_scanless::{Diagnostic, Severity, grammar::LimitError};

/// A grammar's text has mistakes, or exceeds a limit.
#[derive(Clone, Debug)]
pub struct NotationError {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
    limit: Option<LimitError>,
}

impl NotationError {
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>) -> NotationError {
        diagnostics.sort_by_key(Diagnostic::position);
        NotationError { diagnostics, limit: None }
    }

    /// Every mistake, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The limit that was reached, if that is the cause.
    pub fn limit(&self) -> Option<&LimitError> {
        self.limit.as_ref()
    }
}

impl From<Diagnostic> for NotationError {
    fn from(diagnostic: Diagnostic) -> NotationError {
        NotationError::new(vec![diagnostic])
    }
}

impl From<LimitError> for NotationError {
    fn from(limit: LimitError) -> NotationError {
        NotationError {
            diagnostics: vec![Diagnostic::new(Severity::Error, &limit)],
            limit: Some(limit),
        }
    }
}

impl fmt::Display for NotationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self.diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"),
        )
    }
}

impl std::error::Error for NotationError {}
