//! The general path: builds any Earley set, by scanning, completion and prediction.
//!
//! Scanned entries go into a frontier. Completing the one with the latest origin advances entries
//! of that origin's set, which all have earlier origins. So each origin is finished in one visit,
//! and no set needs a hash table. The frontier is a sorted vector while it is narrow, and an array
//! by origin once ambiguity makes it wide.

use earleme_ahfa::grammar::{LimitError, internal::SymbolSet};

use crate::{
    chart::{Bypassed, Earleme, Entry, Set, Shape, WIDE},
    frontier::{NarrowFrontier, WideFrontier},
    leo::bypass,
    recognition::{LOOK_UP_WORK, Recognition},
    shapes::LONGEST,
    tables::{Group, Tables},
};

/// The work of making one entry of a wide set, in steps of merging one.
const ENTRY_WORK: usize = 40;

/// Earley's scanner and completer. Its frontiers are empty between two sets.
#[derive(Debug, Default)]
pub(crate) struct Completer {
    narrow: NarrowFrontier,
    wide: WideFrontier,
    /// The tokens after those being read, if only the completions that they can follow are wanted.
    pub(crate) lookahead: Option<SymbolSet>,
    /// Room to sort the entries of a wide set in.
    by_group: Vec<Entry>,
}

impl Completer {
    /// Puts what `tokens` advance in the set at `earleme` into the frontier, and says whether
    /// there was any.
    #[inline(always)]
    pub(crate) fn scan(
        &mut self,
        recognition: &mut Recognition,
        earleme: Earleme,
        tokens: SymbolSet,
    ) -> bool {
        debug_assert!(self.narrow.is_empty());
        let predictions = recognition.predictions(earleme);
        let Recognition { chart, tables, meter, .. } = recognition;
        let entries = chart.entries(earleme);
        meter.charge(entries.len() * LOOK_UP_WORK);
        for &entry in entries.iter().rev() {
            self.scan_entry(tables, entry, tokens);
        }
        self.scan_entry(tables, predictions, tokens);
        !self.narrow.is_empty()
    }

    #[inline(always)]
    fn scan_entry(&mut self, tables: &mut Tables, entry: Entry, tokens: SymbolSet) {
        let group = tables.advance(entry.group, tokens);
        if group != Group::EMPTY {
            self.narrow.push(Entry { group, ..entry });
        }
    }

    /// Scans `tokens`, and the long tokens that end where they do.
    pub(crate) fn scan_lattice(&mut self, recognition: &mut Recognition, tokens: SymbolSet) {
        let earleme = recognition.chart.earleme();
        for token in recognition.chart.long_tokens_to(earleme + 1).to_vec() {
            let terminals = recognition.tables.sets.of_terminal(token.terminal);
            self.scan(recognition, token.start, terminals);
            self.widen(recognition);
        }
        self.scan(recognition, earleme, tokens);
        self.widen(recognition);
    }

    /// Makes the next set out of the frontier, into which `tokens` have been scanned.
    #[inline(always)]
    pub(crate) fn complete(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
    ) -> Result<Set, LimitError> {
        let start = recognition.chart.entries.len();
        let mut flags = self.complete_narrow(recognition);
        if !self.narrow.is_empty() || !self.wide.is_empty() {
            // The wide frontier does not keep track of causes.
            flags &= Set::JUMPED;
            flags |= self.complete_wide(recognition)?;
        }

        let Recognition { chart, tables, shapes, .. } = recognition;
        let entries = &chart.entries[start..];
        let width = entries.len();
        let mut shape = Shape::EMPTY;
        if width > LONGEST {
            let mut predicted = Group::EMPTY;
            for entry in entries {
                predicted = tables.union(predicted, tables.summary(entry.group).predicted);
            }
            shape = shapes.opaque(predicted);
        } else {
            for entry in entries {
                shape = shapes.extend(tables, shape, entry.group);
            }
        }
        let set = chart.push_set(shape, tokens, flags);
        if width > WIDE {
            bypass::prepare(recognition);
            self.index_wide_set(recognition);
        }
        Ok(set)
    }

    /// Empties the narrow frontier, or stops when it has to be widened. Returns the set's flags.
    #[inline(always)]
    fn complete_narrow(&mut self, recognition: &mut Recognition) -> u32 {
        let Recognition { chart, tables, shapes, meter, leo } = recognition;
        let narrow = &mut self.narrow;
        let mut is_chain = narrow.len() == 1;
        let mut has_jumped = false;
        let mut has_overlap = false;
        while let Some(mut entry) = narrow.pop() {
            if tables.summary(entry.group).completed == SymbolSet::EMPTY {
                chart.entries.push(entry);
                continue;
            }
            let origin_set = chart.set(entry.origin);
            if origin_set.has(Set::WIDE | Set::OFFERS_BYPASS)
                || narrow.len() > WIDE
                || tables.is_overdrawn()
            {
                narrow.push(entry);
                break;
            }
            entry.group = tables.close(shapes.predicted(origin_set), entry.group);
            let mut completed = needed_completions(tables, entry.group, self.lookahead);
            let mut effects = 0;
            if origin_set.has(Set::OFFERS_JUMP) {
                let items = chart.leo_items_of(entry.origin);
                meter.charge(items.len());
                for item in items {
                    if leo.takes_jump(item, &mut tables.sets, &mut completed) {
                        has_overlap |= narrow.merge(tables, item.topmost);
                        has_jumped = true;
                        effects += 1;
                    }
                }
            }
            if completed != SymbolSet::EMPTY {
                for waiter in chart.entries(entry.origin).iter().rev() {
                    let group = tables.advance(waiter.group, completed);
                    if group != Group::EMPTY {
                        has_overlap |= narrow.merge(tables, Entry { group, origin: waiter.origin });
                        effects += 1;
                    }
                }
            }
            is_chain &= effects <= 1;
            chart.entries.push(entry);
        }
        flag_if(has_jumped, Set::JUMPED)
            | flag_if(is_chain, Set::CHAIN)
            | flag_if(!has_overlap, Set::SOLE_CAUSES)
    }

    fn widen(&mut self, recognition: &mut Recognition) {
        self.wide.reach(recognition.chart.earleme());
        for entry in self.narrow.drain() {
            self.wide.merge(&mut recognition.tables, entry);
        }
    }

    /// Empties both frontiers, even if it fails. Returns the set's flags.
    #[inline(never)]
    fn complete_wide(&mut self, recognition: &mut Recognition) -> Result<u32, LimitError> {
        self.widen(recognition);
        let wide = &mut self.wide;
        let mut has_jumped = false;
        let mut skipped = Group::EMPTY;
        while let Some(mut entry) = wide.pop() {
            if recognition.tables.summary(entry.group).completed != SymbolSet::EMPTY {
                let origin_set = recognition.chart.set(entry.origin);
                entry = recognition.closed(entry);
                let mut completed =
                    needed_completions(&mut recognition.tables, entry.group, self.lookahead);
                if origin_set.has(Set::OFFERS_BYPASS) {
                    completed =
                        bypass::take(recognition, wide, entry.origin, completed, &mut skipped);
                }
                if origin_set.has(Set::OFFERS_JUMP) {
                    let Recognition { chart, tables, meter, leo, .. } = recognition;
                    let items = chart.leo_items_of(entry.origin);
                    meter.charge(items.len());
                    for item in items {
                        if leo.takes_jump(item, &mut tables.sets, &mut completed) {
                            wide.merge(tables, item.topmost);
                            has_jumped = true;
                        }
                    }
                }
                wide.advance_waiters(recognition, entry.origin, completed);
            }
            recognition.chart.entries.push(entry);
            recognition.pay_for_tables();
            if let Err(error) = recognition.meter.spend(0) {
                wide.clear();
                return Err(error);
            }
        }
        if skipped != Group::EMPTY {
            let earleme = recognition.chart.earleme() + 1;
            recognition.chart.bypassed.push(Bypassed { earleme, skipped });
            has_jumped = true;
        }
        Ok(flag_if(has_jumped, Set::JUMPED))
    }

    /// Sorts the live entries of the latest set by group. A completion then costs one look-up for
    /// each group and one merge for each entry that it advances, not a look-up for every entry.
    #[inline(never)]
    fn index_wide_set(&mut self, recognition: &mut Recognition) {
        let Recognition { chart, tables, meter, .. } = recognition;
        let entries = chart.entries(chart.earleme());
        meter.charge(entries.len() * ENTRY_WORK);
        let live = entries.iter().rev().filter(|entry| tables.summary(entry.group).is_live);
        self.by_group.clear();
        self.by_group.extend(live);
        self.by_group.sort_by_key(|entry| entry.group);
        chart.add_runs(&self.by_group);
    }
}

/// The symbols that `group` completes, less those that the lookahead cannot follow.
#[inline(always)]
fn needed_completions(
    tables: &mut Tables,
    group: Group,
    lookahead: Option<SymbolSet>,
) -> SymbolSet {
    let completed = tables.summary(group).completed;
    match lookahead {
        Some(next) => tables.followed_by(completed, next),
        None => completed,
    }
}

#[inline(always)]
fn flag_if(holds: bool, flag: u32) -> u32 {
    if holds { flag } else { 0 }
}
