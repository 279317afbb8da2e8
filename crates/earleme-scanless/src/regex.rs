//! Turns a regular expression into patterns.

use std::ops::Range;

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::{CharClass, Lexicon, PatternId};

/// A regular expression is malformed, or cannot be a lexeme.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct RegexError {
    message: String,
    span: Range<usize>,
    help: Option<&'static str>,
}

impl RegexError {
    /// The part of the expression that is at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What to write instead.
    pub fn help(&self) -> Option<&str> {
        self.help
    }
}

fn parse(regex: &str) -> Result<Hir, RegexError> {
    regex_syntax::parse(regex).map_err(|error| {
        let (message, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            _ => (error.to_string(), None),
        };
        RegexError {
            message,
            span: span.map_or(0..regex.len(), |it| it.start.offset..it.end.offset),
            help: None,
        }
    })
}

fn class_of(class: &Class) -> CharClass {
    match class {
        Class::Unicode(class) => CharClass::from_unicode(class),
        // The parser has refused any class of bytes that goes beyond ASCII.
        Class::Bytes(class) => {
            CharClass::new(class.iter().map(|it| it.start().into()..=it.end().into()))
        }
    }
}

impl CharClass {
    /// The class that `regex` stands for, such as `\p{Greek}` or `[^\w-]`, in the syntax of the
    /// regex crate.
    ///
    /// # Errors
    ///
    /// If the expression is malformed, or is not one class or character.
    pub fn from_regex(regex: &str) -> Result<CharClass, RegexError> {
        let character = |bytes| str::from_utf8(bytes).ok()?.parse().ok();
        match parse(regex)?.kind() {
            HirKind::Class(class) => Ok(class_of(class)),
            HirKind::Literal(literal) if let Some(only) = character(&literal.0) => {
                Ok(CharClass::of(only))
            }
            _ => Err(RegexError {
                message: "this is not a class of characters".into(),
                span: 0..regex.len(),
                help: None,
            }),
        }
    }
}

impl Lexicon {
    /// A pattern that matches `regex`, in the syntax of the regex crate. The lexer takes the longest
    /// match, whatever the order of the alternatives.
    ///
    /// # Errors
    ///
    /// If the expression is malformed, or has a lazy quantifier or an assertion such as `^` or `\b`.
    pub fn regex(&mut self, regex: &str) -> Result<PatternId, RegexError> {
        let refuse = |message: &str, help| {
            Err(RegexError { message: message.into(), span: 0..regex.len(), help: Some(help) })
        };
        let (hir, top) = (parse(regex)?, self.pattern());
        let mut pending = vec![(&hir, top)];
        while let Some((hir, pattern)) = pending.pop() {
            let mut later = |lexicon: &mut Lexicon, part| {
                let pattern = lexicon.pattern();
                pending.push((part, pattern));
                pattern
            };
            let parts = match hir.kind() {
                HirKind::Empty => Vec::new(),
                HirKind::Literal(literal) => {
                    vec![self.literal(&String::from_utf8_lossy(&literal.0), false)]
                }
                HirKind::Class(class) => vec![self.class(class_of(class))],
                HirKind::Capture(group) => vec![later(self, &*group.sub)],
                HirKind::Concat(parts) => parts.iter().map(|part| later(self, part)).collect(),
                HirKind::Alternation(alternatives) => {
                    pending.extend(alternatives.iter().map(|alternative| (alternative, pattern)));
                    continue;
                }
                HirKind::Repetition(it) if it.greedy || it.max == Some(it.min) => {
                    let item = later(self, &*it.sub);
                    vec![self.repetition(item, it.min, it.max)]
                }
                HirKind::Repetition(_) => {
                    return refuse(
                        "a lazy quantifier cannot be used, since a lexeme always takes its longest match",
                        r#"say what the body may not contain: `"[^"]*"` for `".*?"`, or `\/\*([^*]|\*+[^*\/])*\*+\/` for a block comment"#,
                    );
                }
                HirKind::Look(_) => {
                    return refuse(
                        "an assertion such as `^`, `$` or `\\b` cannot be used in a lexeme",
                        "remove it: a lexeme begins where the last one ended, and takes its longest match",
                    );
                }
            };
            self.add_alternative(pattern, parts);
        }
        Ok(top)
    }
}
