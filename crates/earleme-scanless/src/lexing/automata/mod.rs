//! Finds the longest match among some patterns. It knows nothing of terminals.
//!
//! A pattern that is looked for is a *top*. All the regular ones are in one NFA, which is
//! determinized lazily, with a start state for each list of tops. So a top that is not wanted never
//! runs, and no automaton is built for a list that does not occur.

mod alphabet;
mod assertions;
mod compiled;
mod dfa;
mod failures;
mod matcher;
mod nested;
mod nfa;
mod search;
mod strands;
mod threads;
mod tops;

pub(crate) use self::tops::{Match, TopId, TopList};
pub(super) use self::{
    compiled::Automata, matcher::Matcher, search::Search, threads::matches_through_end, tops::Top,
};
