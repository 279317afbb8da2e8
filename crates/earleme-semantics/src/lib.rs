//! Trees and values in the author's own rules, with every rewrite undone. This layer knows nothing
//! of text: a span is a range of earlemes, unless the caller supplies other [`Offsets`].
//!
//! ```
//! use earleme_semantics::{
//!     Earlemes, TreeBuilder,
//!     bocage::{Bocage, Criteria},
//!     grammar::{GrammarBuilder, Rule},
//!     recognizer::Recognizer,
//! };
//!
//! let mut builder = GrammarBuilder::new();
//! let (list, item) = (builder.symbol("list"), builder.terminal("item"));
//! builder.rule(Rule::one_or_more(list, item));
//!
//! let mut recognizer = Recognizer::new(&builder.build(list)?);
//! recognizer.read_all(&[item, item, item])?;
//!
//! let mut bocage = Bocage::new(&mut recognizer, &Criteria::new()).expect("a sentence");
//! let tree = TreeBuilder::new().first_tree(&mut bocage, &Earlemes)?;
//! assert_eq!(tree.root().children().count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod actions;
mod ambiguity;
mod build;
mod cursor;
mod cut;
mod forest;
#[doc(hidden)]
mod glr;
mod labels;
mod members;
mod offsets;
mod parents;
mod plans;
mod records;
mod share;
mod skipped;
mod sources;
mod tree;
mod walk;
mod write;

pub use earleme_bocage::{self as bocage, ahfa, grammar, recognizer};

#[doc(hidden)]
pub use crate::glr::{GlrParser, Halt, Tally};
pub use crate::{
    actions::{ActionNames, Descriptor, Meaning, Meanings},
    ambiguity::{AmbiguousSpan, Reading},
    build::TreeBuilder,
    forest::{Choice, ForestNode, SharedForest},
    members::Members,
    offsets::{Earlemes, Offsets},
    tree::{Children, Node, NodeKind, Tree},
    walk::{Descendants, Visit, Walk},
};
