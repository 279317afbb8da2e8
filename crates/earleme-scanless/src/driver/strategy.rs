//! The one place that says which engine reads, and when the GLR parser gives way to the chart.

use earleme_lexer::{
    grammar::{Limit, Limits},
    semantics::internal::Halt,
};

/// The bytes of a stream that its trial lasts for, unless the limits are tight.
const TRIAL_LENGTH: u64 = 1 << 20;

/// The part of the limit on work that a trial may take. A parser that takes more for so little input
/// would reach the limit before long.
const TRIAL_SHARE: u64 = 32;

/// The chart can take over only by reading the input again from its start, which is what bounds the
/// time on any grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// The whole input is at hand, so the GLR parser gives way as soon as it is slower than the chart.
    GlrFirst,
    /// A stream has forgotten nothing yet. The chart would have to hold all of it, so the GLR parser
    /// gives way only if it could not go on for long.
    GlrOnTrial,
    /// A stream has forgotten its start, and there is no way back.
    GlrOnly,
    /// The chart reads, once the whole input is there.
    Chart,
}

impl Strategy {
    /// Whether the GLR parser goes on however many steps its GSS takes.
    pub(super) fn is_persistent(self) -> bool {
        matches!(self, Strategy::GlrOnTrial | Strategy::GlrOnly)
    }

    /// The limit on the GLR parser's work, if that is not the one in `limits`.
    pub(super) fn work_limit(self, limits: &Limits) -> Option<u64> {
        match self {
            Strategy::GlrOnTrial => Some(limits.get(Limit::Work) / TRIAL_SHARE),
            _ => None,
        }
    }

    /// What it becomes once a stream is to hold `length` bytes.
    pub(super) fn at_length(self, length: usize, limits: &Limits) -> Strategy {
        let room = (limits.get(Limit::InputLength) / 2).min(limits.get(Limit::Memory) / 16);
        match self {
            Strategy::GlrOnTrial if length as u64 > room.min(TRIAL_LENGTH) => Strategy::GlrOnly,
            _ => self,
        }
    }

    /// Fails unless the chart is to take over after `halt`. It `is_slow` if the GSS has outgrown its input.
    pub(super) fn give_way(self, halt: Halt, is_slow: bool) -> Result<(), Halt> {
        match (self, &halt) {
            // Holding the input would take more memory yet.
            (Strategy::GlrOnTrial, Halt::Limit(error))
                if error.limit() == Some(Limit::Memory) && !is_slow =>
            {
                Err(halt)
            }
            (Strategy::GlrFirst | Strategy::GlrOnTrial, _) => Ok(halt.give_way()?),
            (Strategy::GlrOnly | Strategy::Chart, _) => Err(halt),
        }
    }
}
