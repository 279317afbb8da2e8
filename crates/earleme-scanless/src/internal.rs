//! What the crates above may touch beyond the public API. It may change in any release.
//!
//! - The way into the driver: [`ReaderExt::parse`] for a whole input, and the [`Stream`].
//! - Further methods of the public types, in a trait for each.
//! - All that the lexer's crate offers in the same way.

use std::ops::Range;

pub use earleme_lexer::internal::*;
use earleme_lexer::{
    Discarded,
    grammar::{GrammarError, LimitError, SymbolId},
    recognizer::Recognizer,
    semantics::TreeBuilder,
};

use crate::{Reader, Scanless, SyntaxError, TokenSpans, chart::Chart, example};
pub use crate::{
    driver::Abridgement,
    reader::{Engines, Goal, Lexed, Offer, Parsed},
    stream::{Interruption, Stream, StreamedTree},
};

/// The parts of a [`Reader`], borrowed together.
#[derive(Debug)]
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

/// What the facade's calls are made of.
pub trait ReaderExt {
    /// Reads the rest of the text, heedless of events. Afterwards the chart may be asked only if
    /// `goal` says so.
    fn parse(&mut self, goal: Goal, engines: Engines) -> Result<Parsed, LimitError>;

    /// As [`Self::parse`], with `tokens` as the rest of the text. Returns them as reading has left them.
    fn parse_tokens<'s>(
        &mut self,
        goal: Goal,
        engines: Engines,
        tokens: GivenTokens<'s>,
    ) -> Result<(Parsed, GivenTokens<'s>), LimitError>;

    /// Reads one token or discard. Token rules leave the parser out of it. Returns `None` at the end
    /// of the input, and where nothing can be read.
    fn next_lexed(&mut self) -> Result<Option<Lexed>, LimitError>;

    /// Why [`Self::next_lexed`] stopped before the end of the input.
    fn lexical_error(&mut self) -> Result<SyntaxError, LimitError>;

    /// What can stand at a cursor at the end of the input. Errors on the way are repaired.
    fn offers(&mut self) -> Result<Vec<Offer>, LimitError>;

    /// Whether discarded text is recorded.
    fn keeps_discarded(&self) -> bool;

    /// Records `span` as discarded, if discarded text is kept.
    fn note_discarded(&mut self, name: &str, span: Range<usize>);

    /// The discarded text that has been recorded.
    fn take_discarded(&mut self) -> Vec<Discarded>;

    /// The recognizer, in which each token is one earleme. Tokens that are read through it directly
    /// have no spans in the text, and it must not be replaced.
    fn recognizer(&mut self) -> &mut Recognizer;

    /// What it takes to make any other tree or forest.
    fn parts(&mut self) -> Parts<'_>;
}

impl ReaderExt for Reader<'_> {
    #[inline]
    fn parse(&mut self, goal: Goal, engines: Engines) -> Result<Parsed, LimitError> {
        self.parse_text(self.task(goal, engines), goal)
    }

    fn parse_tokens<'s>(
        &mut self,
        goal: Goal,
        engines: Engines,
        tokens: GivenTokens<'s>,
    ) -> Result<(Parsed, GivenTokens<'s>), LimitError> {
        self.parse_given(self.task(goal, engines), goal, tokens)
    }

    fn next_lexed(&mut self) -> Result<Option<Lexed>, LimitError> {
        Reader::next_lexed(self)
    }

    fn lexical_error(&mut self) -> Result<SyntaxError, LimitError> {
        Reader::lexical_error(self)
    }

    fn offers(&mut self) -> Result<Vec<Offer>, LimitError> {
        Reader::offers(self)
    }

    fn keeps_discarded(&self) -> bool {
        self.scratch.lexer.discarded.is_some()
    }

    fn note_discarded(&mut self, name: &str, span: Range<usize>) {
        self.scratch.lexer.note_discarded(name, span);
    }

    #[inline]
    fn take_discarded(&mut self) -> Vec<Discarded> {
        self.scratch.lexer.discarded.as_mut().map(std::mem::take).unwrap_or_default()
    }

    #[inline]
    fn recognizer(&mut self) -> &mut Recognizer {
        &mut self.scratch.chart.recognizer
    }

    #[inline]
    fn parts(&mut self) -> Parts<'_> {
        let scratch = &mut *self.scratch;
        let Chart { recognizer, tree_builder, spans, .. } = &mut scratch.chart;
        let discarded = scratch.lexer.discarded.as_deref().unwrap_or_default();
        Parts { recognizer, tree_builder, spans, discarded }
    }
}

/// What the notations ask of a grammar, for their warnings and reports.
pub trait ScanlessExt {
    /// The same language, with a node in its trees for every symbol.
    fn unspliced(&self) -> Result<Scanless, GrammarError>;

    /// Each terminal that always has the same text, but for its case, with that text.
    fn spellings(&self) -> impl Iterator<Item = (SymbolId, String)>;

    /// What in the lexicon can lose text without an error.
    fn hazards(&self) -> Result<Vec<Hazard>, LimitError>;

    /// A short text for `symbols`, each of which is not empty if it can help it. It is for showing,
    /// and the lexer may not read it back.
    fn example(&self, symbols: &[SymbolId]) -> String;
}

impl ScanlessExt for Scanless {
    fn unspliced(&self) -> Result<Scanless, GrammarError> {
        Scanless::unspliced(self)
    }

    fn spellings(&self) -> impl Iterator<Item = (SymbolId, String)> {
        self.compiled.spellings()
    }

    fn hazards(&self) -> Result<Vec<Hazard>, LimitError> {
        self.compiled.hazards(self.grammar())
    }

    fn example(&self, symbols: &[SymbolId]) -> String {
        example::example(self, symbols)
    }
}

/// What ties an error to the warnings about its grammar.
pub trait SyntaxErrorExt {
    /// The symbols that were being read or were wanted at the error, or were discarded before it.
    fn involved(&self) -> &[SymbolId];
}

impl SyntaxErrorExt for SyntaxError {
    fn involved(&self) -> &[SymbolId] {
        &self.involved
    }
}
