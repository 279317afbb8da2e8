//! Makes Leo items.

use std::ops::Range;

use earleme_ahfa::grammar::internal::{InnerSymbol, SymbolSet};

use super::Leo;
use crate::{
    chart::{Earleme, Entry, LeoItem, Run, Set, Shape},
    recognition::{LOOK_UP_WORK, Recognition},
    shapes::{Jump, LeoTransition},
    tables::{Group, LeoCandidate},
};

/// Gives sets their Leo items, each after those of the sets that its items may be chained to. So
/// making them late loses no chain.
#[derive(Debug, Default)]
pub(crate) struct LeoItemMaker {
    /// The sets whose Leo items wait for those of earlier sets; empty between two steps.
    backlog: Vec<Earleme>,
}

impl LeoItemMaker {
    /// Makes Leo items for the latest set, and for the origins of its entries.
    #[inline(never)]
    pub(crate) fn prepare_jumps(&mut self, recognition: &mut Recognition) {
        if recognition.leo == Leo::Off || lengthen_chain(recognition) {
            return;
        }
        let earleme = recognition.chart.earleme();
        if recognition.shapes.is_opaque(recognition.chart.set(earleme).shape) {
            for index in recognition.chart.entry_range(earleme).rev() {
                self.ensure_items(recognition, recognition.chart.entry(index).origin);
            }
        }
        self.ensure_items(recognition, earleme);
    }

    /// Makes the Leo items of the set at `earleme`, unless that has been done.
    #[inline]
    pub(crate) fn ensure_items(&mut self, recognition: &mut Recognition, earleme: Earleme) {
        if !recognition.chart.set(earleme).has(Set::HAS_LEO_ITEMS) {
            self.make_items(recognition, earleme);
        }
    }

    fn make_items(&mut self, recognition: &mut Recognition, earleme: Earleme) {
        debug_assert!(self.backlog.is_empty());
        self.backlog.push(earleme);
        while let Some(&earleme) = self.backlog.last() {
            let Recognition { chart, tables, .. } = &*recognition;
            if chart.set(earleme).has(Set::HAS_LEO_ITEMS) {
                self.backlog.pop();
                continue;
            }
            let waiting = self.backlog.len();
            let waiters = possible_waiters(recognition, earleme);
            for waiter in &chart.entries[waiters.clone()] {
                if tables.summary(waiter.group).has_leo_candidate
                    && !chart.set(waiter.origin).has(Set::HAS_LEO_ITEMS)
                {
                    self.backlog.push(waiter.origin);
                }
            }
            if self.backlog.len() == waiting {
                add_items(recognition, earleme, waiters);
                self.backlog.pop();
            }
        }
    }
}

/// Gives the latest set its one Leo item the way that a set of its shape got it before, if one did.
#[inline(always)]
fn lengthen_chain(recognition: &mut Recognition) -> bool {
    let Recognition { chart, shapes, .. } = recognition;
    let earleme = chart.earleme();
    let shape = chart.set(earleme).shape;
    // Until a transition is known, the source is just beyond the entries.
    let source = chart.entries.len() - shapes.leo_source(shape);
    let Some(&Entry { origin, .. }) = chart.entries.get(source) else { return false };
    let Some(transition) = shapes.leo_transition(shape, chart.set(origin).shape) else {
        return false;
    };

    let next = chart.leo_range(origin).start;
    let effect = Entry { group: transition.effect, origin };
    let item = chart.leo_items[next].preceded_by(transition.symbol, effect, next);
    let first = chart.leo_items.len();
    chart.leo_items.push(item);
    chart.assign_leo_items(earleme, first);
    let set = chart.set_mut(earleme);
    set.mark(Set::HAS_LEO_ITEMS | Set::OFFERS_JUMP);
    set.shape = transition.shape;
    true
}

/// Makes an item for each symbol that one of the entries at `waiters` awaits last, and no other
/// entry of the set awaits.
fn add_items(recognition: &mut Recognition, earleme: Earleme, waiters: Range<usize>) {
    let first = recognition.chart.leo_items.len();
    let mut offers_jump = false;
    for index in waiters {
        let waiter = recognition.chart.entry(index);
        for candidate in recognition.tables.leo_candidates(waiter.group) {
            let LeoCandidate { symbol, effect } = recognition.tables.leo_candidate(candidate);
            if count_waiters(recognition, earleme, SymbolSet::of(symbol)) == 1 {
                let item = new_item(recognition, symbol, Entry { group: effect, ..waiter });
                offers_jump |= recognition.leo.jumps_by(&item);
                recognition.chart.leo_items.push(item);
            }
        }
    }
    recognition.chart.assign_leo_items(earleme, first);
    recognition.chart.set_mut(earleme).mark(Set::HAS_LEO_ITEMS);
    if offers_jump {
        let shape = shape_with_jumps(recognition, earleme);
        let set = recognition.chart.set_mut(earleme);
        set.mark(Set::OFFERS_JUMP);
        set.shape = shape;
    }
}

/// The shape of a set that has just come to offer a jump.
fn shape_with_jumps(recognition: &mut Recognition, earleme: Earleme) -> Shape {
    let Recognition { chart, shapes, .. } = recognition;
    let set = chart.set(earleme);
    let item = match chart.leo_items_of(earleme) {
        [only] if !shapes.is_opaque(set.shape) => *only,
        _ => return shapes.opaque(shapes.predicted(set)),
    };
    let LeoItem { symbol, effect, topmost, .. } = item;
    let shape = shapes.with_jump(set.shape, Jump { symbol, topmost: topmost.group });
    let origin_shape = chart.set(effect.origin).shape;
    if shapes.has_jump(origin_shape) {
        let entries = chart.entries(earleme).iter();
        let source = entries.filter(|entry| entry.origin <= effect.origin).count();
        let transition = LeoTransition { symbol, effect: effect.group, shape };
        shapes.learn_leo_transition(set.shape, source, origin_shape, transition);
    }
    shape
}

/// The item for `symbol`, chained to the item that its effect sets off if nothing else comes of
/// that effect.
fn new_item(recognition: &mut Recognition, symbol: InnerSymbol, effect: Entry) -> LeoItem {
    let unchained = LeoItem { symbol, effect, skips: 0, next: 0, topmost: effect };
    let mut earlier = recognition.chart.leo_range(effect.origin);
    // Chaining only saves time, so it can be left out when finding out would take too long.
    if earlier.is_empty() || recognition.tables.is_overdrawn() {
        return unchained;
    }
    let effect = recognition.closed(effect);
    let Recognition { chart, tables, meter, .. } = recognition;
    let summary = tables.summary(effect.group);
    // Another rule among the predictions may await it too, and not end with it.
    if summary.is_live {
        return unchained;
    }
    meter.charge(earlier.len());
    let recursion = tables.inner().recursion_of(symbol);
    let continues = |item: &LeoItem| {
        tables.sets.contains(summary.completed, item.symbol)
            && tables.inner().recursion_of(item.symbol) == recursion
    };
    let Some(next) = earlier.find(|&index| continues(&chart.leo_items[index])) else {
        return unchained;
    };
    let next_item = chart.leo_items[next];
    let others = tables.sets.without(summary.completed, next_item.symbol);
    if others != SymbolSet::EMPTY && count_waiters(recognition, effect.origin, others) > 0 {
        return unchained;
    }
    next_item.preceded_by(symbol, effect, next)
}

/// The indices of the entries of one set that are worth a look for Leo items: all, or none if it is
/// wide and every candidate shares its group with another entry.
#[inline(always)]
fn possible_waiters(recognition: &Recognition, earleme: Earleme) -> Range<usize> {
    let Recognition { chart, tables, .. } = recognition;
    let is_lone_candidate =
        |run: &Run| run.origins.len() == 1 && tables.summary(run.group).has_leo_candidate;
    if chart.set(earleme).has(Set::WIDE) && !chart.runs(earleme).iter().any(is_lone_candidate) {
        return 0..0;
    }
    chart.entry_range(earleme)
}

/// How many entries of the set at `earleme` await any of `symbols`.
#[inline(always)]
fn count_waiters(recognition: &mut Recognition, earleme: Earleme, symbols: SymbolSet) -> usize {
    let Recognition { chart, tables, meter, .. } = recognition;
    let mut awaits = |group| {
        meter.charge(LOOK_UP_WORK);
        tables.summary(group).is_live && tables.advance(group, symbols) != Group::EMPTY
    };
    if chart.set(earleme).has(Set::WIDE) {
        let runs = chart.runs(earleme).iter().filter(|run| awaits(run.group));
        runs.map(|run| run.origins.len()).sum()
    } else {
        chart.entries(earleme).iter().filter(|entry| awaits(entry.group)).count()
    }
}
