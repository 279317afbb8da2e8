//! What a group completes and awaits, as a tree needs to know it.

use earleme_ahfa::{
    grammar::internal::{GrammarExt, InnerSymbol, Place, ProductionId, Role},
    internal::AhfaExt,
};

use super::{Group, Tables};

/// The number that an interner gives the empty list.
const NO_COMPLETIONS: u32 = 0;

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
        self.completion_list(group, symbol) != NO_COMPLETIONS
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
        if !self.completes(group, symbol) {
            return self.completions.insert(group.index(), symbol.index(), NO_COMPLETIONS);
        }
        if self.sorted_completions.group != group {
            self.sort_completions(group);
        }
        let bnf = &self.ahfa.grammar().inner().bnf;
        let sorted = &self.sorted_completions.by_symbol;
        let mut productions = Vec::new();
        let mut next_level = Some(symbol);
        while let Some(level) = next_level.take() {
            let start = sorted.partition_point(|&(lhs, _)| lhs < level);
            for &(_, production) in sorted[start..].iter().take_while(|&&(lhs, _)| lhs == level) {
                match bnf.production(production).role {
                    Role::Loosen => next_level = Some(bnf.slots(production)[0].symbol),
                    _ => productions.push(production),
                }
                self.unpaid_work += 1;
            }
        }
        productions.sort_unstable_by_key(|&production| bnf.preference(production));
        productions.dedup();
        let (list, _) = self.production_lists.intern(&productions);
        self.completions.insert(group.index(), symbol.index(), list as u32)
    }

    fn sort_completions(&mut self, group: Group) {
        let inner = self.ahfa.grammar().inner();
        let sorted = &mut self.sorted_completions;
        sorted.group = group;
        sorted.by_symbol.clear();
        for &state in self.groups.get(group.index()) {
            for &rule in self.ahfa.complete_rules(state) {
                if let Some(production) = inner.completes(rule) {
                    sorted.by_symbol.push((inner.dotted(rule).lhs, production));
                }
            }
        }
        sorted.by_symbol.sort_unstable();
        self.unpaid_work += sorted.by_symbol.len();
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
        let inner = self.inner();
        let symbol = inner.awaited_at(place);
        let states = self.states(group);
        let mut work = states.len();
        let mut rules = states.iter().flat_map(|&state| self.ahfa.rules_awaiting(state, symbol));
        let awaits = rules.any(|&rule| {
            work += 1;
            inner.dotted(rule).awaited == Some((symbol, place))
        });
        self.owe(work);
        self.places.insert(group.index(), place.index(), awaits)
    }
}
