//! Interned sets of symbols. They are how a lexer and a parser speak of terminals.

use crate::{
    Grammar, SymbolId, bnf::InnerSymbol, define_id, dotted::Inner, interner::Interner, memo::Memo,
    meter::Meter, unique_id::UniqueId,
};

define_id! {
    /// A set of symbols, as numbered by one [`SymbolSets`].
    #[derive(Default)]
    pub struct SymbolSet
}

impl SymbolSet {
    pub const EMPTY: SymbolSet = SymbolSet(0);

    /// The set of just `symbol`, which has this number in every [`SymbolSets`].
    #[inline]
    pub fn of(symbol: InnerSymbol) -> SymbolSet {
        SymbolSet::new(symbol.index() + 1)
    }
}

/// What the lexer and both engines of one parse share.
#[derive(Debug)]
pub struct Context<'a> {
    pub sets: &'a mut SymbolSets,
    pub meter: &'a mut Meter,
}

/// The sets of one grammar's symbols that have been met, and the memoized operations on them.
#[derive(Debug)]
pub struct SymbolSets {
    grammar: Grammar,
    generation: UniqueId,
    members: Interner<InnerSymbol>,
    /// By the author's symbol, its tokens in every setting.
    of_terminals: Vec<SymbolSet>,
    unions: Memo<SymbolSet>,
    differences: Memo<SymbolSet>,
    /// The symbols that have been interned, and not yet charged to a parse.
    pub unpaid_work: usize,
}

impl SymbolSets {
    pub fn new(grammar: &Grammar) -> SymbolSets {
        let inner = grammar.inner();
        let mut sets = SymbolSets {
            grammar: grammar.clone(),
            generation: UniqueId::fresh(),
            members: Interner::default(),
            of_terminals: Vec::with_capacity(grammar.symbols().len()),
            unions: Memo::default(),
            differences: Memo::default(),
            unpaid_work: 0,
        };
        for symbol in inner.bnf.symbol_ids() {
            let (number, _) = sets.members.intern(&[symbol]);
            debug_assert_eq!(number, SymbolSet::of(symbol).index());
        }
        for symbol in grammar.symbols() {
            let tokens = match inner.token_symbol(symbol.id()) {
                None => SymbolSet::EMPTY,
                Some(token) if !inner.has_variants() => SymbolSet::of(token),
                Some(_) => sets.intern(inner.token_symbols(symbol.id()).collect()),
            };
            sets.of_terminals.push(tokens);
        }
        sets
    }

    /// Tells a cache that holds sets whether their numbers still mean the same.
    #[inline]
    pub fn generation(&self) -> UniqueId {
        self.generation
    }

    #[inline]
    pub fn inner(&self) -> &Inner {
        self.grammar.inner()
    }

    pub fn intern(&mut self, mut symbols: Vec<InnerSymbol>) -> SymbolSet {
        self.unpaid_work += symbols.len();
        symbols.sort_unstable();
        symbols.dedup();
        let (number, _) = self.members.intern(&symbols);
        SymbolSet::new(number)
    }

    /// The symbols of `set`, sorted. A terminal has one for each setting that it is used in.
    #[inline]
    pub fn members(&self, set: SymbolSet) -> &[InnerSymbol] {
        self.members.get(set.index())
    }

    #[inline]
    pub fn contains(&self, set: SymbolSet, symbol: InnerSymbol) -> bool {
        set == SymbolSet::of(symbol) || self.members(set).binary_search(&symbol).is_ok()
    }

    /// Whether the two sets have a symbol in common.
    pub fn intersect(&self, few: SymbolSet, many: SymbolSet) -> bool {
        self.members(few).iter().any(|&symbol| self.contains(many, symbol))
    }

    /// The tokens of `terminal` in every setting; none if it is no terminal.
    #[inline(always)]
    pub fn of_terminal(&self, terminal: SymbolId) -> SymbolSet {
        self.of_terminals.get(terminal.index()).copied().unwrap_or_default()
    }

    /// The author's symbols for a set of terminals, in order.
    pub fn terminals(&self, set: SymbolSet) -> Vec<SymbolId> {
        let bnf = &self.inner().bnf;
        let mut terminals: Vec<_> =
            self.members(set).iter().map(|&token| bnf.source(token)).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    #[inline(always)]
    pub fn union(&mut self, left: SymbolSet, right: SymbolSet) -> SymbolSet {
        if left == SymbolSet::EMPTY || right == SymbolSet::EMPTY {
            // The empty set has the lowest id.
            return left.max(right);
        }
        match self.unions.get(left.index(), right.index()) {
            Some(union) => union,
            None => self.compute_union(left, right),
        }
    }

    #[cold]
    fn compute_union(&mut self, left: SymbolSet, right: SymbolSet) -> SymbolSet {
        let union = self.intern([self.members(left), self.members(right)].concat());
        self.unions.insert(left.index(), right.index(), union)
    }

    /// `set` less `symbol`.
    #[inline]
    pub fn without(&mut self, set: SymbolSet, symbol: InnerSymbol) -> SymbolSet {
        if set == SymbolSet::of(symbol) {
            return SymbolSet::EMPTY;
        }
        match self.differences.get(set.index(), symbol.index()) {
            Some(rest) => rest,
            None => self.compute_without(set, symbol),
        }
    }

    #[cold]
    fn compute_without(&mut self, set: SymbolSet, symbol: InnerSymbol) -> SymbolSet {
        let others = self.members(set).iter().copied().filter(|&member| member != symbol);
        let rest = self.intern(others.collect());
        self.differences.insert(set.index(), symbol.index(), rest)
    }

    /// `set` less all of `others`.
    pub fn difference(&mut self, mut set: SymbolSet, others: SymbolSet) -> SymbolSet {
        for index in 0..self.members(others).len() {
            set = self.without(set, self.members(others)[index]);
        }
        set
    }

    pub fn count(&self) -> usize {
        self.members.count()
    }

    pub fn memory_usage(&self) -> usize {
        self.members.memory_usage() + self.unions.memory_usage() + self.differences.memory_usage()
    }
}
