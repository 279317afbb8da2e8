//! Measures Earleme beside its peers.
//!
//! The harness is in `benches/`, so that no other chore waits for its dependencies to compile.

use crate::{Result, cargo};

pub(crate) fn run(options: impl Iterator<Item = String>) -> Result {
    let harness = "run --release --package earleme-benches --bin compare --";
    cargo(harness.split(' ').map(String::from).chain(options))
}
