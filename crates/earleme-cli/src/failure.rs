//! How a run can end other than in success.

use std::io;

use earleme::{Diagnostic, ErrorKind, Limit, Severity};

use crate::console::Console;

// The exit statuses. That of several inputs is the highest of theirs.
pub(crate) const SUCCESS: u8 = 0;
pub(crate) const REJECTED: u8 = 1;
pub(crate) const FAULT: u8 = 2;
pub(crate) const LIMIT: u8 = 3;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The library's error about the file of this name.
    About(String, earleme::Error),
    /// A failure, and advice that only the command can give.
    Advised(Box<Failure>, String),
    /// All has been said, and only this exit status remains.
    Reported(u8),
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
    /// Says what went wrong, and returns the exit status.
    pub(crate) fn report(&self, console: &Console) -> u8 {
        let error = || Diagnostic::new(Severity::Error, self.summary());
        match self {
            Failure::About(path, cause) if let Some(reached) = cause.limit() => {
                let name = reached.limit().map_or("LIMIT", Limit::name);
                let help = format!("`--max {name}=VALUE` raises the limit");
                let mut error = error();
                if console.is_relayed() {
                    error = error.with_note(format!("this was in `{path}`"));
                }
                console.report("", [&error.with_help(help)]);
                LIMIT
            }
            Failure::About(path, cause) => {
                console.report(path, cause.diagnostics());
                if cause.kind() == ErrorKind::Syntax { REJECTED } else { FAULT }
            }
            Failure::Advised(failure, advice) => {
                let status = failure.report(console);
                console.say(format_args!("help: {advice}"));
                status
            }
            Failure::Reported(status) => *status,
            Failure::Fault(_) | Failure::Output(_) => {
                console.report("", [&error()]);
                FAULT
            }
        }
    }

    pub(crate) fn summary(&self) -> String {
        match self {
            Failure::About(_, cause) if let Some(reached) = cause.limit() => format!("{reached:#}"),
            Failure::About(_, cause) => cause.to_string(),
            Failure::Advised(failure, _) => failure.summary(),
            Failure::Reported(status) => format!("exit status {status}"),
            Failure::Fault(message) => message.clone(),
            Failure::Output(cause) => format!("cannot write the output: {cause}"),
        }
    }
}
