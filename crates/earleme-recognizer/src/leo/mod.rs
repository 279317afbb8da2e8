//! Leo's method (1991), which makes right recursion linear.
//!
//! If only one rule in a set awaits a symbol, and the symbol ends that rule, then completing the
//! symbol completes the rule and does nothing else. A Leo item records where such a forced chain of
//! completions ends, so that the recognizer can jump there. The skipped entries are restored only
//! if a tree needs them.

pub(crate) mod bypass;
mod making;
mod restoring;

use earleme_ahfa::grammar::internal::{SymbolSet, SymbolSets};

pub(crate) use self::{
    making::LeoItemMaker,
    restoring::{Extent, Restorer, jumps_taken},
};
use crate::chart::LeoItem;

/// The fewest skipped completions that make a chain long.
const LONG_CHAIN: u32 = 6;

/// When the recognizer skips chains of completions. It changes speed, and never a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Leo {
    /// Never, so that right recursion takes quadratic time.
    Off,
    /// When a chain is long. Leo items are made once a long chain has been walked, and from then on
    /// as each set is finished, for as long as they are used.
    #[default]
    LongChains,
    /// Whenever there is anything to skip. Leo items are made as each set is finished.
    Always,
}

impl Leo {
    /// Whether `item` skips enough to be worth a jump.
    #[inline]
    fn jumps_by(self, item: &LeoItem) -> bool {
        let fewest = if self == Leo::Always { 1 } else { LONG_CHAIN };
        item.skips >= fewest
    }

    /// Whether one of `completed` sets off `item`, and that is worth a jump. If so, the jump deals with
    /// that symbol, and it is taken out.
    #[inline(always)]
    pub(crate) fn takes_jump(
        self,
        item: &LeoItem,
        sets: &mut SymbolSets,
        completed: &mut SymbolSet,
    ) -> bool {
        let is_taken = self.jumps_by(item) && sets.contains(*completed, item.symbol);
        if is_taken {
            *completed = sets.without(*completed, item.symbol);
        }
        is_taken
    }
}
