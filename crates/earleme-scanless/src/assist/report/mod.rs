//! Says why an input was rejected.

mod broken_lexeme;
mod describe;
mod expected;
mod hidden_lexeme;
mod syntax_error;

pub(super) use self::syntax_error::MOST_QUOTED;
pub use self::syntax_error::{Repair, SyntaxError};
