//! Finds the longest match among some patterns. It knows nothing of terminals.
//!
//! A pattern that is looked for is a *root pattern*. All the regular ones are in one NFA, which is
//! determinized lazily, with a start state for each list of root patterns. So one that is not wanted
//! never runs, and no automaton is built for a list that does not occur.

mod alphabet;
mod assertions;
mod backtracking;
mod compiled;
mod configs;
mod dfa;
mod failures;
mod matcher;
mod nested;
mod nfa;
mod roots;
mod search;
mod threads;

pub(crate) use self::{
    compiled::{Automata, Source},
    matcher::Matcher,
    roots::Match,
    search::Search,
    threads::{longest_if, matches_through_end},
};
pub use self::{roots::RootSet, search::Unfinished};
