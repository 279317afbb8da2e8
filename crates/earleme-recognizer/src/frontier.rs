//! The entries that are waiting to go into the set being built. Each origin appears once, and the
//! latest is taken first.

use std::{cmp::Reverse, collections::BinaryHeap, mem};

use earleme_ahfa::grammar::internal::SymbolSet;

use crate::{
    chart::{Earleme, Entry, Set},
    recognition::{LOOK_UP_WORK, Recognition},
    tables::{Group, Tables},
};

/// A frontier for a handful of entries, sorted by rising origin.
#[derive(Clone, Debug, Default)]
pub(crate) struct NarrowFrontier(Vec<Entry>);

impl NarrowFrontier {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds an entry whose origin is later than any here.
    #[inline(always)]
    pub(crate) fn push(&mut self, entry: Entry) {
        debug_assert!(self.0.last().is_none_or(|last| last.origin < entry.origin));
        self.0.push(entry);
    }

    /// Returns whether the entry and one that was there already have just read the same slot.
    #[inline(always)]
    pub(crate) fn merge(&mut self, tables: &mut Tables, entry: Entry) -> bool {
        let mut at = self.0.len();
        while at > 0 && self.0[at - 1].origin > entry.origin {
            at -= 1;
        }
        if at > 0 && self.0[at - 1].origin == entry.origin {
            let merged = tables.merge(self.0[at - 1].group, entry.group);
            self.0[at - 1].group = merged.union;
            return merged.overlaps;
        }
        if at == self.0.len() {
            self.0.push(entry);
        } else {
            self.0.insert(at, entry);
        }
        false
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<Entry> {
        self.0.pop()
    }

    pub(crate) fn drain(&mut self) -> impl Iterator<Item = Entry> {
        self.0.drain(..)
    }
}

/// A frontier for any number of entries, which merges into a known origin in constant time.
#[derive(Clone, Debug, Default)]
pub(crate) struct WideFrontier {
    /// By origin.
    groups: Vec<Group>,
    /// Those whose group is not empty.
    origins: BinaryHeap<Earleme>,
}

impl WideFrontier {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.origins.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        while self.pop().is_some() {}
    }

    /// Allows for origins up to `earleme`.
    pub(crate) fn reach(&mut self, earleme: Earleme) {
        if self.groups.len() <= earleme as usize {
            self.groups.resize(earleme as usize + 1024, Group::EMPTY);
        }
    }

    #[inline(always)]
    pub(crate) fn merge(&mut self, tables: &mut Tables, entry: Entry) {
        if entry.group != Group::EMPTY {
            self.merge_each(tables, entry.group, &[entry.origin]);
        }
    }

    /// Merges `group` into each of `origins`.
    #[inline(always)]
    fn merge_each(&mut self, tables: &mut Tables, group: Group, origins: &[Earleme]) {
        debug_assert_ne!(group, Group::EMPTY);
        let groups = &mut self.groups[..];
        // Neighbouring origins mostly hold the same group, which mostly has this one in it already.
        let mut last_operand = group;
        let mut last_union = group;
        for &origin in origins {
            let waiting = &mut groups[origin as usize];
            if *waiting == last_union {
                continue;
            }
            if *waiting == Group::EMPTY {
                *waiting = group;
                self.origins.push(origin);
                continue;
            }
            if *waiting != last_operand {
                last_operand = *waiting;
                last_union = tables.union(*waiting, group);
            }
            *waiting = last_union;
        }
    }

    /// Adds the entries of the set at `earleme` that `completed` advance.
    pub(crate) fn advance_waiters(
        &mut self,
        recognition: &mut Recognition,
        earleme: Earleme,
        completed: SymbolSet,
    ) {
        let Recognition { chart, tables, meter, .. } = recognition;
        if chart.set(earleme).has(Set::WIDE) {
            for run in chart.runs(earleme) {
                let group = tables.advance(run.group, completed);
                if group != Group::EMPTY {
                    self.merge_each(tables, group, &chart.run_origins[run.origins.clone()]);
                    meter.charge(run.origins.len());
                }
                meter.charge(LOOK_UP_WORK);
            }
        } else {
            for waiter in chart.entries(earleme) {
                let group = tables.advance(waiter.group, completed);
                self.merge(tables, Entry { group, origin: waiter.origin });
            }
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<Entry> {
        let origin = self.origins.pop()?;
        let group = mem::take(&mut self.groups[origin as usize]);
        debug_assert_ne!(group, Group::EMPTY);
        Some(Entry { group, origin })
    }
}

/// Leaves one entry for each origin, the latest first, as taking them from a frontier would.
pub(crate) fn merge_by_origin(tables: &mut Tables, entries: &mut Vec<Entry>) {
    if Entry::are_in_order(entries) {
        return;
    }
    entries.sort_by_key(|entry| Reverse(entry.origin));
    entries.dedup_by(|entry, kept| {
        let is_same_origin = entry.origin == kept.origin;
        if is_same_origin {
            kept.group = tables.union(kept.group, entry.group);
        }
        is_same_origin
    });
}
