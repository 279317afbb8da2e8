//! What the benchmarks share: workloads, and the protocol by which a parser is measured.
//!
//! `cargo xtask bench` runs the `compare` binary, which measures Earleme beside its peers.
//! `cargo bench --bench layers` measures each layer with Criterion.

pub mod cfg;
pub mod driver;
mod engine;
mod sample;
pub mod workload;

pub use crate::engine::{build_grammar, parses_a_thread, slif_rules, symbol_name};

/// Errors here are only ever shown to whoever runs the benchmark.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// If this variable is set, Earleme's driver binds the code of a known language's grammar.
pub const WITH_HOOKS: &str = "EARLEME_BENCH_HOOKS";
