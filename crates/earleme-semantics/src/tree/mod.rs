//! The flat tree: its records, the labels that they stand for, and the ways to walk them.
//!
//! This floor knows no parser. Both engines write the same [`Record`]s.

mod cursor;
mod cut;
mod label_maker;
mod labels;
mod layout;
mod members;
mod node;
mod parents;
mod records;
mod skipped;
mod span;
mod tally;
mod walk;

pub(crate) use self::{
    cut::outermost,
    label_maker::{LabelMaker, label_of},
    labels::{LabelId, Labels},
    records::{Backwards, Record, after, enclose},
};
pub use self::{
    members::Members,
    node::{Children, Node, NodeKind, Tree},
    span::Span,
    tally::Tally,
    walk::{Descendants, Visit, Walk},
};
