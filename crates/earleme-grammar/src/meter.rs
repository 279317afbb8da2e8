//! Charges one parse's work and memory against its limits.

use std::time::Instant;

use crate::{Limit, LimitError, Limits};

/// The work between two looks at the clock and the monitor.
const AUDIT_INTERVAL: u64 = 1 << 20;

/// The work that each earleme may take for free, so that no linear parse runs out.
const ALLOWANCE: u64 = 500;

/// Charges one parse's work and memory against its limits.
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    work: u64,
    next_audit: u64,
    /// Set only under a time limit, since reading the clock would show in the cost of a tiny parse.
    started: Option<Instant>,
    /// What the monitor is told.
    pub earlemes_read: usize,
    /// It counts at least so many, for a chart that has been given a summary of the earlier input.
    pub fewest_earlemes: usize,
}

impl Meter {
    pub fn new(limits: Limits) -> Meter {
        let mut meter = Meter {
            limits,
            work: 0,
            next_audit: 0,
            started: None,
            earlemes_read: 0,
            fewest_earlemes: 0,
        };
        meter.restart();
        meter
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// This meter, with its clock running on, under another limit on work.
    #[must_use]
    pub fn with_work_limit(&self, work: u64) -> Meter {
        Meter { limits: self.limits.clone().with(Limit::Work, work), ..self.clone() }
    }

    pub fn restart(&mut self) {
        self.refill();
        self.earlemes_read = 0;
        self.fewest_earlemes = 0;
        self.started = (self.limits.get(Limit::Time) != u64::MAX).then(Instant::now);
    }

    /// Gives the next operation the whole allowance of work. The clock runs on.
    pub fn refill(&mut self) {
        self.work = 0;
        self.next_audit = AUDIT_INTERVAL.min(self.limits.get(Limit::Work));
    }

    /// The error for a loop that would never end.
    pub fn out_of_work(&self) -> LimitError {
        self.limits.reached(Limit::Work)
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Charges `steps` of work, to be checked by the next call that can fail.
    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.work += steps as u64;
    }

    /// Charges `steps` of work, and now and then checks the limits.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), LimitError> {
        self.charge(steps);
        if self.is_audit_due() { self.audit() } else { Ok(()) }
    }

    #[inline]
    pub fn is_audit_due(&self) -> bool {
        self.work > self.next_audit
    }

    /// Checks the work done, the clock and the monitor.
    #[cold]
    pub fn audit(&mut self) -> Result<(), LimitError> {
        let earlemes = self.earlemes_read.max(self.fewest_earlemes);
        let allowed = self.limits.get(Limit::Work).saturating_add(earlemes as u64 * ALLOWANCE);
        if self.work > allowed {
            return Err(self.limits.reached(Limit::Work));
        }
        let time = u128::from(self.limits.get(Limit::Time));
        if let Some(started) = self.started
            && started.elapsed().as_millis() >= time
        {
            return Err(self.limits.reached(Limit::Time));
        }
        if let Some(monitor) = &self.limits.monitor
            && monitor(earlemes).is_break()
        {
            return Err(LimitError::cancelled());
        }
        self.next_audit = (self.work + AUDIT_INTERVAL).min(allowed);
        Ok(())
    }

    /// Makes room for `more` items. A large vector grows by an eighth instead of doubling, so
    /// that the address space a parse takes stays close to the memory it is charged for.
    #[inline]
    pub fn reserve<T>(vector: &mut Vec<T>, more: usize) {
        const LARGE: usize = 32 << 20;
        if vector.capacity() - vector.len() < more && size_of_val(&vector[..]) > LARGE {
            vector.reserve_exact(more.max(vector.len() / 8));
        }
    }
}
