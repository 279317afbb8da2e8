//! A grammar while it is being read: the builders, the places of its parts, and its mistakes.

use std::{fmt::Display, ops::Range, sync::Arc};

use earleme_scanless::{
    Diagnostic, Lexicon, Locator, Scanless, Severity,
    grammar::{GrammarBuilder, GrammarError, LimitError, Rule, SymbolId},
};

use crate::{Notation, NotationError, Options, ixml::Markup};

pub(crate) type Span = Range<usize>;

/// The most undefined names for which a near one is looked for, since each search reads all names.
pub(crate) const MOST_SUGGESTIONS: usize = 50;

/// What to do about symbols that the start symbol does not lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inaccessible {
    Ok,
    Warn,
    Fatal,
}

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

/// A core rule of ABNF whose meaning may have changed, since the grammar defines `culprit` itself.
#[derive(Debug)]
pub(crate) struct Shadowed {
    pub(crate) core_rule: String,
    pub(crate) culprit: SymbolId,
}

#[derive(Debug)]
pub(crate) struct SourceMap {
    pub(crate) text: String,
    /// Where each file after the first begins in the text, and its name.
    pub(crate) files: Vec<(usize, Arc<str>)>,
    pub(crate) notation: Notation,
    /// By symbol, the name in its first definition.
    symbols: Vec<Option<Span>>,
    pub(crate) rules: Vec<Option<Span>>,
    pub(crate) inaccessible: Inaccessible,
    /// Those that only the text shows.
    pub(crate) warnings: Vec<Finding>,
    /// The name of each discard, and where it is defined.
    pub(crate) discards: Vec<(String, Span)>,
    pub(crate) shadowed: Vec<Shadowed>,
    /// Only Invisible XML has it.
    pub(crate) markup: Option<Markup>,
}

impl SourceMap {
    pub(crate) fn locator(&self) -> Locator<'_> {
        Locator::new(self.text.as_str()).with_files(&self.files)
    }

    pub(crate) fn symbol_span(&self, symbol: SymbolId) -> Option<Span> {
        self.symbols.get(symbol.index())?.clone()
    }

    pub(crate) fn explain(&self, locator: &mut Locator<'_>, error: &GrammarError) -> NotationError {
        if let Some(limit) = error.limit() {
            return limit.clone().into();
        }
        let span = error.rule().and_then(|rule| self.rules[rule.index()].clone());
        let diagnostic = Diagnostic::new(Severity::Error, error);
        span.into_iter().fold(diagnostic, |it, span| it.with_label(locator, span, "")).into()
    }
}

pub(crate) struct Draft<'t> {
    pub(crate) text: &'t str,
    pub(crate) options: &'t Options,
    pub(crate) builder: GrammarBuilder,
    pub(crate) lexicon: Lexicon,
    pub(crate) source: SourceMap,
    pub(crate) locator: Locator<'t>,
    pub(crate) errors: Vec<Diagnostic>,
    /// It counts for more than any error.
    pub(crate) limit_reached: Option<LimitError>,
}

impl<'t> Draft<'t> {
    pub(crate) fn new(text: &'t str, notation: Notation, options: &'t Options) -> Draft<'t> {
        let mut builder = GrammarBuilder::new();
        builder.set_limits(options.limits.clone());
        let source = SourceMap {
            text: text.into(),
            files: Vec::new(),
            notation,
            symbols: Vec::new(),
            rules: Vec::new(),
            inaccessible: Inaccessible::Ok,
            warnings: Vec::new(),
            discards: Vec::new(),
            shadowed: Vec::new(),
            markup: None,
        };
        Draft {
            text,
            options,
            builder,
            lexicon: Lexicon::new(),
            source,
            locator: Locator::new(text),
            errors: Vec::new(),
            limit_reached: None,
        }
    }

    pub(crate) fn with_files(mut self, files: &'t [(usize, Arc<str>)]) -> Draft<'t> {
        self.source.files = files.to_vec();
        Draft { locator: self.locator.with_files(files), ..self }
    }

    pub(crate) fn add_rule(&mut self, rule: Rule, span: Option<Span>) {
        self.builder.rule(rule);
        self.source.rules.push(span);
    }

    /// Notes where `symbol` is defined, unless it has been before.
    pub(crate) fn define(&mut self, symbol: SymbolId, span: Span) {
        let symbols = &mut self.source.symbols;
        symbols.resize(symbols.len().max(symbol.index() + 1), None);
        symbols[symbol.index()].get_or_insert(span);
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
        self.error_with_help(span, message, None::<&str>);
    }

    pub(crate) fn error_with_help(
        &mut self,
        span: Span,
        message: impl Display,
        help: Option<impl Display>,
    ) {
        let error = self.diagnostic(Severity::Error, span, message);
        self.errors.push(help.into_iter().fold(error, Diagnostic::with_help));
    }

    pub(crate) fn warn(&mut self, span: Span, message: impl Display) {
        self.warn_about(span, message, Subject::Nothing);
    }

    pub(crate) fn warn_about(&mut self, span: Span, message: impl Display, subject: Subject) {
        let diagnostic = self.diagnostic(Severity::Warning, span, message);
        self.source.warnings.push(Finding { diagnostic, subject });
    }

    pub(crate) fn undefined<'n>(
        &mut self,
        name: &str,
        span: Span,
        defined: impl Iterator<Item = &'n str>,
    ) {
        let help =
            (self.errors.len() < MOST_SUGGESTIONS).then(|| suggestion(name, defined)).flatten();
        let is_end = self.source.notation == Notation::Slif && ["EOF", "EOI"].contains(&name);
        let help = if is_end { Some("the end of the input is `:end`".into()) } else { help };
        self.error_with_help(span, format!("`{name}` is not defined"), help);
    }

    pub(crate) fn finish(
        mut self,
        start: Option<SymbolId>,
    ) -> Result<(Scanless, SourceMap), NotationError> {
        if let Some(limit) = self.limit_reached {
            return Err(limit.into());
        }
        let Some(start) = start.filter(|_| self.errors.is_empty()) else {
            if self.errors.is_empty() {
                let example = match self.source.notation {
                    Notation::Slif => "greeting ::= 'hello'",
                    Notation::Antlr => "greeting : 'hello' ;",
                    _ => "greeting = \"hello\"",
                };
                let error =
                    Diagnostic::new(Severity::Error, "the grammar has no rule to start from");
                self.errors.push(error.with_help(format!("add one, such as `{example}`")));
            }
            return Err(NotationError::new(self.errors));
        };
        match self.builder.build(start).and_then(|grammar| Scanless::new(grammar, self.lexicon)) {
            Ok(scanless) => Ok((scanless, self.source)),
            Err(error) => Err(self.source.explain(&mut self.locator, &error)),
        }
    }
}

/// Advice that names the nearest of `names`, if one is near enough to be a slip for `name`.
pub(crate) fn suggestion<'n>(name: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    let (wanted, tolerance) = (name.to_lowercase(), (name.len() / 3).max(1));
    let comparable =
        names.filter(|other| other.len() < 100 && other.len().abs_diff(name.len()) <= tolerance);
    let (distance, nearest) = comparable
        .map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other))
        .min()?;
    (distance <= tolerance).then(|| format!("did you mean `{nearest}`?"))
}
