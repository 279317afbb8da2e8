//! Reads grammars that are written in any [`Notation`], each of which is parsed by Earleme itself.
//! This layer knows nothing of the file system.
//!
//! ```
//! use earleme_notation::{Definition, Notation, Options, scanless::{Reader, Scratch, Stop}};
//!
//! let definition = Definition::read("pair = 2DIGIT", Notation::Abnf, &Options::new())?;
//! let mut reader = Reader::new(Scratch::new(definition.scanless()), "42".into());
//! assert_eq!(reader.resume()?, Stop::End);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod abnf;
mod advice;
mod antlr;
mod code_points;
mod definition;
mod draft;
mod error;
mod excerpt;
mod ixml;
mod meta;
mod notation;
mod options;
mod slif;
mod syntax;
#[doc(hidden)]
mod unused;
mod warnings;
#[doc(hidden)]
mod written;

pub use earleme_scanless::{self as scanless, ahfa, bocage, grammar, recognizer, semantics};

pub use crate::{
    definition::Definition,
    error::NotationError,
    notation::{Conventions, Notation},
    options::Options,
};

/// What the command needs to draw a grammar and report on it. It may change in any release.
#[doc(hidden)]
pub mod tooling {
    pub use crate::{
        unused::Usage,
        written::{Term, TermId, WrittenRule},
    };
}

/// What the facade needs to serialize a tree as Invisible XML. It may change in any release.
#[doc(hidden)]
pub mod markup {
    pub use crate::ixml::{Empty, Mark, Markup, Naming, Role};
}
