//! Reads grammars that are written in Marpa's SLIF, with our extensions, or in the ABNF of RFC 5234
//! and RFC 7405. Both notations are parsed by Earleme itself. This layer knows nothing of files.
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
mod code_points;
mod definition;
mod draft;
mod error;
mod slif;
mod syntax;
mod warnings;

pub use earleme_scanless::{self as scanless, ahfa, bocage, grammar, recognizer, semantics};

pub use crate::{
    definition::{Definition, Notation, Options},
    error::NotationError,
};
