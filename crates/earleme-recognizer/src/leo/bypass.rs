//! Extends Leo's method to right recursion whose levels are ambiguous.
//!
//! If a space may end one level or begin the next, several entries await the recursive symbol, and
//! there is no Leo item. The completions then branch and join again, but they still do nothing except
//! set each other off, and end in a few entries. A *bypass* records those. It keeps no links, so what
//! it skips is restored by making the completions after all.

use earleme_ahfa::grammar::internal::{InnerSymbol, SymbolSet};

use crate::{
    Leo, Recognizer,
    chart::{Bypass, Earleme, Entry, Set, WIDE},
    internal::RecognizerExt,
    tables::Group,
};

/// The most entries that a bypass may begin with, and end in.
const MOST_ENTRIES: usize = WIDE / 2;

/// The work of looking at one entry for a bypass.
const BYPASS_WORK: usize = 40;

/// A symbol that is completed from an origin.
type Completion = (Earleme, InnerSymbol);

impl Recognizer {
    /// Makes bypasses for the completions in the latest set, which is wide. A bypass needs all those
    /// after it, so a sample of the entries is enough to find any chain that is much of the set.
    pub(crate) fn prepare_bypasses(&mut self) {
        if self.leo != Leo::LongChains {
            return;
        }
        let (entries, mut pending) = (self.chart.entries(self.chart.earleme()), Vec::new());
        for &entry in entries.iter().step_by(entries.len() / WIDE) {
            pending.extend(self.passed_on(entry));
        }
        while let Some(&completion) = pending.last() {
            if self.chart.bypasses.contains_key(&completion) {
                pending.pop();
                continue;
            }
            let (effects, waiting) = (self.effects(completion), pending.len());
            let onward = effects.iter().flatten().flat_map(|&it| self.passed_on(it));
            pending.extend(onward.filter(|it| !self.chart.bypasses.contains_key(it)));
            if pending.len() == waiting {
                let bypass = effects.and_then(|it| self.bypass(completion.1, it));
                if bypass.as_ref().is_some_and(|it| it.skipped != Group::EMPTY) {
                    self.chart.set_mut(completion.0).mark(Set::OFFERS_BYPASS);
                }
                self.chart.bypasses.insert(completion, bypass);
            }
        }
    }

    /// Puts the ends of the bypasses of `completed` into the wide frontier, and adds what they skip
    /// to `skipped`. Returns the symbols that have none.
    pub(crate) fn take_bypasses(
        &mut self,
        origin: Earleme,
        mut completed: SymbolSet,
        skipped: &mut Group,
    ) -> SymbolSet {
        let Recognizer { chart, tables, wide, meter, .. } = self;
        let offered = chart.bypasses.range((origin, InnerSymbol::new(0))..);
        for (&(_, symbol), bypass) in offered.take_while(|it| it.0.0 == origin) {
            if let Some(bypass) =
                bypass.as_ref().filter(|_| tables.sets.contains(completed, symbol))
            {
                completed = tables.sets.without(completed, symbol);
                *skipped = tables.union(*skipped, bypass.skipped);
                bypass.ends.iter().for_each(|&end| wide.merge(tables, end));
                meter.charge(bypass.ends.len());
            }
        }
        completed
    }

    /// As [`Self::unabridged`], for a set that took a bypass.
    pub(super) fn complete_again(
        &mut self,
        earleme: Earleme,
        recursion: Option<u32>,
        floor: Earleme,
        entries: &mut Vec<Entry>,
    ) {
        self.wide.reach(earleme);
        for &entry in self.chart.entries(earleme).iter().take_while(|it| it.origin >= floor) {
            self.wide.merge(&mut self.tables, entry);
        }
        entries.clear();
        while let Some(entry) = self.wide.pop() {
            if entry.origin < floor {
                continue;
            }
            let entry = self.closed(entry);
            let completed = self.tables.summary(entry.group).completed;
            for index in 0..self.tables.sets.members(completed).len() {
                let symbol = self.tables.sets.members(completed)[index];
                if recursion.is_none() || self.inner().recursion_of(symbol) == recursion {
                    self.advance_waiters(entry.origin, SymbolSet::of(symbol));
                }
            }
            entries.push(entry);
        }
        self.meter.charge(entries.len() * BYPASS_WORK);
    }

    fn closed(&mut self, Entry { group, origin }: Entry) -> Entry {
        let predicted = self.shapes.predicted(self.chart.set(origin));
        Entry { group: self.tables.close(predicted, group), origin }
    }

    /// The completions of `entry` if it does nothing else, and they are all of one recursion.
    fn passed_on(&self, entry: Entry) -> impl Iterator<Item = Completion> {
        let summary = self.tables.summary(entry.group);
        let symbols =
            if summary.is_live { &[] } else { self.tables.sets.members(summary.completed) };
        let recursion = symbols.first().and_then(|&it| self.inner().recursion_of(it));
        let is_of_one = recursion.is_some()
            && symbols.iter().all(|&it| self.inner().recursion_of(it) == recursion);
        symbols.iter().take_while(move |_| is_of_one).map(move |&it| (entry.origin, it))
    }

    /// The entries that a completion advances, unless they are too many.
    fn effects(&mut self, (origin, symbol): Completion) -> Option<Vec<Entry>> {
        let mut effects = Vec::new();
        for index in self.chart.entry_range(origin) {
            let waiter = self.chart.entry(index);
            let group = self.tables.advance(waiter.group, SymbolSet::of(symbol));
            self.meter.charge(1);
            if group != Group::EMPTY {
                if effects.len() == MOST_ENTRIES {
                    return None;
                }
                effects.push(self.closed(Entry { group, ..waiter }));
            }
        }
        self.meter.charge(effects.len() * BYPASS_WORK);
        Some(effects)
    }

    /// Joins the bypasses that the `effects` of completing `symbol` lead to.
    fn bypass(&mut self, symbol: InnerSymbol, effects: Vec<Entry>) -> Option<Bypass> {
        let (mut ends, mut groups) = (Vec::<Entry>::new(), Vec::new());
        let recursion = self.inner().recursion_of(symbol);
        for effect in effects {
            let onward = self.passed_on(effect).map(|it| {
                let bypass = self.chart.bypasses[&it].as_ref();
                bypass.filter(|_| self.inner().recursion_of(it.1) == recursion)
            });
            // An entry that leads nowhere stays, since it may be the one that accepts the input.
            match onward.collect::<Option<Vec<_>>>() {
                Some(onward) if onward.iter().any(|it| !it.ends.is_empty()) => {
                    ends.extend(onward.iter().flat_map(|it| &it.ends));
                    groups.extend(onward.iter().map(|it| it.skipped).chain([effect.group]));
                }
                _ => ends.push(effect),
            }
        }
        self.merge_by_origin(&mut ends);
        let skipped = groups.into_iter().fold(Group::EMPTY, |all, it| self.tables.union(all, it));
        (ends.len() <= MOST_ENTRIES).then(|| Bypass { ends: ends.into(), skipped })
    }
}
