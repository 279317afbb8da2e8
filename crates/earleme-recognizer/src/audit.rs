//! Holds a parse to its limits.

use earleme_ahfa::grammar::{Limit, LimitError, Visibility, internal::LimitErrorExt};

use crate::{
    Leo, Recognizer,
    chart::{Earleme, Set, WIDE},
};

/// The most sets made between two checks of the limits. The first checks come sooner, so
/// that a small limit is noticed in time.
const AUDIT_INTERVAL: usize = 1 << 13;

/// The work of putting one state or symbol into a new table entry.
const TABLE_WORK: usize = 20;

impl Recognizer {
    /// What follows a step that left the fast path.
    #[inline]
    pub(crate) fn after_step(&mut self) -> Result<(), LimitError> {
        let earleme = self.chart.earleme();
        self.pay_for_tables();
        if self.chart.sets.len() > self.audit_due || self.meter.is_audit_due() {
            self.audit()?;
        }
        if self.leo == Leo::Always {
            self.ensure_leo_items(earleme);
        }
        self.fast_path_end = if self.leo == Leo::Always { 0 } else { self.audit_due };
        Ok(())
    }

    #[inline]
    pub(crate) fn pay_for_tables(&mut self) {
        let on_groups = std::mem::take(&mut self.tables.unpaid_work);
        let on_sets = std::mem::take(&mut self.tables.sets.unpaid_work);
        self.meter.charge((on_groups + on_sets) * TABLE_WORK);
    }

    #[cold]
    pub(crate) fn audit(&mut self) -> Result<(), LimitError> {
        let (size, earleme) = (self.chart.sets.len(), self.earleme());
        self.meter.earlemes_read = earleme;
        self.audit_with(0)?;
        let limits = self.meter.limits();
        limits.check(Limit::InputLength, earleme)?;
        if self.tables.sets.count() > Set::SYMBOL_SETS as usize / 2 {
            limits.check(Limit::Memory, usize::MAX)?;
        }
        let earlemes_left = limits.get(Limit::InputLength) as usize - earleme;
        self.audit_due = size + (size / 2 + 128).min(AUDIT_INTERVAL).min(earlemes_left);
        self.chart.reserve(2 * AUDIT_INTERVAL);
        Ok(())
    }

    /// Checks the limits, with `bytes` held by a layer above.
    #[cold]
    pub(crate) fn audit_with(&mut self, bytes: usize) -> Result<(), LimitError> {
        let memory = self.meter.limits().check(Limit::Memory, self.memory_usage() + bytes);
        memory.and_then(|()| self.meter.audit()).map_err(|error| self.explain(error))
    }

    /// Goes back to `earleme` after a limit interrupted the step from it.
    #[cold]
    pub(crate) fn abandon_step(&mut self, earleme: Earleme, error: LimitError) -> LimitError {
        self.chart.truncate(earleme);
        self.explain(error)
    }

    /// Names the symbol that is under way from the most origins, if the latest sets are wide.
    fn explain(&self, error: LimitError) -> LimitError {
        let earleme = self.chart.earleme();
        let recent = (earleme.saturating_sub(64)..=earleme).map(|it| self.chart.entries(it));
        let widest = recent.max_by_key(|entries| entries.len()).unwrap_or_default();
        if widest.len() <= WIDE || error.limit().is_none() {
            return error;
        }
        let (inner, symbols) = (self.tables.inner(), self.grammar().symbols());
        let mut counts = vec![0_usize; symbols.len()];
        for entry in widest.iter().step_by(widest.len() / WIDE) {
            let rules =
                self.tables.rules(entry.group).map(|it| inner.bnf.production(it.production));
            for rule in rules.filter_map(|production| self.grammar().rule(production.rule()?)) {
                counts[rule.lhs().index()] += 1;
            }
        }
        let suspects = symbols.iter().filter(|symbol| counts[symbol.id().index()] > 0);
        match suspects
            .max_by_key(|it| (it.visibility() != Visibility::Spliced, counts[it.id().index()]))
        {
            Some(symbol) => error.blaming(symbol.name()),
            None => error,
        }
    }
}
