//! Leo's method (1991), which makes right recursion linear.
//!
//! If only one rule in a set awaits a symbol, and the symbol ends that rule, then completing the
//! symbol completes the rule and does nothing else. A Leo item records where such a forced chain of
//! completions ends, so that the recognizer can jump there. The skipped entries are restored only
//! if a tree needs them.

use earleme_ahfa::grammar::internal::InnerSymbol;
use hashbrown::HashSet;

use crate::{
    Recognizer,
    chart::{Chart, Earleme, Entry, Set},
    shapes::{LeoMove, Shape},
    tables::{Group, SymbolSet, Tables},
};

/// When the recognizer skips chains of completions. It changes speed, and never a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Leo {
    /// Never, so that right recursion takes quadratic time.
    Off,
    /// When a chain is long. Leo items are made once a long chain has been walked, and from then on
    /// as each set is finished, for as long as they are used.
    #[default]
    LongChains,
    /// Whenever there is anything to skip. Leo items are made as each set is finished.
    Always,
}

impl Leo {
    /// Whether `item` skips enough to be worth a jump.
    #[inline]
    fn jumps_by(self, item: &LeoItem) -> bool {
        item.skips >= if self == Leo::Always { 1 } else { 6 }
    }

    /// Calls `land` with the top of each chain that is worth a jump from one of `completed` in the
    /// set at `earleme`, and returns the other symbols.
    #[inline(always)]
    pub(crate) fn take_jumps(
        self,
        chart: &Chart,
        tables: &mut Tables,
        earleme: Earleme,
        mut completed: SymbolSet,
        mut land: impl FnMut(&mut Tables, Entry),
    ) -> SymbolSet {
        for item in &chart.leo_items[chart.leo_range(earleme)] {
            if self.jumps_by(item) && tables.contains(completed, item.symbol) {
                completed = tables.without(completed, item.symbol);
                land(tables, item.top);
            }
        }
        completed
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LeoItem {
    pub(crate) symbol: InnerSymbol,
    /// The entry that completing `symbol` makes.
    pub(crate) effect: Entry,
    /// How many entries lie between the completion and `top`, beginning with `effect`.
    pub(crate) skips: u32,
    /// The item that `effect` sets off, if `skips` is not zero. It is an earlier one.
    pub(crate) next: u32,
    pub(crate) top: Entry,
}

impl Recognizer {
    /// Makes Leo items for the latest set, and for the origins of its entries.
    #[inline(never)]
    pub(crate) fn prepare_jumps(&mut self) {
        if self.leo == Leo::Off || self.lengthen_chain().is_some() {
            return;
        }
        let earleme = self.chart.earleme();
        if self.shapes.is_opaque(self.chart.set(earleme).shape) {
            for index in self.chart.entry_range(earleme).rev() {
                self.ensure_leo_items(self.chart.entry(index).origin);
            }
        }
        self.ensure_leo_items(earleme);
    }

    /// Gives the latest set its one Leo item the way that a set of its shape got it before.
    #[inline(always)]
    fn lengthen_chain(&mut self) -> Option<()> {
        let Recognizer { chart, shapes, .. } = self;
        let (earleme, first) = (chart.earleme(), chart.leo_items.len());
        let shape = chart.set(earleme).shape;
        let origin = chart.entries.get(chart.entries.len() - shapes.leo_source(shape))?.origin;
        let LeoMove { symbol, effect, shape } = shapes.leo_move(shape, chart.set(origin).shape)?;
        let next = chart.leo_range(origin).start;
        let (LeoItem { skips, top, .. }, effect) =
            (chart.leo_items[next], Entry { group: effect, origin });
        chart.leo_items.push(LeoItem { symbol, effect, skips: skips + 1, next: next as u32, top });
        chart.assign_leo_items(earleme, first);
        let set = chart.set_mut(earleme);
        set.mark(Set::HAS_LEO_ITEMS | Set::OFFERS_JUMP);
        set.shape = shape;
        Some(())
    }

    /// Makes the Leo items of one set, after those of the sets that they may be chained to. So they
    /// are the same whenever they are made.
    pub(crate) fn ensure_leo_items(&mut self, mut earleme: Earleme) {
        while !self.chart.set(earleme).has(Set::HAS_LEO_ITEMS) {
            let (chart, tables) = (&self.chart, &self.tables);
            let waiters = chart
                .entries(earleme)
                .iter()
                .filter(|it| tables.summary(it.group).has_leo_candidate);
            let deferred = self.leo_backlog.len();
            for waiter in waiters.filter(|it| !chart.set(it.origin).has(Set::HAS_LEO_ITEMS)) {
                self.leo_backlog.extend((self.leo_backlog.len() == deferred).then_some(earleme));
                self.leo_backlog.push(waiter.origin);
            }
            if self.leo_backlog.len() == deferred {
                self.add_leo_items(earleme);
            }
            while let Some(next) = self.leo_backlog.pop() {
                earleme = next;
                if !self.chart.set(next).has(Set::HAS_LEO_ITEMS) {
                    break;
                }
            }
        }
    }

    fn add_leo_items(&mut self, earleme: Earleme) {
        let (first, mut offers_jump) = (self.chart.leo_items.len(), false);
        for index in self.chart.entry_range(earleme) {
            let waiter = self.chart.entry(index);
            for candidate in self.tables.leo_candidates(waiter.group) {
                let (symbol, group) = self.tables.leo_candidate(candidate);
                if waiters(&self.chart, &mut self.tables, earleme, SymbolSet::of(symbol)) == 1 {
                    let item = self.leo_item(symbol, Entry { group, ..waiter });
                    offers_jump |= self.leo.jumps_by(&item);
                    self.chart.leo_items.push(item);
                }
            }
        }
        self.chart.assign_leo_items(earleme, first);
        self.chart
            .set_mut(earleme)
            .mark(Set::HAS_LEO_ITEMS | if offers_jump { Set::OFFERS_JUMP } else { 0 });
        if offers_jump {
            self.chart.set_mut(earleme).shape = self.shape_with_jumps(earleme);
        }
    }

    /// The shape of a set that has just come to offer a jump.
    fn shape_with_jumps(&mut self, earleme: Earleme) -> Shape {
        let Recognizer { chart, shapes, .. } = self;
        let before = chart.set(earleme).shape;
        let (&[LeoItem { symbol, effect, top, .. }], false) =
            (&chart.leo_items[chart.leo_range(earleme)], shapes.is_opaque(before))
        else {
            return shapes.opaque(shapes.predicted(chart.set(earleme)));
        };
        let (shape, origin) =
            (shapes.with_jump(before, (symbol, top.group)), chart.set(effect.origin).shape);
        if shapes.has_jump(origin) {
            let source =
                chart.entries(earleme).iter().filter(|entry| entry.origin <= effect.origin).count();
            shapes.learn_leo_move(
                before,
                source,
                origin,
                LeoMove { symbol, effect: effect.group, shape },
            );
        }
        shape
    }

    /// The item for `symbol`, chained to the item that its effect sets off if nothing else comes of
    /// that effect.
    fn leo_item(&mut self, symbol: InnerSymbol, effect: Entry) -> LeoItem {
        let Recognizer { chart, tables, shapes, .. } = self;
        let unchained = LeoItem { symbol, effect, skips: 0, next: 0, top: effect };
        let mut earlier = chart.leo_range(effect.origin);
        if earlier.is_empty() {
            return unchained;
        }
        // Rivals among the predictions show here: any that does not end at once keeps it live.
        let closed = tables.close(shapes.predicted(chart.set(effect.origin)), effect.group);
        let (summary, inner) = (tables.summary(closed), tables.inner());
        let continues = |item: &LeoItem| {
            tables.contains(summary.completed, item.symbol)
                && (item.symbol == symbol
                    || inner.recursion_of(item.symbol) == inner.recursion_of(symbol))
        };
        let Some(next) = earlier.find(|&index| continues(&chart.leo_items[index])) else {
            return unchained;
        };
        let link = chart.leo_items[next];
        let others = tables.without(summary.completed, link.symbol);
        if summary.is_live
            || (others != SymbolSet::EMPTY && waiters(chart, tables, effect.origin, others) > 0)
        {
            return unchained;
        }
        let effect = Entry { group: closed, ..effect };
        LeoItem { symbol, effect, skips: link.skips + 1, next: next as u32, top: link.top }
    }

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
    #[doc(hidden)]
    pub fn unabridged(
        &mut self,
        earleme: Earleme,
        recursion: Option<u32>,
        floor: Earleme,
        entries: &mut Vec<Entry>,
    ) {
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

/// How many entries of the set at `earleme` await any of `symbols`.
#[inline(always)]
fn waiters(chart: &Chart, tables: &mut Tables, earleme: Earleme, symbols: SymbolSet) -> usize {
    let mut awaits =
        |group| tables.summary(group).is_live && tables.advance(group, symbols) != Group::EMPTY;
    if chart.set(earleme).has(Set::WIDE) {
        chart
            .runs(earleme)
            .iter()
            .filter(|run| awaits(run.group))
            .map(|run| run.origins.len())
            .sum()
    } else {
        chart.entries(earleme).iter().filter(|entry| awaits(entry.group)).count()
    }
}
