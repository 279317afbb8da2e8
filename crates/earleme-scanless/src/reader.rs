//! Reads a text, and lets the caller step in.

use std::{ops::Range, sync::Arc};

use earleme_semantics::{
    Tree, TreeBuilder,
    bocage::{Bocage, Criteria},
    grammar::{Limit, LimitError, Limits, SymbolId},
    recognizer::{self, ReadError, ReadErrorKind, Recognizer, internal::SymbolSet},
};

use crate::{Input, Scanless, Scratch, TokenSpans, events::EventState};

/// Reads one input. It stops at events and at errors, where the caller may supply tokens of its own
/// or skip text, and then resume.
#[derive(Debug)]
pub struct Reader<'i> {
    pub(crate) scratch: Box<Scratch>,
    pub(crate) input: Input<'i>,
    pub(crate) events: EventState,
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

/// A piece of text that was skipped between tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Discarded {
    pub(crate) name: Arc<str>,
    pub(crate) span: Range<u32>,
}

impl Discarded {
    /// The name of the discard that matched.
    pub fn symbol(&self) -> &str {
        &self.name
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }
}

/// A point of one input that its reader can go back to.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    chart: recognizer::Checkpoint,
    position: usize,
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
        scratch.recognizer.meter.restart();
        Reader { scratch, input, events: EventState::default() }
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
        if self.scanless().compiled.events.is_empty() {
            return self.read_to_end();
        }
        self.check_length()?;
        Ok(if self.read_to_events()? { Stop::Events } else { self.outcome() })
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

    /// Reads the next `length` bytes as a token of `terminal`, whatever they are. A token of no
    /// length is one that the caller has invented.
    ///
    /// # Errors
    ///
    /// If `terminal` is not expected, the length does not fit the input, or a limit is reached.
    pub fn supply(&mut self, terminal: SymbolId, length: usize) -> Result<(), SupplyError> {
        let end = self.offset_after(length)?;
        let token = self.scanless().grammar().inner().token_symbol(terminal);
        let token = token.ok_or(ReadError::from(ReadErrorKind::NotATerminal))?;
        self.note_start();
        if !self.scratch.accept(SymbolSet::of(token), end).map_err(ReadError::from)? {
            return Err(ReadError::from(ReadErrorKind::Unexpected).into());
        }
        self.note_symbol_events();
        Ok(())
    }

    /// Passes over the next `length` bytes.
    ///
    /// # Errors
    ///
    /// If the length does not fit the input.
    pub fn skip(&mut self, length: usize) -> Result<(), SupplyError> {
        self.scratch.position = self.offset_after(length)?;
        Ok(())
    }

    /// Marks the current point, at a cost that does not depend on how much has been read.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint { chart: self.scratch.recognizer.checkpoint(), position: self.offset() }
    }

    /// Forgets all that was read since `checkpoint`, and the events that have not been delivered.
    ///
    /// # Errors
    ///
    /// If the checkpoint is of another input, or an earlier rollback went back past it.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), ReadError> {
        self.scratch.recognizer.rollback(&checkpoint.chart)?;
        self.scratch.rewind_lexer(checkpoint.position);
        self.events.forget();
        Ok(())
    }

    /// The terminals with which some sentence continues.
    pub fn expected(&mut self) -> Vec<SymbolId> {
        self.scratch.recognizer.expected()
    }

    /// The first tree of the tokens read so far, with spans in bytes, if they make a sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_tree(&mut self) -> Result<Option<Tree>, LimitError> {
        let Parts { recognizer, tree_builder, spans, .. } = self.parts();
        Bocage::new(recognizer, &Criteria::new())
            .map(|mut it| tree_builder.first_tree(&mut it, spans))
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
        self.scratch.recognizer.meter.limits().check(Limit::InputLength, self.input.len())
    }

    fn outcome(&self) -> Stop {
        if self.scratch.is_finished(self.input) { Stop::End } else { Stop::Rejected }
    }

    fn offset_after(&self, length: usize) -> Result<usize, SupplyError> {
        self.check_length().map_err(ReadError::from)?;
        let end = self.offset().saturating_add(length);
        if self.input.floor_boundary(end) == end { Ok(end) } else { Err(SupplyError::Length) }
    }
}
