//! The data that every part of the recognizer works on.

use earleme_ahfa::grammar::{
    Grammar,
    internal::{InnerSymbol, Meter, SymbolSet},
};

use crate::{
    Leo,
    chart::{Chart, Earleme, Entry},
    shapes::Shapes,
    tables::Tables,
};

/// The work of putting one state or symbol into a new table entry.
const TABLE_WORK: usize = 20;

/// The work of looking one entry's group up in a table.
pub(crate) const LOOK_UP_WORK: usize = 3;

/// A chart, the tables that give its ids their meanings, and the meter that pays for both.
#[derive(Debug)]
pub(crate) struct Recognition {
    pub(crate) chart: Chart,
    pub(crate) tables: Tables,
    pub(crate) shapes: Shapes,
    pub(crate) meter: Meter,
    pub(crate) leo: Leo,
}

impl Recognition {
    pub(crate) fn new(grammar: &Grammar, leo: Leo) -> Recognition {
        let tables = Tables::new(grammar);
        let shapes = Shapes::new(tables.initial);
        let meter = Meter::new(grammar.limits().clone());
        Recognition { chart: Chart::new(), tables, shapes, meter, leo }
    }

    /// The rules that the set at `earleme` predicts. The chart keeps them in the set's shape.
    #[inline(always)]
    pub(crate) fn predictions(&self, earleme: Earleme) -> Entry {
        Entry { group: self.shapes.predicted(self.chart.set(earleme)), origin: earleme }
    }

    /// `entry`, and all that its completions set off among the predictions at its origin.
    #[inline(always)]
    pub(crate) fn closed(&mut self, entry: Entry) -> Entry {
        let predicted = self.predictions(entry.origin).group;
        Entry { group: self.tables.close(predicted, entry.group), ..entry }
    }

    /// The entries of the set at `earleme` that await something, by falling origin. No Leo item or
    /// bypass skips one of these.
    pub(crate) fn live_entries(&self, earleme: Earleme) -> impl Iterator<Item = Entry> {
        let entries = self.chart.entries(earleme).iter().copied();
        entries.filter(|entry| self.tables.summary(entry.group).is_live)
    }

    /// The terminals that the set at `earleme` awaits.
    #[inline(always)]
    pub(crate) fn expected_at(&mut self, earleme: Earleme) -> SymbolSet {
        let set = self.chart.set(earleme);
        if !self.shapes.is_opaque(set.shape) {
            return self.shapes.expected(&mut self.tables, set.shape);
        }
        self.owe_for_visiting(earleme);
        let groups = self.chart.entries(earleme).iter().map(|entry| entry.group);
        self.tables.expected_by(groups.chain([self.shapes.predicted(set)]))
    }

    /// The terminals that may be expected after `tokens`. All that will be are among them.
    pub(crate) fn wanted_after(&mut self, tokens: SymbolSet) -> SymbolSet {
        let predictions = self.predictions(self.chart.earleme());
        self.owe_for_visiting(self.chart.earleme());
        let entries = self.chart.entries(self.chart.earleme());
        let mut wanted = SymbolSet::EMPTY;
        for entry in entries.iter().chain([&predictions]) {
            let scanned = self.tables.advance(entry.group, tokens);
            let more = self.tables.wanted_by(scanned);
            wanted = self.tables.sets.union(wanted, more);
        }
        wanted
    }

    pub(crate) fn is_accepted(&self) -> bool {
        let inner = self.tables.inner();
        match self.chart.earleme() {
            0 => inner.bnf.is_nullable(inner.start),
            earleme => self.tables.completes(self.chart.group(earleme, 0), inner.start),
        }
    }

    /// Calls `visit` with the start of each token of `terminal` that ends at `end`, latest first.
    pub(crate) fn token_starts(
        &self,
        terminal: InnerSymbol,
        end: Earleme,
        mut visit: impl FnMut(Earleme),
    ) {
        if self.tables.sets.contains(self.chart.set(end).tokens(), terminal) {
            visit(end - 1);
        }
        let source = self.tables.inner().bnf.source(terminal);
        for token in self.chart.long_tokens_to(end).iter().rev() {
            if token.terminal == source {
                visit(token.start);
            }
        }
    }

    /// Notes the work of a look-up for each entry of one set. It is charged with the next step, where
    /// a limit that it reaches can be traced to its cause.
    pub(crate) fn owe_for_visiting(&mut self, earleme: Earleme) {
        self.tables.owe(self.chart.entries(earleme).len() * LOOK_UP_WORK / TABLE_WORK);
    }

    /// Charges the meter for what has been added to the tables.
    #[inline]
    pub(crate) fn pay_for_tables(&mut self) {
        self.meter.charge(self.tables.take_unpaid_work() * TABLE_WORK);
    }

    /// The bytes of what has been learnt about the grammar, which outlives a parse.
    pub(crate) fn cache_usage(&self) -> usize {
        self.tables.memory_usage() + self.shapes.memory_usage()
    }
}
