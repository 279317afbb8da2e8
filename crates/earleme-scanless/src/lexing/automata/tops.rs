//! The patterns that are looked for, and their matches.

use earleme_semantics::{ahfa::internal::Interner, grammar::define_id};

use crate::lexing::PatternId;

define_id! {
    pub(crate) struct TopId
}

define_id! {
    /// An interned set of tops.
    #[derive(Default)]
    pub(crate) struct TopList
}

impl TopList {
    pub(crate) const EMPTY: TopList = TopList(0);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Top {
    pub(crate) pattern: PatternId,
    /// A match does not count if this top matches after it.
    pub(crate) guard: Option<TopId>,
}

#[derive(Debug, Default)]
pub(super) struct TopLists(Interner<TopId>);

impl TopLists {
    pub(super) fn intern(&mut self, mut tops: Vec<TopId>) -> TopList {
        if tops.is_empty() {
            return TopList::EMPTY;
        }
        tops.sort_unstable();
        tops.dedup();
        TopList::new(self.0.intern(&tops).0)
    }

    #[inline]
    pub(super) fn get(&self, list: TopList) -> &[TopId] {
        self.0.get(list.index())
    }
}

/// The longest match at some position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    /// The position itself if nothing matches.
    end: u32,
    pub(crate) tops: TopList,
}

impl Match {
    #[inline(always)]
    pub(crate) fn new(end: usize, tops: TopList) -> Match {
        Match { end: end as u32, tops }
    }

    #[inline(always)]
    pub(crate) fn end(self) -> usize {
        self.end as usize
    }
}
