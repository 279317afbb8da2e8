//! Extends Leo's method to right recursion whose levels are ambiguous.
//!
//! If a space may end one level or begin the next, several entries await the recursive symbol, and
//! there is no Leo item. The completions then branch and join again, but they still do nothing except
//! set each other off, and end in a few entries. A *bypass* records those. It keeps no links, so what
//! it skips is restored by making the completions after all.

use earleme_ahfa::grammar::internal::{InnerSymbol, SymbolSet};

use super::Leo;
use crate::{
    chart::{Bypass, Completion, Earleme, Entry, Set, WIDE},
    frontier::{WideFrontier, merge_by_origin},
    recognition::Recognition,
    tables::{Group, Tables},
};

/// The most entries that a bypass may begin with, and end in.
const MOST_ENTRIES: usize = WIDE / 2;

/// The work of looking at one entry for a bypass.
pub(super) const BYPASS_WORK: usize = 40;

/// Makes bypasses for the completions in the latest set, which is wide. A bypass needs all those
/// after it, so a sample of the entries is enough to find any chain that is much of the set.
pub(crate) fn prepare(recognition: &mut Recognition) {
    if recognition.leo != Leo::LongChains {
        return;
    }
    let entries = recognition.chart.entries(recognition.chart.earleme());
    debug_assert!(entries.len() > WIDE);
    let mut pending = Vec::new();
    for &entry in entries.iter().step_by(entries.len() / WIDE) {
        pending.extend(passed_on(&recognition.tables, entry));
    }
    while let Some(&completion) = pending.last() {
        if recognition.chart.bypasses.contains_key(&completion) {
            pending.pop();
            continue;
        }
        let Some(effects) = effects(recognition, completion) else {
            recognition.chart.bypasses.insert(completion, None);
            continue;
        };
        let waiting = pending.len();
        for &effect in &effects {
            let onward = passed_on(&recognition.tables, effect);
            pending.extend(onward.filter(|next| !recognition.chart.bypasses.contains_key(next)));
        }
        if pending.len() == waiting {
            let bypass = join(recognition, completion.symbol, effects);
            if bypass.as_ref().is_some_and(|bypass| bypass.skipped != Group::EMPTY) {
                recognition.chart.set_mut(completion.origin).mark(Set::OFFERS_BYPASS);
            }
            recognition.chart.bypasses.insert(completion, bypass);
        }
    }
}

/// Puts the ends of the bypasses of `completed` into `frontier`, and adds what they skip to
/// `skipped`. Returns the symbols that have none.
pub(crate) fn take(
    recognition: &mut Recognition,
    frontier: &mut WideFrontier,
    origin: Earleme,
    mut completed: SymbolSet,
    skipped: &mut Group,
) -> SymbolSet {
    let Recognition { chart, tables, meter, .. } = recognition;
    for (symbol, bypass) in chart.bypasses_from(origin) {
        meter.charge(1 + bypass.ends.len());
        if tables.sets.contains(completed, symbol) {
            completed = tables.sets.without(completed, symbol);
            *skipped = tables.union(*skipped, bypass.skipped);
            for &end in &bypass.ends {
                frontier.merge(tables, end);
            }
        }
    }
    completed
}

/// The completions of `entry` if it does nothing else, and they are all of one recursion.
fn passed_on(tables: &Tables, entry: Entry) -> impl Iterator<Item = Completion> {
    let summary = tables.summary(entry.group);
    let completed = tables.sets.members(summary.completed);
    let mut recursions = completed.iter().map(|&symbol| tables.inner().recursion_of(symbol));
    let first = recursions.next().flatten();
    let only_passes_on =
        !summary.is_live && first.is_some() && recursions.all(|other| other == first);
    let symbols = if only_passes_on { completed } else { &[] };
    symbols.iter().map(move |&symbol| Completion { origin: entry.origin, symbol })
}

/// The entries that a completion advances, unless they are too many.
fn effects(recognition: &mut Recognition, completion: Completion) -> Option<Vec<Entry>> {
    let mut effects = Vec::new();
    for index in recognition.chart.entry_range(completion.origin) {
        let waiter = recognition.chart.entry(index);
        let group = recognition.tables.advance(waiter.group, SymbolSet::of(completion.symbol));
        recognition.meter.charge(1);
        if group == Group::EMPTY {
            continue;
        }
        if effects.len() == MOST_ENTRIES {
            return None;
        }
        effects.push(recognition.closed(Entry { group, ..waiter }));
    }
    recognition.meter.charge(effects.len() * BYPASS_WORK);
    Some(effects)
}

/// Joins the bypasses that the `effects` of completing `symbol` lead to.
fn join(recognition: &mut Recognition, symbol: InnerSymbol, effects: Vec<Entry>) -> Option<Bypass> {
    let recursion = recognition.tables.inner().recursion_of(symbol);
    let mut ends: Vec<Entry> = Vec::new();
    let mut skipped_groups = Vec::new();
    for effect in effects {
        let onward = bypasses_after(recognition, effect, recursion).unwrap_or_default();
        // An entry that leads nowhere stays, since it may be the one that accepts the input.
        if onward.iter().all(|bypass| bypass.ends.is_empty()) {
            ends.push(effect);
            continue;
        }
        for bypass in onward {
            ends.extend(&bypass.ends);
            skipped_groups.push(bypass.skipped);
        }
        skipped_groups.push(effect.group);
    }
    merge_by_origin(&mut recognition.tables, &mut ends);
    if ends.len() > MOST_ENTRIES {
        return None;
    }
    let mut skipped = Group::EMPTY;
    for group in skipped_groups {
        skipped = recognition.tables.union(skipped, group);
    }
    Some(Bypass { ends: ends.into(), skipped })
}

/// The bypasses of all that `entry` passes on, if each has one and is of `recursion`.
fn bypasses_after(
    recognition: &Recognition,
    entry: Entry,
    recursion: Option<u32>,
) -> Option<Vec<&Bypass>> {
    let mut bypasses = Vec::new();
    for completion in passed_on(&recognition.tables, entry) {
        if recognition.tables.inner().recursion_of(completion.symbol) != recursion {
            return None;
        }
        bypasses.push(recognition.chart.bypasses[&completion].as_ref()?);
    }
    Some(bypasses)
}
