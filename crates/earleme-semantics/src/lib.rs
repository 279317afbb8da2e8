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

// The crate has three floors, and each uses only those before it:
//
// - `tree` is the flat tree, and knows no parser.
// - `glr` is the GLR parser, which writes a tree as it reads.
// - The other files make trees and forests from the chart, and give them meanings.

mod actions;
mod ambiguity;
mod build;
mod forest;
mod glr;
#[doc(hidden)]
pub mod internal;
mod offsets;
mod plans;
mod share;
mod sources;
mod tree;
mod write;

pub use earleme_bocage::{self as bocage, ahfa, grammar, recognizer};

pub use crate::{
    actions::{ActionNames, Descriptor, Meaning, Meanings},
    ambiguity::{AmbiguousSpan, Reading},
    build::TreeBuilder,
    forest::{Choice, ForestNode, SharedForest},
    offsets::{Earlemes, Offsets},
    tree::{Children, Descendants, Members, Node, NodeKind, Tree, Visit, Walk},
};
