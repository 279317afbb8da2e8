//! Says why an input was rejected.
//!
//! A report depends only on the latest Earley set, on the last [`LOOKBACK_TOKENS`] tokens, and on the
//! text from [`LOOKBACK_BYTES`] before the error on. So it is the same from a chart that has read the
//! whole input, and from one that has been given a summary of the rest.

mod context;
mod describe;
mod expected;
mod lexical;
mod swallowed;
mod syntax_error;

pub use self::syntax_error::{Repair, SyntaxError};
pub(crate) use self::{
    describe::{Unexpected, unexpected},
    expected::first_terminals,
    lexical::Reporter,
    swallowed::{LOOKBACK_BYTES, LOOKBACK_TOKENS},
    syntax_error::MOST_QUOTED,
};
