//! Earley's recognizer, with Leo's linear right recursion, over the Aycock-Horspool automaton.
//!
//! The recognizer sees symbol ids, and never text or trees. After every token it knows exactly
//! which terminals can come next.
//!
//! ```
//! use earleme_recognizer::{Recognizer, grammar::{GrammarBuilder, Rule}};
//!
//! let mut builder = GrammarBuilder::new();
//! let (e, op, number) = (builder.symbol("e"), builder.terminal("op"), builder.terminal("number"));
//! builder.rule(Rule::new(e, [e, op, e]));
//! builder.rule(Rule::new(e, [number]));
//!
//! let mut recognizer = Recognizer::new(&builder.build(e)?);
//! recognizer.read(number)?;
//! assert!(recognizer.is_accepted());
//!
//! // A rejected token changes nothing.
//! assert!(recognizer.read(number).is_err());
//! assert_eq!(recognizer.expected(), [op]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// An Earley set holds one *entry* for each origin, and an entry holds a *group*: an interned set of
// automaton states (`chart`). Every operation on groups is memoized (`tables`), so building a set
// (`completion`) is a few table look-ups, and most sets take even fewer (`shapes`, `chain`). The chart
// stores no links; what they would say is derived when it is asked for (`origins`, `leo`).
//
// A `Recognizer` lends its `Recognition`, which is the chart with its tables and its meter, to one part
// at a time. The `SetBuilder` adds sets to it, and the other parts answer questions about them.

mod activity;
mod audit;
mod builder;
mod chain;
mod checkpoint;
mod completion;
mod digest;
mod ending;
mod error;
mod frontier;
mod lattice;
mod leo;
mod origins;
mod progress;
mod recognition;
mod recognizer;
mod shapes;
mod show;

#[doc(hidden)]
pub mod internal;

// Only `internal` exports from these, so what is plain from its name needs no comment.
#[allow(missing_docs)]
mod chart;
#[allow(missing_docs)]
mod tables;

pub use earleme_ahfa::{self as ahfa, grammar};

pub use crate::{
    activity::Activity,
    checkpoint::Checkpoint,
    error::{ReadError, ReadErrorKind},
    leo::Leo,
    progress::Progress,
    recognizer::Recognizer,
};
