//! The recognizer, and the calls that read one token at a time.

use std::fmt;

use earleme_ahfa::grammar::{
    Grammar, Limit, LimitError, Limits, SymbolId,
    internal::{Meter, SymbolSet},
};

use crate::{
    Leo, ReadError, ReadErrorKind,
    activity::Activities,
    chart::{Chart, Earleme},
    checkpoint::History,
    frontier::{NarrowFrontier, WideFrontier},
    lattice::Offers,
    origins::PieceSearch,
    shapes::Shapes,
    tables::Tables,
};

/// Reads tokens, and knows after each whether they make a sentence and what can follow.
///
/// It takes linear time on every LR(k) grammar and most other unambiguous ones, quadratic time on
/// the rest of those, and at worst cubic time on ambiguous ones.
///
/// A recognizer learns its grammar as it goes, so [`reset`](Self::reset) one instead of making
/// another.
pub struct Recognizer {
    pub(crate) chart: Chart,
    pub(crate) tables: Tables,
    pub(crate) meter: Meter,
    pub(crate) narrow: NarrowFrontier,
    pub(crate) wide: WideFrontier,
    pub(crate) leo: Leo,
    /// The sets whose Leo items wait for those of earlier sets; empty between two steps.
    pub(crate) leo_backlog: Vec<Earleme>,
    pub(crate) shapes: Shapes,
    pub(crate) offers: Offers,
    pub(crate) history: History,
    pub(crate) activities: Activities,
    pub(crate) piece_search: PieceSearch,
    /// The number of sets at which to check the limits next.
    pub(crate) audit_due: usize,
    /// The number of sets up to which the fast path needs no supervision.
    pub(crate) fast_path_end: usize,
    /// Bytes that the layers above hold for each earleme.
    pub(crate) earleme_overhead: usize,
}

impl Recognizer {
    /// A recognizer at the start of the input, under the grammar's limits.
    pub fn new(grammar: &Grammar) -> Recognizer {
        Recognizer::with_leo(grammar, Leo::default())
    }

    /// A recognizer that uses Leo items as `leo` says.
    pub fn with_leo(grammar: &Grammar, leo: Leo) -> Recognizer {
        let tables = Tables::new(grammar);
        let mut recognizer = Recognizer {
            chart: Chart::default(),
            shapes: Shapes::new(tables.initial),
            tables,
            meter: Meter::new(grammar.limits().clone()),
            narrow: NarrowFrontier::default(),
            wide: WideFrontier::default(),
            leo,
            leo_backlog: Vec::new(),
            offers: Offers::default(),
            history: History::default(),
            activities: Activities::default(),
            piece_search: PieceSearch::default(),
            audit_due: 0,
            fast_path_end: 0,
            earleme_overhead: 0,
        };
        recognizer.reset();
        recognizer
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        self.tables.grammar()
    }

    /// Replaces the limits, and restarts the count of work and time.
    pub fn set_limits(&mut self, limits: Limits) {
        self.meter = Meter::new(limits);
        (self.audit_due, self.fast_path_end) = (0, 0);
    }

    /// Goes back to the start for a new input. What the recognizer has learnt about the grammar is
    /// kept, and so is the chart's memory, unless it exceeds [`Limit::Cache`].
    pub fn reset(&mut self) {
        let budget = self.meter.limits().get(Limit::Cache);
        if (self.tables.memory_usage() + self.shapes.memory_usage()) as u64 > budget {
            self.tables = Tables::new(self.grammar());
            self.shapes = Shapes::new(self.tables.initial);
            self.activities = Activities::default();
        }
        if self.chart.memory_usage() as u64 > budget {
            self.chart = Chart::default();
            self.wide = WideFrontier::default();
        }
        self.chart.restart();
        self.meter.restart();
        self.offers.clear();
        self.history.restart();
        self.activities.truncate(0);
        self.piece_search.forget();
        (self.audit_due, self.fast_path_end) = (0, 0);
    }

    /// The current earleme. If every token was one earleme long, it is their number.
    #[inline]
    pub fn earleme(&self) -> usize {
        self.chart.earleme() as usize
    }

    /// Reads a token of one earleme, along with any tokens [offered](Self::offer) here.
    ///
    /// # Errors
    ///
    /// If no sentence continues with `terminal`, or a limit is reached. Nothing changes then.
    #[inline]
    pub fn read(&mut self, terminal: SymbolId) -> Result<(), ReadError> {
        let tokens = self.tables.sets.of_terminal(terminal);
        if tokens == SymbolSet::EMPTY {
            return Err(ReadErrorKind::NotATerminal.into());
        } else if !self.offers.is_empty() {
            return self.read_among_offers(terminal);
        }
        if self.read_any(tokens)? { Ok(()) } else { Err(ReadErrorKind::Unexpected.into()) }
    }

    /// Reads each of `terminals` in turn.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read). The tokens before the one at fault have been read.
    pub fn read_all(&mut self, mut terminals: &[SymbolId]) -> Result<(), ReadError> {
        let _span = tracing::debug_span!("recognize", tokens = terminals.len()).entered();
        while let [terminal, rest @ ..] = terminals {
            self.read(*terminal)?;
            terminals = &rest[if self.offers.is_empty() { self.read_chains(rest) } else { 0 }..];
        }
        Ok(())
    }

    /// Reads those of `tokens` that are expected as alternatives of one earleme, or returns false
    /// if none is. Nothing may be on offer.
    #[inline(always)]
    pub(crate) fn read_any(&mut self, tokens: SymbolSet) -> Result<bool, LimitError> {
        self.step(tokens)
    }

    /// The terminals with which some sentence continues, in the order of their ids.
    pub fn expected(&mut self) -> Vec<SymbolId> {
        let expected = self.expected_set();
        self.tables.sets.terminals(expected)
    }

    /// Whether some sentence continues with `terminal`.
    pub fn expects(&mut self, terminal: SymbolId) -> bool {
        let expected = self.expected_set();
        let tokens = self.tables.sets.members(self.tables.sets.of_terminal(terminal));
        tokens.iter().any(|&token| self.tables.sets.contains(expected, token))
    }

    #[inline(always)]
    pub(crate) fn expected_set(&mut self) -> SymbolSet {
        self.expected_set_at(self.chart.earleme())
    }

    #[inline(always)]
    pub(crate) fn expected_set_at(&mut self, earleme: Earleme) -> SymbolSet {
        let set = self.chart.set(earleme);
        if !self.shapes.is_opaque(set.shape) {
            return self.shapes.expected(&mut self.tables, set.shape);
        }
        self.tables.expected_by(
            self.chart
                .entries(earleme)
                .iter()
                .map(|it| it.group)
                .chain([self.shapes.predicted(set)]),
        )
    }

    /// Whether the input up to the current earleme is a sentence.
    pub fn is_accepted(&self) -> bool {
        let inner = self.tables.inner();
        match self.chart.earleme() {
            0 => inner.bnf.is_nullable(inner.start),
            earleme => self.tables.completes(self.chart.group(earleme, 0), inner.start),
        }
    }

    /// Whether no more input is possible: nothing is expected, and no token reaches further.
    pub fn is_exhausted(&mut self) -> bool {
        self.offers.is_empty() && self.expected_set() == SymbolSet::EMPTY
    }

    /// The bytes that the chart and the tables take up.
    pub fn memory_usage(&self) -> usize {
        self.chart.memory_usage()
            + self.tables.memory_usage()
            + self.shapes.memory_usage()
            + self.earleme() * self.earleme_overhead
    }
}

impl fmt::Debug for Recognizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recognizer").field("earleme", &self.earleme()).finish_non_exhaustive()
    }
}
