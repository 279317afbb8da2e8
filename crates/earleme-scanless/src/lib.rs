//! Text in, trees out: joins the lexer to the two engines, with events, error reports, recovery,
//! completion and generation. This layer knows nothing of grammar files.
//!
//! The lexer takes the *longest acceptable match*: it looks only for what the parser expects.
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

// The crate has these floors, and each uses only those before it:
//
// - `scanless` is a grammar with its lexicon and its `events`.
// - `chart` feeds a recognizer from a source of tokens.
// - `report` and `repair` deal with one error, in a chart.
// - `driver` takes a source through the GLR parser and the chart.
// - `scratch` owns all those, for a `reader`, a `stream` or the `generate`d sentences.

mod chart;
mod driver;
mod events;
mod example;
mod generate;
#[doc(hidden)]
pub mod internal;
mod reader;
mod repair;
mod report;
mod scanless;
mod scratch;
mod stream;

pub use earleme_lexer::{
    self as lexer, CharClass, Diagnostic, Discarded, EventName, HookContext, Hooks, HooksBuilder,
    Input, Keywords, Lexeme, Lexicon, Locator, PatternId, Pause, Position, Printable, RegexError,
    Severity, UpcomingToken, ahfa, bocage, grammar, is_invisible, recognizer, semantics,
};

pub use crate::{
    chart::TokenSpans,
    events::{Event, EventKind},
    generate::{AmbiguitySearch, Generator},
    reader::{Checkpoint, Completion, Reader, Stop, SupplyError},
    report::{Repair, SyntaxError},
    scanless::Scanless,
    scratch::Scratch,
};
