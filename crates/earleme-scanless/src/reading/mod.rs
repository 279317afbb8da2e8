//! Feeds the lexer's tokens to the recognizer, and stops for events.

mod ahead;
mod events;
mod mode_log;
mod one_pass;
mod reader;
mod scanless;
mod scratch;

pub(crate) use self::one_pass::{Cursor, Standstill};

pub use self::{
    events::{Event, EventKind},
    reader::{Checkpoint, Parts, Reader, Stop, SupplyError},
    scanless::Scanless,
    scratch::{Discarded, Scratch, TokenSpans},
};
