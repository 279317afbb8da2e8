//! The recognizer's public calls, each of which it hands to one of its parts.

use std::fmt::{self, Display};

use earleme_ahfa::grammar::{
    Grammar, Limit, LimitError, Limits, SymbolId,
    internal::{Meter, SymbolSet},
};

use crate::{
    Activity, Checkpoint, Leo, Progress, ReadError, ReadErrorKind,
    activity::Activities,
    builder::SetBuilder,
    chart::{Chart, Earleme, Set, Token},
    checkpoint::History,
    lattice::Offers,
    leo::Restorer,
    origins::PieceSearch,
    progress,
    recognition::Recognition,
    shapes::Shapes,
    show,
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
    pub(crate) recognition: Recognition,
    pub(crate) builder: SetBuilder,
    pub(crate) offers: Offers,
    pub(crate) history: History,
    pub(crate) restorer: Restorer,
    pub(crate) activities: Activities,
    pub(crate) piece_search: PieceSearch,
}

impl Recognizer {
    /// A recognizer at the start of the input, under the grammar's limits.
    pub fn new(grammar: &Grammar) -> Recognizer {
        Recognizer::with_leo(grammar, Leo::default())
    }

    /// A recognizer that uses Leo items as `leo` says.
    pub fn with_leo(grammar: &Grammar, leo: Leo) -> Recognizer {
        Recognizer {
            recognition: Recognition::new(grammar, leo),
            builder: SetBuilder::default(),
            offers: Offers::default(),
            history: History::default(),
            restorer: Restorer::default(),
            activities: Activities::default(),
            piece_search: PieceSearch::default(),
        }
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        self.recognition.tables.grammar()
    }

    /// Replaces the limits, and restarts the count of work and time.
    pub fn set_limits(&mut self, limits: Limits) {
        self.recognition.meter = Meter::new(limits);
        self.builder.restart();
    }

    /// Goes back to the start for a new input. What the recognizer has learnt about the grammar is
    /// kept, and so is the chart's memory, unless it exceeds [`Limit::Cache`].
    pub fn reset(&mut self) {
        let recognition = &mut self.recognition;
        let budget = recognition.meter.limits().get(Limit::Cache);
        if recognition.cache_usage() as u64 > budget {
            recognition.tables = Tables::new(recognition.tables.grammar());
            recognition.shapes = Shapes::new(recognition.tables.initial);
            self.activities = Activities::default();
        }
        if recognition.chart.memory_usage() as u64 > budget {
            recognition.chart = Chart::default();
            self.builder.shrink();
            self.restorer = Restorer::default();
        }
        recognition.chart.restart();
        recognition.meter.restart();
        self.builder.restart();
        self.offers.clear();
        self.history.restart();
        self.activities.truncate(0);
        self.piece_search.forget();
    }

    /// The current earleme. If every token was one earleme long, it is their number.
    #[inline]
    pub fn earleme(&self) -> usize {
        self.recognition.chart.earleme() as usize
    }

    /// Reads a token of one earleme, along with any tokens [offered](Self::offer) here.
    ///
    /// # Errors
    ///
    /// If no sentence continues with `terminal`, or a limit is reached. Nothing changes then.
    #[inline]
    pub fn read(&mut self, terminal: SymbolId) -> Result<(), ReadError> {
        let tokens = self.recognition.tables.sets.of_terminal(terminal);
        if tokens == SymbolSet::EMPTY {
            return Err(ReadErrorKind::NotATerminal.into());
        }
        if !self.offers.is_empty() {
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
            terminals = rest;
            // After a set that is no chain, the fast path would mostly miss.
            if self.offers.is_empty() && self.recognition.chart.latest_set().has(Set::CHAIN) {
                let count = self.builder.read_chains(&mut self.recognition, terminals);
                terminals = &terminals[count..];
            }
        }
        Ok(())
    }

    /// Offers a token that starts at the current earleme and is `length` earlemes long. Offer all
    /// the alternatives, then [`advance`](Self::advance).
    ///
    /// # Errors
    ///
    /// If no sentence continues with `terminal`, the same token has been offered already, or the
    /// length is zero or beyond [`Limit::InputLength`]. Nothing changes then.
    pub fn offer(&mut self, terminal: SymbolId, length: usize) -> Result<(), ReadError> {
        self.add_offer(terminal, length).map(drop)
    }

    /// Moves on by one earleme. If no token ends there, nothing is expected there either.
    ///
    /// # Errors
    ///
    /// If no token reaches beyond the current earleme, or a limit is reached. Nothing changes then.
    pub fn advance(&mut self) -> Result<(), ReadError> {
        if self.offers.is_empty() {
            return Err(ReadErrorKind::NothingOffered.into());
        }
        let Recognition { chart, tables, .. } = &mut self.recognition;
        let earleme = chart.earleme();
        let mut short_tokens = SymbolSet::EMPTY;
        let mut has_long_tokens = false;
        for token in self.offers.ending_at(earleme + 1) {
            if token.start == earleme {
                let tokens = tables.sets.of_terminal(token.terminal);
                short_tokens = tables.sets.union(short_tokens, tokens);
            } else {
                chart.long_tokens.push(token);
                has_long_tokens = true;
            }
        }
        if has_long_tokens || short_tokens == SymbolSet::EMPTY {
            self.builder.step_lattice(&mut self.recognition, short_tokens)?;
        } else {
            let is_read = self.read_any(short_tokens)?;
            debug_assert!(is_read, "only expected tokens are on offer");
        }
        self.offers.move_to(earleme + 1);
        Ok(())
    }

    /// The earleme at which the longest token offered so far ends, or else the current one.
    pub fn furthest_earleme(&self) -> usize {
        self.offers.furthest_end().map_or(self.earleme(), |end| end as usize)
    }

    /// The terminals with which some sentence continues, in the order of their ids.
    pub fn expected(&mut self) -> Vec<SymbolId> {
        let expected = self.expected_set();
        self.recognition.tables.sets.terminals(expected)
    }

    /// Whether some sentence continues with `terminal`.
    pub fn expects(&mut self, terminal: SymbolId) -> bool {
        let expected = self.expected_set();
        let sets = &self.recognition.tables.sets;
        sets.intersect(sets.of_terminal(terminal), expected)
    }

    /// Whether the input up to the current earleme is a sentence.
    pub fn is_accepted(&self) -> bool {
        self.recognition.is_accepted()
    }

    /// Whether no more input is possible: nothing is expected, and no token reaches further.
    pub fn is_exhausted(&mut self) -> bool {
        self.offers.is_empty() && self.expected_set() == SymbolSet::EMPTY
    }

    /// The rules under way at `earleme`, by origin, rule and dot; nothing if it has not been reached.
    ///
    /// Completions that Leo items skipped are included. A rule that would be complete with nothing
    /// read is not, and a dot never stands before a symbol that can only be empty.
    pub fn progress(&mut self, earleme: usize) -> Vec<Progress> {
        if earleme > self.earleme() {
            return Vec::new();
        }
        progress::all(&mut self.recognition, &mut self.restorer, earleme as Earleme)
    }

    /// The symbols that `activity` applies to at the current earleme, in the order of their ids.
    /// Completions that Leo items skipped count too, at no cost in their number.
    pub fn active_symbols(&mut self, activity: Activity) -> Vec<SymbolId> {
        self.active_here(activity).to_vec()
    }

    /// Whether `activity` applies to `symbol` at the current earleme.
    pub fn is_active(&mut self, symbol: SymbolId, activity: Activity) -> bool {
        self.active_here(activity).binary_search(&symbol).is_ok()
    }

    /// Marks the current point, with the tokens on offer. The cost does not depend on how much has
    /// been read.
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.history.checkpoint(self.recognition.chart.earleme(), self.offers.clone())
    }

    /// Forgets all that was read since `checkpoint`, which can be used again.
    ///
    /// # Errors
    ///
    /// If the checkpoint is of another parse, or an earlier rollback went back past it.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), ReadError> {
        if !self.history.admits(checkpoint) {
            return Err(ReadErrorKind::StaleCheckpoint.into());
        }
        self.rewind(checkpoint.earleme);
        self.offers.clone_from(&checkpoint.offers);
        Ok(())
    }

    /// The bytes that the chart and the tables take up.
    pub fn memory_usage(&self) -> usize {
        self.builder.auditor.memory_usage(&self.recognition)
    }

    /// Lists the Earley sets. Each item is `Sstate@origin-earleme`, followed by its source choices:
    /// `p` is the predecessor, `t` a token, `c` a completed cause, and `l` a Leo item. Each Leo item
    /// is `Ln@earleme`, followed by the symbol that sets it off and the item it jumps to.
    pub fn show_sets(&self) -> impl Display {
        show::sets(&self.recognition)
    }

    #[inline(always)]
    pub(crate) fn read_any(&mut self, tokens: SymbolSet) -> Result<bool, LimitError> {
        self.builder.step(&mut self.recognition, tokens)
    }

    #[inline(always)]
    pub(crate) fn expected_set(&mut self) -> SymbolSet {
        self.recognition.expected_at(self.recognition.chart.earleme())
    }

    pub(crate) fn rewind(&mut self, earleme: Earleme) {
        self.history.record_rollback(earleme);
        self.recognition.chart.truncate(earleme);
        self.activities.truncate(self.recognition.chart.leo_items.len());
        self.piece_search.forget();
        self.offers.clear();
    }

    fn active_here(&mut self, activity: Activity) -> &[SymbolId] {
        let earleme = self.recognition.chart.earleme();
        self.activities.symbols(&mut self.recognition, earleme, activity, true)
    }

    #[cold]
    fn read_among_offers(&mut self, terminal: SymbolId) -> Result<(), ReadError> {
        let token = self.add_offer(terminal, 1)?;
        let advanced = self.advance();
        if advanced.is_err() {
            self.offers.remove(token);
        }
        advanced
    }

    fn add_offer(&mut self, terminal: SymbolId, length: usize) -> Result<Token, ReadError> {
        if self.recognition.tables.inner().token_symbol(terminal).is_none() {
            return Err(ReadErrorKind::NotATerminal.into());
        }
        let end = self.earleme().saturating_add(length);
        self.recognition.meter.limits().check(Limit::InputLength, end)?;
        if length == 0 {
            return Err(ReadErrorKind::ZeroLength.into());
        }
        if !self.expects(terminal) {
            return Err(ReadErrorKind::Unexpected.into());
        }
        let token =
            Token { end: end as Earleme, terminal, start: self.recognition.chart.earleme() };
        if !self.offers.insert(token) {
            return Err(ReadErrorKind::Duplicate.into());
        }
        Ok(token)
    }
}

impl fmt::Debug for Recognizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recognizer").field("earleme", &self.earleme()).finish_non_exhaustive()
    }
}
