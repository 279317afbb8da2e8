//! Tests of the `earleme` command, run as a user runs it.

mod batch;
mod contract;
mod diagram;
mod each;
mod files;
mod hooks;
#[cfg(unix)]
mod manual;
mod page;
mod unused;
mod xml;

use std::{
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

#[derive(Debug)]
struct Outcome {
    status: i32,
    out: String,
    messages: String,
}

impl Outcome {
    #[track_caller]
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The command, in the root of the repository, with words as its arguments.
fn command(words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_earleme"));
    command.args(words.split(' ')).current_dir(root());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(mut command: Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command.spawn().unwrap();
    // It may end without reading.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [out, messages] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), out, messages }
}

fn run(words: &str, input: impl AsRef<[u8]>) -> Outcome {
    finish(command(words), input)
}

/// Runs with a grammar file of this name and content as the last argument.
fn run_with(
    words: &str,
    (name, grammar): (&str, impl AsRef<[u8]>),
    input: impl AsRef<[u8]>,
) -> Outcome {
    let (path, mut command) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), command(words));
    std::fs::write(&path, grammar).unwrap();
    command.arg(path);
    finish(command, input)
}
