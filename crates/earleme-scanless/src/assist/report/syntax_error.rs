//! A syntax error, as data.

use std::{fmt, ops::Range};

use earleme_semantics::grammar::SymbolId;

use crate::text::{Diagnostic, Locator, Position, Printable};

/// The most invented terminals that a message names.
const MOST_INSERTED: usize = 8;

/// The most characters of the input that a message quotes.
pub(in crate::assist) const MOST_QUOTED: usize = 24;

/// The input is not in the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub(super) position: Position,
    pub(super) found: Option<String>,
    pub(super) expected: Vec<String>,
    pub(super) construct: Option<(String, Position)>,
    pub(super) repair: Option<Repair>,
    pub(super) diagnostic: Diagnostic,
    pub(super) involved: Vec<SymbolId>,
}

/// The edit by which recovery got past an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub(crate) skipped: Range<usize>,
    pub(crate) inserted: Vec<String>,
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

    /// The symbols that were being read or were wanted at the error, or were discarded before it.
    #[doc(hidden)]
    pub fn involved(&self) -> &[SymbolId] {
        &self.involved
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

    pub(crate) fn with_repair(mut self, locator: &mut Locator<'_>, repair: Repair) -> SyntaxError {
        let skipped = locator.input.excerpt(repair.skipped(), MOST_QUOTED);
        let inserted = repair
            .inserted
            .iter()
            .take(MOST_INSERTED)
            .fold(String::new(), |all, it| all + " " + it);
        let inserted = inserted + if repair.inserted.len() > MOST_INSERTED { " …" } else { "" };
        let action = match (repair.skipped.is_empty(), repair.inserted.is_empty()) {
            (true, _) => format!("inserting{inserted}"),
            (false, true) => format!("skipping `{skipped}`"),
            (false, false) => format!("replacing `{skipped}` with{inserted}"),
        };
        let help = format!("recovered by {action} at {}", locator.locate(repair.skipped.start));
        self.diagnostic = self.diagnostic.with_help(Printable::new(help));
        let skipped = locator.base() + repair.skipped.start..locator.base() + repair.skipped.end;
        self.repair = Some(Repair { skipped, ..repair });
        self
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for SyntaxError {}
