//! The `earleme` command: parses a text with any context-free grammar, and looks into grammars.

mod arguments;
mod batch;
mod check;
mod console;
mod each;
mod failure;
mod files;
mod hints;
mod json;
mod offers;
mod outline;
mod output;
mod parse;
mod relay;
mod session;
mod show;
mod stats;
mod unused;
mod wording;
mod xml;

use std::{
    io::{BufWriter, Write},
    process::ExitCode,
};

use clap::{CommandFactory, Parser};
use earleme::Printable;

use crate::{
    arguments::{Arguments, Command},
    console::Console,
    failure::Failure,
    output::Output,
    session::Session,
};

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.color);
    let mut out = BufWriter::with_capacity(1 << 16, Output::new(&console));
    let outcome = run(&arguments, &console, &mut out);
    let flushed = out.flush();
    console.clear_progress();
    match outcome.and(flushed.map_err(Failure::from)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(&console).into(),
    }
}

fn run(arguments: &Arguments, console: &Console, out: &mut impl Write) -> Result<(), Failure> {
    let order = if let Command::Parse(parse) = &arguments.command { parse.order } else { None };
    // The process ends with the session, which is quicker than freeing a large grammar piece by piece.
    let open = |grammar| {
        let session = Session::open(grammar, &arguments.limits(grammar), order, console)?;
        Ok::<_, Failure>(&*Box::leak(Box::new(session)))
    };
    match &arguments.command {
        Command::Parse(parse) => batch::run(open(&parse.grammar)?, parse, out),
        Command::Check(check) => check::run(open(&check.grammar)?, check, out),
        Command::Show(show) => show::run(open(&show.grammar)?, show, out),
        Command::Diagram(grammar) => {
            let session = open(grammar)?;
            // The page may be published, and its author's folders are nobody's business.
            let title = session.grammar_name.rsplit(std::path::is_separator).next();
            let page = session.grammar.railroad_diagrams(title.unwrap_or_default());
            Ok(out.write_all(page.map_err(|error| session.failure(error))?.as_bytes())?)
        }
        Command::Completions { shell, .. } => {
            // The generator panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "earleme", &mut script);
            Ok(out.write_all(&script)?)
        }
        Command::Complete { grammar, input, at: Some(offset), format } => {
            let session = open(grammar)?;
            let input = session.read(input.path.as_deref(), &input.decoding)?;
            offers::print(session, input, *offset, format.is_some(), out)
        }
        Command::Complete { grammar, input, .. } => {
            let session = open(grammar)?;
            let input = session.read(input.path.as_deref(), &input.decoding)?;
            let completions =
                session.reader(&input).complete().map_err(|error| input.failure(error))?;
            let mut names = std::collections::HashSet::new();
            for completion in completions {
                if names.insert(completion.terminal()) {
                    writeln!(out, "{}", Printable::new(completion.terminal()))?;
                }
            }
            Ok(())
        }
        Command::Generate { grammar, count, seed, size } => {
            let session = open(grammar)?;
            let mut sentences = session.grammar.sentences(*seed).with_size(*size);
            for _ in (0..*count).take_while(|_| console.is_output_read()) {
                let none = "found no sentence: the start symbol may derive no text (see `earleme check`), or its lexemes may hide each other or be over 64 KiB long";
                let sentence = sentences.next().ok_or(Failure::Fault(none.into()))?;
                json::write_string(out, &sentence.map_err(|error| session.failure(error))?)?;
                writeln!(out)?;
            }
            Ok(())
        }
    }
}
