//! Holds a parse to its limits.

use earleme_ahfa::grammar::{Limit, LimitError, Visibility, internal::LimitErrorExt};

use crate::{
    chart::{Earleme, Set, WIDE},
    recognition::Recognition,
};

/// The most sets made between two audits. The first audits come sooner, so that a small limit is
/// noticed in time.
const MOST_SETS: usize = 1 << 13;

/// The most work done between two audits, since a few wide sets can take much memory.
const MOST_WORK: u64 = 1 << 20;

/// How many of the latest sets are searched for the cause of reaching a limit.
const RECENT_SETS: Earleme = 64;

/// Knows when to check the limits next, and what to count against them.
#[derive(Debug, Default)]
pub(crate) struct Auditor {
    /// The number of sets that may be made before the next audit.
    sets_allowed: usize,
    /// The meter's reading at the last audit.
    work_audited: u64,
    /// Bytes that the layers above hold for each earleme.
    pub(crate) earleme_overhead: usize,
}

impl Auditor {
    /// Has the next step audited.
    pub(crate) fn restart(&mut self) {
        self.sets_allowed = 0;
    }

    pub(crate) fn sets_allowed(&self) -> usize {
        self.sets_allowed
    }

    #[inline]
    pub(crate) fn audit_if_due(&mut self, recognition: &mut Recognition) -> Result<(), LimitError> {
        recognition.pay_for_tables();
        let Recognition { chart, meter, .. } = recognition;
        let is_due = chart.sets.len() > self.sets_allowed
            || meter.is_audit_due()
            || meter.work().abs_diff(self.work_audited) > MOST_WORK;
        if is_due { self.audit(recognition) } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self, recognition: &mut Recognition) -> Result<(), LimitError> {
        let earleme = recognition.chart.earleme() as usize;
        recognition.meter.earlemes_read = earleme;
        self.check(recognition, 0)?;

        let Recognition { chart, tables, meter, .. } = recognition;
        let limits = meter.limits();
        limits.check(Limit::InputLength, earleme)?;
        if tables.sets.count() > Set::SYMBOL_SETS as usize / 2 {
            limits.check(Limit::Memory, usize::MAX)?;
        }
        let sets = chart.sets.len();
        let earlemes_left = limits.get(Limit::InputLength) as usize - earleme;
        self.sets_allowed = sets + (sets / 2 + 128).min(MOST_SETS).min(earlemes_left);
        self.work_audited = meter.work();
        chart.reserve(2 * MOST_SETS);
        Ok(())
    }

    /// Checks memory, work and time, with `bytes` held by a layer above.
    #[cold]
    pub(crate) fn check(
        &self,
        recognition: &mut Recognition,
        bytes: usize,
    ) -> Result<(), LimitError> {
        recognition.pay_for_tables();
        let memory = self.memory_usage(recognition) + bytes;
        let meter = &mut recognition.meter;
        let checked = meter.limits().check(Limit::Memory, memory).and_then(|()| meter.audit());
        checked.map_err(|error| with_cause(recognition, error))
    }

    pub(crate) fn memory_usage(&self, recognition: &Recognition) -> usize {
        let chart = &recognition.chart;
        let held_above = chart.earleme() as usize * self.earleme_overhead;
        chart.memory_usage() + recognition.cache_usage() + held_above
    }
}

/// Names the symbol that is under way from the most origins, if the latest sets are wide.
#[cold]
pub(crate) fn with_cause(recognition: &Recognition, error: LimitError) -> LimitError {
    let Recognition { chart, tables, .. } = recognition;
    let recent = chart.earleme().saturating_sub(RECENT_SETS)..=chart.earleme();
    let recent = recent.map(|earleme| chart.entries(earleme));
    let widest = recent.max_by_key(|entries| entries.len()).unwrap_or_default();
    if widest.len() <= WIDE || error.limit().is_none() {
        return error;
    }

    let grammar = tables.grammar();
    let mut counts = vec![0_usize; grammar.symbols().len()];
    for entry in widest.iter().step_by(widest.len() / WIDE) {
        for dotted in tables.rules(entry.group) {
            if let Some(rule) = tables.inner().bnf.production(dotted.production).rule() {
                counts[grammar.rules()[rule.index()].lhs().index()] += 1;
            }
        }
    }
    let suspects = grammar.symbols().iter().zip(counts).filter(|&(_, count)| count > 0);
    let culprit =
        suspects.max_by_key(|&(symbol, count)| (symbol.visibility() != Visibility::Spliced, count));
    match culprit {
        Some((symbol, _)) => error.blaming(symbol.name()),
        None => error,
    }
}
