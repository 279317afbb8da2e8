//! Runs a measuring program.
//!
//! Those are in `benches/`, so that no other chore waits for their dependencies to compile.

use std::process::Stdio;

use crate::{Result, cargo};

pub(crate) fn run(program: &str, options: impl Iterator<Item = String>) -> Result {
    let mut command = cargo(&format!("run --release --package earleme-benches --bin {program} --"));
    crate::run(command.args(options).stdout(Stdio::inherit())).map(drop)
}
