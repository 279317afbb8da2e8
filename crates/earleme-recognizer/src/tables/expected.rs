//! The terminals that groups await.

use earleme_ahfa::{grammar::internal::SymbolSet, internal::AhfaExt};

use super::{Group, Tables};

impl Tables {
    /// The terminals that any of `groups` awaits.
    #[inline]
    pub(crate) fn expected_by(&mut self, groups: impl Iterator<Item = Group>) -> SymbolSet {
        let mut all = SymbolSet::EMPTY;
        for group in groups {
            let more = match self.expected[group.index()] {
                Some(expected) => expected,
                None => self.compute_expected(group),
            };
            all = self.sets.union(all, more);
        }
        all
    }

    #[cold]
    fn compute_expected(&mut self, group: Group) -> SymbolSet {
        let awaited = self.states(group).iter().flat_map(|&state| self.ahfa.awaited(state));
        let bnf = &self.inner().bnf;
        let terminals = awaited.filter(|&symbol| bnf.is_terminal(symbol)).collect();
        let expected = self.sets.intern(terminals);
        self.owe(self.states(group).len());
        self.expected[group.index()] = Some(expected);
        expected
    }
}
