//! Groups of automaton states, sets of symbols, and the memoized operations on them.
//!
//! The tables depend on the grammar alone, so they outlive a parse, like the cache of a lazy DFA.

mod contents;
mod expected;
mod followers;
mod leo_candidates;
mod steps;

use std::mem;

use earleme_ahfa::{
    Ahfa, StateId,
    grammar::{
        Grammar, define_id,
        internal::{
            Dotted, Follow, GrammarExt, Inner, InnerSymbol, Interner, Memo, ProductionId,
            SymbolSet, SymbolSets,
        },
    },
    internal::AhfaExt,
};

/// With more unpaid work than this, a step should get to a check of the limits soon.
const MOST_UNPAID: usize = 1 << 20;

define_id! {
    /// An interned set of automaton states.
    #[derive(Default)]
    pub struct Group
}

impl Group {
    pub const EMPTY: Group = Group(0);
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

/// Two groups as one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Merged {
    pub(crate) union: Group,
    /// Whether they have just read the same slot. Their dotted rules may differ even so, in which of
    /// the rule's other symbols are nulled.
    pub(crate) overlaps: bool,
}

/// A symbol that one right-recursive rule of a group awaits last, and no other rule of it awaits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeoCandidate {
    pub(crate) symbol: InnerSymbol,
    /// The group after the symbol.
    pub(crate) effect: Group,
}

/// The completions of one group, sorted.
#[derive(Debug, Default)]
struct SortedCompletions {
    group: Group,
    by_symbol: Vec<(InnerSymbol, ProductionId)>,
}

#[derive(Debug)]
pub(crate) struct Tables {
    /// Their generation is that of the groups too.
    pub(crate) sets: SymbolSets,
    ahfa: Ahfa,
    groups: Interner<StateId>,
    summaries: Vec<Summary>,
    /// By group, the terminals that it awaits; filled on demand.
    expected: Vec<Option<SymbolSet>>,

    advanced: Memo<Group>,
    closed: Memo<Group>,
    unions: Memo<Merged>,
    places: Memo<bool>,
    candidates: Vec<LeoCandidate>,
    candidate_ranges: Memo<(u32, u32)>,
    production_lists: Interner<ProductionId>,
    completions: Memo<u32>,
    /// Those of the group last asked about. A unit chain asks about one group for each of its rules.
    sorted_completions: SortedCompletions,
    /// Made when a set is first built with the next tokens known.
    follow: Option<Follow>,
    followed: Memo<SymbolSet>,
    wanted: Memo<SymbolSet>,
    /// The predictions of the first Earley set.
    pub(crate) initial: Group,
    /// All false between two closures.
    is_completed: Vec<bool>,
    /// States and rules touched while filling the tables, not yet charged to the parse.
    unpaid_work: usize,
}

impl Tables {
    pub(crate) fn new(grammar: &Grammar) -> Tables {
        let symbol_count = grammar.inner().bnf.symbol_count();
        let mut tables = Tables {
            sets: SymbolSets::new(grammar),
            ahfa: Ahfa::new(grammar),
            production_lists: Interner::default(),
            completions: Memo::default(),
            sorted_completions: SortedCompletions::default(),
            groups: Interner::default(),
            summaries: vec![Summary::default()],
            expected: vec![None],
            advanced: Memo::default(),
            closed: Memo::default(),
            unions: Memo::default(),
            places: Memo::default(),
            candidates: Vec::new(),
            candidate_ranges: Memo::default(),
            follow: None,
            followed: Memo::default(),
            wanted: Memo::default(),
            initial: Group::EMPTY,
            is_completed: vec![false; symbol_count],
            unpaid_work: 0,
        };

        let start = tables.ahfa.start();
        let states = [Some(start), tables.ahfa.prediction(start)];
        tables.initial = tables.group(states.into_iter().flatten().collect());
        tables
    }

    #[inline]
    pub(crate) fn grammar(&self) -> &Grammar {
        self.ahfa.grammar()
    }

    #[inline]
    pub(crate) fn inner(&self) -> &Inner {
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

    /// How many [`Self::rules`] there are.
    pub(crate) fn rule_count(&self, group: Group) -> usize {
        self.states(group).iter().map(|&state| self.ahfa.rules(state).len()).sum()
    }

    #[inline(always)]
    pub(crate) fn summary(&self, group: Group) -> Summary {
        self.summaries[group.index()]
    }

    /// The states of `group` that await something.
    pub(crate) fn live_states(&self, group: Group) -> impl Iterator<Item = StateId> {
        self.states(group).iter().copied().filter(|&state| self.ahfa.awaited(state).len() > 0)
    }

    /// The group of [`Self::live_states`].
    pub(crate) fn live_part(&mut self, group: Group) -> Group {
        self.group(self.live_states(group).collect())
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.advanced.memory_usage()
            + self.closed.memory_usage()
            + self.followed.memory_usage()
            + self.wanted.memory_usage()
            + self.unions.memory_usage()
            + self.places.memory_usage()
            + self.completions.memory_usage()
            + self.production_lists.memory_usage()
            + self.ahfa.memory_usage()
            + self.groups.memory_usage()
            + self.sets.memory_usage()
            + size_of_val(&self.summaries[..])
            + size_of_val(&self.expected[..])
    }

    /// Notes that so many states or rules were touched to fill a table.
    pub(crate) fn owe(&mut self, work: usize) {
        self.unpaid_work += work;
    }

    #[inline(always)]
    pub(crate) fn take_unpaid_work(&mut self) -> usize {
        mem::take(&mut self.unpaid_work) + mem::take(&mut self.sets.unpaid_work)
    }

    #[inline(always)]
    pub(crate) fn is_overdrawn(&self) -> bool {
        self.unpaid_work + self.sets.unpaid_work > MOST_UNPAID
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
        debug_assert_eq!(group.index(), self.summaries.len());
        let mut summary = Summary::default();
        let mut completed = Vec::new();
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
        summary.completed = self.sets.intern(completed);
        self.summaries.push(summary);
        self.expected.push(None);
        // Predicted states predict nothing further, so this goes no deeper than one call.
        let predicted = self.states(group).iter().filter_map(|&state| self.ahfa.prediction(state));
        self.summaries[group.index()].predicted = self.group(predicted.collect());
    }
}
