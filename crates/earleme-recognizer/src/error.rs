//! Why the recognizer refused a call.

use earleme_ahfa::grammar::LimitError;

/// The recognizer refused a call, and is as it was before.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct ReadError(Cause);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Refused(ReadErrorKind),
    #[error(transparent)]
    Limit(LimitError),
}

/// What kind of [`ReadError`] occurred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// No sentence continues with this token.
    #[error("no sentence continues with this token")]
    Unexpected,
    /// The symbol is not a terminal of this grammar.
    #[error("the symbol is not a terminal of this grammar")]
    NotATerminal,
    /// A token is at least one earleme long.
    #[error("a token must be at least one earleme long")]
    ZeroLength,
    /// A token of this terminal and length has been offered here already.
    #[error("a token of this terminal and length has been offered here already")]
    Duplicate,
    /// No token reaches beyond the current earleme.
    #[error("no token reaches beyond the current earleme")]
    NothingOffered,
    /// The checkpoint is of another parse, or of input that has been rolled back.
    #[error("the checkpoint is of another parse, or of input that has been rolled back")]
    StaleCheckpoint,
    /// A limit was reached; [`ReadError::limit`] says which.
    #[error("a limit was reached")]
    Limit,
}

impl ReadError {
    /// What kind of error this is.
    pub fn kind(&self) -> ReadErrorKind {
        match self.0 {
            Cause::Refused(kind) => kind,
            Cause::Limit(_) => ReadErrorKind::Limit,
        }
    }

    /// The limit that was reached, if that is the cause.
    pub fn limit(&self) -> Option<&LimitError> {
        match &self.0 {
            Cause::Limit(error) => Some(error),
            Cause::Refused(_) => None,
        }
    }
}

impl From<ReadErrorKind> for ReadError {
    fn from(kind: ReadErrorKind) -> ReadError {
        ReadError(Cause::Refused(kind))
    }
}

impl From<LimitError> for ReadError {
    fn from(error: LimitError) -> ReadError {
        ReadError(Cause::Limit(error))
    }
}
