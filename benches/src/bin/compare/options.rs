//! The command line.

use std::path::PathBuf;

use clap::{ArgAction, Parser, value_parser};

use crate::peer::Peer;

/// Measures Earleme beside its peers.
///
/// Cold is the first parse after loading a grammar, in a new process. Warm is the best later parse
/// in a process that keeps the memory it frees. Peak is the resident memory that the cold parse
/// adds. The run fails if Earleme does, if a peer rejects an input, or if node counts differ.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
pub(crate) struct Options {
    /// Add the NAME.cfg and NAME.tok pairs in this directory, in place of workloads of those names
    #[arg(long, value_name = "DIR")]
    pub(crate) workloads: Option<PathBuf>,

    /// Instead of the workloads, load this SLIF grammar and parse this input once
    #[arg(long, num_args = 2, value_names = ["GRAMMAR", "INPUT"], action = ArgAction::Set)]
    #[arg(conflicts_with_all = ["workloads", "only"])]
    pub(crate) slif: Vec<PathBuf>,

    /// Parse this input with this .g4 file; may be repeated. Without --workloads or --only, nothing
    /// else is measured
    #[arg(long, num_args = 3, value_names = ["GRAMMAR", "START", "INPUT"], conflicts_with = "slif")]
    pub(crate) antlr: Vec<String>,

    /// Bind the code of those grammars to the hooks of their languages
    #[arg(long, requires = "antlr", conflicts_with = "antlr_jar")]
    pub(crate) hooks: bool,

    /// ANTLR's complete jar, which generates and runs its parsers
    #[arg(long, value_name = "FILE")]
    pub(crate) antlr_jar: Option<PathBuf>,

    /// Also parse the JSON texts with this ABNF grammar
    #[arg(long, value_name = "FILE")]
    pub(crate) json_abnf: Option<PathBuf>,

    /// Measure only these workloads; that of an --antlr is called as its input's file is
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub(crate) only: Vec<String>,

    /// Measure only these peers beside Earleme; given no names, measure Earleme alone
    #[arg(long, value_delimiter = ',', num_args = 0..)]
    pub(crate) peers: Option<Vec<Peer>>,

    /// Keep the best of this many rounds
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u32).range(1..))]
    pub(crate) rounds: u32,

    /// Count Earleme's instructions with Callgrind, instead of timing anything
    #[arg(long, conflicts_with_all = ["json", "peers", "rounds"])]
    pub(crate) instructions: bool,

    /// Print JSON instead of tables
    #[arg(long)]
    pub(crate) json: bool,

    /// Stop a process after this much processor time
    #[arg(long, value_name = "SECONDS", default_value_t = 20)]
    pub(crate) time_cap: u32,

    /// Refuse a process more memory than this
    #[arg(long, value_name = "GIB", default_value_t = 4)]
    pub(crate) memory_cap: u32,
}

impl Options {
    pub(crate) fn selects(&self, workload: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|name| name == workload)
    }

    pub(crate) fn wants(&self, peer: Peer) -> bool {
        let is_listed = self.peers.as_ref().is_none_or(|peers| peers.contains(&peer));
        peer == Peer::Earleme || (is_listed && !self.instructions)
    }
}
