//! Why a grammar's text could not be read.

use std::{fmt, sync::Arc};

use earleme_scanless::{
    Diagnostic, Position, Severity, grammar::LimitError, internal::DiagnosticExt,
};

/// What diagnostics are sorted by.
pub(crate) fn place(diagnostic: &Diagnostic) -> (Option<&str>, Option<Position>) {
    (diagnostic.file(), diagnostic.position())
}

pub(crate) fn sort_by_place(diagnostics: &mut [Diagnostic]) {
    diagnostics.sort_by(|left, right| place(left).cmp(&place(right)));
}

/// A grammar's text has mistakes, or exceeds a limit.
#[derive(Clone, Debug)]
pub struct NotationError {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
    limit: Option<LimitError>,
}

impl NotationError {
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>) -> NotationError {
        debug_assert!(!diagnostics.is_empty());
        sort_by_place(&mut diagnostics);
        NotationError { diagnostics, limit: None }
    }

    pub(crate) fn in_file(self, name: &Arc<str>) -> NotationError {
        let diagnostics = self.diagnostics.into_iter().map(|diagnostic| diagnostic.in_file(name));
        NotationError { diagnostics: diagnostics.collect(), ..self }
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
