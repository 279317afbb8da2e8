//! Builds one Earley set: scanning, completion and prediction.
//!
//! Scanned entries go into a frontier. Completing the one with the latest origin advances entries
//! of that origin's set, which all have earlier origins. So each origin is finished in one visit,
//! and no set needs a hash table.
//!
//! Sets of real grammars have two or three entries, and take the narrow path. Ambiguity and long
//! right recursion take the wide one, which is metered.

use earleme_ahfa::grammar::LimitError;

use crate::{
    Recognizer,
    chart::{Earleme, Entry, Run, Set, WIDE},
    tables::{Group, Summary, SymbolSet},
};

/// The work of making one entry on the wide path, in steps of merging one.
const ENTRY_WORK: usize = 24;

/// What is known of the set being built, besides its entries.
#[derive(Clone, Copy, Default)]
struct Draft {
    predicted: Group,
    has_leo_candidate: bool,
    flags: u32,
}

impl Recognizer {
    /// Builds the next set from `tokens`, each one earleme long. Returns false, having changed
    /// nothing, if none is expected.
    #[inline(always)]
    pub(crate) fn step(&mut self, tokens: SymbolSet) -> Result<bool, LimitError> {
        let Recognizer { chart, tables, narrow, .. } = self;
        let earleme = chart.earleme();
        for entry in chart.entries(earleme).iter().rev() {
            let group = tables.advance(entry.group, tokens);
            if group != Group::EMPTY {
                narrow.0.push(Entry { group, origin: entry.origin });
            }
        }
        let group = tables.advance(chart.set(earleme).predicted, tokens);
        if group != Group::EMPTY {
            narrow.0.push(Entry { group, origin: earleme });
        } else if narrow.0.is_empty() {
            return Ok(false);
        }
        let mut draft = Draft::default();
        self.complete_narrow(&mut draft);
        if !self.narrow.0.is_empty() {
            draft = self.complete_wide(draft)?;
        }
        self.finish(draft, tokens)?;
        Ok(true)
    }

    /// Builds the next set from `tokens` and from the long tokens that end there. It may be empty.
    pub(crate) fn step_lattice(&mut self, tokens: SymbolSet) -> Result<(), LimitError> {
        let Recognizer { chart, tables, wide, meter, .. } = self;
        let earleme = chart.earleme();
        wide.reach(earleme);
        let long = chart.long_tokens_to(earleme + 1).iter();
        let long = long.map(|token| (token.start, SymbolSet::of(token.terminal)));
        for (start, terminals) in long.chain([(earleme, tokens)]) {
            let predictions = Entry { group: chart.set(start).predicted, origin: start };
            for &Entry { group, origin } in chart.entries(start).iter().chain([&predictions]) {
                let group = tables.advance(group, terminals);
                wide.merge(tables, Entry { group, origin });
            }
            meter.charge(chart.entries(start).len());
        }
        let draft = self.complete_wide(Draft::default())?;
        self.finish(draft, tokens)
    }

    /// Empties the narrow frontier, or stops at the first entry that needs the wide path.
    #[inline(always)]
    fn complete_narrow(&mut self, draft: &mut Draft) {
        while let Some(mut entry) = self.narrow.0.pop() {
            let Recognizer { chart, tables, narrow, .. } = self;
            let mut summary = tables.summary(entry.group);
            if summary.completed != SymbolSet::EMPTY {
                let origin_set = chart.set(entry.origin);
                if origin_set.has(Set::OFFERS_JUMP | Set::WIDE) || narrow.0.len() > WIDE {
                    return narrow.0.push(entry);
                }
                entry.group = tables.close(origin_set.predicted, entry.group);
                summary = tables.summary(entry.group);
                for waiter in chart.entries(entry.origin).iter().rev() {
                    let group = tables.advance(waiter.group, summary.completed);
                    if group != Group::EMPTY {
                        narrow.merge(tables, Entry { group, origin: waiter.origin });
                    }
                }
            }
            self.append(draft, entry, summary);
        }
    }

    #[inline(never)]
    fn complete_wide(&mut self, mut draft: Draft) -> Result<Draft, LimitError> {
        self.wide.reach(self.chart.earleme());
        for entry in self.narrow.0.drain(..) {
            self.wide.merge(&mut self.tables, entry);
        }
        while let Some(mut entry) = self.wide.pop() {
            if self.tables.summary(entry.group).completed != SymbolSet::EMPTY {
                let origin_set = self.chart.set(entry.origin);
                entry.group = self.tables.close(origin_set.predicted, entry.group);
                let mut completed = self.tables.summary(entry.group).completed;
                if origin_set.has(Set::OFFERS_JUMP) {
                    let rest = self.take_jumps(entry.origin, completed);
                    draft.flags |= if rest == completed { 0 } else { Set::JUMPED };
                    completed = rest;
                }
                if completed != SymbolSet::EMPTY {
                    self.advance_waiters(entry.origin, completed);
                }
            }
            self.append(&mut draft, entry, self.tables.summary(entry.group));
            if let Err(error) = self.meter.spend(ENTRY_WORK) {
                while self.wide.pop().is_some() {}
                return Err(error);
            }
        }
        Ok(draft)
    }

    /// Advances the entries of the set at `earleme` into the wide frontier.
    fn advance_waiters(&mut self, earleme: Earleme, completed: SymbolSet) {
        let Recognizer { chart, tables, wide, meter, .. } = self;
        if chart.set(earleme).has(Set::WIDE) {
            for run in chart.runs(earleme) {
                let group = tables.advance(run.group, completed);
                if group != Group::EMPTY {
                    wide.merge_each(tables, group, &chart.run_origins[run.origins.clone()]);
                    meter.charge(run.origins.len());
                }
                meter.charge(2);
            }
        } else {
            for waiter in chart.entries(earleme) {
                let group = tables.advance(waiter.group, completed);
                wide.merge(tables, Entry { group, origin: waiter.origin });
            }
        }
    }

    #[inline(always)]
    fn append(&mut self, draft: &mut Draft, entry: Entry, summary: Summary) {
        self.chart.entries.push(entry);
        draft.predicted = self.tables.union(draft.predicted, summary.predicted);
        draft.has_leo_candidate |= summary.has_leo_candidate;
    }

    #[inline(always)]
    fn finish(&mut self, draft: Draft, tokens: SymbolSet) -> Result<(), LimitError> {
        let width =
            self.chart.entries.len() - self.chart.set(self.chart.earleme()).entries_end as usize;
        self.chart.push_set(draft.predicted, tokens);
        self.chart.set_mut(self.chart.earleme()).mark(draft.flags);
        if width > WIDE {
            self.index_wide_set();
        }
        if draft.has_leo_candidate {
            self.add_leo_items();
        }
        if self.chart.entries.len() + self.chart.sets.len() > self.next_audit {
            self.audit()?;
        }
        Ok(())
    }

    /// Sorts the live entries of the latest set by group. A completion then costs one look-up for
    /// each group and one merge for each entry that it advances, not a look-up for every entry.
    #[inline(never)]
    fn index_wide_set(&mut self) {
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
        meter.charge(buffer.0.len() * 4);
        buffer.0.clear();
    }
}
