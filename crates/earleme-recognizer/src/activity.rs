//! Which symbols are completed, nulled and predicted at the current earleme. Events are made of
//! these. Nothing is computed until it is asked for.

use earleme_ahfa::grammar::{
    SymbolId,
    internal::{Bnf, InnerSymbol, ProductionId},
};
use hashbrown::{HashMap, HashSet};

use crate::{
    chart::Earleme,
    leo::jumps_taken,
    recognition::Recognition,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Query {
    /// Every state of a set.
    group: Group,
    activity: Activity,
    may_end: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Activities {
    /// Each answer is sorted.
    answers: HashMap<Query, Box<[SymbolId]>>,
    /// For the first so many Leo items, the union of the groups that each skips.
    skipped: Vec<Group>,
    null_derivations: NullDerivations,
}

impl Activities {
    /// Must be called when the chart loses Leo items, with the number that are left.
    pub(crate) fn truncate(&mut self, leo_items: usize) {
        self.skipped.truncate(leo_items);
    }

    /// The symbols that `activity` applies to at `earleme`, sorted. Unless `may_end`, this leaves
    /// out what holds only if the input ends there.
    pub(crate) fn symbols(
        &mut self,
        recognition: &mut Recognition,
        earleme: Earleme,
        activity: Activity,
        may_end: bool,
    ) -> &[SymbolId] {
        let query = Query { group: self.whole_set(recognition, earleme), activity, may_end };
        self.answers
            .entry(query)
            .or_insert_with(|| answer(&mut recognition.tables, &mut self.null_derivations, query))
    }

    /// Every state of one set, whatever its origin.
    fn whole_set(&mut self, recognition: &mut Recognition, earleme: Earleme) -> Group {
        let predicted = recognition.predictions(earleme).group;
        let jumps: Vec<_> = jumps_taken(recognition, earleme).collect();
        recognition.owe_for_visiting(earleme);
        let Recognition { chart, tables, .. } = recognition;

        let mut whole = tables.union(predicted, chart.bypassed(earleme));
        for entry in chart.entries(earleme) {
            whole = tables.union(whole, entry.group);
        }
        for jump in jumps {
            while self.skipped.len() <= jump.item {
                let item = chart.leo_items[self.skipped.len()];
                let skipped = match item.skips {
                    0 => Group::EMPTY,
                    _ => tables.union(item.effect.group, self.skipped[item.next as usize]),
                };
                self.skipped.push(skipped);
            }
            whole = tables.union(whole, self.skipped[jump.item]);
        }
        whole
    }
}

fn answer(tables: &mut Tables, nulls: &mut NullDerivations, query: Query) -> Box<[SymbolId]> {
    tables.owe(tables.rule_count(query.group));
    let bnf = &tables.inner().bnf;
    let rules = tables.rules(query.group);
    let mut active: Vec<InnerSymbol> = match query.activity {
        Activity::Completed => {
            rules.filter(|rule| rule.awaited.is_none()).map(|rule| rule.lhs).collect()
        }
        Activity::Predicted => {
            rules.filter_map(|rule| rule.awaited).map(|(symbol, _)| symbol).collect()
        }
        Activity::Nulled => nulls.with_descendants(bnf, nulled_children(tables, query.group)),
    };
    if !query.may_end && query.activity != Activity::Predicted {
        active.retain(|&symbol| !bnf.setting(symbol).at_end);
    }
    let mut symbols: Vec<SymbolId> =
        active.into_iter().filter_map(|symbol| bnf.instance_of(symbol)).collect();
    symbols.sort_unstable();
    symbols.dedup();
    symbols.into()
}

/// The symbols that the rules of `group` have just nulled.
fn nulled_children(tables: &Tables, group: Group) -> Vec<InnerSymbol> {
    let inner = tables.inner();
    let mut nulled = Vec::new();
    for rule in tables.rules(group) {
        let positions = rule.nulled.start as usize..rule.nulled.end as usize;
        nulled.extend(inner.bnf.slots(rule.production)[positions].iter().map(|slot| slot.symbol));
    }
    if group == tables.initial && inner.bnf.is_nullable(inner.start) {
        nulled.push(inner.bnf.slot(inner.start_slot()).symbol);
    }
    nulled
}

/// By symbol, its productions that can be empty. They are listed when first needed.
#[derive(Clone, Debug, Default)]
struct NullDerivations(Vec<Vec<ProductionId>>);

impl NullDerivations {
    /// The symbols of `pending`, and all that can be empty within them.
    fn with_descendants(&mut self, bnf: &Bnf, mut pending: Vec<InnerSymbol>) -> Vec<InnerSymbol> {
        if self.0.is_empty() {
            self.0.resize(bnf.symbol_count(), Vec::new());
            for (id, production) in bnf.productions() {
                if production.nullable {
                    self.0[production.lhs.index()].push(id);
                }
            }
        }
        let mut reached = HashSet::new();
        while let Some(symbol) = pending.pop() {
            if reached.insert(symbol) {
                for &production in &self.0[symbol.index()] {
                    pending.extend(bnf.slots(production).iter().map(|slot| slot.symbol));
                }
            }
        }
        reached.into_iter().collect()
    }
}
