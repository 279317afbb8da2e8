//! Chores of the project, run as `cargo xtask CHORE`. Each has a module.

mod bench;
mod package;
mod scale;
#[cfg(test)]
mod tidy;
mod typed;

use std::{
    env,
    error::Error,
    path::{Path, PathBuf},
    process::{Command, ExitCode, Stdio},
};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "\
usage: cargo xtask CHORE [ARGUMENTS]

  bench     Measure Earleme beside its peers; `bench --help` lists the options
  growth    Search the suites of ANTLR grammars given for work that grows faster than the input
  recovery  Measure how often one fault is reported as one error, for the grammars given or our own
  scale     Measure the command's time and memory at one and ten times a usual size
  typed     Compile the typed trees of the grammar files given, and measure how long that takes
  package   Package the crates, and use them from outside as a new user would";

/// The published crates but for the macros, from the bottom up.
const TOWER: [&str; 11] = [
    "earleme-grammar",
    "earleme-ahfa",
    "earleme-recognizer",
    "earleme-bocage",
    "earleme-semantics",
    "earleme-lexer",
    "earleme-scanless",
    "earleme-notation",
    "earleme",
    "earleme-languages",
    "earleme-cli",
];

/// Beside the tower: it stands on the notation, and the facade may use it.
const MACROS: &str = "earleme-macros";

fn main() -> ExitCode {
    let mut arguments = env::args().skip(1);
    let outcome = match arguments.next().as_deref() {
        Some("bench") => bench::run("compare", arguments),
        Some("growth") => bench::run("growth", arguments),
        Some("recovery") => bench::run("recovery", arguments),
        Some("scale") => scale::run(),
        Some("typed") => typed::run(arguments),
        Some("package") => package::run(),
        _ => Err(USAGE.into()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn published() -> impl Iterator<Item = &'static str> {
    TOWER.into_iter().chain([MACROS])
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(1).unwrap_or(Path::new(".")).into()
}

/// The Cargo that is running us, with some words as its first arguments.
fn cargo(words: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(words.split(' '));
    command
}

/// Runs `command`, which must succeed, and returns what it printed unless that went elsewhere.
fn run(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run {command:?}: {error}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8(output.stdout)?),
        false => Err(format!("{command:?} ended with {}", output.status).into()),
    }
}
