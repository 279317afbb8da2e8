//! What the crates above may touch beyond the public API. It may change in any release.
//!
//! - The [`TokenSource`], of which there are two: [`TextSource`] and [`GivenTokens`].
//! - The [`CompiledLexicon`], and the [`Lexer`] that learns it.
//! - Further methods of the public types, in a trait for each.

use std::{fmt::Display, sync::Arc};

use earleme_semantics::grammar::{GrammarError, internal::GrammarErrorExt};

use crate::{Diagnostic, Input, Lexicon, Locator, PatternId, Position};
pub use crate::{
    automata::{RootSet, Unfinished},
    hooks::{Binder, Binding, CallId, CodeKind, ModeChange},
    lexer::{
        CompiledLexicon, EventRule, Found, Hazard, IndentationFault, Lookahead, Memory, Obstacle,
        SourceState, Trigger, Wanted,
    },
    lexicon::{Product, RootPatternId, Shape, Sought, TokenRule},
    source::{
        Consumer, Fault, GivenToken, GivenTokens, Lexer, Standstill, TextSource, TokenSource,
    },
    text::Window,
};

/// For an input that is a part of a longer one, or several in a row.
pub trait LocatorExt<'i> {
    /// Its input.
    fn input(&self) -> Input<'i>;

    /// The offset of its input within the whole.
    fn base(&self) -> usize;

    /// For an input that is the part of a longer one from `start` on. It still takes offsets within
    /// the part, and gives positions within the whole.
    #[must_use]
    fn starting_at(self, start: Position) -> Self;

    /// For an input that is several texts in a row, each of which begins a line. `files` has the
    /// offset and the name of each after the first.
    #[must_use]
    fn with_files(self, files: &'i [(usize, Arc<str>)]) -> Self;
}

impl<'i> LocatorExt<'i> for Locator<'i> {
    fn input(&self) -> Input<'i> {
        self.input
    }

    fn base(&self) -> usize {
        self.marks[0].offset()
    }

    fn starting_at(self, start: Position) -> Self {
        Locator { marks: vec![start], ..self }
    }

    fn with_files(self, files: &'i [(usize, Arc<str>)]) -> Self {
        Locator { files, ..self }
    }
}

/// What the notations and the reports add to a diagnostic.
pub trait DiagnosticExt {
    /// Says that its labels are in the file called `name`.
    #[must_use]
    fn in_file(self, name: &Arc<str>) -> Self;

    /// Gives it the code by which a standard knows it.
    #[must_use]
    fn with_code(self, code: &'static str) -> Self;

    /// Replaces its first line.
    #[must_use]
    fn with_message(self, message: impl Display) -> Self;
}

impl DiagnosticExt for Diagnostic {
    fn in_file(mut self, name: &Arc<str>) -> Self {
        for label in &mut self.labels {
            label.file = Some(Arc::clone(name));
        }
        self
    }

    fn with_code(self, code: &'static str) -> Self {
        Diagnostic { code: Some(code), ..self }
    }

    fn with_message(self, message: impl Display) -> Self {
        Diagnostic { message: crate::Printable::new(message).to_string(), ..self }
    }
}

/// The pattern of the lexeme or discard that `error` refuses, if it is about one.
pub fn refused_pattern(error: &GrammarError) -> Option<PatternId> {
    error.pattern_index().map(PatternId::new)
}

/// Token rules, and the outline from which a lexicon can be written down as a table.
pub trait LexiconExt {
    /// A pattern that matches `item` or nothing.
    fn option(&mut self, item: PatternId, is_greedy: bool) -> PatternId;

    /// The patterns that match `item` at least no times, and at least once.
    fn loops(&mut self, item: PatternId, is_greedy: bool) -> [PatternId; 2];

    /// A pattern that is empty, and matches only where `call` holds. Only a token rule may use it.
    fn predicate(&mut self, call: CallId) -> PatternId;

    /// Gives the lexer the hooks that `binder` has bound.
    fn set_hooks(&mut self, binder: &Binder);

    /// Says that the line feeds within the last discard do not break a line.
    fn join_lines_in_last_discard(&mut self);

    /// Makes `rules` the whole lexer. The lexicon must have all its patterns, and nothing else.
    ///
    /// # Errors
    ///
    /// The patterns that are left-recursive, if there are any.
    fn set_token_rules(
        &mut self,
        modes: Vec<Arc<str>>,
        rules: Vec<TokenRule>,
    ) -> Result<(), Vec<PatternId>>;

    /// `None` for an assertion, or a pattern whose alternatives have an order.
    fn shape(&self, pattern: PatternId) -> Option<Shape<'_>>;

    /// The lexemes and discards in order, unless there is more to say about the lexicon.
    fn sought(&self) -> Option<Vec<Sought<'_>>>;
}

impl LexiconExt for Lexicon {
    #[inline]
    fn option(&mut self, item: PatternId, is_greedy: bool) -> PatternId {
        Lexicon::option(self, item, is_greedy)
    }

    #[inline]
    fn loops(&mut self, item: PatternId, is_greedy: bool) -> [PatternId; 2] {
        Lexicon::loops(self, item, is_greedy)
    }

    fn set_token_rules(
        &mut self,
        modes: Vec<Arc<str>>,
        rules: Vec<TokenRule>,
    ) -> Result<(), Vec<PatternId>> {
        Lexicon::set_token_rules(self, modes, rules)
    }

    fn predicate(&mut self, call: CallId) -> PatternId {
        Lexicon::predicate(self, call)
    }

    fn set_hooks(&mut self, binder: &Binder) {
        self.calls = Some(binder.calls.clone()).filter(|calls| calls.are_needed());
    }

    fn join_lines_in_last_discard(&mut self) {
        Lexicon::join_lines_in_last_discard(self);
    }

    fn shape(&self, pattern: PatternId) -> Option<Shape<'_>> {
        Lexicon::shape(self, pattern)
    }

    fn sought(&self) -> Option<Vec<Sought<'_>>> {
        Lexicon::sought(self)
    }
}
