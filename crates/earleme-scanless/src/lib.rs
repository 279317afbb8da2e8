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

mod class;
mod complete;
mod events;
mod generate;
mod input;
mod lexer;
mod lexicon;
mod reader;
mod recovery;
mod regex;
mod report;
mod scanless;
mod scratch;

pub use earleme_semantics::{self as semantics, ahfa, bocage, grammar, recognizer};

pub use crate::{
    class::CharClass,
    complete::Completion,
    events::{Event, EventKind, EventName, Pause},
    generate::{AmbiguitySearch, Generator},
    input::Input,
    lexicon::{Lexeme, Lexicon, PatternId},
    reader::{Checkpoint, Discarded, Parts, Reader, Stop, SupplyError},
    regex::RegexError,
    report::{Diagnostic, Locator, Position, Printable, Repair, Severity, SyntaxError},
    scanless::Scanless,
    scratch::{Scratch, TokenSpans},
};
