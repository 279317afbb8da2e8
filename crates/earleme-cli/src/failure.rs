//! How a run can end other than in success.

use std::{io, process::ExitCode};

use earleme::{Diagnostic, ErrorKind, Limit, Severity};

use crate::console::Console;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The library's error about the file of this name.
    About(String, earleme::Error),
    /// A failure, and advice that only the command can give.
    Advised(Box<Failure>, String),
    /// The input has errors, which have been reported.
    Recovered,
    /// A fault in the arguments or a file.
    Fault(String),
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl Failure {
    pub(crate) fn report(&self, console: &Console) -> ExitCode {
        let fault = |message| {
            console.report("", [&Diagnostic::new(Severity::Error, message)]);
            2
        };
        ExitCode::from(match self {
            Failure::About(_, error) if let Some(reached) = error.limit() => {
                let name = reached.limit().map_or("LIMIT", Limit::name);
                let diagnostic = Diagnostic::new(Severity::Error, format!("{reached:#}"));
                console.report(
                    "",
                    [&diagnostic.with_help(format!("`--max {name}=VALUE` raises the limit"))],
                );
                3
            }
            Failure::About(path, error) => {
                console.report(path, error.diagnostics());
                if error.kind() == ErrorKind::Syntax { 1 } else { 2 }
            }
            Failure::Advised(failure, advice) => {
                let status = failure.report(console);
                console.say(format_args!("help: {advice}"));
                return status;
            }
            Failure::Recovered => 1,
            Failure::Fault(message) => fault(message.clone()),
            // Whoever was reading has seen enough.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Failure::Output(error) => fault(format!("cannot write the output: {error}")),
        })
    }
}
