//! Puts back the entries that Leo items and bypasses skipped.

use earleme_ahfa::grammar::internal::SymbolSet;
use hashbrown::HashSet;

use super::bypass::BYPASS_WORK;
use crate::{
    chart::{Earleme, Entry},
    frontier::{WideFrontier, merge_by_origin},
    recognition::Recognition,
    tables::Group,
};

/// The work of putting back one entry of a Leo chain.
const LINK_WORK: usize = 4;

/// A Leo item that a set may have jumped by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct JumpTaken {
    /// The entry that set it off.
    pub(crate) cause: Entry,
    /// In `Chart::leo_items`.
    pub(crate) item: usize,
}

/// The jumps of the set at `earleme`. One by an item that was made later is among them, but what
/// that skips is in the set anyway.
pub(crate) fn jumps_taken(
    recognition: &Recognition,
    earleme: Earleme,
) -> impl Iterator<Item = JumpTaken> {
    let Recognition { chart, tables, leo, .. } = recognition;
    let causes = if chart.is_abridged(earleme) { chart.entries(earleme) } else { &[] };
    causes.iter().flat_map(move |&cause| {
        let is_taken = move |&index: &usize| {
            let item = &chart.leo_items[index];
            leo.jumps_by(item) && tables.completes(cause.group, item.symbol)
        };
        chart.leo_range(cause.origin).filter(is_taken).map(move |item| JumpTaken { cause, item })
    })
}

/// How much of a set is to be restored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) earleme: Earleme,
    /// The earliest origin.
    pub(crate) floor: Earleme,
    /// The one recursion whose chains are wanted, or `None` for all.
    pub(crate) recursion: Option<u32>,
}

impl Extent {
    fn includes(&self, recursion: Option<u32>) -> bool {
        self.recursion.is_none() || self.recursion == recursion
    }
}

/// Makes sets as they would be without Leo items and bypasses.
#[derive(Debug, Default)]
pub(crate) struct Restorer {
    /// Empty between two calls.
    frontier: WideFrontier,
}

impl Restorer {
    /// Fills `entries` with a set, by falling origin.
    pub(crate) fn restore(
        &mut self,
        recognition: &mut Recognition,
        extent: Extent,
        entries: &mut Vec<Entry>,
    ) {
        entries.clear();
        if recognition.chart.bypassed(extent.earleme) == Group::EMPTY {
            walk_chains(recognition, extent, entries);
        } else {
            self.complete_again(recognition, extent, entries);
        }
        debug_assert!(Entry::are_in_order(entries));
    }

    /// Adds to some `entries` of the set at `earleme` what was skipped at their own origins.
    pub(crate) fn fill_in(
        &mut self,
        recognition: &mut Recognition,
        earleme: Earleme,
        entries: &mut [Entry],
    ) {
        // Nothing is skipped from the topmost entry of a chain outwards, which spares walking it.
        let chart = &recognition.chart;
        let outermost_end = if chart.bypassed(earleme) == Group::EMPTY {
            let jumps = jumps_taken(recognition, earleme);
            jumps.map(|jump| chart.leo_items[jump.item].topmost.origin).min().unwrap_or(earleme)
        } else {
            0
        };
        let within = entries.partition_point(|entry| entry.origin > outermost_end);
        let entries = &mut entries[..within];
        let Some(&Entry { origin: floor, .. }) = entries.last() else { return };

        let mut restored = Vec::new();
        self.restore(recognition, Extent { earleme, floor, recursion: None }, &mut restored);
        for entry in entries {
            entry.group = Entry::find(&restored, entry.origin);
        }
    }

    fn complete_again(
        &mut self,
        recognition: &mut Recognition,
        extent: Extent,
        entries: &mut Vec<Entry>,
    ) {
        debug_assert!(self.frontier.is_empty());
        self.frontier.reach(extent.earleme);
        for &entry in recognition.chart.entries_from(extent.earleme, extent.floor) {
            self.frontier.merge(&mut recognition.tables, entry);
        }
        while let Some(entry) = self.frontier.pop() {
            if entry.origin < extent.floor {
                continue;
            }
            let entry = recognition.closed(entry);
            let completed = recognition.tables.summary(entry.group).completed;
            for index in 0..recognition.tables.sets.members(completed).len() {
                let symbol = recognition.tables.sets.members(completed)[index];
                if extent.includes(recognition.tables.inner().recursion_of(symbol)) {
                    self.frontier.advance_waiters(recognition, entry.origin, SymbolSet::of(symbol));
                }
            }
            entries.push(entry);
        }
        recognition.meter.charge(entries.len() * BYPASS_WORK);
    }
}

fn walk_chains(recognition: &mut Recognition, extent: Extent, entries: &mut Vec<Entry>) {
    let items = &recognition.chart.leo_items;
    let inner = recognition.tables.inner();
    let chains: Vec<usize> = jumps_taken(recognition, extent.earleme)
        .map(|jump| jump.item)
        .filter(|&index| extent.includes(inner.recursion_of(items[index].symbol)))
        .collect();

    // Around a single chain, this leaves the entries sorted.
    let present = recognition.chart.entries_from(extent.earleme, extent.floor);
    let first_skipped = chains.first().map_or(0, |&index| items[index].effect.origin);
    let (before, after) =
        present.split_at(present.partition_point(|entry| entry.origin > first_skipped));
    entries.extend(before);

    // Chains can run into each other, and their common part must be walked only once.
    let may_meet = chains.len() > 1;
    let mut walked = HashSet::new();
    for mut index in chains {
        while items[index].skips > 0 && items[index].effect.origin >= extent.floor {
            if may_meet && !walked.insert(index) {
                break;
            }
            entries.push(items[index].effect);
            index = items[index].next as usize;
        }
    }
    entries.extend(after);

    let searched = recognition.chart.entries(extent.earleme).len();
    recognition.meter.charge(searched + entries.len() * LINK_WORK);
    merge_by_origin(&mut recognition.tables, entries);
}
