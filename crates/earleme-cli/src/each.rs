//! `earleme parse --each`, which prints nodes while the input is still being read.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::Path,
};

use earleme::{Diagnostic, Error, Notation, Severity, Stream, SyntaxError, Tree, XmlSerializer};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use crate::{
    arguments::{Decoding, Format},
    failure::{Failure, REJECTED},
    files, json, outline,
    session::{Input, Session},
    stats::Stats,
    xml,
};

/// The most bytes that one read asks for.
const CHUNK: usize = 64 << 10;

/// The length of the longest byte-order mark.
const LONGEST_MARK: u64 = 3;

/// What is asked of one run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Each<'a> {
    pub(crate) session: &'a Session<'a>,
    pub(crate) symbol: &'a str,
    pub(crate) format: Format,
    pub(crate) concrete: bool,
    pub(crate) recover: bool,
}

/// A file, as chunks of UTF-8 or of plain bytes.
struct Source {
    name: String,
    file: Box<dyn Read>,
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
    text: String,
}

impl Each<'_> {
    /// Adds to `byte_count` as it reads.
    pub(crate) fn run(
        &self,
        path: Option<&Path>,
        decoding: &Decoding,
        byte_count: &mut usize,
        out: &mut impl Write,
    ) -> Result<(), Failure> {
        let Session { grammar, console, .. } = self.session;
        let grammar = if self.concrete { grammar.keeping_discarded() } else { grammar.clone() };
        let stream = if decoding.bytes { grammar.byte_stream() } else { grammar.stream() };
        let mut stream = if self.recover { stream.recovering() } else { stream }
            .each(self.symbol)
            .map_err(|it| self.session.failure(it))?;
        stream.set_limits(console.with_progress(grammar.limits().clone()));
        if self.format == Format::Stats {
            stream.tally();
        }
        let (mut source, mut nodes, mut errors, mut goes_on) =
            (Source::open(path, decoding)?, 0_u64, 0, true);
        while goes_on {
            // Whoever is waiting for the nodes so far gets them before this waits for input.
            out.flush()?;
            goes_on = source.feed(&mut stream, byte_count)?;
            let outcome = loop {
                match stream.next_tree() {
                    Ok(Some(tree)) => self.write(&tree, (&source.name, decoding.bytes), out)?,
                    outcome => break outcome.map(drop),
                }
                nodes += 1;
            };
            let repaired = stream.take_errors();
            console.report(&source.name, repaired.iter().map(SyntaxError::diagnostic));
            errors += repaired.len();
            outcome.map_err(|error| self.reject(error, &source.name, out))?;
        }
        let (tally, ambiguous) = stream.tally();
        if ambiguous && self.format == Format::Tree && grammar.notation() != Notation::Antlr {
            out.flush()?;
            let message = "the input is ambiguous, and these nodes are of its first parse";
            console.report(&source.name, [&Diagnostic::new(Severity::Warning, message)]);
        } else if self.format == Format::Stats {
            console.clear_progress();
            let (tokens, rule_nodes, null_nodes, depth) =
                (tally.tokens, tally.rule_nodes, tally.null_nodes, tally.depth);
            Stats {
                is_ambiguous: ambiguous,
                errors,
                tokens,
                rule_nodes,
                null_nodes,
                depth,
                streamed: Some(nodes),
            }
            .write(out)?;
        }
        if errors == 0 { Ok(()) } else { Err(Failure::Reported(REJECTED)) }
    }

    fn write(
        &self,
        tree: &Tree<'_>,
        (name, is_bytes): (&str, bool),
        out: &mut impl Write,
    ) -> Result<(), Failure> {
        if self.format == Format::Stats {
            return Ok(());
        }
        self.session.console.clear_progress();
        let (root, input) = (tree.root(), &Input::of_node(tree.root(), is_bytes));
        match self.format {
            Format::Xml => {
                let document = XmlSerializer::new(&self.session.grammar)
                    .with_concrete(self.concrete)
                    .node(root);
                xml::write(out, &document.map_err(|error| Failure::About(name.into(), error))?)?;
            }
            Format::Json if self.concrete => {
                json::write_tree(out, input, root.walk_concrete()).and_then(|()| writeln!(out))?
            }
            Format::Json => {
                json::write_tree(out, input, root.walk()).and_then(|()| writeln!(out))?
            }
            _ => outline::write(out, input, tree, self.concrete)?,
        }
        Ok(())
    }

    fn reject(&self, error: Error, name: &str, out: &mut impl Write) -> Failure {
        if let Some(error) = error.syntax().filter(|_| self.format == Format::Stats) {
            // The status says that the input was rejected, even if nobody reads the output.
            _ = json::write_rejection(out, error);
        }
        Failure::About(name.into(), error)
    }
}

impl Source {
    fn open(path: Option<&Path>, decoding: &Decoding) -> Result<Source, Failure> {
        let (name, path) = (files::name_of(path), path.filter(|&path| path != "-"));
        let fault = |error| Failure::Fault(format!("cannot read `{name}`: {error}"));
        let mut file: Box<dyn Read> = match path {
            Some(path) => Box::new(File::open(path).map_err(fault)?),
            None => Box::new(io::stdin()),
        };
        // A first record may be shorter than a mark, so only what could be one is waited for.
        let mut head = Vec::new();
        file.by_ref().take(u64::from(!decoding.bytes)).read_to_end(&mut head).map_err(fault)?;
        let more = if head.first().is_some_and(|&it| it >= 0xef) { LONGEST_MARK - 1 } else { 0 };
        file.by_ref().take(more).read_to_end(&mut head).map_err(fault)?;
        let (encoding, mark) =
            Encoding::for_bom(&head).unwrap_or((decoding.encoding.unwrap_or(UTF_8), 0));
        let decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        let file = Box::new(io::Cursor::new(head.split_off(mark)).chain(file));
        Ok(Source { name, file, decoder, bytes: vec![0; CHUNK], text: String::new() })
    }

    /// Gives `stream` one chunk, and says whether more may come.
    fn feed(&mut self, stream: &mut Stream<'_>, byte_count: &mut usize) -> Result<bool, Failure> {
        let Source { name, file, decoder, bytes, text } = self;
        let mut chunk = match file.read(bytes) {
            Ok(length) => &bytes[..length],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(true),
            Err(error) => return Err(Failure::Fault(format!("cannot read `{name}`: {error}"))),
        };
        let is_last = chunk.is_empty();
        if let Some(decoder) = decoder {
            text.clear();
            text.reserve(
                decoder.max_utf8_buffer_length_without_replacement(chunk.len()).unwrap_or(0),
            );
            if decoder.decode_to_string_without_replacement(chunk, text, is_last).0
                != DecoderResult::InputEmpty
            {
                return Err(Failure::Fault(format!(
                    "`{name}` is not {}",
                    decoder.encoding().name()
                )));
            }
            chunk = text.as_bytes();
        }
        *byte_count += chunk.len();
        stream.push(chunk).map_err(|error| Failure::About(name.clone(), error))?;
        if is_last {
            stream.close();
        }
        Ok(!is_last)
    }
}
