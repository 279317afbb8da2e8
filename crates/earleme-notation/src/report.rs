//! Collects the mistakes and the warnings of a grammar while it is being read.

use std::{fmt::Display, sync::Arc};

use earleme_scanless::{
    Diagnostic, Locator, Severity,
    grammar::{Limits, SymbolId},
    internal::Binder,
    internal::{DiagnosticExt, LocatorExt},
};

use crate::{code::Code, dialect::Dialect, options::Options, span::Span};

/// The most undefined names for which a near one is looked for, since each search reads all names.
const MOST_SUGGESTIONS: usize = 50;

/// A warning, and which syntax errors it may explain.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) diagnostic: Diagnostic,
    pub(crate) subject: Subject,
}

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    /// It makes no input fail.
    Nothing,
    /// Errors that involve this symbol.
    Symbol(SymbolId),
    Named(String),
    /// Any error, since it loses text wherever it applies.
    Everything,
}

pub(crate) struct Report<'t> {
    pub(crate) text: &'t str,
    /// Where each file after the first begins in the text, and its name.
    pub(crate) files: &'t [(usize, Arc<str>)],
    pub(crate) dialect: &'static Dialect,
    pub(crate) options: &'t Options,
    pub(crate) locator: Locator<'t>,
    /// `None` if there are no hooks.
    pub(crate) binder: Option<Binder>,
    pub(crate) code: Vec<Code>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Finding>,
}

impl<'t> Report<'t> {
    pub(crate) fn new(text: &'t str, dialect: &'static Dialect, options: &'t Options) -> Self {
        Report {
            text,
            files: &[],
            dialect,
            options,
            locator: Locator::new(text),
            binder: None,
            code: Vec::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn with_files(self, files: &'t [(usize, Arc<str>)]) -> Report<'t> {
        Report { files, locator: self.locator.with_files(files), ..self }
    }

    pub(crate) fn limits(&self) -> &'t Limits {
        &self.options.limits
    }

    /// The terminals that the caller will supply.
    pub(crate) fn supplied(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        self.options.terminals.iter().map(String::as_str)
    }

    pub(crate) fn diagnostic(
        &mut self,
        severity: Severity,
        span: Span,
        message: impl Display,
    ) -> Diagnostic {
        Diagnostic::new(severity, message).with_label(&mut self.locator, span, "")
    }

    pub(crate) fn error(&mut self, span: Span, message: impl Display) {
        let error = self.diagnostic(Severity::Error, span, message);
        self.errors.push(error);
    }

    pub(crate) fn error_with_help(
        &mut self,
        span: Span,
        message: impl Display,
        help: impl Display,
    ) {
        let error = self.diagnostic(Severity::Error, span, message);
        self.errors.push(error.with_help(help));
    }

    pub(crate) fn warn(&mut self, span: Span, message: impl Display) {
        self.warn_about(span, message, Subject::Nothing);
    }

    pub(crate) fn warn_about(&mut self, span: Span, message: impl Display, subject: Subject) {
        let diagnostic = self.diagnostic(Severity::Warning, span, message);
        self.warnings.push(Finding { diagnostic, subject });
    }

    /// Reports that `name` is not among those that are `defined`.
    pub(crate) fn undefined<'n>(
        &mut self,
        name: &str,
        span: Span,
        defined: impl Iterator<Item = &'n str>,
    ) {
        let before = &self.text[..span.start];
        let mut error = self.diagnostic(Severity::Error, span, format!("`{name}` is not defined"));
        if let Some(code) = self.dialect.undefined_code {
            error = error.with_code(code);
        }
        if let Some(help) = (self.dialect.advice_on_name)(before, name) {
            error = error.with_help(help);
        } else if self.errors.len() < MOST_SUGGESTIONS
            && let Some(help) = suggestion(name, defined)
        {
            error = error.with_help(help);
        }
        self.errors.push(error);
    }
}

/// Advice that names the nearest of `names`, if one is near enough to be a slip for `name`.
pub(crate) fn suggestion<'n>(name: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    let wanted = name.to_lowercase();
    let tolerance = (name.len() / 3).max(1);
    let comparable =
        names.filter(|other| other.len() < 100 && other.len().abs_diff(name.len()) <= tolerance);
    let (distance, nearest) = comparable
        .map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other))
        .min()?;
    (distance <= tolerance).then(|| format!("did you mean `{nearest}`?"))
}
