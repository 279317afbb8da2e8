//! Ordered choice: of two derivations, the one that takes the earlier rule where they first differ,
//! reading from left to right as a backtracking parser would.
//!
//! A null node counts as the first rule by which its symbol is empty, with null nodes as children.
//! Where rules do not decide, the longer token or sequence comes first. An expression of an operator
//! table is read as a Pratt parser reads it: its first operand, and then a sequence of operators.

mod chooser;
mod compare;
mod left_recursion;
mod paths;
mod rules;
mod wide_sets;

use earleme_recognizer::grammar::LimitError;

pub use self::{
    chooser::Chooser,
    compare::{Comparison, OrderedChoice},
    rules::NullProductions,
};

/// Why a [`Chooser`] made no choice.
#[derive(Debug)]
pub enum Interruption {
    /// A symbol derives itself, and only the bocage knows which of its choices lead anywhere. Or left
    /// recursion is so ambiguous that the bocage is the cheaper way.
    NeedsBocage,
    Limit(LimitError),
}
