//! Patterns of text, and the lexer. Of the parser, this floor knows only its sets of terminals.
//!
//! A [`Lexicon`] says what the lexemes are. Its patterns are compiled into `automata`, which find the
//! longest match among any list of them. The [`Lexer`] decides which take part where, and what comes
//! of a match.

mod automata;
mod class;
mod compiled_lexicon;
#[doc(hidden)]
mod hazards;
mod lexeme;
mod lexer;
mod lexicon;
mod modes;
#[doc(hidden)]
mod outline;
mod patterns;
mod query;
mod regex;
mod spelling;
#[doc(hidden)]
mod token_rules;

pub(crate) use self::{
    automata::{RootPatternId, RootSet},
    compiled_lexicon::CompiledLexicon,
    lexer::{Lexer, Lookahead, Obstacle, Place},
    lexicon::Role,
    modes::ModeStack,
    token_rules::TokenRules,
};
pub use self::{
    class::CharClass,
    hazards::Hazard,
    lexeme::{EventName, Keywords, Lexeme, Pause},
    lexicon::Lexicon,
    outline::{Shape, Sought},
    patterns::PatternId,
    regex::RegexError,
    token_rules::{ModeChange, Product, TokenRule},
};
