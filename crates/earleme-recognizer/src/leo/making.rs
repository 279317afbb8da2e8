//! Makes Leo items.

use earleme_ahfa::grammar::internal::{InnerSymbol, SymbolSet};

use super::Leo;
use crate::{
    Recognizer,
    chart::{Chart, Earleme, Entry, LeoItem, Run, Set, Shape},
    shapes::LeoTransition,
    tables::{Group, Tables},
};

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
        let LeoTransition { symbol, effect, shape } =
            shapes.leo_transition(shape, chart.set(origin).shape)?;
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

    /// Makes the Leo items of one set, after those of the sets that they may be chained to. So
    /// making them late loses no chain.
    pub(crate) fn ensure_leo_items(&mut self, mut earleme: Earleme) {
        while !self.chart.set(earleme).has(Set::HAS_LEO_ITEMS) {
            let (chart, tables) = (&self.chart, &self.tables);
            let waiters = chart.entries(earleme)[..possible_waiters(chart, tables, earleme)]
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
        let count = possible_waiters(&self.chart, &self.tables, earleme);
        for index in self.chart.entry_range(earleme).take(count) {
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
            shapes.learn_leo_transition(
                before,
                source,
                origin,
                LeoTransition { symbol, effect: effect.group, shape },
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
        // Chaining only saves time, so it can be left out when finding out would take too long.
        if earlier.is_empty() || tables.is_overdrawn() {
            return unchained;
        }
        // Other rules that await it among the predictions show here: any that does not end at once keeps it live.
        let closed = tables.close(shapes.predicted(chart.set(effect.origin)), effect.group);
        let (summary, inner) = (tables.summary(closed), tables.inner());
        let continues = |item: &LeoItem| {
            tables.sets.contains(summary.completed, item.symbol)
                && (item.symbol == symbol
                    || inner.recursion_of(item.symbol) == inner.recursion_of(symbol))
        };
        let Some(next) = earlier.find(|&index| continues(&chart.leo_items[index])) else {
            return unchained;
        };
        let link = chart.leo_items[next];
        let others = tables.sets.without(summary.completed, link.symbol);
        if summary.is_live
            || (others != SymbolSet::EMPTY && waiters(chart, tables, effect.origin, others) > 0)
        {
            return unchained;
        }
        let effect = Entry { group: closed, ..effect };
        LeoItem { symbol, effect, skips: link.skips + 1, next: next as u32, top: link.top }
    }
}

/// How many entries of the set at `earleme` are worth a look for Leo items: all, or none if it is wide
/// and every candidate shares its group with another entry.
#[inline(always)]
fn possible_waiters(chart: &Chart, tables: &Tables, earleme: Earleme) -> usize {
    let is_alone =
        |run: &Run| run.origins.len() == 1 && tables.summary(run.group).has_leo_candidate;
    let has_none = chart.set(earleme).has(Set::WIDE) && !chart.runs(earleme).iter().any(is_alone);
    if has_none { 0 } else { chart.entries(earleme).len() }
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
