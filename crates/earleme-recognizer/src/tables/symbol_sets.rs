//! Interned sets of symbols.

use earleme_ahfa::grammar::{SymbolId, internal::InnerSymbol};

use super::{Group, SymbolSet, Tables};

impl Tables {
    #[inline]
    pub(crate) fn symbols(&self, set: SymbolSet) -> &[InnerSymbol] {
        self.symbol_sets.get(set.index())
    }

    #[inline]
    pub(crate) fn contains(&self, set: SymbolSet, symbol: InnerSymbol) -> bool {
        set == SymbolSet::of(symbol) || self.symbols(set).binary_search(&symbol).is_ok()
    }

    /// The tokens of `terminal` in every setting; none if it is no terminal.
    #[inline(always)]
    pub(crate) fn token_set(&self, terminal: SymbolId) -> SymbolSet {
        self.token_sets.get(terminal.index()).copied().unwrap_or_default()
    }

    /// The author's symbols for a set of terminals, in order.
    pub(crate) fn terminals(&self, set: SymbolSet) -> Vec<SymbolId> {
        let bnf = &self.inner().bnf;
        let mut terminals: Vec<_> = self.symbols(set).iter().map(|&it| bnf.source(it)).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    #[inline(always)]
    pub(crate) fn symbol_union(&mut self, left: SymbolSet, right: SymbolSet) -> SymbolSet {
        if left == SymbolSet::EMPTY || right == SymbolSet::EMPTY {
            return left.max(right);
        }
        match self.symbol_unions.get(left.index(), right.index()) {
            Some(union) => union,
            None => self.compute_symbol_union(left, right),
        }
    }

    #[cold]
    fn compute_symbol_union(&mut self, left: SymbolSet, right: SymbolSet) -> SymbolSet {
        let union = self.symbol_set([self.symbols(left), self.symbols(right)].concat());
        self.symbol_unions.insert(left.index(), right.index(), union)
    }

    /// `set` less `symbol`.
    #[inline]
    pub(crate) fn without(&mut self, set: SymbolSet, symbol: InnerSymbol) -> SymbolSet {
        if set == SymbolSet::of(symbol) {
            return SymbolSet::EMPTY;
        }
        self.differences.get(set.index(), symbol.index()).unwrap_or_else(|| {
            let rest = self.symbols(set).iter().copied().filter(|&it| it != symbol).collect();
            let rest = self.symbol_set(rest);
            self.differences.insert(set.index(), symbol.index(), rest)
        })
    }

    /// The terminals that any of `groups` awaits.
    #[inline]
    pub(crate) fn expected_by(&mut self, groups: impl Iterator<Item = Group>) -> SymbolSet {
        groups.fold(SymbolSet::EMPTY, |all, group| {
            let more = self.expected(group);
            self.symbol_union(all, more)
        })
    }

    #[inline(always)]
    fn expected(&mut self, group: Group) -> SymbolSet {
        match self.expected[group.index()] {
            Some(expected) => expected,
            None => self.compute_expected(group),
        }
    }

    #[cold]
    fn compute_expected(&mut self, group: Group) -> SymbolSet {
        let awaited = self.states(group).iter().flat_map(|&state| self.ahfa.awaited(state));
        let bnf = &self.inner().bnf;
        let expected = self.symbol_set(awaited.filter(|&it| bnf.is_terminal(it)).collect());
        *self.expected[group.index()].insert(expected)
    }

    pub(crate) fn symbol_set_count(&self) -> usize {
        self.symbol_sets.count()
    }

    pub(crate) fn symbol_set(&mut self, mut symbols: Vec<InnerSymbol>) -> SymbolSet {
        self.unpaid_work += symbols.len();
        symbols.sort_unstable();
        symbols.dedup();
        SymbolSet::new(self.symbol_sets.intern(&symbols).0)
    }
}
