//! Derives from the chart what links would have said. Both the bocage and the single-parse fast
//! path are built on these questions.
//!
//! The child in a slot begins at an earleme where its symbol has a completion from, and where the
//! production was awaiting that slot.

mod index;
mod restored;

use std::ops::Range;

use earleme_recognizer::{
    Activity, Recognizer,
    grammar::{
        Limit, SymbolId,
        internal::{InnerSymbol, Presence, Slot, SlotId},
    },
    internal::{Earleme, Entry, Group, RecognizerExt, WIDE},
};
use hashbrown::HashMap;

use self::{
    index::Index,
    restored::{Restored, RestoredKey},
};

/// How many of the entries next to a parent's are tried before the whole set is searched.
const NEIGHBOURS: usize = 3;

/// The work of asking what one entry completes.
const ENTRY_WORK: usize = 4;

/// The work of finding one origin in a wide set, which is seldom in the processor's cache.
pub(crate) const SEARCH_WORK: usize = 30;

/// The entries and links kept at most, since any of them can be made again.
const CACHE_CAPACITY: usize = 1 << 24;

/// Under a limit on memory, one entry or link is kept for so many bytes, which is about a tenth of it.
const BYTES_OF_LIMIT: u64 = 128;

/// Where a child begins. It is empty if that is also where it ends.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub middle: Earleme,
    /// The group that completes the child, unless the child is empty or a token.
    pub group: Group,
}

#[derive(Debug)]
pub struct Deriver<'r> {
    pub recognizer: &'r mut Recognizer,
    restored: HashMap<RestoredKey, Restored>,
    /// The one last used is kept apart, since it is mostly used again.
    last_restored: Option<Restored>,
    indexes: HashMap<(Earleme, SlotId), Index>,
    /// The entries and links in `restored` and `indexes`.
    cached: usize,
    candidates: Vec<Entry>,
    /// Where in a long chain the last child was found. In right recursion it is the next parent.
    finger: usize,
}

impl<'r> Deriver<'r> {
    pub(crate) fn new(recognizer: &'r mut Recognizer) -> Deriver<'r> {
        Deriver {
            recognizer,
            restored: HashMap::new(),
            indexes: HashMap::new(),
            last_restored: None,
            cached: 0,
            candidates: Vec::new(),
            finger: 0,
        }
    }

    /// The inner symbol under which the chart has `symbol` over a span, if it has it at all.
    pub(crate) fn root_symbol(
        &mut self,
        symbol: SymbolId,
        origin: Earleme,
        end: Earleme,
    ) -> Option<InnerSymbol> {
        if origin == end {
            let is_nulled = self.recognizer.was_active(symbol, Activity::Nulled, end, true);
            return is_nulled.then_some(symbol.into());
        }
        let inner = self.recognizer.inner();
        let start = inner.bnf.slot(inner.start_slot());
        let is_start = start.source == symbol && origin == 0;
        if is_start || !inner.has_variants() {
            let only = if is_start { start.symbol } else { symbol.into() };
            return self.derives(only, origin, end).then_some(only);
        }
        let mut candidates = vec![InnerSymbol::from(symbol)];
        candidates.extend(inner.variants(symbol).filter(|&variant| !inner.bnf.is_level(variant)));
        let is_at_end = end as usize == self.recognizer.earleme();
        candidates.sort_by_key(|&candidate| {
            let is_misplaced = inner.bnf.setting(candidate).at_end != is_at_end;
            (inner.bnf.is_terminal(candidate), is_misplaced)
        });
        candidates.into_iter().find(|&candidate| self.derives(candidate, origin, end))
    }

    fn derives(&mut self, symbol: InnerSymbol, origin: Earleme, end: Earleme) -> bool {
        if self.recognizer.inner().bnf.is_terminal(symbol) {
            let mut exists = false;
            self.recognizer.token_starts(symbol, end, |start| exists |= start == origin);
            return exists;
        }
        let group = self.group(symbol, origin, end);
        self.recognizer.has_completions(group, symbol)
    }

    /// The group that holds whatever completions `symbol` has over a span.
    #[inline(always)]
    pub fn group(&mut self, symbol: InnerSymbol, origin: Earleme, end: Earleme) -> Group {
        if self.recognizer.chart().is_abridged(end) {
            Entry::find(self.entries(symbol, origin, end), origin)
        } else {
            self.recognizer.chart().group(end, origin)
        }
    }

    /// Calls `visit` with each way to end the slots up to `id` with a child, in no order of parses.
    /// Those slots must be known to derive the span.
    #[inline(always)]
    pub fn splits(
        &mut self,
        id: SlotId,
        slot: &Slot,
        origin: Earleme,
        end: Earleme,
        mut visit: impl FnMut(Split),
    ) {
        let null = Split { middle: end, group: Group::EMPTY };
        if slot.terminal && !self.recognizer.chart().has_long_tokens() {
            return visit(Split { middle: end - 1, group: Group::EMPTY });
        }
        if slot.presence == Presence::Empty || origin == end {
            return visit(null);
        }
        if slot.first {
            return visit(Split { middle: origin, group: self.group(slot.symbol, origin, end) });
        }
        if slot.is_anchored
            && let Some(child) = self.sole_cause(id, slot.symbol, origin, end)
        {
            return visit(Split { middle: child.origin, group: child.group });
        }
        let may_be_null =
            slot.presence == Presence::Optional && self.recognizer.awaits(id, origin, end);
        if may_be_null {
            visit(null);
        }
        if slot.terminal || !self.recognizer.chart().is_plain(end) {
            self.search(id, slot, origin, end);
            for child in &self.candidates {
                visit(Split { middle: child.origin, group: child.group });
            }
        } else {
            self.scan(id, slot, origin..end, may_be_null, &mut visit);
        }
    }

    /// Whether [`Self::splits`] would have to search a wide set for the children in `slot`.
    pub(crate) fn may_have_many_splits(&self, slot: &Slot, span: Range<Earleme>) -> bool {
        let chart = self.recognizer.chart();
        let has_one = slot.first
            || slot.presence == Presence::Empty
            || (slot.is_anchored && chart.has_sole_causes(span.end));
        let beyond_narrow = chart.entries(span.end).get(WIDE);
        !has_one && !slot.terminal && beyond_narrow.is_some_and(|entry| entry.origin >= span.start)
    }

    /// Those of `origins` from which `symbol` is completed at `end`, the latest first.
    pub(crate) fn completed_from(
        &mut self,
        symbol: InnerSymbol,
        origins: Range<Earleme>,
        end: Earleme,
    ) -> Vec<Earleme> {
        let entries = self.entries(symbol, origins.start, end);
        let first = entries.partition_point(|entry| entry.origin >= origins.end);
        let after_last = entries.partition_point(|entry| entry.origin >= origins.start);
        let mut entries = entries[first..after_last].to_vec();
        self.recognizer.meter().charge(entries.len() * ENTRY_WORK);
        entries.retain(|entry| self.recognizer.completes(entry.group, symbol));
        entries.into_iter().map(|entry| entry.origin).collect()
    }

    /// The child of an anchored slot, if the set shows that there is only one and it is near at hand.
    #[inline(always)]
    fn sole_cause(
        &mut self,
        id: SlotId,
        symbol: InnerSymbol,
        origin: Earleme,
        end: Earleme,
    ) -> Option<Entry> {
        let chart = self.recognizer.chart();
        if chart.is_plain(end) {
            if !chart.is_chain(end) {
                return None;
            }
            // The child caused its parent's entry, so it is the entry just before that one.
            return chart
                .entries(end)
                .iter()
                .take_while(|entry| entry.origin > origin)
                .last()
                .copied();
        }
        if !chart.has_sole_causes(end) {
            return None;
        }
        self.sole_cause_in_long_set(id, symbol, origin, end)
    }

    #[inline(never)]
    fn sole_cause_in_long_set(
        &mut self,
        id: SlotId,
        symbol: InnerSymbol,
        origin: Earleme,
        end: Earleme,
    ) -> Option<Entry> {
        let finger = self.finger;
        let is_chain = self.recognizer.chart().is_chain(end);
        let entries = self.entries(symbol, origin, end);
        let is_next = entries.get(finger).is_some_and(|parent| parent.origin == origin);
        let parent = if is_next { finger } else { Entry::position(entries, origin) };
        debug_assert!(parent > 0, "the child of an anchored slot begins after its parent");
        let mut child = entries[parent - 1];
        for at in (parent.saturating_sub(NEIGHBOURS)..parent).rev() {
            if at < parent - 1 {
                child = self.entries(symbol, origin, end)[at];
            }
            if is_chain
                || (self.recognizer.completes(child.group, symbol)
                    && self.recognizer.awaits(id, origin, child.origin))
            {
                self.finger = at;
                return Some(child);
            }
        }
        None
    }

    /// Finds the children that are not empty in a set of a few entries.
    #[inline(always)]
    fn scan(
        &mut self,
        id: SlotId,
        slot: &Slot,
        span: Range<Earleme>,
        mut has_split: bool,
        visit: &mut impl FnMut(Split),
    ) {
        let recognizer = &mut *self.recognizer;
        let origin = span.start;
        let floor = if slot.may_lead { origin } else { origin + 1 };
        // Each candidate is held back until there is another. There is a split, so the last one
        // needs no check if no other passed.
        let mut held: Option<Split> = None;
        for index in recognizer.chart().entry_range(span.end) {
            let entry = recognizer.chart().entry(index);
            if entry.origin < floor {
                break;
            }
            if !recognizer.has_completions(entry.group, slot.symbol) {
                continue;
            }
            if let Some(split) = held
                && recognizer.awaits(id, origin, split.middle)
            {
                has_split = true;
                visit(split);
            }
            held = Some(Split { middle: entry.origin, group: entry.group });
        }
        if let Some(split) = held
            && (!has_split || recognizer.awaits(id, origin, split.middle))
        {
            visit(split);
        }
    }

    fn make_room(&mut self, more: usize) {
        let affordable = self.recognizer.limits().get(Limit::Memory) / BYTES_OF_LIMIT;
        // What one set needs must fit, however large the chart.
        let capacity = CACHE_CAPACITY.min(affordable as usize).max(4 * self.recognizer.earleme());
        if self.cached + more > capacity {
            self.restored.clear();
            self.indexes.clear();
            self.cached = 0;
        }
        self.cached += more;
    }
}

/// A floor at or below `origin`. Each lowering at least doubles the range, so that the cost of all
/// of them is that of the last.
pub(crate) fn lowered(floor: Option<Earleme>, origin: Earleme, end: Earleme) -> Earleme {
    match floor {
        Some(floor) => origin.min(floor.saturating_sub(end - floor)),
        None => origin,
    }
}
