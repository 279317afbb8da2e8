//! The `earleme` command: parses a text with any context-free grammar, and looks into grammars.

mod arguments;
mod check;
mod console;
mod each;
mod failure;
mod files;
mod json;
mod outline;
mod parse;
mod session;
mod show;
mod xml;

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
};

use clap::Parser;
use earleme::Printable;

use crate::{
    arguments::{Arguments, Command},
    console::Console,
    failure::Failure,
    session::Session,
};

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.color);
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = run(&arguments, &console, &mut out);
    let flushed = out.flush();
    console.clear_progress();
    outcome
        .and(flushed.map_err(Failure::from))
        .map_or_else(|failure| failure.report(&console), |()| ExitCode::SUCCESS)
}

fn run(arguments: &Arguments, console: &Console, out: &mut impl Write) -> Result<(), Failure> {
    let order = if let Command::Parse(parse) = &arguments.command { parse.order } else { None };
    let open = |grammar| Session::open(grammar, (&arguments.limits, order), console);
    match &arguments.command {
        Command::Parse(parse) => parse::run(&open(&parse.grammar)?, parse, out),
        Command::Check(check) => check::run(&open(&check.grammar)?, check, out),
        Command::Show(show) => show::run(&open(&show.grammar)?, show, out),
        Command::Complete { grammar, input } => {
            let session = open(grammar)?;
            let input = session.read(input)?;
            let completions =
                session.reader(&input).complete().map_err(|error| input.failure(error))?;
            let mut names: Vec<&str> = Vec::new();
            for completion in completions {
                if !names.contains(&completion.terminal()) {
                    names.push(completion.terminal());
                    writeln!(out, "{}", Printable::new(completion.terminal()))?;
                }
            }
            Ok(())
        }
        Command::Generate { grammar, count, seed, size } => {
            let session = open(grammar)?;
            let mut sentences = session.grammar.sentences(*seed).with_size(*size);
            for _ in 0..*count {
                let none = "found no sentence: the start symbol may derive no text (see `earleme check`), or its lexemes may hide each other or be over 64 KiB long";
                let sentence = sentences.next().ok_or(Failure::Fault(none.into()))?;
                json::write_string(out, &sentence.map_err(|error| session.failure(error))?)?;
                writeln!(out)?;
            }
            Ok(())
        }
    }
}
