//! The symbols for which a group may get a Leo item.

use std::ops::Range;

use earleme_ahfa::{
    grammar::internal::{InnerSymbol, SymbolSet},
    internal::AhfaExt,
};

use super::{Group, Tables};

impl Tables {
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
        for same_symbol in waiters.chunk_by(|left, right| left.0 == right.0) {
            if let [(symbol, rule)] = *same_symbol
                && self.inner().dotted(rule).leo_candidate
            {
                let effect = self.advance(group, SymbolSet::of(symbol));
                self.candidates.push((symbol, effect));
            }
        }
        self.candidate_ranges.insert(group.index(), 0, (start, self.candidates.len() as u32))
    }
}
