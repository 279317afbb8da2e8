//! Reports an error in a text, with what the lexer can add to what the parser says.

use earleme_lexer::{
    Diagnostic, Locator,
    grammar::LimitError,
    internal::{LocatorExt, Obstacle, RootPatternId},
    is_invisible,
    recognizer::internal::{Earleme, RecognizerExt},
};

use super::{
    context,
    describe::{Unexpected, end_of_word, unexpected},
    swallowed::{Swallowed, Taker, swallowed},
    syntax_error::{MOST_QUOTED, SyntaxError},
};
use crate::{Scanless, chart::TextReader};

/// How far past the error a lexeme may reach that keeps another from being read.
const OBSTACLE_REACH: usize = 4 << 10;

/// Describes the place at which a reader is stuck, and leaves the reader there.
pub(crate) struct Reporter<'r, 'c, 'i> {
    pub(crate) scanless: &'r Scanless,
    pub(crate) reader: &'r mut TextReader<'c, 'i>,
    /// The cause is looked for no further back than this.
    pub(crate) floor: Earleme,
    /// How many bytes of a lexeme are followed, to see where it breaks off.
    pub(crate) lexeme_reach: usize,
}

/// An expected lexeme or a discard that begins at the error, and the place at which it goes wrong.
struct BrokenLexeme {
    root: RootPatternId,
    end: usize,
}

impl<'r> Reporter<'r, '_, '_> {
    pub(crate) fn report(mut self, locator: &mut Locator<'_>) -> Result<SyntaxError, LimitError> {
        if let Some(error) = context::report(self.scanless, self.reader, locator)? {
            return Ok(error);
        }
        let input = self.reader.input();
        let start = self.reader.offset();
        let token = self.reader.any_token(start, None)?;
        let span = start..if token.is_lexeme { token.end } else { end_of_word(input, start) };
        let found = (!span.is_empty()).then(|| input.excerpt(span.clone(), MOST_QUOTED));
        let stuck = Unexpected { span, found, expected: self.reader.expected() };
        let mut error = unexpected(self.scanless, self.reader.chart, locator, stuck)?;

        let mut diagnostic = error.diagnostic;
        if let Some((character, _)) = input.char_at(start) {
            diagnostic = with_remark_on(diagnostic, character);
        }
        if let Some(note) = context::note_on_guard(self.scanless, self.reader)? {
            diagnostic = diagnostic.with_note(note);
        } else if let Some(note) = self.obstacle()? {
            diagnostic = diagnostic.with_note(note);
        }
        if let Some(name) = self.reader.source.lexer.name_of_mode() {
            diagnostic = diagnostic.with_note(format!("the lexer is in the mode `{name}`"));
        }
        // It says nothing unless it gets beyond any whole token that stands here.
        if let Some(BrokenLexeme { root, end }) = self.broken_lexeme()?
            && end >= token.end + usize::from(token.is_lexeme)
        {
            diagnostic = with_break(diagnostic, locator, self.name_of(root), end);
        }
        if let Some(Swallowed { terminal, by, span }) = swallowed(self.reader, self.floor)? {
            let (taker, label) = match by {
                Taker::Discard(root) => {
                    (format!("the discard `{}`", self.name_of(root)), "this was discarded".into())
                }
                Taker::Lexeme(longer) => {
                    let name = self.scanless.grammar().name(longer);
                    (format!("the longer `{name}`"), format!("this was read as `{name}`"))
                }
            };
            let name = self.scanless.grammar().name(terminal);
            let note = format!("{taker} took the text of `{name}`, which would have fitted");
            diagnostic = diagnostic.with_label(locator, span, label).with_note(note);
            error.involved.push(terminal);
        }
        error.diagnostic = diagnostic;
        Ok(error)
    }

    /// The name of a lexeme or a discard.
    fn name_of(&self, root: RootPatternId) -> &'r str {
        let compiled = &self.scanless.compiled;
        match compiled.terminal_of(root) {
            Some(terminal) => self.scanless.grammar().name(terminal),
            None => compiled.discard_name(root).map_or("a reserved word", |name| name),
        }
    }

    /// Why what matches at the error is not read there.
    fn obstacle(&mut self) -> Result<Option<String>, LimitError> {
        let input = self.reader.input();
        let start = self.reader.offset();
        let expected = self.reader.chart.recognizer.expected_set();
        let cx = &mut self.reader.chart.recognizer.context();
        let Some((root, obstacle)) =
            self.reader.source.obstacle(cx, expected, start + OBSTACLE_REACH)?
        else {
            return Ok(None);
        };
        let name = self.name_of(root);
        let text = |end| input.excerpt(start..end, MOST_QUOTED);
        Ok(Some(match obstacle {
            Obstacle::Reserved { end } => {
                format!("`{}` is a reserved word, so it cannot be read as `{name}`", text(end))
            }
            Obstacle::Longer { by, end } => format!(
                "`{name}` would fit here, but `{}` matches further, as `{}`",
                self.name_of(by),
                text(end),
            ),
            Obstacle::Earlier { by, end } => format!(
                "`{name}` would fit here, but `{}` is read as `{}`, whose rule comes first",
                text(end),
                self.name_of(by),
            ),
            Obstacle::EmptyStack => {
                format!("`{name}` matches here and pops a mode, but none has been pushed")
            }
            Obstacle::NoGap => {
                format!("`{name}` cannot be discarded here, within a rule that has `discard => 0`")
            }
        }))
    }

    /// What gets furthest from the error, such as a string with a bad escape. A lexeme is preferred to
    /// a discard.
    fn broken_lexeme(&mut self) -> Result<Option<BrokenLexeme>, LimitError> {
        let start = self.reader.offset();
        let bound = start.saturating_add(self.lexeme_reach);
        let unfinished = self.reader.unfinished(start, Some(bound))?;
        let end = unfinished.end;
        if end == start || end >= bound {
            return Ok(None);
        }
        let is_lexeme =
            |&&root: &&RootPatternId| self.scanless.compiled.terminal_of(root).is_some();
        let root = unfinished.roots.iter().find(is_lexeme).or(unfinished.roots.first());
        Ok(root.map(|&root| BrokenLexeme { root, end }))
    }
}

/// `diagnostic`, saying that the lexeme called `name` breaks off at `end`.
fn with_break(
    diagnostic: Diagnostic,
    locator: &mut Locator<'_>,
    name: &str,
    end: usize,
) -> Diagnostic {
    let Some((character, length)) = locator.input().char_at(end) else {
        return diagnostic
            .with_note(format!("`{name}` could begin here, but the input ends before it does"));
    };
    let label = format!("`{name}` cannot go on here");
    with_remark_on(diagnostic.with_label(locator, end..end + length, label), character)
}

/// `diagnostic`, naming `character` if that is easily overlooked or mistaken for another.
fn with_remark_on(diagnostic: Diagnostic, character: char) -> Diagnostic {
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
        _ => return diagnostic,
    };
    diagnostic.with_note(format!("U+{:04X} is {what}", character as u32))
}
