//! Finds the symbols that can be empty, before the rules have been analysed.

use std::collections::VecDeque;

use earleme_scanless::grammar::{Rule, RuleId, SymbolId, internal::IdExt};

pub(super) struct Nullables {
    /// For each nullable symbol the rule with the shallowest empty derivation, after those of its
    /// right side.
    pub(super) shallowest: Vec<RuleId>,
    /// By symbol, how many of its rules can be empty.
    pub(super) ways: Vec<usize>,
}

impl Nullables {
    /// A sequence among `rules` must need at least one item.
    pub(super) fn of(rules: &[Rule], symbol_count: usize) -> Nullables {
        let mut users = vec![Vec::new(); symbol_count];
        for (index, rule) in rules.iter().enumerate() {
            debug_assert_ne!(rule.minimum(), Some(0));
            for symbol in rule.rhs() {
                users[symbol.index()].push(index);
            }
        }
        let mut missing = Vec::from_iter(rules.iter().map(|rule| rule.rhs().len()));
        let mut ready = VecDeque::from_iter((0..rules.len()).filter(|&rule| missing[rule] == 0));
        let mut shallowest = Vec::new();
        let mut ways = vec![0; symbol_count];
        while let Some(index) = ready.pop_front() {
            let lhs = rules[index].lhs().index();
            ways[lhs] += 1;
            if ways[lhs] > 1 {
                continue;
            }
            shallowest.push(RuleId::new(index));
            for &user in &users[lhs] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push_back(user);
                }
            }
        }
        Nullables { shallowest, ways }
    }

    pub(super) fn contains(&self, symbol: SymbolId) -> bool {
        self.ways[symbol.index()] > 0
    }
}
