//! Errors and warnings for people.

mod broken_lexeme;
mod diagnostic;
mod position;
mod printable;
mod render;
mod syntax_error;

pub use self::{
    diagnostic::{Diagnostic, Severity},
    position::{Locator, Position},
    printable::Printable,
    syntax_error::{Repair, SyntaxError},
};
