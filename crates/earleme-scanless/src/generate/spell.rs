//! Turns a list of terminals into a text that the lexer reads back as those terminals.

use earleme_lexer::{
    CharClass,
    grammar::{
        LimitError, SymbolId,
        internal::{GrammarExt, Guard, InnerSymbol, LayoutToken, Shortest, SymbolExt},
    },
    internal::RootPatternId,
    recognizer::internal::RecognizerExt,
};
use fastrand::Rng;

use super::derive::derive;
use crate::{
    Scanless, Scratch,
    chart::{Point, TextReader},
};

/// What one level of indentation is written as.
const INDENT: &str = "    ";

/// How many spellings are tried for one token.
const ATTEMPTS: usize = 24;

/// Lexemes whose shortest match is longer than this are not spelt.
const LONGEST: u64 = 1 << 16;

#[derive(Debug)]
pub(super) struct Speller {
    scanless: Scanless,
    patterns: Shortest,
    /// After a sentence has been spelt, it holds the parse of it.
    pub(super) scratch: Box<Scratch>,
}

impl Speller {
    pub(super) fn new(scanless: &Scanless) -> Speller {
        Speller {
            scanless: scanless.clone(),
            patterns: scanless.compiled.shortest(),
            scratch: Scratch::new(scanless),
        }
    }

    pub(super) fn can_spell(&self, terminal: SymbolId) -> bool {
        self.layout_token(terminal).is_some()
            || self.scanless.compiled.lexemes_of(terminal).iter().any(|&root| self.is_short(root))
    }

    fn layout_token(&self, terminal: SymbolId) -> Option<LayoutToken> {
        self.scanless.grammar().symbols()[terminal.index()].layout_token()
    }

    /// Whether the guards of `token` can hold only after a line break.
    fn needs_line_break(&self, token: InnerSymbol) -> bool {
        let bnf = &self.scanless.grammar().inner().bnf;
        let needs_one = |clause: &Vec<Guard>| clause.contains(&Guard::NextLine);
        bnf.has_conditions()
            && bnf.condition(bnf.setting(token).meets).clauses().iter().all(needs_one)
    }

    pub(super) fn sentence(
        &mut self,
        tokens: &[InnerSymbol],
        rng: &mut Rng,
    ) -> Result<Option<String>, LimitError> {
        let mut text = String::new();
        let mut before_last = None;
        self.scratch.reset();
        let mut depth = 0_usize;
        let mut ends_line = false;
        for &token in tokens {
            let terminal = self.scanless.grammar().inner().bnf.source(token);
            match self.layout_token(terminal) {
                Some(LayoutToken::Newline) => ends_line = true,
                Some(LayoutToken::Indent) => depth += 1,
                Some(LayoutToken::Dedent) => depth = depth.saturating_sub(1),
                None => {
                    let breaks_line =
                        std::mem::take(&mut ends_line) || self.needs_line_break(token);
                    let line_break = breaks_line.then(|| format!("\n{}", INDENT.repeat(depth)));
                    let before = self.scratch.reader(text.as_str().into()).point();
                    if !self.append(&mut text, before_last, line_break.as_deref(), terminal, rng)? {
                        return Ok(None);
                    }
                    before_last = Some(before);
                }
            }
        }
        if ends_line {
            text.push('\n');
        }
        // A token may yet have changed how one further back is read.
        self.scratch.reset();
        let mut reader = self.scratch.reader(text.as_str().into());
        reader.read_on()?;
        Ok(reader.is_finished().then_some(text))
    }

    /// Appends a token of `terminal` to `text`, and says whether that could be done. If `text` has
    /// tokens, `before_last` is the point before the last. A `line_break` is all of the gap, if it is given.
    fn append(
        &mut self,
        text: &mut String,
        before_last: Option<Point>,
        line_break: Option<&str>,
        terminal: SymbolId,
        rng: &mut Rng,
    ) -> Result<bool, LimitError> {
        let last_end = text.len();
        let mut ways = self.scratch.lexer.ways_to(terminal);
        ways.retain(|way| way.iter().all(|&root| self.is_short(root)));
        let mut discards = self.scratch.lexer.plain_discards();
        discards.retain(|&root| self.is_short(root));

        for attempt in 0..ATTEMPTS {
            text.truncate(last_end);
            if let Some(line_break) = line_break {
                text.push_str(line_break);
            } else if let Some(&discard) = rng.choice(&discards)
                && before_last.is_some()
            {
                match attempt % 3 {
                    0 => text.push(' '),
                    1 => {}
                    _ => self.write(discard, text, rng),
                }
            }
            for &root in rng.choice(&ways).into_iter().flatten() {
                self.write(root, text, rng);
            }

            self.scratch.lexer.forget_input();
            let mut reader = self.scratch.reader(text.as_str().into());
            reader.go_back(before_last.unwrap_or_default());
            // What follows must not have made the last token longer.
            if before_last.is_some() && (!read_written(&mut reader)? || reader.offset() != last_end)
            {
                continue;
            }
            if read_written(&mut reader)? && reader.offset() == text.len() {
                let (tokens, _) = reader.chart.token(reader.chart.earleme() - 1);
                if reader.chart.recognizer.sets().terminals(tokens).contains(&terminal) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn is_short(&self, root: RootPatternId) -> bool {
        let pattern = self.scanless.compiled.pattern_of(root);
        self.patterns.length(pattern).is_some_and(|length| length <= LONGEST)
    }

    fn write(&self, root: RootPatternId, text: &mut String, rng: &mut Rng) {
        let compiled = &self.scanless.compiled;
        let mut classes = Vec::new();
        derive(&self.patterns, &[compiled.pattern_of(root)], rng.u64(0..10), rng, &mut classes);
        for class in classes.into_iter().filter_map(|pattern| compiled.class(pattern)) {
            text.extend(character_of(class, rng));
        }
    }
}

/// Reads a token, after any that layout or hooks make of no text.
fn read_written(reader: &mut TextReader<'_, '_>) -> Result<bool, LimitError> {
    while reader.read_token()? {
        let (_, span) = reader.chart.token(reader.chart.earleme() - 1);
        if !span.is_empty() || !reader.source.compiled().has_context() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A character of `class`; one that is easy to read if it has any.
fn character_of(class: &CharClass, rng: &mut Rng) -> Option<char> {
    let likable = ['a'..='z', ' '..='~', '\t'..='\n'];
    // Letters are passed over now and then, so that other characters come too.
    let skipped = usize::from(rng.u8(0..3) == 0);
    for range in likable.into_iter().skip(skipped) {
        let members: Vec<char> = range.filter(|&character| class.contains(character)).collect();
        if !members.is_empty() {
            return rng.choice(members);
        }
    }
    let range = rng.choice(class.ranges())?;
    Some(rng.char(range.clone()))
}
