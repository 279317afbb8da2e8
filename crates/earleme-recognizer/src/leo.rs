//! Leo's method (1991), which makes right recursion linear.
//!
//! If only one rule in a set awaits a symbol, and the symbol ends that rule, then completing the
//! symbol completes the rule and does nothing else. A Leo item records where such a forced chain of
//! completions ends, so that the recognizer can jump there. The items are made as each set is
//! finished. The skipped entries are restored only if a tree needs them.

use earleme_ahfa::grammar::internal::InnerSymbol;
use hashbrown::HashSet;

use crate::{
    Recognizer,
    chart::{Chart, Earleme, Entry, Set},
    tables::{Group, SymbolSet, Tables},
};

/// When the recognizer skips chains of completions. It changes speed, and never a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Leo {
    /// Never, so that right recursion takes quadratic time.
    Off,
    /// When a chain is long. Walking a short one is cheaper than restoring it for the tree.
    #[default]
    LongChains,
    /// Whenever there is anything to skip.
    Always,
}

impl Leo {
    /// The fewest skipped entries that are worth a jump.
    fn threshold(self) -> u32 {
        match self {
            Leo::Off => u32::MAX,
            Leo::LongChains => 6,
            Leo::Always => 1,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LeoItem {
    pub(crate) symbol: InnerSymbol,
    /// The entry that completing `symbol` makes.
    pub(crate) effect: Entry,
    /// How many entries lie between the completion and `top`, beginning with `effect`.
    pub(crate) skips: u32,
    /// The item that `effect` sets off, if `skips` is not zero.
    pub(crate) next: u32,
    pub(crate) top: Entry,
}

/// For each group, the symbols that one right-recursive rule awaits last, and no other rule awaits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Candidates {
    by_group: Vec<Option<(u32, u32)>>,
    symbols: Vec<InnerSymbol>,
}

impl Candidates {
    #[inline]
    fn of(&mut self, tables: &Tables, group: Group) -> std::ops::Range<usize> {
        let known = self.by_group.get(group.index()).copied().flatten();
        let (start, end) = known.unwrap_or_else(|| self.compute(tables, group));
        start as usize..end as usize
    }

    #[cold]
    fn compute(&mut self, tables: &Tables, group: Group) -> (u32, u32) {
        let (ahfa, inner) = (tables.ahfa(), tables.inner());
        let rules = tables.states(group).iter().flat_map(|&state| ahfa.rules(state));
        let mut waiters: Vec<_> =
            rules.filter_map(|&rule| Some((inner.dotted(rule).awaited?.0, rule))).collect();
        waiters.sort_unstable();
        waiters.dedup();
        let start = self.symbols.len() as u32;
        for rivals in waiters.chunk_by(|left, right| left.0 == right.0) {
            if let [(symbol, rule)] = *rivals
                && inner.dotted(rule).leo_candidate
            {
                self.symbols.push(symbol);
            }
        }
        self.by_group.resize(self.by_group.len().max(group.index() + 1), None);
        *self.by_group[group.index()].insert((start, self.symbols.len() as u32))
    }
}

impl Recognizer {
    /// Makes the Leo items of the latest set.
    #[inline(never)]
    pub(crate) fn add_leo_items(&mut self) {
        if self.leo == Leo::Off {
            return;
        }
        let earleme = self.chart.earleme();
        for index in 0..self.chart.entries(earleme).len() {
            let waiter = self.chart.entries(earleme)[index];
            if !self.tables.summary(waiter.group).has_leo_candidate {
                continue;
            }
            for candidate in self.candidates.of(&self.tables, waiter.group) {
                let symbol = self.candidates.symbols[candidate];
                let completed = SymbolSet::of(symbol);
                if let Some(effect) = sole_effect(&self.chart, &mut self.tables, earleme, completed)
                {
                    let item = self.leo_item(symbol, effect);
                    self.chart.leo_items.push(item);
                    let set = self.chart.set_mut(earleme);
                    set.leo_end += 1;
                    set.mark(if item.skips >= self.leo.threshold() { Set::OFFERS_JUMP } else { 0 });
                }
            }
        }
    }

    /// The item for `symbol`, chained to the item that its effect sets off if nothing else comes of
    /// that effect.
    fn leo_item(&mut self, symbol: InnerSymbol, effect: Entry) -> LeoItem {
        let Recognizer { chart, tables, .. } = self;
        let unchained = LeoItem { symbol, effect, skips: 0, next: 0, top: effect };
        let earlier = chart.leo_range(effect.origin);
        if earlier.is_empty() {
            return unchained;
        }
        // Rivals among the predictions show here: any that does not end at once keeps it live.
        let closed = tables.close(chart.set(effect.origin).predicted, effect.group);
        let summary = tables.summary(closed);
        let recursion = tables.inner().recursion_of(symbol);
        let continues = |item: &LeoItem| {
            tables.contains(summary.completed, item.symbol)
                && tables.inner().recursion_of(item.symbol) == recursion
        };
        let Some(next) = earlier.into_iter().find(|&index| continues(&chart.leo_items[index]))
        else {
            return unchained;
        };
        let link = chart.leo_items[next];
        let others = tables.without(summary.completed, link.symbol);
        if summary.is_live || is_awaited(chart, tables, effect.origin, others) {
            return unchained;
        }
        let effect = Entry { group: closed, ..effect };
        LeoItem { symbol, effect, skips: link.skips + 1, next: next as u32, top: link.top }
    }

    /// Jumps from those of `completed` for which the set at `earleme` has a long enough chain, and
    /// returns the others.
    pub(crate) fn take_jumps(&mut self, earleme: Earleme, mut completed: SymbolSet) -> SymbolSet {
        let Recognizer { chart, tables, wide, leo, .. } = self;
        for item in &chart.leo_items[chart.leo_range(earleme)] {
            if item.skips >= leo.threshold() && tables.contains(completed, item.symbol) {
                completed = tables.without(completed, item.symbol);
                wide.merge(tables, item.top);
            }
        }
        completed
    }

    /// The Leo items that the set at `earleme` jumped by, each with the entry that set it off.
    pub(crate) fn jumps(&self, earleme: Earleme) -> impl Iterator<Item = (Entry, usize)> {
        let causes =
            if self.chart.is_abridged(earleme) { self.chart.entries(earleme) } else { &[] };
        causes.iter().flat_map(move |&cause| {
            let items = self.chart.leo_range(cause.origin).filter(move |&index| {
                let item = &self.chart.leo_items[index];
                item.skips >= self.leo.threshold()
                    && self.tables.completes(cause.group, item.symbol)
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
        entries.clear();
        entries.extend(self.chart.entries(earleme).iter().take_while(|it| it.origin >= floor));
        let items = &self.chart.leo_items;
        let mut chains: Vec<usize> = self.jumps(earleme).map(|(_, index)| index).collect();
        let inner = self.tables.inner();
        chains
            .retain(|&it| recursion.is_none() || inner.recursion_of(items[it].symbol) == recursion);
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
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.origin));
        entries.dedup_by(|entry, kept| {
            if entry.origin == kept.origin {
                kept.group = self.tables.union(kept.group, entry.group);
            }
            entry.origin == kept.origin
        });
        self.meter.charge(entries.len() * 4);
    }
}

/// The entry that `completed` makes from the set at `earleme`, if it advances exactly one.
fn sole_effect(
    chart: &Chart,
    tables: &mut Tables,
    earleme: Earleme,
    completed: SymbolSet,
) -> Option<Entry> {
    let mut effects = effects(chart, tables, earleme, completed);
    effects.next().filter(|_| effects.next().is_none())
}

fn is_awaited(chart: &Chart, tables: &mut Tables, earleme: Earleme, completed: SymbolSet) -> bool {
    completed != SymbolSet::EMPTY && effects(chart, tables, earleme, completed).next().is_some()
}

/// The entries that `completed` makes from the set at `earleme`; of a wide set, at most two for
/// each group.
#[inline(always)]
fn effects(
    chart: &Chart,
    tables: &mut Tables,
    earleme: Earleme,
    completed: SymbolSet,
) -> impl Iterator<Item = Entry> {
    let (entries, runs) = match chart.set(earleme).has(Set::WIDE) {
        true => (&[][..], chart.runs(earleme)),
        false => (chart.entries(earleme), &[][..]),
    };
    let samples = runs.iter().flat_map(|run| {
        let origins = chart.run_origins[run.origins.clone()].iter().take(2);
        origins.map(|&origin| Entry { group: run.group, origin })
    });
    let waiters = entries.iter().copied().chain(samples);
    let effects = waiters.map(move |it| Entry { group: tables.advance(it.group, completed), ..it });
    effects.filter(|effect| effect.group != Group::EMPTY)
}
