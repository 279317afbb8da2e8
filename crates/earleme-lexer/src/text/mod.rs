//! Texts, places in them, and messages about them. This floor knows nothing of grammars.

mod diagnostic;
mod input;
mod position;
mod printable;
mod render;
mod window;

pub use self::{
    diagnostic::{Diagnostic, Severity},
    input::Input,
    position::{Locator, Position},
    printable::{Printable, is_invisible},
    window::Window,
};
