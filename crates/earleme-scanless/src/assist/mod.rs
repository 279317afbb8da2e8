//! What helps people: reports, recovery, completion and generation.

mod complete;
mod generate;
#[doc(hidden)]
mod pieces;
mod recovery;
mod report;
mod review;
#[doc(hidden)]
mod stream;
mod unexpected;

pub use self::{
    complete::Completion,
    generate::{AmbiguitySearch, Generator},
    report::{Repair, SyntaxError},
};
pub use self::{
    pieces::Lexed,
    stream::{Interruption, Stream},
};
