//! Leo's method (1991), which makes right recursion linear.
//!
//! If only one rule in a set awaits a symbol, and the symbol ends that rule, then completing the
//! symbol completes the rule and does nothing else. A Leo item records where such a forced chain of
//! completions ends, so that the recognizer can jump there. The skipped entries are restored only
//! if a tree needs them.

mod bypass;
mod making;
mod restoring;

use earleme_ahfa::grammar::internal::SymbolSet;

use crate::{
    chart::{Chart, Earleme, Entry, LeoItem},
    tables::Tables,
};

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
        item.skips >= if self == Leo::Always { 1 } else { 6 }
    }

    /// Calls `land` with the top of each chain that is worth a jump from one of `completed` in the
    /// set at `earleme`, and returns the other symbols.
    #[inline(always)]
    pub(crate) fn take_jumps(
        self,
        chart: &Chart,
        tables: &mut Tables,
        earleme: Earleme,
        mut completed: SymbolSet,
        mut land: impl FnMut(&mut Tables, Entry),
    ) -> SymbolSet {
        for item in &chart.leo_items[chart.leo_range(earleme)] {
            if self.jumps_by(item) && tables.sets.contains(completed, item.symbol) {
                completed = tables.sets.without(completed, item.symbol);
                land(tables, item.top);
            }
        }
        completed
    }
}
