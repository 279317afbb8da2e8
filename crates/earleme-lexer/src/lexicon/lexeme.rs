//! What a terminal matches, and on what conditions.

use std::sync::Arc;

use earleme_semantics::grammar::SymbolId;

use super::PatternId;

/// Says what text a terminal matches.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub(crate) terminal: SymbolId,
    pub(crate) pattern: PatternId,
    pub(crate) priority: i32,
    latm: bool,
    pub(crate) is_reserved: bool,
    pub(crate) is_fallback: bool,
    pub(crate) keywords: Option<Keywords>,
    pub(crate) not_before: Option<PatternId>,
    pub(crate) pause: Option<(Pause, EventName)>,
}

/// Whether the keywords of a lexeme can be that lexeme too; see [`Lexeme::with_keywords`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keywords {
    /// They never are.
    Reserved,
    /// They are read as both, and the grammar decides.
    Soft,
}

/// On which side of a lexeme the reader stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pause {
    /// When the lexeme has been found and not yet read. Resuming from there reads it.
    Before,
    /// When the lexeme has been read.
    After,
}

/// The name of an event, and whether it is on when reading begins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventName {
    pub(crate) name: Arc<str>,
    pub(crate) is_on: bool,
}

impl EventName {
    /// Several triggers may share a name, and are then switched together.
    pub fn new(name: &str, is_on: bool) -> EventName {
        EventName { name: name.into(), is_on }
    }
}

impl Lexeme {
    /// `terminal` matches `pattern`.
    pub fn new(terminal: SymbolId, pattern: PatternId) -> Lexeme {
        Lexeme {
            terminal,
            pattern,
            priority: 0,
            latm: true,
            is_reserved: false,
            is_fallback: false,
            keywords: None,
            not_before: None,
            pause: None,
        }
    }

    /// Sets the priority, 0 by default. Of the acceptable lexemes that match the same text, only
    /// those of the highest priority are read.
    #[must_use]
    pub fn with_priority(self, priority: i32) -> Lexeme {
        Lexeme { priority, ..self }
    }

    /// Whether the lexeme takes part only where it is acceptable, as it does by default. If not, it
    /// hides shorter matches everywhere, as in a traditional lexer.
    #[must_use]
    pub fn with_latm(self, latm: bool) -> Lexeme {
        Lexeme { latm, ..self }
    }

    /// Whether the text that the lexeme matches is kept from all lexemes that are neither reserved
    /// nor [literals](crate::Lexicon::literal), even where it is not acceptable itself. By default it
    /// is not.
    #[must_use]
    pub fn with_reserved(self, is_reserved: bool) -> Lexeme {
        Lexeme { is_reserved, ..self }
    }

    /// Whether the lexeme is tried only where no other that is wanted matches, and no discard, however
    /// much longer it is. By default it is not.
    #[must_use]
    pub fn with_fallback(self, is_fallback: bool) -> Lexeme {
        Lexeme { is_fallback, ..self }
    }

    /// Makes a keyword of each lexeme whose pattern is a [literal](crate::Lexicon::literal) that
    /// this one matches whole. A keyword does not match where this lexeme would match further.
    #[must_use]
    pub fn with_keywords(self, keywords: Keywords) -> Lexeme {
        Lexeme { keywords: Some(keywords), ..self }
    }

    /// A match that is followed by one of `pattern` does not count. A shorter one still can.
    #[must_use]
    pub fn with_not_before(self, pattern: PatternId) -> Lexeme {
        Lexeme { not_before: Some(pattern), ..self }
    }

    /// Has the reader stop with an event before or after each token of this lexeme.
    #[must_use]
    pub fn with_pause(self, pause: Pause, event: EventName) -> Lexeme {
        Lexeme { pause: Some((pause, event)), ..self }
    }

    /// Whether it is read wherever it matches longest, and keeps no other lexeme from that.
    pub(crate) fn is_plain(&self) -> bool {
        self.priority == 0
            && !self.is_fallback
            && !self.always_takes_part()
            && self.keywords.is_none()
            && self.not_before.is_none()
    }

    /// Whether the lexer looks for it where it is not acceptable.
    pub(crate) fn always_takes_part(&self) -> bool {
        (self.is_reserved || !self.latm) && !self.is_fallback
    }
}
