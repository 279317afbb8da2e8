//! Random grammars, and inputs to go with them.

mod grammars;
mod inputs;
pub(crate) mod motifs;

pub(crate) use self::{
    grammars::{any_grammar, grammar_around, recursive_grammar},
    inputs::{case, lattice, long_input, string},
};
