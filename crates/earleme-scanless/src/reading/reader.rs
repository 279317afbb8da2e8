//! Reads a text, and lets the caller step in.

use earleme_semantics::{
    Offsets, Tree, TreeBuilder,
    bocage::{Bocage, Criteria},
    grammar::{Limit, LimitError, Limits, SymbolId, internal::GrammarExt},
    recognizer::{self, ReadError, ReadErrorKind, Recognizer, internal::RecognizerExt},
};

use super::{
    Discarded, Event, EventKind, Scanless, Scratch, TokenSpans,
    events::{Agenda, Events},
};
use crate::{lexing::Lookahead, text::Input};

/// Reads one input. It stops at events and at errors, where the caller may supply tokens of its own
/// or skip text, and then resume.
#[derive(Debug)]
pub struct Reader<'i> {
    pub(crate) scratch: Box<Scratch>,
    pub(crate) input: Input<'i>,
    events: Events,
}

/// The parts of a [`Reader`], borrowed together.
#[derive(Debug)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Parts<'r> {
    /// The recognizer, to make a bocage of.
    pub recognizer: &'r mut Recognizer,
    /// The tree builder that has learnt this grammar.
    pub tree_builder: &'r mut TreeBuilder,
    /// The offsets of the earlemes.
    pub spans: &'r TokenSpans,
    /// The discarded text that has been recorded.
    pub discarded: &'r [Discarded],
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
    position: usize,
    skipped_to: usize,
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
        scratch.recognizer.meter().restart();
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
        self.scratch.position
    }

    /// The number of tokens read so far.
    pub fn earleme(&self) -> usize {
        self.scratch.recognizer.earleme()
    }

    /// Sets the limits for this input, and restarts the clock.
    pub fn set_limits(&mut self, limits: Limits) {
        self.scratch.recognizer.set_limits(limits);
        self.scratch.has_own_limits = true;
    }

    /// Has discarded text recorded from here on.
    pub fn keep_discarded(&mut self) {
        self.scratch.discarded.get_or_insert_default();
    }

    /// The discarded text that has been recorded.
    pub fn discarded(&self) -> &[Discarded] {
        self.scratch.discarded.as_deref().unwrap_or_default()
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
        Ok(if self.read_to_events()? { Stop::Events } else { self.outcome() })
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
        self.scratch.read_to(self.input, usize::MAX)?;
        Ok(self.outcome())
    }

    /// As [`Self::read_to_end`], for a caller who will ask only for whole parses or for the error.
    #[doc(hidden)]
    pub fn read_for_parses(&mut self) -> Result<Stop, LimitError> {
        let _span = tracing::debug_span!("read", bytes = self.input.len()).entered();
        self.check_length()?;
        self.scratch.read_for_parses(self.input)?;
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
        self.scanless()
            .grammar()
            .inner()
            .token_symbol(terminal)
            .ok_or(ReadError::from(ReadErrorKind::NotATerminal))?;
        let (scratch, events) = (&mut *self.scratch, &mut self.events);
        events.note_start(&scratch.scanless.events, &mut scratch.recognizer, scratch.position);
        if !scratch.supply(terminal, end).map_err(ReadError::from)? {
            return Err(ReadError::from(ReadErrorKind::Unexpected).into());
        }
        events.note_symbols(&scratch.scanless.events, &mut scratch.recognizer, end);
        Ok(())
    }

    /// Passes over the next `length` bytes.
    ///
    /// # Errors
    ///
    /// If the length does not fit the input.
    pub fn skip(&mut self, length: usize) -> Result<(), SupplyError> {
        let end = self.offset_after(length)?;
        self.scratch.skip_to(end);
        Ok(())
    }

    /// Marks the current point, at a cost that does not depend on how much has been read.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            chart: self.scratch.recognizer.checkpoint(),
            position: self.offset(),
            skipped_to: self.scratch.skipped_to,
            agenda: self.events.agenda.clone(),
        }
    }

    /// Forgets all that was read since `checkpoint`. The events since then will come again.
    ///
    /// # Errors
    ///
    /// If the checkpoint is of another input, or an earlier rollback went back past it.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), ReadError> {
        self.scratch.recognizer.rollback(&checkpoint.chart)?;
        self.scratch.rewind_lexer(checkpoint.position);
        self.scratch.skipped_to = checkpoint.skipped_to;
        self.events.agenda.clone_from(&checkpoint.agenda);
        self.events.delivered.clear();
        Ok(())
    }

    /// The terminals with which some sentence continues.
    pub fn expected(&mut self) -> Vec<SymbolId> {
        self.scratch.expected()
    }

    /// The first tree of the tokens read so far, with spans in bytes, if they make a sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_tree(&mut self) -> Result<Option<Tree>, LimitError> {
        let order = self.scanless().order();
        let Parts { recognizer, tree_builder, spans, .. } = self.parts();
        Bocage::new(recognizer, &Criteria::new())
            .map(|mut it| tree_builder.first_tree_in(order, &mut it, spans))
            .transpose()
    }

    /// The recognizer, in which each token is one earleme. Tokens that are read through it directly
    /// have no spans in the text, and it must not be replaced.
    #[doc(hidden)]
    #[inline]
    pub fn recognizer(&mut self) -> &mut Recognizer {
        &mut self.scratch.recognizer
    }

    /// What it takes to make any other tree or forest.
    #[doc(hidden)]
    #[inline]
    pub fn parts(&mut self) -> Parts<'_> {
        let Scratch { recognizer, tree_builder, spans, discarded, .. } = &mut *self.scratch;
        Parts {
            recognizer,
            tree_builder,
            spans,
            discarded: discarded.as_deref().unwrap_or_default(),
        }
    }

    pub(crate) fn check_length(&self) -> Result<(), LimitError> {
        self.scratch.recognizer.limits().check(Limit::InputLength, self.input.len())
    }

    /// Reads until there are events, and says whether there are.
    fn read_to_events(&mut self) -> Result<bool, LimitError> {
        let table = &*self.scratch.scanless.events.clone();
        self.events.delivered.clear();
        self.events.note_start(table, &mut self.scratch.recognizer, self.scratch.position);
        while self.events.agenda.pending.is_empty() && self.offset() < self.input.len() {
            let expected = self.scratch.recognizer.expected_set();
            let lookahead = self.scratch.look(self.input, expected)?;
            let (here, end) = ((self.earleme(), self.offset()), lookahead.found.end());
            if lookahead.has_tokens() {
                if self.events.agenda.paused_at != Some(here) {
                    self.note_roots(lookahead, EventKind::Before, here.1);
                }
                if !self.events.agenda.pending.is_empty() {
                    self.events.agenda.paused_at = Some(here);
                    break;
                }
                self.scratch.take(lookahead)?;
                self.note_roots(lookahead, EventKind::After, here.1);
                self.events.note_symbols(table, &mut self.scratch.recognizer, end);
            } else if self.scratch.take(lookahead)? {
                self.note_roots(lookahead, EventKind::Discarded, here.1);
            } else {
                break;
            }
        }
        if self.offset() == self.input.len() {
            let last_end = self.scratch.spans.end(self.scratch.earleme()) as usize;
            self.events.note_end(table, &mut self.scratch.recognizer, last_end);
        }
        std::mem::swap(&mut self.events.delivered, &mut self.events.agenda.pending);
        Ok(!self.events.delivered.is_empty())
    }

    /// Notes the events of the discards that match from `start`, and of the lexemes that are read.
    fn note_roots(
        &mut self,
        Lookahead { found, resolution, .. }: Lookahead,
        kind: EventKind,
        start: usize,
    ) {
        let Scratch { scanless, recognizer, lexer, .. } = &mut *self.scratch;
        let read = recognizer.sets().terminals(resolution.tokens);
        for &root in lexer.roots(found) {
            if scanless.compiled.lexicon.lexeme(root).is_none_or(|it| read.contains(&it.terminal)) {
                self.events.note_root(&scanless.events, root, kind, start..found.end());
            }
        }
    }

    fn outcome(&self) -> Stop {
        if self.scratch.is_finished(self.input) { Stop::End } else { Stop::Rejected }
    }

    pub(crate) fn offset_after(&self, length: usize) -> Result<usize, SupplyError> {
        self.check_length().map_err(ReadError::from)?;
        let end = self.offset().saturating_add(length);
        if self.input.floor_boundary(end) == end { Ok(end) } else { Err(SupplyError::Length) }
    }
}
