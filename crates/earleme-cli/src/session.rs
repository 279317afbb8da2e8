//! A loaded grammar, and the inputs that are read with it.

use std::{io, path::Path};

use earleme::{Coverage, Engine, Grammar, Limit, Limits, Notation, Options, Reader};
use earleme_languages::Dialect;

use crate::{
    arguments::{self, Decoding, GrammarFile},
    console::Console,
    failure::Failure,
    files, xml,
};

#[derive(Debug)]
pub(crate) struct Session<'c> {
    pub(crate) grammar: Grammar,
    pub(crate) grammar_name: String,
    pub(crate) console: &'c Console,
}

#[derive(Debug)]
pub(crate) struct Input {
    pub(crate) name: String,
    content: Content,
    /// The offset of the content, if it is only a part.
    base: usize,
}

#[derive(Debug)]
enum Content {
    Text(String),
    Bytes(Vec<u8>),
}

impl<'c> Session<'c> {
    pub(crate) fn open(
        file: &GrammarFile,
        limits: &Limits,
        order: Option<arguments::Order>,
        console: &'c Console,
    ) -> Result<Session<'c>, Failure> {
        let (name, text) = read_grammar(&file.path, limits)?;
        let extension = file.path.extension().unwrap_or_default().to_ascii_lowercase();
        let notation = match (file.notation, extension.to_str()) {
            (Some(arguments::Notation::Abnf), _) | (None, Some("abnf")) => Notation::Abnf,
            (Some(arguments::Notation::Antlr), _) | (None, Some("g4")) => Notation::Antlr,
            (Some(arguments::Notation::Ixml), _) | (None, Some("ixml")) => Notation::Ixml,
            _ => Notation::Slif,
        };
        let mut options =
            Options::new().with_terminals(&file.terminals).with_limits(limits.clone());
        if let Some(start) = &file.start {
            options = options.with_start(start);
        }
        if let Some(order) = order {
            options = options.with_order(order.into());
        }
        options = options.with_hooks_required(file.require_hooks);
        if !file.no_hooks {
            let dialect =
                file.dialect.iter().try_fold(Dialect::new(), |dialect, word| dialect.with(word));
            let dialect = dialect.map_err(|error| Failure::Fault(error.to_string()))?;
            if notation == Notation::Antlr {
                options =
                    options.with_hook_finder(move |text| earleme_languages::find(text, &dialect));
            }
        }
        let path = file.path.clone();
        let most = most_bytes(limits);
        let options = options.with_loader(move |name| {
            let bytes = files::bytes_of(Some(&path.with_file_name(name)), most)?;
            decode_grammar(bytes).map_err(|fault| io::Error::other(format!("it {fault}")))
        });
        let grammar = match (Grammar::new(&text, notation, &options), file.engine) {
            (Ok(grammar), arguments::Engine::Auto) => grammar,
            (Ok(grammar), arguments::Engine::Chart) => grammar.with_engine(Engine::Chart),
            (Err(error), _) => return Err(Failure::About(name, error)),
        };
        Ok(Session { grammar, grammar_name: name, console })
    }

    /// The same grammar, with its messages going to another console.
    pub(crate) fn with_console<'d>(&self, console: &'d Console) -> Session<'d> {
        Session { grammar: self.grammar.clone(), grammar_name: self.grammar_name.clone(), console }
    }

    pub(crate) fn read(&self, path: Option<&Path>, decoding: &Decoding) -> Result<Input, Failure> {
        let limits = self.grammar.limits();
        let (name, bytes) = files::read(path, limits.get(Limit::InputLength))?;
        limits
            .check(Limit::InputLength, bytes.len())
            .map_err(|error| Failure::About(name.clone(), error.into()))?;
        if decoding.bytes {
            return Ok(Input { name, content: Content::Bytes(bytes), base: 0 });
        }
        match files::decode(bytes, decoding.encoding) {
            Ok(text) if self.grammar.notation() == Notation::Ixml => {
                Ok(Input { name, content: Content::Text(xml::prepared(text)), base: 0 })
            }
            Ok(text) => Ok(Input { name, content: Content::Text(text), base: 0 }),
            Err(fault) => Err(files::undecodable(&name, &fault)),
        }
    }

    pub(crate) fn reader<'i>(&self, input: &'i Input) -> Reader<'_, 'i> {
        let mut reader = match &input.content {
            Content::Text(text) => self.grammar.reader(text),
            Content::Bytes(bytes) => self.grammar.byte_reader(bytes),
        };
        reader.set_limits(self.console.with_progress(self.grammar.limits().clone()));
        reader
    }

    pub(crate) fn failure(&self, error: earleme::Error) -> Failure {
        Failure::About(self.grammar_name.clone(), error)
    }
}

/// A grammar's text is charged at eight bytes a symbol, and UTF-16 takes twice as many.
fn most_bytes(limits: &Limits) -> u64 {
    16 * (limits.get(Limit::GrammarSize) + 1)
}

fn read_grammar(path: &Path, limits: &Limits) -> Result<(String, String), Failure> {
    let (name, bytes) = files::read(Some(path), most_bytes(limits))?;
    limits
        .check(Limit::GrammarSize, bytes.len() / 16)
        .map_err(|error| Failure::About(name.clone(), error.into()))?;
    match decode_grammar(bytes) {
        Ok(text) => Ok((name, text)),
        Err(fault) => Err(Failure::Fault(format!("the grammar `{name}` {fault}"))),
    }
}

fn decode_grammar(bytes: Vec<u8>) -> Result<String, String> {
    let encoding = files::unmarked_utf16(&bytes);
    files::decode(bytes, encoding).map_err(|fault| fault + "; save it as UTF-8")
}

impl Input {
    /// Its part before `offset`.
    pub(crate) fn cut_at(mut self, offset: usize) -> Result<Input, Failure> {
        match &mut self.content {
            Content::Text(text) if text.is_char_boundary(offset) => text.truncate(offset),
            Content::Bytes(bytes) if offset <= bytes.len() => bytes.truncate(offset),
            _ => {
                let message =
                    format!("the offset {offset} is beyond the input, or within a character");
                return Err(Failure::Fault(message));
            }
        }
        Ok(self)
    }

    /// The part of a stream that `node` covers.
    pub(crate) fn of_node(node: earleme::Node<'_, '_>, is_bytes: bool) -> Input {
        let content = if is_bytes {
            Content::Bytes(node.bytes().into())
        } else {
            Content::Text(node.text().into())
        };
        Input { name: String::new(), content, base: node.span().start }
    }

    pub(crate) fn failure(&self, error: earleme::Error) -> Failure {
        match &self.content {
            Content::Text(text) => files::rejected(&self.name, text.as_bytes(), error),
            _ => Failure::About(self.name.clone(), error),
        }
    }

    /// Notes the alternatives that it uses.
    pub(crate) fn add_to(&self, coverage: &Coverage) -> Result<(), Failure> {
        let outcome = match &self.content {
            Content::Text(text) => coverage.add(text),
            Content::Bytes(bytes) => coverage.add_bytes(bytes),
        };
        outcome.map_err(|error| self.failure(error))
    }

    /// `None` if it is taken as bytes.
    pub(crate) fn as_text(&self) -> Option<&str> {
        match &self.content {
            Content::Text(text) => Some(text),
            Content::Bytes(_) => None,
        }
    }

    pub(crate) fn byte_count(&self) -> usize {
        match &self.content {
            Content::Text(text) => text.len(),
            Content::Bytes(bytes) => bytes.len(),
        }
    }

    /// The text of `span`. A byte stands for the code point of its number.
    pub(crate) fn text(&self, span: std::ops::Range<usize>) -> std::borrow::Cow<'_, str> {
        let span = span.start - self.base..span.end - self.base;
        match &self.content {
            Content::Text(text) => text[span].into(),
            Content::Bytes(bytes) => bytes[span].iter().map(|&byte| char::from(byte)).collect(),
        }
    }
}
