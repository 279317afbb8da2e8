//! Why a GLR parse cannot go on.

use earleme_bocage::grammar::{Limit, LimitError};

/// Why a GLR parse cannot go on.
#[derive(Clone, Debug)]
pub enum Halt {
    /// A symbol derives itself, the input is too ambiguous, or a choice depends on what has been
    /// written. A chart can parse it.
    Unsuited,
    /// A limit has been reached.
    Limit(LimitError),
}

impl Halt {
    /// Fails unless a chart may succeed. It can take less work or memory, and if it does not, it
    /// names the symbol at fault.
    pub fn give_way(self) -> Result<(), LimitError> {
        match self {
            Halt::Unsuited => Ok(()),
            Halt::Limit(error) => match error.limit() {
                Some(Limit::Work | Limit::Memory) => Ok(()),
                _ => Err(error),
            },
        }
    }
}

impl From<LimitError> for Halt {
    fn from(error: LimitError) -> Halt {
        Halt::Limit(error)
    }
}
