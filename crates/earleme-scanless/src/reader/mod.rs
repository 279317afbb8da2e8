//! Reads a text, and lets the caller step in.

mod complete;
mod lexed;
mod offers;
mod parse;
mod stops;

use earleme_lexer::{
    Discarded, Input, Locator,
    grammar::{Limit, LimitError, Limits, SymbolId, internal::GrammarExt},
    internal::SourceState,
    recognizer::{self, ReadError, ReadErrorKind, internal::RecognizerExt},
    semantics::Tree,
};

pub use self::{
    complete::Completion,
    lexed::Lexed,
    offers::Offer,
    parse::{Engines, Goal, Parsed},
};
use crate::{
    Event, Scanless, Scratch, SyntaxError,
    chart::ChartReader,
    events::{Agenda, Events},
    report::Reporter,
};

/// Reads one input. It stops at events and at errors, where the caller may supply tokens of its own
/// or skip text, and then resume.
#[derive(Debug)]
pub struct Reader<'i> {
    pub(crate) scratch: Box<Scratch>,
    pub(crate) input: Input<'i>,
    events: Events,
}

/// Why a [`Reader`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// The input has ended, and is a sentence.
    End,
    /// Events have occurred.
    Events,
    /// No expected lexeme matches here, or the input has ended too early.
    Rejected,
}

/// A point of one input that its reader can go back to.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    chart: recognizer::Checkpoint,
    state: SourceState,
    agenda: Agenda,
}

/// A reader refused a token or a skip, and is as it was before.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SupplyError {
    /// The length leads beyond the input, or into the middle of a character.
    #[error("the length leads beyond the input, or into the middle of a character")]
    Length,
    /// The recognizer refused.
    #[error(transparent)]
    Read(#[from] ReadError),
}

impl<'i> Reader<'i> {
    /// A reader at the start of `input`, with the events that are on by default.
    #[inline]
    pub fn new(mut scratch: Box<Scratch>, input: Input<'i>) -> Reader<'i> {
        scratch.chart.recognizer.meter().restart();
        Reader { scratch, input, events: Events::default() }
    }

    /// Gives back the scratch, for the next input.
    #[inline]
    pub fn into_scratch(mut self) -> Box<Scratch> {
        self.scratch.reset();
        self.scratch
    }

    /// The grammar and its lexer.
    pub fn scanless(&self) -> &Scanless {
        &self.scratch.scanless
    }

    /// The input.
    pub fn input(&self) -> Input<'i> {
        self.input
    }

    /// The offset at which reading goes on.
    pub fn offset(&self) -> usize {
        self.scratch.lexer.state().offset
    }

    /// The number of tokens read so far.
    pub fn earleme(&self) -> usize {
        self.scratch.chart.recognizer.earleme()
    }

    /// Sets the limits for this input, and restarts the clock.
    pub fn set_limits(&mut self, limits: Limits) {
        self.scratch.chart.recognizer.set_limits(limits);
        self.scratch.has_own_limits = true;
    }

    /// Has discarded text recorded from here on.
    pub fn keep_discarded(&mut self) {
        self.scratch.lexer.discarded.get_or_insert_default();
    }

    /// The discarded text that has been recorded.
    pub fn discarded(&self) -> &[Discarded] {
        self.scratch.lexer.discarded.as_deref().unwrap_or_default()
    }

    /// Reads on to the next events, an error or the end.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn resume(&mut self) -> Result<Stop, LimitError> {
        if self.scanless().events.is_empty() {
            return self.read_to_end();
        }
        self.check_length()?;
        let Scratch { scanless, lexer, chart, .. } = &mut *self.scratch;
        let reader = &mut ChartReader { chart, source: lexer.source(self.input) };
        let has_events = stops::read_to_events(reader, &scanless.events, &mut self.events)?;
        Ok(if has_events { Stop::Events } else { self.outcome() })
    }

    /// The events that the last [`resume`](Self::resume) stopped for.
    pub fn events(&self) -> &[Event] {
        &self.events.delivered
    }

    /// Switches the events called `name` on or off. Returns false if the grammar has none.
    pub fn switch_event(&mut self, name: &str, is_on: bool) -> bool {
        self.events.switch(&self.scratch.scanless.events, name, is_on)
    }

    /// Reads on to an error or the end, heedless of events.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn read_to_end(&mut self) -> Result<Stop, LimitError> {
        let _span = tracing::debug_span!("read", bytes = self.input.len()).entered();
        self.check_length()?;
        self.scratch.reader(self.input).read_on()?;
        Ok(self.outcome())
    }

    /// Reads the next `length` bytes as a token of `terminal`, whatever they are. A token of no
    /// length is one that the caller has invented.
    ///
    /// # Errors
    ///
    /// If `terminal` is not expected, the length does not fit the input, or a limit is reached.
    pub fn supply(&mut self, terminal: SymbolId, length: usize) -> Result<(), SupplyError> {
        let end = self.offset_after(length)?;
        if self.scanless().grammar().inner().token_symbol(terminal).is_none() {
            return Err(ReadError::from(ReadErrorKind::NotATerminal).into());
        }
        let start = self.offset();
        let Scratch { scanless, lexer, chart, .. } = &mut *self.scratch;
        self.events.note_start(&scanless.events, &mut chart.recognizer, start);
        let mut reader = ChartReader { chart, source: lexer.source(self.input) };
        if !reader.supply(terminal, end).map_err(ReadError::from)? {
            return Err(ReadError::from(ReadErrorKind::Unexpected).into());
        }
        self.events.note_symbols(&scanless.events, &mut chart.recognizer, end);
        Ok(())
    }

    /// Passes over the next `length` bytes.
    ///
    /// # Errors
    ///
    /// If the length does not fit the input.
    pub fn skip(&mut self, length: usize) -> Result<(), SupplyError> {
        let end = self.offset_after(length)?;
        self.scratch.lexer.skip_to(end);
        Ok(())
    }

    /// Marks the current point, at a cost that does not depend on how much has been read.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            chart: self.scratch.chart.recognizer.checkpoint(),
            state: self.scratch.lexer.state(),
            agenda: self.events.agenda.clone(),
        }
    }

    /// Forgets all that was read since `checkpoint`. The events since then will come again.
    ///
    /// # Errors
    ///
    /// If the checkpoint is of another input, or an earlier rollback went back past it.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), ReadError> {
        self.scratch.chart.recognizer.rollback(&checkpoint.chart)?;
        self.scratch.chart.follow_recognizer();
        self.scratch.lexer.restore(checkpoint.state);
        self.events.agenda.clone_from(&checkpoint.agenda);
        self.events.delivered.clear();
        Ok(())
    }

    /// The terminals with which some sentence continues.
    pub fn expected(&mut self) -> Vec<SymbolId> {
        self.scratch.reader(self.input).expected()
    }

    /// Describes the current position as the place of an error.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn syntax_error(&mut self) -> Result<SyntaxError, LimitError> {
        let Scratch { scanless, lexer, chart, .. } = &mut *self.scratch;
        let reader = &mut ChartReader { chart, source: lexer.source(self.input) };
        let reporter = Reporter { scanless, reader, floor: 0, lexeme_reach: usize::MAX };
        reporter.report(&mut Locator::new(self.input))
    }

    /// The first tree of the tokens read so far, with spans in bytes, if they make a sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_tree(&mut self) -> Result<Option<Tree>, LimitError> {
        let order = self.scanless().order();
        self.scratch.chart.first_tree(order)
    }

    fn check_length(&self) -> Result<(), LimitError> {
        self.scratch.chart.recognizer.limits().check(Limit::InputLength, self.input.len())
    }

    fn outcome(&mut self) -> Stop {
        if self.scratch.reader(self.input).is_finished() { Stop::End } else { Stop::Rejected }
    }

    fn offset_after(&self, length: usize) -> Result<usize, SupplyError> {
        self.check_length().map_err(ReadError::from)?;
        let end = self.offset().saturating_add(length);
        if self.input.floor_boundary(end) == end { Ok(end) } else { Err(SupplyError::Length) }
    }
}
