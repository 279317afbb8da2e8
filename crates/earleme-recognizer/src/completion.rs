//! The general path: builds any Earley set, by scanning, completion and prediction.
//!
//! Scanned entries go into a frontier. Completing the one with the latest origin advances entries
//! of that origin's set, which all have earlier origins. So each origin is finished in one visit,
//! and no set needs a hash table. The frontier is a sorted vector while it is narrow, and an array
//! by origin once ambiguity makes it wide.

use earleme_ahfa::grammar::{LimitError, internal::SymbolSet};

use crate::{
    Recognizer,
    chart::{Earleme, Entry, Run, Set, Shape, WIDE},
    shapes::LONGEST,
    tables::Group,
};

/// The work of making one entry of a wide set, in steps of merging one.
const ENTRY_WORK: usize = 40;

impl Recognizer {
    /// As [`Self::step`].
    #[inline(never)]
    pub(crate) fn step_generally(&mut self, tokens: SymbolSet) -> Result<bool, LimitError> {
        self.scan(self.chart.earleme(), tokens);
        let is_expected = !self.narrow.0.is_empty();
        if is_expected {
            self.complete(tokens)?;
        }
        Ok(is_expected)
    }

    /// Builds the next set from `tokens` and from the long tokens that end there. It may be empty.
    pub(crate) fn step_lattice(&mut self, tokens: SymbolSet) -> Result<(), LimitError> {
        let earleme = self.chart.earleme();
        let long = self.chart.long_tokens_to(earleme + 1).iter();
        let scans: Vec<_> =
            long.map(|token| (token.start, self.tables.sets.of_terminal(token.terminal))).collect();
        for (start, terminals) in scans.into_iter().chain([(earleme, tokens)]) {
            self.scan(start, terminals);
            self.meter.charge(self.chart.entries(start).len());
            self.widen();
        }
        self.complete(tokens).and_then(|()| self.after_step())
    }

    /// Fills the narrow frontier, which must be empty.
    #[inline(always)]
    fn scan(&mut self, earleme: Earleme, tokens: SymbolSet) {
        let Recognizer { chart, tables, shapes, narrow, .. } = self;
        let mut scan = |group, origin| {
            let group = tables.advance(group, tokens);
            if group != Group::EMPTY {
                narrow.0.push(Entry { group, origin });
            }
        };
        chart.entries(earleme).iter().rev().for_each(|entry| scan(entry.group, entry.origin));
        scan(shapes.predicted(chart.set(earleme)), earleme);
    }

    /// Makes the next set out of the frontier.
    #[inline(always)]
    fn complete(&mut self, tokens: SymbolSet) -> Result<(), LimitError> {
        let mut flags = self.complete_narrow();
        if !self.narrow.0.is_empty() || !self.wide.is_empty() {
            flags = flags & Set::JUMPED | self.complete_wide()?;
        }
        let Recognizer { chart, tables, shapes, .. } = self;
        let entries = &chart.entries[chart.set(chart.earleme()).entries_end as usize..];
        let width = entries.len();
        let shape = if width > LONGEST {
            let add = |all, entry: &Entry| tables.union(all, tables.summary(entry.group).predicted);
            shapes.opaque(entries.iter().fold(Group::EMPTY, add))
        } else {
            entries
                .iter()
                .fold(Shape::EMPTY, |shape, entry| shapes.extend(tables, shape, entry.group))
        };
        chart.push_set(shape, tokens, flags);
        if width > WIDE {
            self.prepare_bypasses();
            self.index_wide_set()?;
        }
        if width > LONGEST || flags & Set::JUMPED != 0 {
            self.prepare_jumps();
        }
        Ok(())
    }

    /// Empties the narrow frontier, or stops when it has to be widened. Returns the set's flags.
    #[inline(always)]
    fn complete_narrow(&mut self) -> u32 {
        let Recognizer { chart, tables, shapes, narrow, leo, .. } = self;
        let (mut jumped, mut is_chain) = (0, narrow.0.len() == 1);
        let mut has_overlap = false;
        while let Some(mut entry) = narrow.0.pop() {
            if tables.summary(entry.group).completed != SymbolSet::EMPTY {
                let origin_set = chart.set(entry.origin);
                if origin_set.has(Set::WIDE | Set::OFFERS_BYPASS)
                    || narrow.0.len() > WIDE
                    || tables.is_overdrawn()
                {
                    narrow.0.push(entry);
                    break;
                }
                entry.group = tables.close(shapes.predicted(origin_set), entry.group);
                let (mut completed, mut effects) =
                    (tables.needed(tables.summary(entry.group).completed), 0);
                if origin_set.has(Set::OFFERS_JUMP) {
                    completed =
                        leo.take_jumps(chart, tables, entry.origin, completed, |tables, top| {
                            has_overlap |= narrow.merge(tables, top);
                            (jumped, effects) = (Set::JUMPED, effects + 1);
                        });
                }
                for waiter in chart
                    .entries(entry.origin)
                    .iter()
                    .rev()
                    .take_while(|_| completed != SymbolSet::EMPTY)
                {
                    let group = tables.advance(waiter.group, completed);
                    if group != Group::EMPTY {
                        has_overlap |= narrow.merge(tables, Entry { group, origin: waiter.origin });
                        effects += 1;
                    }
                }
                is_chain &= effects <= 1;
            }
            chart.entries.push(entry);
        }
        jumped
            | if is_chain { Set::CHAIN } else { 0 }
            | if has_overlap { 0 } else { Set::SOLE_CAUSES }
    }

    fn widen(&mut self) {
        self.wide.reach(self.chart.earleme());
        for entry in self.narrow.0.drain(..) {
            self.wide.merge(&mut self.tables, entry);
        }
    }

    /// Empties both frontiers. Returns the set's flags.
    #[inline(never)]
    fn complete_wide(&mut self) -> Result<u32, LimitError> {
        self.widen();
        let (mut jumped, mut skipped) = (0, Group::EMPTY);
        while let Some(mut entry) = self.wide.pop() {
            let Recognizer { chart, tables, shapes, .. } = self;
            if tables.summary(entry.group).completed != SymbolSet::EMPTY {
                let origin_set = chart.set(entry.origin);
                entry.group = tables.close(shapes.predicted(origin_set), entry.group);
                let mut completed = tables.needed(tables.summary(entry.group).completed);
                if origin_set.has(Set::OFFERS_BYPASS) {
                    completed = self.take_bypasses(entry.origin, completed, &mut skipped);
                }
                let Recognizer { chart, tables, wide, leo, .. } = self;
                let completed =
                    leo.take_jumps(chart, tables, entry.origin, completed, |tables, top| {
                        wide.merge(tables, top);
                        jumped = Set::JUMPED;
                    });
                self.advance_waiters(entry.origin, completed);
            }
            self.chart.entries.push(entry);
            self.pay_for_tables();
            if let Err(error) = self.meter.spend(0) {
                while self.wide.pop().is_some() {}
                return Err(error);
            }
        }
        if skipped != Group::EMPTY {
            self.chart.bypassed.push((self.chart.earleme() + 1, skipped));
            jumped = Set::JUMPED;
        }
        Ok(jumped)
    }

    /// Advances the entries of the set at `earleme` into the wide frontier.
    pub(crate) fn advance_waiters(&mut self, earleme: Earleme, completed: SymbolSet) {
        let Recognizer { chart, tables, wide, meter, .. } = self;
        if chart.set(earleme).has(Set::WIDE) {
            for run in chart.runs(earleme) {
                let group = tables.advance(run.group, completed);
                if group != Group::EMPTY {
                    wide.merge_each(tables, group, &chart.run_origins[run.origins.clone()]);
                    meter.charge(run.origins.len());
                }
                meter.charge(3);
            }
        } else {
            for waiter in chart.entries(earleme) {
                let group = tables.advance(waiter.group, completed);
                wide.merge(tables, Entry { group, origin: waiter.origin });
            }
        }
    }

    /// Sorts the live entries of the latest set by group. A completion then costs one look-up for
    /// each group and one merge for each entry that it advances, not a look-up for every entry.
    #[inline(never)]
    fn index_wide_set(&mut self) -> Result<(), LimitError> {
        let Recognizer { chart, tables, narrow: buffer, meter, .. } = self;
        let earleme = chart.earleme();
        chart.set_mut(earleme).mark(Set::WIDE);
        let entries = chart.entries(earleme).iter().rev();
        buffer.0.extend(entries.filter(|entry| tables.summary(entry.group).is_live));
        buffer.0.sort_by_key(|entry| entry.group);
        for run in buffer.0.chunk_by(|left, right| left.group == right.group) {
            let start = chart.run_origins.len();
            chart.run_origins.extend(run.iter().map(|entry| entry.origin));
            chart.runs.push(Run {
                earleme,
                group: run[0].group,
                origins: start..start + run.len(),
            });
        }
        buffer.0.clear();
        meter.charge(chart.entries(earleme).len() * ENTRY_WORK);
        if meter.is_audit_due() { self.audit() } else { Ok(()) }
    }
}
