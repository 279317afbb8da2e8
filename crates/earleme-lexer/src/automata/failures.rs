//! Remembers where attempts have come to nothing (Reps, 1998). Otherwise a long attempt that fails
//! at every token makes lexing quadratic.
//!
//! Failures are kept by configuration and not by state of the DFA, so they outlive a flush of its table.

use earleme_semantics::grammar::{Limit, LimitError, internal::Meter};
use hashbrown::HashSet;

use super::configs::Config;

/// Failures are remembered at one offset in so many, and only for attempts that overshoot by more.
pub(super) const SPACING: usize = 32;

/// The work of remembering one failure.
const FAILURE_WORK: usize = 10;

#[derive(Debug, Default)]
pub(super) struct Failures {
    /// Configurations, at offsets of the input, from which nothing more is accepted.
    known: HashSet<(Config, u32)>,
    /// No failure is known beyond this offset.
    pub(super) horizon: usize,
    /// Those that the current attempt has passed since its last match.
    passed: Vec<(Config, u32)>,
}

impl Failures {
    pub(super) fn forget(&mut self) {
        if self.horizon > 0 {
            *self = Failures::default();
        }
    }

    /// To be called when an attempt begins, and whenever it matches.
    #[inline]
    pub(super) fn clear_passed(&mut self) {
        self.passed.clear();
    }

    /// Whether all of `configs` are known to fail from `offset`. If not, they are noted as passed.
    pub(super) fn are_hopeless(&mut self, configs: &[Config], offset: usize) -> bool {
        let keys = configs.iter().map(|&config| (config, offset as u32));
        if offset <= self.horizon && keys.clone().all(|key| self.known.contains(&key)) {
            return true;
        }
        self.passed.extend(keys);
        false
    }

    /// To be called when an attempt has ended at `offset`, well beyond its last match.
    pub(super) fn record(&mut self, offset: usize, meter: &mut Meter) -> Result<(), LimitError> {
        meter.charge(FAILURE_WORK * self.passed.len());
        self.known.extend(self.passed.drain(..));
        self.horizon = self.horizon.max(offset);
        meter.limits().check(Limit::Memory, 2 * self.known.allocation_size())
    }
}
