//! Finds the repair of an error, with no help from the grammar.
//!
//! At an error, every edit of one token is tried, both there and at a few earlier places, since a
//! fault often shows only some tokens later. The edits then race through the input that follows,
//! and the one that gets furthest wins. If none gets far, edits that cut through tokens are tried,
//! and then edits of two and three tokens. Failing those, input is skipped and open rules are closed
//! until reading can go on. The race has a fixed budget, so time stays linear in the input and the
//! number of errors.

mod cuts;
mod edits;
mod race;
mod search;
mod skipping;

pub(crate) use self::{
    edits::FURTHEST_BACK,
    search::{apply, find, find_before_cursor},
};
