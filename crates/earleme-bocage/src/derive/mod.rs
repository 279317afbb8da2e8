//! Derives from the chart what links would have said. Both the bocage and the single-parse fast
//! path are built on these questions.
//!
//! The child in a slot begins at an earleme where its symbol has a completion from, and where the
//! production was awaiting that slot.

mod index;
mod restored;

use earleme_recognizer::{
    Activity, Recognizer,
    grammar::{
        SymbolId,
        internal::{InnerSymbol, Presence, Slot, SlotId},
    },
    internal::{Earleme, Entry, Group, RecognizerExt},
};
use hashbrown::HashMap;

use self::{index::Index, restored::Restored};

/// How many of the entries next to a parent's are tried before the whole set is searched.
const NEIGHBOURS: usize = 3;

/// The entries and links kept at most, since any of them can be made again.
const CACHE_CAPACITY: usize = 1 << 24;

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
    /// By earleme and recursion. The one last used is kept apart, since it is mostly used again.
    restored: HashMap<(Earleme, u32), Restored>,
    last_restored: Option<((Earleme, u32), Restored)>,
    indexes: HashMap<(Earleme, SlotId), Index>,
    cached: usize,
    candidates: Vec<Entry>,
    /// Where in a long chain the last child was found. In right recursion it is the next parent.
    finger: usize,
}

impl<'r> Deriver<'r> {
    pub(crate) fn new(recognizer: &'r mut Recognizer) -> Deriver<'r> {
        let (restored, indexes) = (HashMap::new(), HashMap::new());
        Deriver {
            recognizer,
            restored,
            indexes,
            last_restored: None,
            cached: 0,
            candidates: Vec::new(),
            finger: 0,
        }
    }

    /// The inner symbol under which the chart has `symbol` over a span, if it has it at all.
    pub(crate) fn top_symbol(
        &mut self,
        symbol: SymbolId,
        origin: Earleme,
        end: Earleme,
    ) -> Option<InnerSymbol> {
        if origin == end {
            return self
                .recognizer
                .was_active(symbol, Activity::Nulled, end, true)
                .then(|| symbol.into());
        }
        let inner = self.recognizer.inner();
        let root = inner.bnf.slot(inner.start_slot());
        if (root.source, origin) == (symbol, 0) || !inner.has_variants() {
            let only =
                if (root.source, origin) == (symbol, 0) { root.symbol } else { symbol.into() };
            return self.derives(only, origin, end).then_some(only);
        }
        let variants = inner.variants(symbol).filter(|&it| !inner.bnf.is_level(it));
        let mut candidates: Vec<_> = [symbol.into()].into_iter().chain(variants).collect();
        let is_at_end = end as usize == self.recognizer.earleme();
        candidates.sort_by_key(|&it| {
            (inner.bnf.is_terminal(it), inner.bnf.setting(it).at_end != is_at_end)
        });
        candidates.into_iter().find(|&it| self.derives(it, origin, end))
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
        } else if slot.presence == Presence::Empty || origin == end {
            return visit(null);
        } else if slot.first {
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
            self.candidates
                .iter()
                .for_each(|it| visit(Split { middle: it.origin, group: it.group }));
        } else {
            self.scan(id, slot, (origin, end), may_be_null, &mut visit);
        }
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
        match (chart.is_plain(end), chart.is_chain(end)) {
            // The child caused its parent's entry, so it is the entry just before that one.
            (true, true) => {
                chart.entries(end).iter().take_while(|it| it.origin > origin).last().copied()
            }
            (false, _) if chart.has_sole_causes(end) => {
                self.sole_cause_in_long_set(id, symbol, origin, end)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn sole_cause_in_long_set(
        &mut self,
        id: SlotId,
        symbol: InnerSymbol,
        origin: Earleme,
        end: Earleme,
    ) -> Option<Entry> {
        let (finger, is_chain) = (self.finger, self.recognizer.chart().is_chain(end));
        let entries = self.entries(symbol, origin, end);
        let is_next = entries.get(finger).is_some_and(|parent| parent.origin == origin);
        let parent =
            if is_next { finger } else { entries.partition_point(|entry| entry.origin > origin) };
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
        (origin, end): (Earleme, Earleme),
        mut found: bool,
        visit: &mut impl FnMut(Split),
    ) {
        let recognizer = &mut *self.recognizer;
        let floor = origin + u32::from(!slot.may_lead);
        let mut held: Option<Split> = None;
        for index in recognizer.chart().entry_range(end) {
            let entry = recognizer.chart().entry(index);
            if entry.origin < floor {
                break;
            }
            if recognizer.has_completions(entry.group, slot.symbol)
                && let Some(split) =
                    held.replace(Split { middle: entry.origin, group: entry.group })
                && recognizer.awaits(id, origin, split.middle)
            {
                found = true;
                visit(split);
            }
        }
        // There is a split, so the last candidate needs no check if no other passed.
        if let Some(split) = held
            && (!found || recognizer.awaits(id, origin, split.middle))
        {
            visit(split);
        }
    }

    fn make_room(&mut self, more: usize) {
        // What one set needs must fit, however large the chart.
        let capacity = CACHE_CAPACITY.max(4 * self.recognizer.earleme());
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
fn lowered(floor: Option<Earleme>, origin: Earleme, end: Earleme) -> Earleme {
    floor.map_or(origin, |floor| origin.min(floor.saturating_sub(end - floor)))
}
