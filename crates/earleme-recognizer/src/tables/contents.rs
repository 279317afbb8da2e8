//! What a group completes and awaits, as a tree needs to know it.

use earleme_ahfa::{
    grammar::internal::{GrammarExt, InnerSymbol, Place, ProductionId, Role},
    internal::AhfaExt,
};

use super::{Group, Tables};

impl Tables {
    #[inline]
    pub(crate) fn completes(&self, group: Group, symbol: InnerSymbol) -> bool {
        self.sets.contains(self.summary(group).completed, symbol)
    }

    /// The productions by which `group` completes `symbol`, in their order of preference. Those of
    /// tighter precedence levels are among them, in place of the productions that loosen them.
    pub(crate) fn completions(&mut self, group: Group, symbol: InnerSymbol) -> &[ProductionId] {
        let list = self.completion_list(group, symbol);
        self.production_lists.get(list as usize)
    }

    #[inline(always)]
    pub(crate) fn has_completions(&mut self, group: Group, symbol: InnerSymbol) -> bool {
        self.completion_list(group, symbol) != 0
    }

    #[inline(always)]
    fn completion_list(&mut self, group: Group, symbol: InnerSymbol) -> u32 {
        match self.completions.get(group.index(), symbol.index()) {
            Some(list) => list,
            None => self.compute_completions(group, symbol),
        }
    }

    #[cold]
    fn compute_completions(&mut self, group: Group, symbol: InnerSymbol) -> u32 {
        let (inner, mut productions) = (self.ahfa.grammar().inner(), Vec::new());
        let mut level = self.completes(group, symbol).then_some(symbol);
        let (sorted_group, sorted) = &mut self.sorted_completions;
        if level.is_some() && *sorted_group != group {
            let rules = self
                .groups
                .get(group.index())
                .iter()
                .flat_map(|&state| self.ahfa.complete_rules(state));
            sorted.clear();
            sorted.extend(
                rules.filter_map(|&rule| Some((inner.dotted(rule).lhs, inner.completes(rule)?))),
            );
            sorted.sort_unstable();
            *sorted_group = group;
            self.unpaid_work += sorted.len();
        }
        while let Some(lhs) = level.take() {
            let own = sorted[sorted.partition_point(|it| it.0 < lhs)..]
                .iter()
                .take_while(|it| it.0 == lhs);
            for &(_, production) in own {
                match inner.bnf.production(production).role {
                    Role::Loosen => level = Some(inner.bnf.slots(production)[0].symbol),
                    _ => productions.push(production),
                }
            }
        }
        productions.sort_unstable_by_key(|&production| inner.bnf.preference(production));
        productions.dedup();
        let list = self.production_lists.intern(&productions).0 as u32;
        self.completions.insert(group.index(), symbol.index(), list)
    }

    /// Whether some rule of `group` awaits a symbol at `place`.
    #[inline(always)]
    pub(crate) fn awaits_at(&mut self, group: Group, place: Place) -> bool {
        match self.places.get(group.index(), place.index()) {
            Some(awaits) => awaits,
            None => self.compute_awaits_at(group, place),
        }
    }

    #[cold]
    fn compute_awaits_at(&mut self, group: Group, place: Place) -> bool {
        let (inner, states) = (self.inner(), self.states(group));
        let mut rules = states
            .iter()
            .flat_map(|&state| self.ahfa.rules_awaiting(state, inner.awaited_at(place)));
        let awaits = rules.any(|&rule| inner.dotted(rule).awaited.is_some_and(|it| it.1 == place));
        self.places.insert(group.index(), place.index(), awaits)
    }
}
