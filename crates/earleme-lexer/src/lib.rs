//! Texts, patterns, and a lexer that looks only for what is wanted. Of the parser that it feeds, this
//! layer knows only a set of terminals.
//!
//! The lexer takes the *longest acceptable match*. Only the lexemes that are wanted, and the discards,
//! take part. Of the longest, those of the highest priority are all given, as alternatives. A lexeme
//! beats a discard of equal length, and nothing matches empty.
//!
//! ```
//! use earleme_lexer::{
//!     Lexeme, Lexicon, Tokenizer,
//!     grammar::{GrammarBuilder, Rule},
//! };
//!
//! let mut builder = GrammarBuilder::new();
//! let (size, number, word) = (builder.symbol("size"), builder.terminal("number"), builder.terminal("word"));
//! builder.rule(Rule::new(size, [number, word]));
//!
//! let mut lexicon = Lexicon::new();
//! let (digits, letters) = (lexicon.regex("[0-9]+")?, lexicon.regex(r"\w+")?);
//! lexicon.add_lexeme(Lexeme::new(number, digits));
//! lexicon.add_lexeme(Lexeme::new(word, letters));
//! let mut tokenizer = Tokenizer::new(&builder.build(size)?, lexicon)?;
//!
//! // A word would match further, but none is wanted at first.
//! let mut tokens = tokenizer.tokens("12pt".into());
//! assert_eq!(tokens.next_among(&[number])?.map(|token| token.span()), Some(0..2));
//! assert_eq!(tokens.next_among(&[word])?.map(|token| token.span()), Some(2..4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The crate has six floors, and each uses only those before it:
//
// - `text` knows of inputs, positions and messages.
// - `hooks` holds the user's own code, and says what that can see and do.
// - `lexicon` collects patterns, and says which are lexemes or discards.
// - `automata` finds the longest match among any list of patterns.
// - `lexer` decides which patterns take part where, and what comes of a match.
// - `source` is where every parser gets its tokens from.

mod automata;
mod hooks;
#[doc(hidden)]
pub mod internal;
mod lexer;
mod lexicon;
mod source;
mod text;
mod tokenizer;

pub use earleme_semantics::{self as semantics, ahfa, bocage, grammar, recognizer};

pub use crate::{
    hooks::{HookContext, Hooks, HooksBuilder, UpcomingToken},
    lexicon::{CharClass, EventName, Keywords, Lexeme, Lexicon, PatternId, Pause, RegexError},
    source::Discarded,
    text::{Diagnostic, Input, Locator, Position, Printable, Severity, is_invisible},
    tokenizer::{Token, Tokenizer, Tokens},
};
