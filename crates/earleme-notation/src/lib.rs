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

// Each notation has a front end, which turns a text into the one form that they all share.
mod abnf;
mod antlr;
mod form;
mod front_end;
mod ixml;
mod slif;

// What the front ends have in common.
mod blocks;
mod code;
mod code_points;
mod dialect;
mod excerpt;
mod line_ends;
mod meta;
mod perl_property;
mod report;
mod span;
mod syntax;

// What is done with a form, whatever its notation.
mod compile;
mod diagram;
mod lower;
mod markup;
mod source_map;
mod usage;
mod warnings;

// The API.
mod definition;
mod error;
#[doc(hidden)]
pub mod internal;
mod notation;
mod options;

pub use earleme_scanless::{self as scanless, ahfa, bocage, grammar, recognizer, semantics};

pub use crate::{
    code::Code,
    definition::Definition,
    error::NotationError,
    notation::{Conventions, Notation},
    options::Options,
};
