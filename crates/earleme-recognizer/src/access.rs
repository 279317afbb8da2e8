//! What the layers above may ask of a recognizer beyond its public calls. It may change in any release.

use earleme_ahfa::grammar::{
    Limits, SymbolId,
    internal::{Inner, InnerSymbol, Meter, ProductionId},
};

use crate::{
    Recognizer,
    chart::{Chart, Earleme},
    tables::{Group, SymbolSet},
    unique_id::UniqueId,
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
        self.tables.generation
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
    pub fn terminal_sets(&mut self) -> TerminalSets<'_> {
        TerminalSets(self)
    }
}

/// All that a lexer sees of a recognizer: its sets of terminals, and its meter.
#[derive(Debug)]
pub struct TerminalSets<'r>(&'r mut Recognizer);

impl TerminalSets<'_> {
    #[inline(always)]
    pub fn meter(&mut self) -> &mut Meter {
        &mut self.0.meter
    }

    #[inline]
    pub fn inner(&self) -> &Inner {
        self.0.inner()
    }

    /// The members of `set`. A terminal has one for each setting that it is used in.
    #[inline]
    pub fn tokens(&self, set: SymbolSet) -> &[InnerSymbol] {
        self.0.tables.symbols(set)
    }

    pub fn of_tokens(&mut self, tokens: Vec<InnerSymbol>) -> SymbolSet {
        self.0.tables.symbol_set(tokens)
    }

    #[inline]
    pub fn union(&mut self, left: SymbolSet, right: SymbolSet) -> SymbolSet {
        self.0.tables.symbol_union(left, right)
    }

    pub fn difference(&mut self, set: SymbolSet, others: SymbolSet) -> SymbolSet {
        let tables = &mut self.0.tables;
        (0..tables.symbols(others).len())
            .fold(set, |set, at| tables.without(set, tables.symbols(others)[at]))
    }

    /// The author's symbols for `set`, in order.
    pub fn terminals(&self, set: SymbolSet) -> Vec<SymbolId> {
        self.0.tables.terminals(set)
    }

    /// `terminal` in every setting; the empty set if it is no terminal.
    #[inline]
    pub fn of_terminal(&self, terminal: SymbolId) -> SymbolSet {
        self.0.tables.token_set(terminal)
    }
}
