//! What the layers above may ask of a recognizer beyond its public calls. It may change in any release.

use earleme_ahfa::grammar::{
    Limits,
    internal::{Context, Inner, InnerSymbol, Meter, ProductionId, SymbolSet, SymbolSets, UniqueId},
};

use crate::{
    Recognizer,
    chart::{Chart, Earleme},
    tables::Group,
};

#[doc(hidden)]
impl Recognizer {
    pub fn limits(&self) -> &Limits {
        self.meter.limits()
    }

    #[inline(always)]
    pub fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    /// Has `bytes` charged for each earleme, on behalf of a layer above.
    pub fn charge_each_earleme(&mut self, bytes: usize) {
        self.earleme_overhead = bytes;
    }

    /// It changes when the ids of groups and symbol sets lose their meanings.
    #[inline]
    pub fn generation(&self) -> UniqueId {
        self.tables.sets.generation()
    }

    #[inline(always)]
    pub fn inner(&self) -> &Inner {
        self.tables.inner()
    }

    #[inline(always)]
    pub fn chart(&self) -> &Chart {
        &self.chart
    }

    /// Whether a rule of `group` completes `symbol`, or a piece of a production that it stands for.
    #[inline]
    pub fn completes(&self, group: Group, symbol: InnerSymbol) -> bool {
        self.tables.completes(group, symbol)
    }

    /// The productions by which `group` completes `symbol`, in their order of preference.
    pub fn completions(&mut self, group: Group, symbol: InnerSymbol) -> &[ProductionId] {
        self.tables.completions(group, symbol)
    }

    #[inline(always)]
    pub fn has_completions(&mut self, group: Group, symbol: InnerSymbol) -> bool {
        self.tables.has_completions(group, symbol)
    }

    /// The tokens of one earleme that were read to get to `earleme`.
    pub fn tokens_to(&self, earleme: Earleme) -> SymbolSet {
        self.chart.set(earleme).tokens()
    }

    /// Where the rules that are under way or complete at `earleme` began, latest first.
    pub fn origins_at(&self, earleme: Earleme) -> impl Iterator<Item = Earleme> {
        self.chart.entries(earleme).iter().map(|entry| entry.origin)
    }

    #[inline(always)]
    pub fn sets(&self) -> &SymbolSets {
        &self.tables.sets
    }

    /// Its sets of symbols and its meter, for a lexer or another engine to share.
    #[inline(always)]
    pub fn context(&mut self) -> Context<'_> {
        Context { sets: &mut self.tables.sets, meter: &mut self.meter }
    }
}
