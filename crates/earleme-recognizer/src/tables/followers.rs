//! What the next token says about a set's completions.

use earleme_ahfa::grammar::internal::{Follow, GrammarExt, InnerSymbol, SymbolSet};

use super::{Group, Tables};

/// So many tests of a follow set take as long as putting one symbol into a table.
const TESTS_PER_UNIT: usize = 8;

impl Tables {
    /// Those of `completed` that one of `next` can follow, or the end of the input if that is empty.
    #[inline(always)]
    pub(crate) fn followed_by(&mut self, completed: SymbolSet, next: SymbolSet) -> SymbolSet {
        match self.followed.get(completed.index(), next.index()) {
            Some(followed) => followed,
            None => self.compute_followed(completed, next),
        }
    }

    #[cold]
    fn compute_followed(&mut self, completed: SymbolSet, next: SymbolSet) -> SymbolSet {
        let follow = self.follow.get_or_insert_with(|| Follow::new(self.ahfa.grammar().inner()));
        let symbols = self.sets.members(completed);
        let terminals = self.sets.members(next);
        let is_followed = |&symbol: &InnerSymbol| match terminals {
            [] => follow.allows(symbol, None),
            _ => terminals.iter().any(|&terminal| follow.allows(symbol, Some(terminal))),
        };
        let followed = symbols.iter().copied().filter(is_followed).collect();
        self.unpaid_work += symbols.len() * terminals.len() / TESTS_PER_UNIT;
        let followed = self.sets.intern(followed);
        self.followed.insert(completed.index(), next.index(), followed)
    }

    /// The terminals that `group` or its predictions await, or that can follow what it completes.
    #[inline]
    pub(crate) fn wanted_by(&mut self, group: Group) -> SymbolSet {
        match self.wanted.get(group.index(), 0) {
            Some(wanted) => wanted,
            None => self.compute_wanted(group),
        }
    }

    #[cold]
    fn compute_wanted(&mut self, group: Group) -> SymbolSet {
        let summary = self.summary(group);
        let follow = self.follow.get_or_insert_with(|| Follow::new(self.ahfa.grammar().inner()));
        let completed = self.sets.members(summary.completed);
        let follows = |&terminal: &InnerSymbol| {
            completed.iter().any(|&symbol| follow.allows(symbol, Some(terminal)))
        };
        let followers = follow.terminals.iter().copied().filter(follows).collect();
        self.unpaid_work += follow.terminals.len() * (1 + completed.len() / TESTS_PER_UNIT);
        let followers = self.sets.intern(followers);
        let awaited = self.expected_by([group, summary.predicted].into_iter());
        let wanted = self.sets.union(followers, awaited);
        self.wanted.insert(group.index(), 0, wanted)
    }
}
