//! Decides which patterns take part where, and what comes of a match.
//!
//! There are two lexers. The [`Predictive`] one looks only for what is wanted. The [`Modal`] one
//! follows token rules, and finds the same token whatever is wanted. Both are given a [`SourceState`]
//! and answer with a [`Lookahead`], and change nothing but their memo tables.

mod bench;
mod blocks;
mod catch_alls;
mod characters;
mod compiled_lexicon;
mod events;
mod guards;
mod hazards;
mod hook_runner;
mod layout;
mod lookahead;
mod modal;
mod modes;
mod obstacle;
mod predicates;
mod predictive;
mod query;
mod queues;
mod scanner;
mod state;

pub(crate) use self::{
    characters::CharacterTokens,
    guards::VariantTable,
    hazards::closed_roots,
    hook_runner::{HookRunner, Matched},
    layout::{Layout, LayoutStep},
    modal::Modal,
    predictive::{Candidates, Predictive},
    queues::{Queue, Queued, Queues},
    scanner::Scanner,
    state::Line,
};
pub use self::{
    compiled_lexicon::CompiledLexicon,
    events::{EventRule, Trigger},
    hazards::Hazard,
    layout::IndentationFault,
    lookahead::{Found, Lookahead, Wanted},
    obstacle::Obstacle,
    state::{Memory, SourceState},
};

/// The place of `index` in a table that grows as needed.
pub(crate) fn slot<T: Clone>(table: &mut Vec<T>, index: usize, blank: T) -> &mut T {
    if table.len() <= index {
        table.resize(index + 1, blank);
    }
    &mut table[index]
}
