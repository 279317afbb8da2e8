//! Says why an input was rejected.

use std::{fmt, ops::Range};

use earleme_semantics::{
    Offsets,
    grammar::{Grammar, LimitError, SymbolId, Visibility},
};

use super::{Diagnostic, Locator, Position, Severity, printable::is_invisible};
use crate::{Input, Reader, Scratch};

/// The most expected terminals that a message names.
const MOST_EXPECTED: usize = 8;

/// The most characters of the input that a message quotes.
const MOST_QUOTED: usize = 24;

/// The input is not in the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    position: Position,
    found: Option<String>,
    expected: Vec<String>,
    construct: Option<(String, Position)>,
    repair: Option<Repair>,
    diagnostic: Diagnostic,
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

    pub(crate) fn with_repair(mut self, locator: &mut Locator<'_>, repair: Repair) -> SyntaxError {
        let skipped = locator.input.excerpt(repair.skipped(), MOST_QUOTED);
        let inserted = repair
            .inserted
            .iter()
            .take(MOST_EXPECTED)
            .fold(String::new(), |all, it| all + " " + it);
        let inserted = inserted + if repair.inserted.len() > MOST_EXPECTED { " …" } else { "" };
        let action = match (repair.skipped.is_empty(), repair.inserted.is_empty()) {
            (true, _) => format!("inserting{inserted}"),
            (false, true) => format!("skipping `{skipped}`"),
            (false, false) => format!("replacing `{skipped}` with{inserted}"),
        };
        let help = format!("recovered by {action} at {}", locator.locate(repair.skipped.start));
        self.diagnostic = self.diagnostic.with_help(super::Printable::new(help));
        self.repair = Some(repair);
        self
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for SyntaxError {}

impl Reader<'_> {
    /// Describes the current position as the place of an error.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn syntax_error(&mut self) -> Result<SyntaxError, LimitError> {
        let mut locator = Locator::new(self.input);
        let mut error = self.scratch.syntax_error(&mut locator)?;
        if let Some((name, end)) = self.scratch.broken_lexeme(self.input)? {
            error.diagnostic = match self.input.char_at(end) {
                Some((character, length)) => {
                    let label = format!("`{name}` cannot go on here");
                    let labelled =
                        error.diagnostic.with_label(&mut locator, end..end + length, label);
                    remark_on(character).into_iter().fold(labelled, Diagnostic::with_note)
                }
                None => error.diagnostic.with_note(format!(
                    "`{name}` could begin here, but the input ends before it does"
                )),
            };
        }
        Ok(error)
    }
}

impl Scratch {
    pub(crate) fn syntax_error(
        &mut self,
        locator: &mut Locator<'_>,
    ) -> Result<SyntaxError, LimitError> {
        let (input, grammar) = (locator.input, self.recognizer.grammar().clone());
        let span = match self.stray_token(input)? {
            (end, true) => self.position..end,
            (end, false) => self.position..end.max(end_of_word(input, self.position)),
        };
        let found = (!span.is_empty()).then(|| input.excerpt(span.clone(), MOST_QUOTED));
        let expected = grammar.distinct_names(self.recognizer.expected());
        let expected: Vec<String> = expected.into_iter().map(String::from).collect();
        let may_end = self.recognizer.is_accepted();

        let found_words =
            found.as_ref().map_or("the end of the input".into(), |text| format!("`{text}`"));
        let message = format!("expected {}, found {found_words}", in_words(&expected, may_end));
        let mut diagnostic =
            Diagnostic::new(Severity::Error, message).with_label(locator, span.clone(), "");
        let construct = self.construct(&grammar).map(|(symbol, span)| {
            diagnostic = diagnostic.clone().with_label(
                locator,
                span.clone(),
                format!("`{}` began here", grammar.name(symbol)),
            );
            (grammar.name(symbol).to_owned(), locator.locate(span.start))
        });
        if let Some(note) =
            input.char_at(span.start).and_then(|(character, _)| remark_on(character))
        {
            diagnostic = diagnostic.with_note(note);
        }
        Ok(SyntaxError {
            position: locator.locate(span.start),
            found,
            expected,
            construct,
            repair: None,
            diagnostic,
        })
    }

    /// The innermost named symbol that cannot end here, and the span of its first token.
    fn construct(&mut self, grammar: &Grammar) -> Option<(SymbolId, Range<usize>)> {
        let progress = self.recognizer.innermost_progress(16);
        // Where something is complete, the rules that merely could extend it are not being read.
        let has_complete =
            |origin| progress.iter().any(|it| it.is_complete() && it.origin() == origin);
        let (symbol, origin) = progress.iter().rev().find_map(|open| {
            // A sequence says less than what it stands in, such as a pair of brackets.
            let rule = grammar.rule(open.rule()).filter(|rule| rule.minimum().is_none())?;
            let symbol = grammar.symbol(rule.lhs())?;
            let is_named = symbol.visibility() == Visibility::Named;
            (is_named && !has_complete(open.origin()))
                .then_some((symbol.id(), open.origin() as u32))
        })?;
        Some((symbol, self.spans.start(origin) as usize..self.spans.end(origin + 1) as usize))
    }
}

/// The end of the letters and digits at `start`, which a person takes for one thing.
fn end_of_word(input: Input<'_>, start: usize) -> usize {
    let next = |&at: &usize| {
        input.char_at(at).filter(|it| it.0.is_alphanumeric()).map(|(_, length)| at + length)
    };
    std::iter::successors(Some(start), next).take(MOST_QUOTED).last().unwrap_or(start)
}

fn in_words(expected: &[String], may_end: bool) -> String {
    let shown = if expected.len() > MOST_EXPECTED { MOST_EXPECTED - 1 } else { expected.len() };
    let mut words = expected[..shown].to_vec();
    words.extend(may_end.then(|| "the end of the input".into()));
    words.extend(
        (shown < expected.len()).then(|| format!("one of {} others", expected.len() - shown)),
    );
    match words.split_last() {
        None => "nothing, since the grammar has no sentences".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// Names a character that is easily overlooked or mistaken for another.
fn remark_on(character: char) -> Option<String> {
    let what = match character {
        '\r' => {
            "a carriage return; the input may have CRLF line ends that the grammar does not allow for"
        }
        '\n' => "a line feed",
        '\t' => "a tab",
        '\u{a0}' => "a no-break space, which looks like a plain one",
        '\u{feff}' => "a byte-order mark, which is invisible",
        '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}' => {
            "a curly quote, where a straight one may be meant"
        }
        _ if is_invisible(character) => "an invisible character",
        _ => return None,
    };
    Some(format!("U+{:04X} is {what}", character as u32))
}
