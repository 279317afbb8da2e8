//! Feeds the lexer's tokens to the recognizer, and stops for events.

mod ahead;
mod events;
mod glr;
mod mode_log;
mod reader;
mod scanless;
mod scratch;

pub(crate) use self::glr::{Cursor, Standstill};

pub use self::{
    events::{Event, EventKind},
    reader::{Checkpoint, Parts, Reader, Stop, SupplyError},
    scanless::Scanless,
    scratch::{Discarded, Scratch, TokenSpans},
};
