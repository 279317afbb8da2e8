//! Groups of automaton states, sets of symbols, and the memoized operations on them.
//!
//! The tables depend on the grammar alone, so they outlive a parse, like the cache of a lazy DFA.

use std::ops::Range;

use earleme_ahfa::{
    Ahfa, StateId,
    grammar::{
        Grammar, SymbolId, define_id,
        internal::{Dotted, Inner, InnerSymbol, Place, ProductionId, Role},
    },
    internal::Interner,
};

use crate::{memo::Memo, stamp::Stamp};

define_id! {
    /// An interned set of automaton states.
    #[derive(Default)]
    pub struct Group
}

define_id! {
    /// An interned set of symbols.
    #[derive(Default)]
    pub struct SymbolSet
}

impl Group {
    pub const EMPTY: Group = Group(0);
}

impl SymbolSet {
    pub const EMPTY: SymbolSet = SymbolSet(0);

    #[inline]
    pub fn of(symbol: InnerSymbol) -> SymbolSet {
        SymbolSet::new(symbol.index() + 1)
    }
}

/// What the recognizer asks of a group each time it makes an entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    pub(crate) completed: SymbolSet,
    pub(crate) predicted: Group,
    /// Whether any of its rules awaits a symbol.
    pub(crate) is_live: bool,
    pub(crate) has_leo_candidate: bool,
}

#[derive(Debug)]
pub struct Tables {
    /// Tells caches that hold ids of groups or symbol sets whether those still mean the same.
    pub stamp: Stamp,
    ahfa: Ahfa,
    groups: Interner<StateId>,
    summaries: Vec<Summary>,
    /// By group, the terminals that it awaits; filled on demand.
    expected: Vec<Option<SymbolSet>>,
    symbol_sets: Interner<InnerSymbol>,
    all_terminals: Option<SymbolSet>,
    advanced: Memo<Group>,
    closed: Memo<Group>,
    unions: Memo<(Group, bool)>,
    symbol_unions: Memo<SymbolSet>,
    differences: Memo<SymbolSet>,
    places: Memo<bool>,
    candidates: Vec<(InnerSymbol, Group)>,
    candidate_ranges: Memo<(u32, u32)>,
    production_lists: Interner<ProductionId>,
    completions: Memo<u32>,
    /// The completions of the group last asked about, by symbol. A unit chain asks about one group
    /// for each of its rules.
    sorted_completions: (Group, Vec<(InnerSymbol, ProductionId)>),
    /// The predictions of the first Earley set.
    pub(crate) initial: Group,
    /// All false between two closures.
    is_completed: Vec<bool>,
    /// States and rules touched while filling the tables, not yet charged to the parse.
    pub(crate) unpaid_work: usize,
}

impl Tables {
    pub(crate) fn new(grammar: &Grammar) -> Tables {
        let symbol_count = grammar.inner().bnf.symbol_count();
        let mut tables = Tables {
            stamp: Stamp::unique(),
            ahfa: Ahfa::new(grammar),
            production_lists: Interner::default(),
            completions: Memo::default(),
            sorted_completions: (Group::EMPTY, Vec::new()),
            groups: Interner::default(),
            summaries: vec![Summary::default()],
            expected: vec![None],
            symbol_sets: Interner::default(),
            all_terminals: None,
            advanced: Memo::default(),
            closed: Memo::default(),
            unions: Memo::default(),
            symbol_unions: Memo::default(),
            differences: Memo::default(),
            places: Memo::default(),
            candidates: Vec::new(),
            candidate_ranges: Memo::default(),
            initial: Group::EMPTY,
            is_completed: vec![false; symbol_count],
            unpaid_work: 0,
        };
        for symbol in (0..symbol_count).map(InnerSymbol::new) {
            tables.symbol_sets.intern(&[symbol]);
        }
        let start = tables.ahfa.start();
        let states = [Some(start), tables.ahfa.prediction(start)];
        tables.initial = tables.group(states.into_iter().flatten().collect());
        tables
    }

    #[inline]
    pub fn grammar(&self) -> &Grammar {
        self.ahfa.grammar()
    }

    #[inline]
    pub fn inner(&self) -> &Inner {
        self.grammar().inner()
    }

    pub(crate) fn ahfa(&self) -> &Ahfa {
        &self.ahfa
    }

    pub(crate) fn states(&self, group: Group) -> &[StateId] {
        self.groups.get(group.index())
    }

    /// The dotted rules of `group`. One that is in several of its states comes several times.
    pub(crate) fn rules(&self, group: Group) -> impl Iterator<Item = &Dotted> {
        let rules = self.states(group).iter().flat_map(|&state| self.ahfa.rules(state));
        rules.map(|&rule| self.inner().dotted(rule))
    }

    #[inline(always)]
    pub(crate) fn summary(&self, group: Group) -> Summary {
        self.summaries[group.index()]
    }

    #[inline]
    pub fn symbols(&self, set: SymbolSet) -> &[InnerSymbol] {
        self.symbol_sets.get(set.index())
    }

    #[inline]
    pub fn contains(&self, set: SymbolSet, symbol: InnerSymbol) -> bool {
        set == SymbolSet::of(symbol) || self.symbols(set).binary_search(&symbol).is_ok()
    }

    #[inline]
    pub fn completes(&self, group: Group, symbol: InnerSymbol) -> bool {
        self.contains(self.summary(group).completed, symbol)
    }

    /// The set of those of `symbols` that are terminals.
    pub fn terminal_set(&mut self, symbols: impl IntoIterator<Item = SymbolId>) -> SymbolSet {
        let inner = self.inner();
        self.symbol_set(symbols.into_iter().filter_map(|it| inner.token_symbol(it)).collect())
    }

    pub fn all_terminals(&mut self) -> SymbolSet {
        self.all_terminals.unwrap_or_else(|| {
            let all = self.terminal_set((0..self.grammar().symbols().len()).map(SymbolId::new));
            *self.all_terminals.insert(all)
        })
    }

    /// The author's symbols for a set of terminals, in order.
    pub fn terminals(&self, set: SymbolSet) -> Vec<SymbolId> {
        let bnf = &self.inner().bnf;
        let mut terminals: Vec<_> = self.symbols(set).iter().map(|&it| bnf.source(it)).collect();
        terminals.sort_unstable();
        terminals
    }

    /// The group that follows `group` after any of `symbols`, be they tokens or completions.
    #[inline(always)]
    pub(crate) fn advance(&mut self, group: Group, symbols: SymbolSet) -> Group {
        match self.advanced.get(group.index(), symbols.index()) {
            Some(advanced) => advanced,
            None => self.compute_advance(group, symbols),
        }
    }

    #[cold]
    fn compute_advance(&mut self, group: Group, symbols: SymbolSet) -> Group {
        let mut targets = Vec::new();
        for &state in self.groups.get(group.index()) {
            self.ahfa.goto_each(state, self.symbol_sets.get(symbols.index()), &mut targets);
            self.unpaid_work += 1;
        }
        let advanced = self.group(targets);
        self.advanced.insert(group.index(), symbols.index(), advanced)
    }

    /// `group`, and all that its completions set off among the predictions at its origin.
    #[inline(always)]
    pub(crate) fn close(&mut self, predicted: Group, group: Group) -> Group {
        match self.closed.get(predicted.index(), group.index()) {
            Some(closed) => closed,
            None => self.compute_close(predicted, group),
        }
    }

    #[cold]
    fn compute_close(&mut self, predicted: Group, group: Group) -> Group {
        let grammar = self.grammar().clone();
        let (mut states, mut completed) = (self.states(group).to_vec(), Vec::new());
        let (mut next_state, mut next_symbol) = (0, 0);
        while let Some(&state) = states.get(next_state) {
            next_state += 1;
            for &rule in self.ahfa.complete_rules(state) {
                let lhs = grammar.inner().dotted(rule).lhs;
                if !std::mem::replace(&mut self.is_completed[lhs.index()], true) {
                    completed.push(lhs);
                }
            }
            for &symbol in &completed[next_symbol..] {
                let predictions = self.groups.get(predicted.index());
                states.extend(predictions.iter().filter_map(|&it| self.ahfa.goto(it, symbol)));
                self.unpaid_work += predictions.len();
            }
            next_symbol = completed.len();
        }
        for symbol in completed {
            self.is_completed[symbol.index()] = false;
        }
        let closed = self.group(states);
        self.closed.insert(predicted.index(), group.index(), closed)
    }

    #[inline(always)]
    pub fn union(&mut self, left: Group, right: Group) -> Group {
        if left == Group::EMPTY || right == Group::EMPTY || left == right {
            return left.max(right);
        }
        self.merge(left, right).0
    }

    /// The union of two groups, and whether they have a dotted rule in common.
    #[inline(always)]
    pub(crate) fn merge(&mut self, left: Group, right: Group) -> (Group, bool) {
        match self.unions.get(left.index(), right.index()) {
            Some(merged) => merged,
            None => self.compute_merge(left, right),
        }
    }

    #[cold]
    fn compute_merge(&mut self, left: Group, right: Group) -> (Group, bool) {
        // Predictions are large, and it does not matter to anyone whether they overlap.
        let rules = |group| {
            let kernels =
                self.states(group).iter().filter(|&&state| !self.ahfa.is_predicted(state));
            kernels.flat_map(|&state| self.ahfa.rules(state))
        };
        let mut known: Vec<_> = rules(left).collect();
        known.sort_unstable();
        let overlaps = rules(right).any(|rule| known.binary_search(&rule).is_ok());
        let union = self.group([self.states(left), self.states(right)].concat());
        self.unions.insert(left.index(), right.index(), (union, overlaps))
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

    /// The states of `group` that await something.
    pub(crate) fn live_part(&mut self, group: Group) -> Group {
        let states = self.states(group).iter().copied();
        self.group(states.filter(|&state| self.ahfa.awaited(state).len() > 0).collect())
    }

    /// The indices of the symbols that one right-recursive rule of `group` awaits last, and no other
    /// rule of it awaits.
    #[inline(always)]
    pub(crate) fn leo_candidates(&mut self, group: Group) -> Range<usize> {
        if !self.summary(group).has_leo_candidate {
            return 0..0;
        }
        let known = self.candidate_ranges.get(group.index(), 0);
        let (start, end) = known.unwrap_or_else(|| self.compute_leo_candidates(group));
        start as usize..end as usize
    }

    /// A symbol from [`Self::leo_candidates`], and the group after it.
    #[inline(always)]
    pub(crate) fn leo_candidate(&self, index: usize) -> (InnerSymbol, Group) {
        self.candidates[index]
    }

    #[cold]
    fn compute_leo_candidates(&mut self, group: Group) -> (u32, u32) {
        let rules = self.states(group).iter().flat_map(|&state| self.ahfa.rules(state));
        let mut waiters: Vec<_> =
            rules.filter_map(|&rule| Some((self.inner().dotted(rule).awaited?.0, rule))).collect();
        waiters.sort_unstable();
        waiters.dedup();
        let start = self.candidates.len() as u32;
        for rivals in waiters.chunk_by(|left, right| left.0 == right.0) {
            if let [(symbol, rule)] = *rivals
                && self.inner().dotted(rule).leo_candidate
            {
                let effect = self.advance(group, SymbolSet::of(symbol));
                self.candidates.push((symbol, effect));
            }
        }
        self.candidate_ranges.insert(group.index(), 0, (start, self.candidates.len() as u32))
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

    /// Whether some rule of `group` awaits a symbol at `place`.
    #[inline(always)]
    pub fn awaits_at(&mut self, group: Group, place: Place) -> bool {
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

    /// The productions by which `group` completes `symbol`, in their order of preference. Those of
    /// tighter precedence levels are among them, in place of the productions that loosen them.
    pub fn completions(&mut self, group: Group, symbol: InnerSymbol) -> &[ProductionId] {
        let list = self.completion_list(group, symbol);
        self.production_lists.get(list as usize)
    }

    #[inline(always)]
    pub fn has_completions(&mut self, group: Group, symbol: InnerSymbol) -> bool {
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

    pub(crate) fn symbol_set_count(&self) -> usize {
        self.symbol_sets.count()
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let group_memos = [&self.advanced, &self.closed].map(Memo::memory_usage);
        let set_memos = [&self.symbol_unions, &self.differences].map(Memo::memory_usage);
        group_memos.iter().chain(&set_memos).sum::<usize>()
            + self.unions.memory_usage()
            + self.places.memory_usage()
            + self.completions.memory_usage()
            + self.production_lists.memory_usage()
            + self.ahfa.memory_usage()
            + self.groups.memory_usage()
            + self.symbol_sets.memory_usage()
            + size_of_val(&self.summaries[..])
            + size_of_val(&self.expected[..])
    }

    fn symbol_set(&mut self, mut symbols: Vec<InnerSymbol>) -> SymbolSet {
        self.unpaid_work += symbols.len();
        symbols.sort_unstable();
        symbols.dedup();
        SymbolSet::new(self.symbol_sets.intern(&symbols).0)
    }

    fn group(&mut self, mut states: Vec<StateId>) -> Group {
        self.unpaid_work += states.len();
        states.sort_unstable();
        states.dedup();
        let (number, is_new) = self.groups.intern(&states);
        let group = Group::new(number);
        if is_new {
            self.summarize(group);
        }
        group
    }

    fn summarize(&mut self, group: Group) {
        let (mut summary, mut completed) = (Summary::default(), Vec::new());
        let mut rule_count = 0;
        for rule in self.rules(group) {
            match rule.awaited {
                Some(_) => summary.is_live = true,
                None => completed.push(rule.lhs),
            }
            summary.has_leo_candidate |= rule.leo_candidate;
            rule_count += 1;
        }
        self.unpaid_work += rule_count;
        summary.completed = self.symbol_set(completed);
        self.summaries.push(summary);
        self.expected.push(None);
        // Predicted states predict nothing further, so this goes no deeper than one call.
        let predicted = self.states(group).iter().filter_map(|&state| self.ahfa.prediction(state));
        self.summaries[group.index()].predicted = self.group(predicted.collect());
    }
}
