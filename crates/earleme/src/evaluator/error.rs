//! Why no value could be computed.

use std::{fmt, ops::Range};

use crate::{Error, Node, Position};

/// An action failed with an `E`, or there was no tree to evaluate.
#[derive(Clone)]
pub struct EvalError<E>(Cause<E>);

#[derive(Clone)]
enum Cause<E> {
    Action { error: E, span: Range<usize>, position: Option<Position> },
    Parse(Error),
}

impl<E> EvalError<E> {
    #[cold]
    pub(crate) fn of_action(error: E, node: Node<'_, '_>) -> EvalError<E> {
        let input = node.origin.input;
        let position = (!input.as_bytes().is_empty())
            .then(|| node.origin.locator().locate(node.origin.local(node.span()).start));
        EvalError(Cause::Action { error, span: node.span(), position })
    }

    /// The span of the node whose action failed, or that of the parse error.
    pub fn span(&self) -> Option<Range<usize>> {
        match &self.0 {
            Cause::Action { span, .. } => Some(span.clone()),
            Cause::Parse(error) => error.span(),
        }
    }

    /// Where that span starts, if the input was a text.
    pub fn position(&self) -> Option<Position> {
        match &self.0 {
            Cause::Action { position, .. } => *position,
            Cause::Parse(error) => error.diagnostics()[0].position(),
        }
    }

    /// The error of the action, if one failed.
    pub fn action_error(&self) -> Option<&E> {
        if let Cause::Action { error, .. } = &self.0 { Some(error) } else { None }
    }

    /// The error of the parser, if no action failed.
    pub fn parse_error(&self) -> Option<&Error> {
        if let Cause::Parse(error) = &self.0 { Some(error) } else { None }
    }

    /// Takes the error of the action, if one failed.
    pub fn into_action_error(self) -> Option<E> {
        if let Cause::Action { error, .. } = self.0 { Some(error) } else { None }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::Action { position: Some(position), .. } => write!(f, "{position}: "),
            Cause::Action { span, .. } => write!(f, "at {span:?}: "),
            Cause::Parse(_) => Ok(()),
        }
    }
}

impl<E> From<Error> for EvalError<E> {
    fn from(error: Error) -> EvalError<E> {
        EvalError(Cause::Parse(error))
    }
}

impl<E: fmt::Display> fmt::Display for EvalError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f)?;
        match &self.0 {
            Cause::Action { error, .. } => error.fmt(f),
            Cause::Parse(error) => error.fmt(f),
        }
    }
}

impl<E: fmt::Debug> fmt::Debug for EvalError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f)?;
        match &self.0 {
            Cause::Action { error, .. } => error.fmt(f),
            Cause::Parse(error) => error.fmt(f),
        }
    }
}

/// `E` need not be an error type itself, so that it can be a `String` or a boxed error.
impl<E: fmt::Debug + fmt::Display> std::error::Error for EvalError<E> {}
