//! Every parse of an input, as a *bocage*: a binary parse forest whose nodes are made just in time.
//!
//! An *or-node* is a symbol, or the first slots of a production, over a span of the input. Its
//! *and-nodes* are the ways to derive that: each is a last child, and an or-node for what precedes
//! it. A bocage counts parses and puts them in order, and knows nothing of values.
//!
//! ```
//! use earleme_bocage::{Bocage, Criteria, grammar::{GrammarBuilder, Rule}, recognizer::Recognizer};
//!
//! let mut builder = GrammarBuilder::new();
//! let (e, x) = (builder.symbol("e"), builder.terminal("x"));
//! builder.rule(Rule::new(e, [e, e]));
//! builder.rule(Rule::new(e, [x]));
//!
//! let mut recognizer = Recognizer::new(&builder.build(e)?);
//! recognizer.read_all(&[x; 40])?;
//!
//! let mut bocage = Bocage::new(&mut recognizer, &Criteria::new()).expect("a sentence");
//! assert_eq!(bocage.count()?.to_string(), "680425371729975800390");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best_first;
mod bocage;
mod count;
mod criteria;
mod cycles;
mod expansion;
mod iteration;
mod local_order;
mod parses;
mod ranks;
mod show;

#[doc(hidden)]
pub mod internal;

// Only `internal` exports from these, so what is plain from its name needs no comment.
#[allow(missing_docs)]
mod derive;
#[allow(missing_docs)]
mod nodes;
#[allow(missing_docs)]
mod ordered_choice;

pub use earleme_recognizer::{self as recognizer, ahfa, grammar};

pub use crate::{
    bocage::Bocage,
    count::Count,
    criteria::Criteria,
    parses::{Constituent, Order, Parse, Parses},
};
