//! Why a grammar could not be built.

use crate::{LimitError, RuleId};

/// A grammar could not be built.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct GrammarError(#[from] Problem);

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error("{0} belongs to another grammar")]
    Foreign(&'static str),
    #[error("{reason}")]
    Lexical { reason: &'static str, pattern: usize },
    #[error("{1}")]
    Rule(RuleId, &'static str),
    #[error(transparent)]
    Limit(LimitError),
}

impl GrammarError {
    /// The rule at fault, if there is one.
    pub fn rule(&self) -> Option<RuleId> {
        match self.0 {
            Problem::Rule(rule, _) => Some(rule),
            _ => None,
        }
    }

    pub(crate) fn pattern(&self) -> Option<usize> {
        match self.0 {
            Problem::Lexical { pattern, .. } => Some(pattern),
            _ => None,
        }
    }

    /// The limit that was reached, if that is the cause.
    pub fn limit(&self) -> Option<&LimitError> {
        match &self.0 {
            Problem::Limit(error) => Some(error),
            _ => None,
        }
    }
}

impl From<LimitError> for GrammarError {
    fn from(error: LimitError) -> GrammarError {
        GrammarError(Problem::Limit(error))
    }
}
