//! The parsers, and the tasks they are given.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Peer {
    #[value(skip)]
    Earleme,
    Bison,
    Omnitool,
    Libmarpa,
}

impl Peer {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Peer::Earleme => "earleme",
            Peer::Bison => "bison",
            Peer::Omnitool => "omnitool",
            Peer::Libmarpa => "libmarpa",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Recognize,
    Tree,
    /// A tree of a prefix of the input, to show how time grows.
    Tenth,
}

impl Task {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Task::Recognize => "recognize",
            Task::Tree => "tree",
            Task::Tenth => "tree-tenth",
        }
    }
}
