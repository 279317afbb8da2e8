//! Text in: a lexer that looks only for what the parser expects, with events, error reports and
//! recovery. This layer knows nothing of grammar files.
//!
//! The lexer takes the *longest acceptable match*. Only the lexemes that the recognizer expects,
//! and the discards, take part. Of the longest, those of the highest priority are all read, as
//! alternatives. A lexeme beats a discard of equal length, and nothing matches empty.
//!
//! ```
//! use earleme_scanless::{
//!     CharClass, Lexeme, Lexicon, Reader, Scanless, Scratch, Stop,
//!     grammar::{GrammarBuilder, Rule},
//! };
//!
//! let mut builder = GrammarBuilder::new();
//! let (words, word) = (builder.symbol("words"), builder.terminal("word"));
//! builder.rule(Rule::one_or_more(words, word));
//!
//! let mut lexicon = Lexicon::new();
//! let (letters, space) = (lexicon.regex(r"\p{L}+")?, lexicon.class(CharClass::of(' ')));
//! lexicon.add_lexeme(Lexeme::new(word, letters));
//! lexicon.add_discard("space", space, None);
//! let scanless = Scanless::new(builder.build(words)?, lexicon)?;
//!
//! let mut reader = Reader::new(Scratch::new(&scanless), "naïve café".into());
//! assert_eq!(reader.resume()?, Stop::End);
//! let tree = reader.first_tree()?.expect("a sentence");
//! assert_eq!(tree.root().children().map(|word| word.span()).collect::<Vec<_>>(), [0..6, 7..12]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The crate has four floors, and each uses only those before it:
//
// - `text` knows of inputs, positions and messages.
// - `lexing` knows of patterns, and of the parser only its sets of terminals.
// - `reading` feeds tokens to the recognizer, and stops for events.
// - `assist` helps people, with reports, recovery, completion and generation.

mod assist;
mod lexing;
mod reading;
mod text;

pub use earleme_semantics::{self as semantics, ahfa, bocage, grammar, recognizer};

pub use crate::{
    assist::{AmbiguitySearch, Completion, Generator, Repair, SyntaxError},
    lexing::{CharClass, EventName, Keywords, Lexeme, Lexicon, PatternId, Pause, RegexError},
    reading::{
        Checkpoint, Discarded, Event, EventKind, Reader, Scanless, Scratch, Stop, SupplyError,
        TokenSpans,
    },
    text::{Diagnostic, Input, Locator, Position, Printable, Severity},
};
#[doc(hidden)]
pub use crate::{
    assist::{Interruption, Lexed, Stream},
    lexing::{Hazard, ModeChange, Product, Shape, Sought, TokenRule},
    reading::Parts,
    text::is_invisible,
};
