//! What helps people: reports, recovery, completion and generation.

mod complete;
mod generate;
mod recovery;
mod report;
mod review;
mod strays;

pub use self::{
    complete::Completion,
    generate::{AmbiguitySearch, Generator},
    report::{Repair, SyntaxError},
};
