//! What can go wrong.

use std::{fmt, io, ops::Range, panic::AssertUnwindSafe, sync::Arc};

use earleme_notation::{NotationError, recognizer::ReadError};

use crate::{Ambiguity, Diagnostic, LimitError, Severity, SyntaxError};

/// A grammar could not be read or bound, or an input could not be parsed.
///
/// It displays as one line for each of its [diagnostics](Self::diagnostics). Its `Debug` form, which
/// is what `main` and `unwrap` print, is the full [report](Self::render).
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
    data: Data,
}

#[derive(Clone)]
enum Data {
    None,
    Syntax(Box<SyntaxError>),
    Rejection { earleme: usize, expected: Vec<String> },
    Ambiguities(Vec<Ambiguity>),
    Limit(LimitError),
    MissingActions(Vec<String>),
    Io(Arc<AssertUnwindSafe<io::Error>>),
}

/// What kind of [`Error`] occurred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The grammar has mistakes.
    Grammar,
    /// The input is not in the language, or a token is not expected.
    Syntax,
    /// One parse was asked for, and there are more.
    Ambiguous,
    /// The actions do not fit the grammar.
    Actions,
    /// A limit was reached, or the parse was cancelled.
    Limit,
    /// A call was given something that does not belong to this grammar or this parse.
    Usage,
    /// The marks of a grammar in Invisible XML do not make well-formed XML of this tree.
    Xml,
    /// A stream could not be read, or is not UTF-8. The [source](std::error::Error::source) of the
    /// error is an [`io::Error`].
    Io,
}

impl Error {
    fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>, data: Data) -> Error {
        debug_assert!(!diagnostics.is_empty());
        Error(Box::new(Details { kind, diagnostics, data }))
    }

    fn plain(kind: ErrorKind, message: impl fmt::Display, data: Data) -> Error {
        Error::new(kind, vec![Diagnostic::new(Severity::Error, message)], data)
    }

    pub(crate) fn usage(message: impl fmt::Display) -> Error {
        Error::plain(ErrorKind::Usage, message, Data::None)
    }

    pub(crate) fn rejected(
        message: impl fmt::Display,
        earleme: usize,
        expected: Vec<String>,
    ) -> Error {
        Error::plain(ErrorKind::Syntax, message, Data::Rejection { earleme, expected })
    }

    pub(crate) fn xml(diagnostic: Diagnostic) -> Error {
        Error::new(ErrorKind::Xml, vec![diagnostic], Data::None)
    }

    pub(crate) fn io(error: io::Error) -> Error {
        Error::plain(
            ErrorKind::Io,
            format!("cannot read the input: {error}"),
            Data::Io(Arc::new(AssertUnwindSafe(error))),
        )
    }

    pub(crate) fn of_notation(error: NotationError) -> Error {
        match error.limit() {
            Some(limit) => limit.clone().into(),
            None => Error::new(ErrorKind::Grammar, error.diagnostics().to_vec(), Data::None),
        }
    }

    /// For any refusal but that of an unexpected token.
    pub(crate) fn of_read(error: ReadError) -> Error {
        error.limit().map_or_else(|| Error::usage(&error), |limit| limit.clone().into())
    }

    /// `ambiguities` must not be empty.
    pub(crate) fn ambiguous(first: Ambiguity) -> Error {
        let diagnostic = first.diagnostic().clone().with_severity(Severity::Error);
        Error::new(ErrorKind::Ambiguous, vec![diagnostic], Data::Ambiguities(vec![first]))
    }

    pub(crate) fn unbound(mistakes: Vec<String>, missing: Vec<String>) -> Error {
        let diagnostics = mistakes.iter().map(|mistake| Diagnostic::new(Severity::Error, mistake));
        Error::new(ErrorKind::Actions, diagnostics.collect(), Data::MissingActions(missing))
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The messages for people; at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// The bytes of the grammar or the input that the first diagnostic points at.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.diagnostics[0].span()
    }

    /// The details of a syntax error in a text.
    pub fn syntax(&self) -> Option<&SyntaxError> {
        if let Data::Syntax(error) = &self.0.data { Some(error) } else { None }
    }

    /// After a syntax error, the terminals with which some sentence continues there.
    pub fn expected(&self) -> &[String] {
        match &self.0.data {
            Data::Syntax(error) => error.expected(),
            Data::Rejection { expected, .. } => expected,
            _ => &[],
        }
    }

    /// After one of your own tokens or the end of them was rejected, the earleme at which it was.
    pub fn earleme(&self) -> Option<usize> {
        if let Data::Rejection { earleme, .. } = self.0.data { Some(earleme) } else { None }
    }

    /// Where and how the input is first ambiguous. [`Forest::ambiguities`](crate::Forest::ambiguities)
    /// lists every place.
    pub fn ambiguities(&self) -> &[Ambiguity] {
        if let Data::Ambiguities(ambiguities) = &self.0.data { ambiguities } else { &[] }
    }

    /// The limit that was reached.
    pub fn limit(&self) -> Option<&LimitError> {
        if let Data::Limit(error) = &self.0.data { Some(error) } else { None }
    }

    /// The actions that the grammar names and that were not given.
    pub fn missing_actions(&self) -> &[String] {
        if let Data::MissingActions(names) = &self.0.data { names } else { &[] }
    }

    /// A report in the style of rustc, for the file called `path`, with the escape codes for colour
    /// if `color`.
    pub fn render(&self, path: &str, color: bool) -> String {
        self.diagnostics()
            .iter()
            .map(|diagnostic| diagnostic.render(path, color))
            .collect::<Vec<_>>()
            .join("\n\n")
    }
}

impl From<LimitError> for Error {
    fn from(error: LimitError) -> Error {
        Error::plain(ErrorKind::Limit, error.to_string(), Data::Limit(error))
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Error {
        Error::new(
            ErrorKind::Syntax,
            vec![error.diagnostic().clone()],
            Data::Syntax(Box::new(error)),
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self.diagnostics().iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"),
        )
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self
                .render(if self.kind() == ErrorKind::Grammar { "grammar" } else { "input" }, false),
        )
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Data::Io(error) = &self.0.data { Some(&error.0) } else { None }
    }
}
