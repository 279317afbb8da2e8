//! The engine against the reference parser, on random grammars and inputs.
//!
//! Every run tries the same cases. `PROPTEST_RNG_SEED` chooses others, and `PROPTEST_CASES` (256 by
//! default) scales their number.

mod checkpoints;
mod criteria;
mod generate;
mod lattices;
mod layout;
mod lexemes;
mod long_inputs;
mod operator_tables;
mod ordered_choice;
mod outlook;
mod regressions;
mod restrictions;
mod reuse;
mod runner;
mod strings;
