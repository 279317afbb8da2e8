//! The automaton of Aycock and Horspool: an LR(0) automaton whose states are split in two.
//!
//! A *kernel* state holds dotted rules that have read something. A *predicted* state holds the
//! rules that those predict. The two have different origins in an Earley set, which is why they are
//! kept apart. A full automaton can be exponential in its grammar, so states are built when they
//! are first reached. This layer knows nothing of any input.
//!
//! ```
//! use earleme_ahfa::{Ahfa, grammar::{GrammarBuilder, Rule}};
//!
//! let mut builder = GrammarBuilder::new();
//! let (e, op, number) = (builder.symbol("e"), builder.terminal("op"), builder.terminal("number"));
//! builder.rule(Rule::new(e, [e, op, e]));
//! builder.rule(Rule::new(e, [number]));
//!
//! let mut ahfa = Ahfa::new(&builder.build(e)?);
//! let predicted = ahfa.prediction(ahfa.start()).expect("the start rule predicts `e`");
//! assert!(ahfa.transition(predicted, number).is_some());
//! assert!(ahfa.transition(predicted, op).is_none());
//!
//! ahfa.build_all()?;
//! assert_eq!(ahfa.state_count(), 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automaton;
mod dot;
mod show;

#[doc(hidden)]
pub mod internal;

pub use earleme_grammar as grammar;

pub use crate::automaton::{Ahfa, StateId};
