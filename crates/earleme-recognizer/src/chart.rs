//! The Earley sets, in a few flat vectors.

use std::{collections::BTreeMap, ops::Range};

use earleme_ahfa::grammar::{
    SymbolId, define_id,
    internal::{InnerSymbol, Meter, SymbolSet},
};

use crate::tables::Group;

pub type Earleme = u32;

define_id! {
    /// A set's predictions, the states of each entry that still await something, and its jump.
    /// A set that is too long, or offers several jumps, has an *opaque* shape of its predictions alone.
    #[derive(Default)]
    pub(crate) struct Shape
}

impl Shape {
    /// That of a set with no entries yet.
    pub(crate) const EMPTY: Shape = Shape(0);
    /// That of the first set.
    pub(crate) const INITIAL: Shape = Shape(1);
}

/// A set with more entries than this is searched through an index instead of one by one.
pub const WIDE: usize = 24;

/// All the Earley items of one set that share an origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    pub group: Group,
    pub origin: Earleme,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Set {
    /// The set's entries end here, and begin where those of the set before it end.
    pub(crate) entries_end: u32,
    pub(crate) shape: Shape,
    /// The terminals of the one-earleme tokens that end here, below the flags.
    tokens_and_flags: u32,
}

impl Set {
    /// The set has a Leo item that skips completions.
    pub(crate) const OFFERS_JUMP: u32 = 1 << 31;
    /// The set lacks completions that a Leo item or a bypass skipped.
    pub(crate) const JUMPED: u32 = 1 << 30;
    /// The set has more than [`WIDE`] entries.
    pub(crate) const WIDE: u32 = 1 << 29;
    /// The set's Leo items have been made, though there may be none.
    pub(crate) const HAS_LEO_ITEMS: u32 = 1 << 28;
    /// Each entry but the first has one cause: the entry before it, once skipped ones are restored.
    pub(crate) const CHAIN: u32 = 1 << 27;
    /// No entry was advanced over one slot by two different entries.
    pub(crate) const SOLE_CAUSES: u32 = 1 << 26;
    /// The set has a bypass that skips completions.
    pub(crate) const OFFERS_BYPASS: u32 = 1 << 25;
    /// Every number of a symbol set must be below this.
    pub(crate) const SYMBOL_SETS: u32 = Set::OFFERS_BYPASS;

    #[inline(always)]
    pub(crate) fn has(self, flags: u32) -> bool {
        self.tokens_and_flags & flags != 0
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self, flags: u32) {
        self.tokens_and_flags |= flags;
    }

    pub(crate) fn tokens(self) -> SymbolSet {
        SymbolSet::new((self.tokens_and_flags & (Set::SYMBOL_SETS - 1)) as usize)
    }
}

/// Where the forced chain of completions ends that `symbol` sets off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeoItem {
    pub(crate) symbol: InnerSymbol,
    /// The entry that completing `symbol` makes.
    pub(crate) effect: Entry,
    /// How many entries lie between the completion and `topmost`, beginning with `effect`.
    pub(crate) skips: u32,
    /// The item that `effect` sets off, if `skips` is not zero. It is an earlier one.
    pub(crate) next: u32,
    pub(crate) topmost: Entry,
}

impl LeoItem {
    /// An item whose `effect` sets off this one, which is at `index`, and nothing else.
    #[inline(always)]
    pub(crate) fn preceded_by(self, symbol: InnerSymbol, effect: Entry, index: usize) -> LeoItem {
        debug_assert!(self.effect.origin < effect.origin);
        LeoItem { symbol, effect, skips: self.skips + 1, next: index as u32, topmost: self.topmost }
    }
}

/// A symbol that is completed from an origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Completion {
    pub(crate) origin: Earleme,
    pub(crate) symbol: InnerSymbol,
}

/// Where the completions end that one symbol sets off, if they branch but come to only a few entries.
#[derive(Clone, Debug)]
pub(crate) struct Bypass {
    pub(crate) ends: Box<[Entry]>,
    /// The union of the groups of the entries on the way.
    pub(crate) skipped: Group,
}

/// A set that took bypasses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bypassed {
    pub(crate) earleme: Earleme,
    /// The union of the groups that it lacks.
    pub(crate) skipped: Group,
}

/// A token that is on offer, or longer than one earleme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Token {
    pub(crate) end: Earleme,
    pub(crate) terminal: SymbolId,
    pub(crate) start: Earleme,
}

/// The live entries of a wide set that share a group.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) earleme: Earleme,
    pub(crate) group: Group,
    /// In `Chart::run_origins`, where they rise.
    pub(crate) origins: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Chart {
    /// The set at earleme `n` is `sets[n + 1]`; the first only says where its entries begin.
    pub(crate) sets: Vec<Set>,
    /// By set, then by falling origin.
    pub(crate) entries: Vec<Entry>,
    pub(crate) leo_items: Vec<LeoItem>,
    /// By earleme, up to the last that has any.
    leo_ranges: Vec<Range<u32>>,
    /// The items up to this index stay, because some of them were made late for an early set.
    leo_floor: usize,
    /// `None` says that there can be none.
    pub(crate) bypasses: BTreeMap<Completion, Option<Bypass>>,
    /// By earleme.
    pub(crate) bypassed: Vec<Bypassed>,
    /// Sorted.
    pub(crate) long_tokens: Vec<Token>,
    /// By earleme, then by group.
    runs: Vec<Run>,
    pub(crate) run_origins: Vec<Earleme>,
}

impl Chart {
    pub(crate) fn new() -> Chart {
        let mut chart = Chart::default();
        chart.restart();
        chart
    }

    /// Leaves only the first Earley set.
    pub(crate) fn restart(&mut self) {
        self.entries.clear();
        self.sets.clear();
        self.push_set(Shape::EMPTY, SymbolSet::EMPTY, 0);
        self.push_set(Shape::INITIAL, SymbolSet::EMPTY, 0);
        self.leo_floor = 0;
        self.bypasses.clear();
        self.truncate(0);
    }

    /// Drops the sets after `earleme`.
    pub(crate) fn truncate(&mut self, earleme: Earleme) {
        self.sets.truncate(earleme as usize + 2);
        self.drop_loose_entries();

        self.leo_ranges.truncate(earleme as usize + 1);
        while self.leo_ranges.pop_if(|range| Range::is_empty(range)).is_some() {}
        let leo_items_end = self.leo_ranges.last().map_or(0, |range| range.end as usize);
        self.leo_items.truncate(leo_items_end.max(self.leo_floor));

        while self.bypasses.last_key_value().is_some_and(|(last, _)| last.origin > earleme) {
            self.bypasses.pop_last();
        }
        while self.bypassed.pop_if(|set| set.earleme > earleme).is_some() {}
        while self.long_tokens.pop_if(|token| token.end > earleme).is_some() {}
        while self.runs.pop_if(|run| run.earleme > earleme).is_some() {}
        self.run_origins.truncate(self.runs.last().map_or(0, |run| run.origins.end));
    }

    /// Drops the entries added since the last set.
    #[inline(always)]
    pub(crate) fn drop_loose_entries(&mut self) {
        self.entries.truncate(self.latest_set().entries_end as usize);
    }

    /// Makes a set of the entries added since the last one.
    #[inline(always)]
    pub(crate) fn push_set(&mut self, shape: Shape, tokens: SymbolSet, flags: u32) -> Set {
        debug_assert!(tokens.index() < Set::SYMBOL_SETS as usize);
        debug_assert!(self.sets.last().is_none_or(|latest| {
            Entry::are_in_order(&self.entries[latest.entries_end as usize..])
        }));
        let set = Set {
            entries_end: self.entries.len() as u32,
            shape,
            tokens_and_flags: tokens.index() as u32 | flags,
        };
        self.sets.push(set);
        set
    }

    /// Gives the set at `earleme` the Leo items from index `first` on.
    #[inline(always)]
    pub(crate) fn assign_leo_items(&mut self, earleme: Earleme, first: usize) {
        let range = first as u32..self.leo_items.len() as u32;
        if range.is_empty() {
            return;
        }
        if let Some(late) = self.leo_ranges.get_mut(earleme as usize) {
            debug_assert!(Range::is_empty(late), "a set gets its Leo items once");
            *late = range;
            self.leo_floor = self.leo_items.len();
        } else {
            if self.leo_ranges.len() < earleme as usize {
                self.leo_ranges.resize(earleme as usize, 0..0);
            }
            self.leo_ranges.push(range);
        }
    }

    /// Marks the latest set as wide, and indexes its `live` entries.
    pub(crate) fn add_runs(&mut self, live: &[Entry]) {
        debug_assert!(live.is_sorted_by_key(|entry| (entry.group, entry.origin)));
        let earleme = self.earleme();
        self.set_mut(earleme).mark(Set::WIDE);
        for run in live.chunk_by(|left, right| left.group == right.group) {
            let start = self.run_origins.len();
            self.run_origins.extend(run.iter().map(|entry| entry.origin));
            let origins = start..self.run_origins.len();
            self.runs.push(Run { earleme, group: run[0].group, origins });
        }
    }

    /// The earleme of the latest set.
    #[inline(always)]
    pub fn earleme(&self) -> Earleme {
        (self.sets.len() - 2) as Earleme
    }

    #[inline(always)]
    pub(crate) fn set(&self, earleme: Earleme) -> Set {
        self.sets[earleme as usize + 1]
    }

    #[inline(always)]
    pub(crate) fn latest_set(&self) -> Set {
        self.sets[self.sets.len() - 1]
    }

    #[inline(always)]
    pub(crate) fn set_mut(&mut self, earleme: Earleme) -> &mut Set {
        &mut self.sets[earleme as usize + 1]
    }

    /// The entries of one set, by falling origin.
    #[inline(always)]
    pub fn entries(&self, earleme: Earleme) -> &[Entry] {
        &self.entries[self.entry_range(earleme)]
    }

    /// The entries of one set whose origin is `floor` or later.
    pub(crate) fn entries_from(&self, earleme: Earleme, floor: Earleme) -> &[Entry] {
        let entries = self.entries(earleme);
        &entries[..entries.partition_point(|entry| entry.origin >= floor)]
    }

    #[inline(always)]
    pub fn entry_range(&self, earleme: Earleme) -> Range<usize> {
        let end = self.set(earleme).entries_end as usize;
        let start = self.sets[earleme as usize].entries_end as usize;
        start..end
    }

    #[inline(always)]
    pub fn entry(&self, index: usize) -> Entry {
        self.entries[index]
    }

    /// The indices of one set's Leo items.
    #[inline(always)]
    pub(crate) fn leo_range(&self, earleme: Earleme) -> Range<usize> {
        match self.leo_ranges.get(earleme as usize) {
            Some(range) => range.start as usize..range.end as usize,
            None => 0..0,
        }
    }

    #[inline(always)]
    pub(crate) fn leo_items_of(&self, earleme: Earleme) -> &[LeoItem] {
        &self.leo_items[self.leo_range(earleme)]
    }

    /// The bypasses for what is completed from `origin`, each with its symbol.
    pub(crate) fn bypasses_from(
        &self,
        origin: Earleme,
    ) -> impl Iterator<Item = (InnerSymbol, &Bypass)> {
        let first = Completion { origin, symbol: InnerSymbol::new(0) };
        self.bypasses
            .range(first..)
            .take_while(move |(completion, _)| completion.origin == origin)
            .filter_map(|(completion, bypass)| Some((completion.symbol, bypass.as_ref()?)))
    }

    /// The union of the groups that bypasses have kept out of one set.
    pub(crate) fn bypassed(&self, earleme: Earleme) -> Group {
        match self.bypassed.binary_search_by_key(&earleme, |set| set.earleme) {
            Ok(at) => self.bypassed[at].skipped,
            Err(_) => Group::EMPTY,
        }
    }

    /// The index of a wide set.
    #[inline]
    pub(crate) fn runs(&self, earleme: Earleme) -> &[Run] {
        debug_assert!(self.set(earleme).has(Set::WIDE));
        let start = self.runs.partition_point(|run| run.earleme < earleme);
        let count = self.runs[start..].iter().take_while(|run| run.earleme == earleme).count();
        &self.runs[start..start + count]
    }

    /// The group with this origin in one set; empty if there is none.
    #[inline(always)]
    pub fn group(&self, earleme: Earleme, origin: Earleme) -> Group {
        Entry::find(self.entries(earleme), origin)
    }

    /// Whether a Leo item or a bypass skipped completions that belong in this set.
    #[inline(always)]
    pub fn is_abridged(&self, earleme: Earleme) -> bool {
        self.set(earleme).has(Set::JUMPED)
    }

    /// Whether each entry of the set but the first was caused by the one before it, and no other.
    #[inline(always)]
    pub fn is_chain(&self, earleme: Earleme) -> bool {
        self.set(earleme).has(Set::CHAIN)
    }

    /// Whether no entry of the set was advanced over one slot by two different entries.
    #[inline(always)]
    pub fn has_sole_causes(&self, earleme: Earleme) -> bool {
        self.set(earleme).has(Set::SOLE_CAUSES)
    }

    /// Whether the set is neither abridged nor wide.
    #[inline(always)]
    pub fn is_plain(&self, earleme: Earleme) -> bool {
        !self.set(earleme).has(Set::JUMPED | Set::WIDE)
    }

    #[inline(always)]
    pub fn has_long_tokens(&self) -> bool {
        !self.long_tokens.is_empty()
    }

    pub(crate) fn long_tokens_to(&self, end: Earleme) -> &[Token] {
        let start = self.long_tokens.partition_point(|token| token.end < end);
        let later = &self.long_tokens[start..];
        &later[..later.partition_point(|token| token.end == end)]
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&self.sets[..])
            + size_of_val(&self.entries[..])
            + size_of_val(&self.leo_items[..])
            + size_of_val(&self.leo_ranges[..])
            + self.bypasses.len() * 3 * size_of::<Bypass>()
            + size_of_val(&self.bypassed[..])
            + size_of_val(&self.long_tokens[..])
            + size_of_val(&self.runs[..])
            + size_of_val(&self.run_origins[..])
    }

    /// Makes room for `more` sets of the usual size.
    pub(crate) fn reserve(&mut self, more: usize) {
        Meter::reserve(&mut self.sets, more);
        Meter::reserve(&mut self.entries, 4 * more);
        Meter::reserve(&mut self.leo_ranges, more);
        Meter::reserve(&mut self.leo_items, more);
        Meter::reserve(&mut self.run_origins, more);
    }
}

impl Entry {
    /// The group with this origin among entries sorted by falling origin; empty if there is none.
    #[inline(always)]
    pub fn find(entries: &[Entry], origin: Earleme) -> Group {
        let found = if entries.len() <= WIDE {
            entries.iter().find(|entry| entry.origin == origin)
        } else {
            entries.get(Entry::position(entries, origin)).filter(|entry| entry.origin == origin)
        };
        found.map_or(Group::EMPTY, |entry| entry.group)
    }

    /// How many of `entries`, which are sorted by falling origin, have a later origin than this.
    ///
    /// Each probe of a long set misses the processor's cache. Its origins are mostly spread evenly, so
    /// the search begins where that would put this one.
    pub fn position(entries: &[Entry], origin: Earleme) -> usize {
        const NEAR: usize = 8;
        let is_later = |entry: &Entry| entry.origin > origin;
        if let [first, .., last] = entries
            && entries.len() > 8 * NEAR
            && (last.origin..first.origin).contains(&origin)
        {
            let steps = entries.len() as u64 - 1;
            let spread = u64::from(first.origin - last.origin);
            let guess = (u64::from(first.origin - origin) * steps / spread) as usize;
            let start = guess.saturating_sub(NEAR);
            let near = &entries[start..entries.len().min(guess + NEAR)];
            if is_later(&near[0]) && !is_later(&near[near.len() - 1]) {
                return start + near.partition_point(is_later);
            }
        }
        entries.partition_point(is_later)
    }

    /// Whether the origins fall, as they do in a set.
    pub(crate) fn are_in_order(entries: &[Entry]) -> bool {
        entries.is_sorted_by(|left, right| left.origin > right.origin)
    }
}

#[cfg(test)]
mod tests {
    use super::{Entry, Group};

    #[test]
    fn origins_are_found_however_they_are_spread() {
        let spreads: [fn(u32) -> u32; 3] = [|at| 3 * at + 5, |at| at * at, |at| at + at / 50 * 20];
        for spread in spreads {
            let entry = |at| Entry { group: Group::EMPTY, origin: spread(at) };
            let entries: Vec<Entry> = (0..200).rev().map(entry).collect();
            for origin in 0..=spread(200) {
                let later = entries.iter().filter(|entry| entry.origin > origin).count();
                assert_eq!(Entry::position(&entries, origin), later);
            }
        }
    }

    #[test]
    fn hot_types_stay_small() {
        assert_eq!(size_of::<Entry>(), 8);
        assert_eq!(size_of::<super::Set>(), 12);
    }
}
