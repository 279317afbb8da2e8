//! Sets of root patterns, and their matches.

use earleme_semantics::grammar::{define_id, internal::Interner};

use crate::lexicon::RootPatternId;

define_id! {
    /// An interned set of root patterns.
    #[derive(Default)]
    pub struct RootSet
}

impl RootSet {
    pub(crate) const EMPTY: RootSet = RootSet(0);
}

#[derive(Debug, Default)]
pub(super) struct RootSets(Interner<RootPatternId>);

impl RootSets {
    pub(super) fn intern(&mut self, mut roots: Vec<RootPatternId>) -> RootSet {
        if roots.is_empty() {
            return RootSet::EMPTY;
        }
        roots.sort_unstable();
        roots.dedup();
        let (number, _) = self.0.intern(&roots);
        RootSet::new(number)
    }

    #[inline]
    pub(super) fn get(&self, set: RootSet) -> &[RootPatternId] {
        self.0.get(set.index())
    }
}

/// The longest match at some position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    /// The position itself if nothing matches.
    end: u32,
    pub(crate) roots: RootSet,
}

impl Match {
    #[inline(always)]
    pub(crate) fn new(end: usize, roots: RootSet) -> Match {
        Match { end: end as u32, roots }
    }

    #[inline(always)]
    pub(crate) fn end(self) -> usize {
        self.end as usize
    }
}
