//! Remembers where attempts have come to nothing (Reps, 1998). Otherwise a long attempt that fails
//! at every token makes lexing quadratic.
//!
//! Failures are kept by configuration and not by state of the DFA, so they outlive a flush of its table.

use earleme_semantics::grammar::{Limit, LimitError, internal::Meter};
use hashbrown::HashSet;

use super::configs::Config;

/// Failures are remembered at one offset in so many, and only for attempts that overshoot by more.
pub(super) const SPACING: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Failures {
    /// Configs, at offsets of the input, from which nothing more is accepted.
    known: HashSet<(Config, u32)>,
    /// No failure is known beyond this offset.
    pub(super) horizon: usize,
    /// Those that the current attempt has passed since its last match.
    suspects: Vec<(Config, u32)>,
}

impl Failures {
    pub(super) fn forget(&mut self) {
        if self.horizon > 0 {
            *self = Failures::default();
        }
    }

    /// To be called when an attempt begins, and whenever it matches.
    #[inline]
    pub(super) fn acquit(&mut self) {
        self.suspects.clear();
    }

    /// Whether all of `configs` are known to fail from `offset`. If not, they become suspects.
    pub(super) fn are_hopeless(&mut self, configs: &[Config], offset: usize) -> bool {
        let keys = configs.iter().map(|&config| (config, offset as u32));
        let are_hopeless =
            offset <= self.horizon && keys.clone().all(|it| self.known.contains(&it));
        self.suspects.extend(keys.filter(|_| !are_hopeless));
        are_hopeless
    }

    /// To be called when an attempt has ended at `offset`, well beyond its last match.
    pub(super) fn convict(&mut self, offset: usize, meter: &mut Meter) -> Result<(), LimitError> {
        meter.charge(10 * self.suspects.len());
        self.known.extend(self.suspects.drain(..));
        self.horizon = self.horizon.max(offset);
        meter.limits().check(Limit::Memory, 2 * self.known.allocation_size())
    }
}
