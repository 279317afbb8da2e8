//! A syntax error, as data.

use std::{fmt, ops::Range};

use earleme_lexer::{
    Diagnostic, Locator, Position, Printable,
    grammar::SymbolId,
    internal::{DiagnosticExt, LocatorExt},
};

/// The most invented terminals that a message names.
const MOST_INSERTED: usize = 8;

/// The most characters of the input that a message quotes.
pub(crate) const MOST_QUOTED: usize = 24;

/// The input is not in the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub(super) position: Position,
    pub(super) found: Option<String>,
    pub(super) expected: Vec<String>,
    pub(super) construct: Option<(String, Position)>,
    pub(super) repair: Option<Repair>,
    pub(super) diagnostic: Diagnostic,
    pub(crate) involved: Vec<SymbolId>,
}

/// The edit by which recovery got past an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    skipped: Range<usize>,
    inserted: Vec<String>,
}

impl Repair {
    /// The input that was passed over. If it is empty, it still says where the tokens went.
    pub fn skipped(&self) -> Range<usize> {
        self.skipped.clone()
    }

    /// The terminals that were invented in its place.
    pub fn inserted(&self) -> &[String] {
        &self.inserted
    }
}

impl SyntaxError {
    /// About the bytes that one takes, with its excerpts and expected terminals.
    pub(crate) const USUAL_SIZE: usize = 2 << 10;

    /// The start of the first lexeme that cannot be read, after any discarded text, or the end of
    /// the input if it ends too early.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The text of that lexeme, shortened if it is long; `None` at the end of the input.
    pub fn found(&self) -> Option<&str> {
        self.found.as_deref()
    }

    /// The names of exactly those terminals with which some sentence continues there.
    pub fn expected(&self) -> &[String] {
        &self.expected
    }

    /// The innermost symbol that was being read, and where it began.
    pub fn construct(&self) -> Option<(&str, Position)> {
        self.construct.as_ref().map(|(name, position)| (&**name, *position))
    }

    /// What recovery did about the error.
    pub fn repair(&self) -> Option<&Repair> {
        self.repair.as_ref()
    }

    /// The error as a message for people.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The error of a lexer that has run without a parser, so that nothing in particular is expected.
    pub(crate) fn of_lexer_alone(self) -> SyntaxError {
        let message = format!("no token can be read at `{}`", self.found().unwrap_or_default());
        SyntaxError {
            expected: Vec::new(),
            diagnostic: self.diagnostic.with_message(message),
            ..self
        }
    }

    /// Says that it was repaired by putting the terminals called `inserted` in the place of `skipped`.
    pub(crate) fn with_repair<'n>(
        mut self,
        locator: &mut Locator<'_>,
        skipped: Range<usize>,
        inserted: impl Iterator<Item = &'n str>,
    ) -> SyntaxError {
        let inserted: Vec<String> = inserted.map(String::from).collect();
        let text = locator.input().excerpt(skipped.clone(), MOST_QUOTED);
        let mut names = inserted[..inserted.len().min(MOST_INSERTED)].join(" ");
        if inserted.len() > MOST_INSERTED {
            names += " …";
        }
        let action = if skipped.is_empty() && inserted.is_empty() {
            "ignoring the indentation".into()
        } else if skipped.is_empty() {
            format!("inserting {names}")
        } else if inserted.is_empty() {
            format!("skipping `{text}`")
        } else {
            format!("replacing `{text}` with {names}")
        };
        let help = format!("recovered by {action} at {}", locator.locate(skipped.start));
        self.diagnostic = self.diagnostic.with_help(Printable::new(help));
        let skipped = locator.base() + skipped.start..locator.base() + skipped.end;
        self.repair = Some(Repair { skipped, inserted });
        self
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for SyntaxError {}
