//! The one driver, which takes any source through either engine.
//!
//! The GLR parser reads for as long as it can, and now and then pauses for an *anchor*: a snapshot of
//! its stack, with the state of the source. At an error, a chart is *seeded* with the symbols of a
//! recent anchor, and reads the few tokens since. The report and the repair are made there, and the GLR
//! parser then follows the repair and goes on. So an error costs no more than the tokens around it.
//!
//! | File | Its job |
//! |---|---|
//! | `strategy` | Which engine reads, and when the GLR parser gives way to the chart |
//! | `consumer` | The GLR parser, as a source sees it |
//! | `anchors` | Which anchors are kept |
//! | `seeding` | The way from an anchor into the chart |
//! | `engines` | The driver itself: reads, finds the error in the chart, follows a repair |
//! | `errors` | What becomes of the errors in a text |
//! | `abridgement` | A short sentence in which the first ambiguity of an input can be explained |

mod abridgement;
mod anchors;
mod consumer;
mod engines;
mod errors;
mod seeding;
mod strategy;

pub use self::abridgement::Abridgement;
pub(crate) use self::{
    engines::{Driver, OnError, Status, Task},
    errors::{Ending, Progress},
    strategy::Strategy,
};
