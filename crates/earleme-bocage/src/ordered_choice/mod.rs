//! Ordered choice: of two derivations, the one that takes the earlier rule where they first differ,
//! reading from left to right as a backtracking parser would.
//!
//! A null node counts as the first rule by which its symbol is empty, with null nodes as children.
//! Where rules do not decide, the longer token or sequence comes first. An expression of an operator
//! table is read as a Pratt parser reads it: its first operand, and then a sequence of operators.

mod chooser;
mod compare;
mod paths;
mod rules;

pub use self::chooser::{Chooser, Interruption};
pub use self::compare::{Comparison, OrderedChoice};
pub use self::rules::NullProductions;
