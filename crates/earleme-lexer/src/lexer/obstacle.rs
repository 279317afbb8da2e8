//! Why something that matches is not read.

use crate::lexicon::RootPatternId;

/// Why a lexeme or discard that matches at some place is not read there.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Obstacle {
    /// Its text, which ends here, is reserved.
    Reserved { end: usize },
    /// This root pattern matches further.
    Longer { by: RootPatternId, end: usize },
    /// This token rule matches as far, and comes first.
    Earlier { by: RootPatternId, end: usize },
    /// It pops the last mode.
    EmptyStack,
    /// It is a discard, and nothing may be discarded there.
    NoGap,
}
