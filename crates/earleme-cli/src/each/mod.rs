//! `earleme parse --each`, which prints nodes while the input is still being read.

mod source;

use std::{io::Write, path::Path};

use earleme::{Diagnostic, Error, Severity, SyntaxError, Tree, XmlSerializer};

use self::source::Source;
use crate::{
    arguments::{Decoding, Format},
    failure::{Failure, REJECTED},
    json, outline,
    session::{Input, Session},
    stats::Stats,
    xml,
};

/// What is asked of one run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Each<'a> {
    pub(crate) session: &'a Session<'a>,
    pub(crate) symbol: &'a str,
    pub(crate) format: Format,
    pub(crate) concrete: bool,
    pub(crate) recover: bool,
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
            .map_err(|error| self.session.failure(error))?;
        stream.set_limits(console.with_progress(grammar.limits().clone()));
        if self.format == Format::Stats {
            stream = stream.counting().map_err(|error| self.session.failure(error))?;
        }
        let mut source = Source::open(path, decoding, grammar.notation())?;
        let mut nodes = 0_u64;
        let mut errors = 0;
        let mut goes_on = true;
        while goes_on {
            // Whoever is waiting for the nodes so far gets them before this waits for input.
            out.flush()?;
            // A file is read on for the sake of the exit status, but a pipe may never end.
            if !console.is_output_read() && !source.is_file {
                break;
            }
            goes_on = source.feed(&mut stream, byte_count)?;
            let outcome = loop {
                match stream.next_tree() {
                    Ok(Some(tree)) => self.write(&tree, &source.name, decoding.bytes, out)?,
                    outcome => break outcome.map(drop),
                }
                nodes += 1;
            };
            let repaired = stream.take_errors();
            console.report(&source.name, repaired.iter().map(SyntaxError::diagnostic));
            errors += repaired.len();
            outcome.map_err(|error| self.reject(error, &source, out))?;
        }
        let is_ambiguous = stream.is_ambiguous();
        let first_is_meant = grammar.conventions().order_settles_ambiguity;
        if is_ambiguous && !first_is_meant && self.format == Format::Tree {
            out.flush()?;
            let message = "the input is ambiguous, and these nodes are of its first parse";
            console.report(&source.name, [&Diagnostic::new(Severity::Warning, message)]);
        } else if let Some(counts) = stream.statistics() {
            console.clear_progress();
            Stats { is_ambiguous, errors, counts, streamed: Some(nodes) }.write(out)?;
        }
        if errors == 0 { Ok(()) } else { Err(Failure::Reported(REJECTED)) }
    }

    fn write(
        &self,
        tree: &Tree<'_>,
        name: &str,
        is_bytes: bool,
        out: &mut impl Write,
    ) -> Result<(), Failure> {
        if self.format == Format::Stats {
            return Ok(());
        }
        self.session.console.clear_progress();
        let root = tree.root();
        let input = &Input::of_node(tree.root(), is_bytes);
        match self.format {
            Format::Xml => {
                let document = XmlSerializer::new(&self.session.grammar)
                    .with_concrete(self.concrete)
                    .tree(tree);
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

    fn reject(&self, error: Error, source: &Source, out: &mut impl Write) -> Failure {
        let rejection = error.syntax().filter(|_| source.is_decodable());
        if let Some(error) =
            rejection.filter(|_| matches!(self.format, Format::Json | Format::Stats))
        {
            // The status says that the input was rejected, even if the output cannot be written.
            _ = json::write_rejection(out, error);
        }
        source.failure(error)
    }
}
