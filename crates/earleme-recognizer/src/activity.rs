//! Which symbols are completed, nulled and predicted at the current earleme. Events are made of
//! these. Nothing is computed until it is asked for.

use earleme_ahfa::grammar::{
    SymbolId,
    internal::{Bnf, InnerSymbol, ProductionId},
};
use hashbrown::{HashMap, HashSet};

use crate::{
    Recognizer,
    chart::Earleme,
    tables::{Group, Tables},
};

/// Something that can happen to a symbol at an earleme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Activity {
    /// One of its rules ends here, and is not empty.
    Completed,
    /// It is empty here, alone or within another empty symbol.
    Nulled,
    /// An instance of it that is not empty may begin here.
    Predicted,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Activities {
    /// Sorted symbols, for whether the input may end here.
    by_group: HashMap<(Group, Activity, bool), Box<[SymbolId]>>,
    /// For the first so many Leo items, the union of the groups that each skips.
    skipped: Vec<Group>,
    /// By symbol, its productions that can be empty.
    nullable_productions: Vec<Vec<ProductionId>>,
}

impl Activities {
    pub(crate) fn truncate(&mut self, leo_items: usize) {
        self.skipped.truncate(leo_items);
    }

    fn of(
        &mut self,
        tables: &Tables,
        group: Group,
        activity: Activity,
        may_end: bool,
    ) -> &[SymbolId] {
        let Activities { by_group, nullable_productions, .. } = self;
        by_group.entry((group, activity, may_end)).or_insert_with(|| {
            let (bnf, rules) = (&tables.inner().bnf, tables.rules(group));
            let symbols: Vec<InnerSymbol> = match activity {
                Activity::Completed => {
                    rules.filter(|it| it.awaited.is_none()).map(|it| it.lhs).collect()
                }
                Activity::Predicted => rules.filter_map(|it| Some(it.awaited?.0)).collect(),
                Activity::Nulled => {
                    let slots = rules.flat_map(|it| {
                        &bnf.slots(it.production)[it.nulled.start as usize..it.nulled.end as usize]
                    });
                    let mut nulled: Vec<_> = slots.map(|slot| slot.symbol).collect();
                    if group == tables.initial && bnf.is_nullable(tables.inner().start) {
                        nulled.push(bnf.slot(tables.inner().start_slot()).symbol);
                    }
                    with_null_descendants(bnf, nullable_productions, nulled)
                }
            };
            let is_sure = |&it: &InnerSymbol| {
                may_end || activity == Activity::Predicted || !bnf.setting(it).at_end
            };
            let mut symbols: Vec<_> =
                symbols.into_iter().filter(is_sure).filter_map(|it| bnf.instance_of(it)).collect();
            symbols.sort_unstable();
            symbols.dedup();
            symbols.into()
        })
    }
}

fn with_null_descendants(
    bnf: &Bnf,
    nullable_productions: &mut Vec<Vec<ProductionId>>,
    mut pending: Vec<InnerSymbol>,
) -> Vec<InnerSymbol> {
    if nullable_productions.is_empty() {
        nullable_productions.resize(bnf.symbol_count(), Vec::new());
        for (id, production) in bnf.productions().filter(|(_, production)| production.nullable) {
            nullable_productions[production.lhs.index()].push(id);
        }
    }
    let mut reached = HashSet::new();
    while let Some(symbol) = pending.pop() {
        if reached.insert(symbol) {
            let slots = nullable_productions[symbol.index()].iter().flat_map(|&it| bnf.slots(it));
            pending.extend(slots.map(|slot| slot.symbol));
        }
    }
    reached.into_iter().collect()
}

impl Recognizer {
    /// The symbols that `activity` applies to at the current earleme, in the order of their ids.
    /// Completions that Leo items skipped count too, at no cost in their number.
    pub fn active_symbols(&mut self, activity: Activity) -> Vec<SymbolId> {
        let group = self.whole_set(self.chart.earleme());
        self.activities.of(&self.tables, group, activity, true).to_vec()
    }

    /// Whether `activity` applies to `symbol` at the current earleme.
    pub fn is_active(&mut self, symbol: SymbolId, activity: Activity) -> bool {
        self.was_active(symbol, activity, self.chart.earleme(), true)
    }

    /// Unless `may_end`, this leaves out what holds only if the input ends at `earleme`.
    pub(crate) fn was_active(
        &mut self,
        symbol: SymbolId,
        activity: Activity,
        earleme: Earleme,
        may_end: bool,
    ) -> bool {
        let group = self.whole_set(earleme);
        self.activities.of(&self.tables, group, activity, may_end).binary_search(&symbol).is_ok()
    }

    /// Every state of one set, whatever its origin.
    fn whole_set(&mut self, earleme: Earleme) -> Group {
        let mut whole = self.shapes.predicted(self.chart.set(earleme));
        whole = self.tables.union(whole, self.chart.bypassed(earleme));
        for entry in self.chart.entries(earleme) {
            whole = self.tables.union(whole, entry.group);
        }
        for (_, index) in self.jumps(earleme).collect::<Vec<_>>() {
            let skipped = &mut self.activities.skipped;
            for item in self.chart.leo_items[..=index].iter().skip(skipped.len()) {
                skipped.push(match item.skips {
                    0 => Group::EMPTY,
                    _ => self.tables.union(item.effect.group, skipped[item.next as usize]),
                });
            }
            whole = self.tables.union(whole, skipped[index]);
        }
        whole
    }
}
