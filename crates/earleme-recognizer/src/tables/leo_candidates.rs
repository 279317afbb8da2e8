//! The symbols for which a group may get a Leo item.

use std::ops::Range;

use earleme_ahfa::{grammar::internal::SymbolSet, internal::AhfaExt};

use super::{Group, LeoCandidate, Tables};

impl Tables {
    /// The indices of the candidates of `group`.
    #[inline(always)]
    pub(crate) fn leo_candidates(&mut self, group: Group) -> Range<usize> {
        if !self.summary(group).has_leo_candidate {
            return 0..0;
        }
        let known = self.candidate_ranges.get(group.index(), 0);
        let (start, end) = known.unwrap_or_else(|| self.compute_leo_candidates(group));
        start as usize..end as usize
    }

    #[inline(always)]
    pub(crate) fn leo_candidate(&self, index: usize) -> LeoCandidate {
        self.candidates[index]
    }

    #[cold]
    fn compute_leo_candidates(&mut self, group: Group) -> (u32, u32) {
        let mut waiters = Vec::new();
        for &state in self.states(group) {
            for &rule in self.ahfa.rules(state) {
                if let Some((symbol, _)) = self.inner().dotted(rule).awaited {
                    waiters.push((symbol, rule));
                }
            }
        }
        self.owe(waiters.len());
        waiters.sort_unstable();
        waiters.dedup();
        let start = self.candidates.len() as u32;
        for same_symbol in waiters.chunk_by(|(left, _), (right, _)| left == right) {
            if let [(symbol, rule)] = *same_symbol
                && self.inner().dotted(rule).leo_candidate
            {
                let effect = self.advance(group, SymbolSet::of(symbol));
                self.candidates.push(LeoCandidate { symbol, effect });
            }
        }
        self.candidate_ranges.insert(group.index(), 0, (start, self.candidates.len() as u32))
    }
}
