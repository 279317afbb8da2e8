//! The parsers, and the tasks they are given.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Peer {
    #[value(skip)]
    Earleme,
    /// Earleme with JSON in ABNF.
    #[value(skip)]
    EarlemeAbnf,
    /// Earleme's `TreeBuilder`, which takes a slice of terminals.
    #[value(skip)]
    EarlemeCore,
    Antlr,
    TreeSitter,
    Bison,
    Omnitool,
    Libmarpa,
    Pest,
    #[value(name = "serde_json")]
    SerdeJson,
    MarpaR2,
}

impl Peer {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Peer::Earleme => "earleme",
            Peer::EarlemeAbnf => "earleme-abnf",
            Peer::EarlemeCore => "earleme-core",
            Peer::Antlr => "antlr",
            Peer::TreeSitter => "tree-sitter",
            Peer::Bison => "bison",
            Peer::Omnitool => "omnitool",
            Peer::Libmarpa => "libmarpa",
            Peer::Pest => "pest",
            Peer::SerdeJson => "serde_json",
            Peer::MarpaR2 => "marpa-r2",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Recognize,
    /// The same by a recognizer that keeps every Earley set.
    Chart,
    /// A tree, and a walk over it.
    Tree,
    /// The error of an input that has one fault, near its end.
    Error,
    /// The repaired tree of that input, and a walk over it.
    Recover,
    /// A tree and a walk by a whole process, which reads its files.
    Command,
    /// A tree of a prefix of the input, to show how time grows.
    Tenth,
    /// Trees of the input, again and again, on a thread that is started for that.
    OneThread,
    /// The same work on each of two threads, which share a grammar.
    TwoThreads,
}

impl Task {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Task::Recognize => "recognize",
            Task::Chart => "chart",
            Task::Tree => "tree",
            Task::Error => "error",
            Task::Recover => "recover",
            Task::Command => "command",
            Task::Tenth => "tree-tenth",
            Task::OneThread => "one-thread",
            Task::TwoThreads => "two-threads",
        }
    }
}
