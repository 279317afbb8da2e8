//! A brute-force reference parser, and the tests that span several crates.
//!
//! The reference is written from the definition of a parse. It has grammar types of its own, does
//! none of the engine's rewrites and shares no code with it. [`check`] compares the two.
//!
//! ```
//! use earleme_tests::{Grammar, Rule, check};
//!
//! let grammar = Grammar::new([Rule::fixed('E', "EpE"), Rule::fixed('E', "n")]);
//! check(&grammar, &"npnpn".into());
//! ```

mod grammar;
mod harness;
mod lattice;
#[cfg(doctest)]
mod manual;
mod outline;
mod reference;

pub use crate::{
    grammar::{Associativity, Body, Grammar, Rule, Separator, Symbol},
    harness::{Checkpoint, Harness, check},
    lattice::{Lattice, Token},
    reference::{Query, Reference, sample_sentence},
};
