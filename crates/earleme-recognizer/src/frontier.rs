//! The entries that are waiting to go into the set being built. Each origin appears once, and the
//! latest is taken first.

use std::collections::BinaryHeap;

use crate::{
    chart::{Earleme, Entry},
    tables::{Group, Tables},
};

/// A frontier for a handful of entries, sorted by rising origin.
#[derive(Clone, Debug, Default)]
pub(crate) struct NarrowFrontier(pub(crate) Vec<Entry>);

impl NarrowFrontier {
    /// Returns whether the entry and one that was there already have just read the same slot.
    #[inline(always)]
    pub(crate) fn merge(&mut self, tables: &mut Tables, entry: Entry) -> bool {
        let mut at = self.0.len();
        while at > 0 && self.0[at - 1].origin > entry.origin {
            at -= 1;
        }
        if at > 0 && self.0[at - 1].origin == entry.origin {
            let overlaps;
            (self.0[at - 1].group, overlaps) = tables.merge(self.0[at - 1].group, entry.group);
            return overlaps;
        } else if at == self.0.len() {
            self.0.push(entry);
        } else {
            self.0.insert(at, entry);
        }
        false
    }
}

/// A frontier for any number of entries, which merges into a known origin in constant time.
#[derive(Clone, Debug, Default)]
pub(crate) struct WideFrontier {
    /// By origin; all empty between two sets.
    groups: Vec<Group>,
    origins: BinaryHeap<Earleme>,
}

impl WideFrontier {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.origins.is_empty()
    }

    /// Allows for origins up to `earleme`.
    pub(crate) fn reach(&mut self, earleme: Earleme) {
        if self.groups.len() <= earleme as usize {
            self.groups.resize(earleme as usize + 1024, Group::EMPTY);
        }
    }

    #[inline(always)]
    pub(crate) fn merge(&mut self, tables: &mut Tables, Entry { group, origin }: Entry) {
        if group != Group::EMPTY {
            self.merge_each(tables, group, &[origin]);
        }
    }

    /// Merges a group that is not empty into each of `origins`.
    #[inline(always)]
    pub(crate) fn merge_each(&mut self, tables: &mut Tables, group: Group, origins: &[Earleme]) {
        // Neighbouring origins mostly hold the same group, which mostly has this one in it already.
        let (groups, mut last_union) = (&mut self.groups[..], (group, group));
        for &origin in origins {
            let waiting = &mut groups[origin as usize];
            if *waiting == last_union.1 {
                continue;
            } else if *waiting == Group::EMPTY {
                *waiting = group;
                self.origins.push(origin);
                continue;
            } else if *waiting != last_union.0 {
                last_union = (*waiting, tables.union(*waiting, group));
            }
            *waiting = last_union.1;
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<Entry> {
        let origin = self.origins.pop()?;
        Some(Entry { group: std::mem::take(&mut self.groups[origin as usize]), origin })
    }
}
