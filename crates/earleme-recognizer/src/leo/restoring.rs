//! Puts back the entries that Leo items skipped.

use hashbrown::HashSet;

use crate::{
    Recognizer,
    chart::{Earleme, Entry},
    tables::Group,
};

impl Recognizer {
    /// The Leo items that the set at `earleme` may have jumped by, each with the entry that set it
    /// off. One that was made later is among them, but what it skips is in the set anyway.
    pub(crate) fn jumps(&self, earleme: Earleme) -> impl Iterator<Item = (Entry, usize)> {
        let causes =
            if self.chart.is_abridged(earleme) { self.chart.entries(earleme) } else { &[] };
        causes.iter().flat_map(move |&cause| {
            let items = self.chart.leo_range(cause.origin).filter(move |&index| {
                let item = &self.chart.leo_items[index];
                self.leo.jumps_by(item) && self.tables.completes(cause.group, item.symbol)
            });
            items.map(move |index| (cause, index))
        })
    }

    /// Fills `entries` with the set at `earleme` as it would be without Leo items, down to origin
    /// `floor`. Given a `recursion`, it restores only the chains of that one.
    pub(crate) fn unabridged(
        &mut self,
        earleme: Earleme,
        recursion: Option<u32>,
        floor: Earleme,
        entries: &mut Vec<Entry>,
    ) {
        if self.chart.bypassed(earleme) != Group::EMPTY {
            return self.complete_again(earleme, recursion, floor, entries);
        }
        let (items, inner) = (&self.chart.leo_items, self.tables.inner());
        let mut chains: Vec<usize> = self.jumps(earleme).map(|(_, index)| index).collect();
        chains
            .retain(|&it| recursion.is_none() || inner.recursion_of(items[it].symbol) == recursion);
        let present = self.chart.entries(earleme);
        let present = &present[..present.partition_point(|entry| entry.origin >= floor)];
        // Around a single chain, this leaves the entries sorted.
        let first_skipped = chains.first().map_or(0, |&index| items[index].effect.origin);
        let (before, after) =
            present.split_at(present.partition_point(|entry| entry.origin > first_skipped));
        entries.clear();
        entries.extend(before);
        // Chains can run into each other, and their common part must be walked only once.
        let mut walked = (chains.len() > 1).then(HashSet::new);
        for mut index in chains {
            while items[index].skips > 0
                && items[index].effect.origin >= floor
                && walked.as_mut().is_none_or(|walked| walked.insert(index))
            {
                entries.push(items[index].effect);
                index = items[index].next as usize;
            }
        }
        entries.extend(after);
        self.meter.charge(entries.len() * 4);
        self.merge_by_origin(entries);
    }

    /// Leaves one entry for each origin, the latest first.
    pub(super) fn merge_by_origin(&mut self, entries: &mut Vec<Entry>) {
        if !entries.is_sorted_by(|left, right| left.origin > right.origin) {
            entries.sort_by_key(|entry| std::cmp::Reverse(entry.origin));
            entries.dedup_by(|entry, kept| {
                if entry.origin == kept.origin {
                    kept.group = self.tables.union(kept.group, entry.group);
                }
                entry.origin == kept.origin
            });
        }
    }
}
