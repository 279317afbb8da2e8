//! A general parser: any context-free grammar, as its author wrote it, at the speed of an LR parser,
//! with exact errors and every parse of an ambiguous input.
//!
//! ```
//! use earleme::{Actions, Grammar};
//!
//! let grammar = Grammar::from_slif(r"
//!     sum ::= number                action => ::first
//!           > sum ('*') sum         action => multiply
//!           > sum ('+') sum         action => add
//!     number ~ [0-9]+
//!     :discard ~ [\s]
//! ")?;
//! let calculator = Actions::new()
//!     .token("number", str::parse::<u64>)
//!     .rule("multiply", |[a, b]| Ok(a * b))
//!     .rule("add", |[a, b]| Ok(a + b))
//!     .bind(&grammar)?;
//!
//! assert_eq!(calculator.parse("2 * 3 + 5 * 7")?, 41);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Get the one tree of a text | [`Grammar::parse`], which gives a [`Tree`] |
//! | Have the compiler check a grammar, its trees and its actions | `grammar!`, with the feature `macros` |
//! | Compute a value | [`Actions`], bound into an [`Evaluator`] |
//! | Count, order or inspect the parses of an ambiguous text | [`Grammar::parse_all`], which gives a [`Forest`] |
//! | Parse an input of any size, a record at a time | [`Grammar::stream`] |
//! | Report every error in a text | [`Grammar::recover`] |
//! | Step in while a text is read, on events or errors | [`Grammar::reader`] |
//! | Change the tokens before they are parsed | [`Grammar::tokens`] and [`Grammar::parse_tokens`] |
//! | Use a lexer of your own | [`Grammar::token_reader`] |
//! | Turn a text into XML | [`Grammar::from_ixml`] and an [`XmlSerializer`] |
//! | Draw a grammar, or find what no input uses of it | [`Grammar::railroad_diagrams`], [`Grammar::coverage`] |
//! | Bound the time and memory of a parse | [`Limits`] |
//!
//! The methods whose names begin with `show` list the engine's internals for people to read. What
//! they print changes with the engine.

mod actions;
mod ambiguity;
mod constituent;
mod coverage;
mod engine;
mod error;
mod evaluator;
mod forest;
mod grammar;
mod inspect;
mod ixml;
mod offer;
mod origin;
mod pictures;
mod pool;
mod reader;
mod reading;
mod rule;
mod shared_forest;
mod statistics;
mod stream;
mod supplier;
mod token_reader;
mod tokens;
mod tree;
#[cfg(feature = "macros")]
pub mod typed;
mod xml;

pub use earleme_notation::{
    Code, Conventions, Notation, Options,
    bocage::{Count, Order},
    grammar::{Limit, LimitError, Limits},
    scanless::{
        Checkpoint, Diagnostic, Discarded, Event, EventKind, HookContext, Hooks, HooksBuilder,
        Locator, Position, Printable, Repair, Severity, Stop, SyntaxError, UpcomingToken,
        is_invisible,
    },
    semantics::{NodeKind, Visit},
};

pub use crate::{
    actions::{Actions, ArrayItem},
    ambiguity::{Ambiguity, Reading},
    constituent::Constituent,
    coverage::{Coverage, Usage},
    engine::Engine,
    error::{Error, ErrorKind},
    evaluator::{EvalError, Evaluator},
    forest::{Forest, Trees},
    grammar::Grammar,
    inspect::{AmbiguitySearch, Sentences},
    offer::Offer,
    reader::{Completion, Reader, Recovery},
    rule::{Progress, Rule},
    shared_forest::{Choice, ForestNode, SharedForest},
    statistics::Statistics,
    stream::Stream,
    token_reader::{AsTerminal, Terminal, TokenReader},
    tokens::{Token, Tokens},
    tree::{Children, Node, Tree},
    xml::{Xml, XmlSerializer},
};
