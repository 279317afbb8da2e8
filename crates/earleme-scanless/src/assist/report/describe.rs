//! Describes the place at which a reader is stuck.

use std::ops::Range;

use earleme_semantics::{
    grammar::{Grammar, LimitError, SymbolId, Visibility, internal::GrammarExt},
    recognizer::{Activity, internal::RecognizerExt},
};

use super::{
    hidden_lexeme::Swallowed,
    syntax_error::{MOST_QUOTED, SyntaxError},
};
use crate::{
    reading::{Reader, Scratch},
    text::{Diagnostic, Input, Locator, Severity, is_invisible},
};

/// How many origins are looked at for the rules under way.
const ORIGINS: usize = 16;

impl Reader<'_> {
    /// Describes the current position as the place of an error.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn syntax_error(&mut self) -> Result<SyntaxError, LimitError> {
        self.scratch.syntax_error(&mut Locator::new(self.input), 0, usize::MAX)
    }
}

impl Scratch {
    /// The cause is looked for back to the earleme `floor`, and up to `reach` bytes ahead.
    pub(in crate::assist) fn syntax_error(
        &mut self,
        locator: &mut Locator<'_>,
        floor: u32,
        reach: usize,
    ) -> Result<SyntaxError, LimitError> {
        let input = locator.input;
        let span = match self.unexpected_token(input, self.position, None)? {
            (end, true) => self.position..end,
            (end, false) => self.position..end.max(end_of_word(input, self.position)),
        };
        let found = (!span.is_empty()).then(|| input.excerpt(span.clone(), MOST_QUOTED));
        let mut error = self.unexpected(locator, span, found)?;

        let remark = input.char_at(self.position).and_then(|(character, _)| remark_on(character));
        let mode = self
            .scanless
            .compiled
            .modal()
            .and_then(|(_, rules)| rules.name_of_mode(self.modes.current()));
        let mode = mode.map(|name| format!("the lexer is in the mode `{name}`"));
        let notes = remark.into_iter().chain(self.obstacle(input)?).chain(mode);
        error.diagnostic = notes.fold(error.diagnostic, Diagnostic::with_note);
        if let Some((name, end)) = self.broken_lexeme(input, reach)? {
            error.diagnostic = with_break(error.diagnostic, locator, &name, end);
        }
        if let Some(Swallowed { terminal, discard, span }) = self.swallowed(input, floor)? {
            let name = self.scanless.grammar().name(terminal);
            let note = format!(
                "the discard `{discard}` took the text of `{name}`, which would have fitted"
            );
            error.diagnostic =
                error.diagnostic.with_label(locator, span, "this was discarded").with_note(note);
            error.involved.push(terminal);
        }
        Ok(error)
    }

    /// What the parser has to say about `found`, which is `None` at the end of the input.
    pub(in crate::assist) fn unexpected(
        &mut self,
        locator: &mut Locator<'_>,
        span: Range<usize>,
        found: Option<String>,
    ) -> Result<SyntaxError, LimitError> {
        let (grammar, expected) = (self.recognizer.grammar().clone(), self.expected());
        let found_words =
            found.as_ref().map_or("the end of the input".into(), |text| format!("`{text}`"));
        let message = format!("expected {}, found {found_words}", self.in_words(&expected)?);
        let mut diagnostic =
            Diagnostic::new(Severity::Error, message).with_label(locator, span.clone(), "");
        // A stream has forgotten where that began, if it is at the start of what is left.
        let construct =
            self.construct(&grammar).filter(|(_, span)| span.start > 0 || locator.base() == 0);
        if let Some((symbol, span)) = &construct {
            let label = format!("`{}` began here", grammar.name(*symbol));
            diagnostic = diagnostic.with_label(locator, span.clone(), label);
        }
        let mut involved = self.symbols_under_way(&grammar);
        involved.extend(&expected);
        Ok(SyntaxError {
            position: locator.locate(span.start),
            found,
            expected: grammar.distinct_names(expected).into_iter().map(String::from).collect(),
            construct: construct
                .map(|(symbol, span)| (grammar.name(symbol).into(), locator.locate(span.start))),
            repair: None,
            diagnostic,
            involved,
        })
    }

    /// The left sides of the innermost rules under way, and the symbols that may begin here.
    fn symbols_under_way(&mut self, grammar: &Grammar) -> Vec<SymbolId> {
        let progress = self.recognizer.innermost_progress(ORIGINS);
        let mut symbols = self.recognizer.active_symbols(Activity::Predicted);
        symbols.extend(progress.iter().map(|it| grammar.rules()[it.rule().index()].lhs()));
        symbols.extend((self.earleme() == 0).then_some(grammar.start()));
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// The innermost named symbol that cannot end here, and the span of its first token.
    fn construct(&mut self, grammar: &Grammar) -> Option<(SymbolId, Range<usize>)> {
        let progress = self.recognizer.innermost_progress(ORIGINS);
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
        Some((symbol, self.spans.of_token(origin)))
    }
}

/// The end of the letters and digits at `start`, which a person takes for one thing.
fn end_of_word(input: Input<'_>, start: usize) -> usize {
    let next = |&at: &usize| {
        input.char_at(at).filter(|it| it.0.is_alphanumeric()).map(|(_, length)| at + length)
    };
    std::iter::successors(Some(start), next).take(MOST_QUOTED).last().unwrap_or(start)
}

/// `diagnostic`, saying that the lexeme called `name` breaks off at `end`.
fn with_break(
    diagnostic: Diagnostic,
    locator: &mut Locator<'_>,
    name: &str,
    end: usize,
) -> Diagnostic {
    let Some((character, length)) = locator.input.char_at(end) else {
        return diagnostic
            .with_note(format!("`{name}` could begin here, but the input ends before it does"));
    };
    let labelled =
        diagnostic.with_label(locator, end..end + length, format!("`{name}` cannot go on here"));
    remark_on(character).into_iter().fold(labelled, Diagnostic::with_note)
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
