//! `earleme parse`, for one input.

use std::io::Write;

use earleme::{
    Ambiguity, Diagnostic, Error, Forest, Order, Reader, Recovery, Severity, SyntaxError, Tree,
    XmlSerializer,
};

use crate::{
    arguments::{Format, Parse},
    failure::{Failure, REJECTED},
    hints, json, outline,
    session::{Input, Session},
    stats::Stats,
    xml,
};

/// The most warnings about the grammar that are shown with an error.
const MOST_WARNINGS: usize = 5;

struct Run<'a, W> {
    session: &'a Session<'a>,
    arguments: &'a Parse,
    format: Format,
    input: &'a Input,
    out: &'a mut W,
}

pub(crate) fn run(
    session: &Session<'_>,
    arguments: &Parse,
    input: &Input,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let format = arguments.format_for(session.grammar.notation());
    let mut reader = session.reader(input);
    if arguments.concrete {
        reader.keep_discarded();
    }
    let mut run = Run { session, arguments, format, input, out };
    if arguments.recover {
        return run.recover(reader);
    }
    let is_listing = arguments.all || arguments.limit.is_some();
    if !(is_listing
        || arguments.count
        || arguments.top_rank
        || matches!(format, Format::Dot | Format::Html))
    {
        return run.first_tree(reader);
    }
    match reader.finish() {
        Ok(forest) => run.accept(if arguments.top_rank { forest.top_rank_only() } else { forest }),
        Err(error) => run.reject(error),
    }
}

impl<W: Write> Run<'_, W> {
    fn first_tree(&mut self, reader: Reader<'_, '_>) -> Result<(), Failure> {
        let tree = match reader.parse_first() {
            Ok(tree) => tree,
            Err(error) => return self.reject(error),
        };
        self.write(&tree, None)?;
        hints::warn_of_lone_returns(self.session, self.input, &tree);
        if self.warns_about(&tree) {
            self.out.flush()?;
            drop(tree);
            self.warn_of_ambiguity(self.session.reader(self.input).parse());
        }
        Ok(())
    }

    fn accept(&mut self, mut forest: Forest<'_, '_>) -> Result<(), Failure> {
        let arguments = self.arguments;
        let input = self.input;
        let failure = |error| input.failure(error);
        let is_listing = arguments.all || arguments.limit.is_some();
        match self.format {
            _ if arguments.count => {
                let count = forest.count().map_err(failure)?;
                writeln!(self.out(), "{count}")?;
            }
            Format::Dot => {
                let shared = forest.shared().map_err(failure)?;
                write!(self.out(), "{}", shared.show_dot())?;
            }
            Format::Html => {
                let page = forest.show_html().map_err(failure)?;
                self.out().write_all(page.as_bytes())?;
            }
            _ if !is_listing => {
                let tree = forest.first_tree().map_err(failure)?;
                self.write(&tree, None)?;
                hints::warn_of_lone_returns(self.session, input, &tree);
                if self.warns_about(&tree) {
                    self.out.flush()?;
                    self.warn_of_ambiguity(forest.only_tree());
                }
            }
            format => {
                for (number, tree) in
                    (1..=arguments.limit.unwrap_or(usize::MAX)).zip(forest.trees())
                {
                    let tree = tree.map_err(failure)?;
                    if format == Format::Tree {
                        writeln!(
                            self.out(),
                            "{}# parse {number}",
                            if number == 1 { "" } else { "\n" }
                        )?;
                    }
                    self.write(&tree, None)?;
                    if number == 1 {
                        hints::warn_of_lone_returns(self.session, input, &tree);
                    }
                    if !self.session.console.is_output_read() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn reject(&mut self, error: Error) -> Result<(), Failure> {
        // The status says that the input was rejected, even if the output cannot be written.
        _ = match error.syntax() {
            Some(_) if self.arguments.count => writeln!(self.out(), "0"),
            Some(error) if matches!(self.format, Format::Json | Format::Stats) => {
                json::write_rejection(self.out(), error)
            }
            Some(error) if self.format == Format::Xml => {
                let document = XmlSerializer::new(&self.session.grammar).failure(error);
                xml::write(self.out(), &document)
            }
            _ => Ok(()),
        };
        if let Some(error) = error.syntax() {
            self.show_warnings_about(error);
        }
        let advice = hints::on_octets(self.session, self.input, &error);
        let failure = self.input.failure(error);
        Err(match advice {
            Some(advice) => Failure::Advised(Box::new(failure), advice.into()),
            None => failure,
        })
    }

    fn show_warnings_about(&self, error: &SyntaxError) {
        let Session { grammar, grammar_name, console } = self.session;
        for warning in grammar.warnings_about(error).iter().take(MOST_WARNINGS) {
            console.report_once(grammar_name, warning);
        }
    }

    fn recover(&mut self, reader: Reader<'_, '_>) -> Result<(), Failure> {
        let recovery = match reader.recover() {
            Ok(recovery) => recovery,
            Err(error) => return self.reject(error),
        };
        if self.format == Format::Html && recovery.errors().is_empty() {
            // With nothing to repair, the page can have every parse.
            let forest = self.session.reader(self.input).finish();
            return self.accept(forest.map_err(|error| self.input.failure(error))?);
        }
        if let Some(first) = recovery.errors().first() {
            self.show_warnings_about(first);
        }
        self.session
            .console
            .report(&self.input.name, recovery.errors().iter().map(SyntaxError::diagnostic));
        self.write(recovery.tree(), Some(&recovery))?;
        if recovery.errors().is_empty() {
            hints::warn_of_lone_returns(self.session, self.input, recovery.tree());
        }
        if self.warns_about(recovery.tree()) {
            let warning = Diagnostic::new(
                Severity::Warning,
                "the input is ambiguous, and this is its first parse",
            );
            self.session.console.report(&self.input.name, [&warning]);
        }
        if recovery.errors().is_empty() { Ok(()) } else { Err(Failure::Reported(REJECTED)) }
    }

    fn warns_about(&self, tree: &Tree<'_>) -> bool {
        tree.is_ambiguous()
            && self.format == Format::Tree
            && !self.session.grammar.conventions().order_settles_ambiguity
    }

    /// `refusal` is what comes of asking for the only tree.
    fn warn_of_ambiguity(&self, refusal: Result<Tree<'_>, earleme::Error>) {
        let Err(error) = refusal else { return };
        // The tree has been written, so a limit that keeps the place from being found is no failure.
        let place = error.ambiguities().first().map(Ambiguity::diagnostic);
        let mut summary = Diagnostic::new(
            Severity::Warning,
            "the input is ambiguous, perhaps in other places too, and only its first parse is shown",
        );
        if self.session.grammar.order() == Order::Local {
            summary = summary.with_help("--order ordered-choice takes the first alternative that fits, and repeats greedily");
        }
        let summary = summary.with_help(
            "--count counts the parses, --all prints them, and --format html lets you browse them",
        );
        self.session.console.report(&self.input.name, place.into_iter().chain([&summary]));
    }

    fn write(&mut self, tree: &Tree<'_>, recovery: Option<&Recovery<'_>>) -> Result<(), Failure> {
        let input = self.input;
        let concrete = self.arguments.concrete;
        let grammar = &self.session.grammar;
        let errors = recovery.map_or(&[][..], Recovery::errors);
        Ok(match self.format {
            Format::Json => json::write_parse(self.out(), input, tree, errors, concrete),
            Format::Html if let Some(recovery) = recovery => {
                write!(self.out(), "{}", recovery.show_html())
            }
            Format::Stats => write_stats(self.out(), tree, errors),
            Format::Xml => {
                let serializer = XmlSerializer::new(grammar).with_concrete(concrete);
                let document = match recovery {
                    Some(recovery) => serializer.recovery(recovery),
                    None => serializer.tree(tree),
                };
                xml::write(self.out(), &document.map_err(|error| input.failure(error))?)
            }
            _ => outline::write(self.out(), input, tree, concrete),
        }?)
    }

    /// Standard output, once the progress line is out of its way.
    fn out(&mut self) -> &mut W {
        self.session.console.clear_progress();
        self.out
    }
}

fn write_stats(
    out: &mut impl Write,
    tree: &Tree<'_>,
    errors: &[SyntaxError],
) -> std::io::Result<()> {
    let is_ambiguous = tree.is_ambiguous();
    let errors = errors.len();
    Stats { is_ambiguous, errors, counts: tree.statistics(), streamed: None }.write(out)
}
