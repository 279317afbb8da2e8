//! The GLR parser: the fast path, for a caller who wants the first tree or none.
//!
//! A rule is completed only if the next token can follow it. While that leaves one thing to do, this
//! is an LR parser, which writes each node as it completes it and keeps nothing but its stack. Where
//! it leaves several, they go on side by side in a graph-structured stack (GSS) until one is left,
//! which is then written too (McPeak and Necula, 2004). An input that the GSS is slow on is left to
//! the chart.
//!
//! Each group of files uses only those before it:
//!
//! | Job | Files |
//! |---|---|
//! | Learn the grammar | `ids`, `handles`, `automaton`, `action_table`, `tables` |
//! | Keep settled input | `history`, `stack`, `writing`, `replay`, `census` |
//! | Keep undecided input | `gss`, `steps`, `choice`, `futures`, `dominance`, `suffixes`, `precedents` |
//! | Read tokens | `parser`, and its further methods in `fork`, `pruning`, `absorption`, `deferral`, `trunk`, `runs`, `snapshot` and `harvest` |

mod absorption;
mod action_table;
mod automaton;
mod census;
mod choice;
mod deferral;
mod dominance;
mod fork;
mod futures;
mod gss;
mod halt;
mod handles;
mod harvest;
mod history;
mod ids;
mod parser;
mod precedents;
mod pruning;
mod replay;
mod runs;
mod snapshot;
mod stack;
mod steps;
mod suffixes;
mod tables;
mod trunk;
mod writing;

pub use self::{halt::Halt, parser::GlrParser, snapshot::Snapshot};
