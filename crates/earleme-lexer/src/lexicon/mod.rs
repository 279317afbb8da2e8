//! Patterns of text, and what they are looked for as. This floor runs none of them.

pub(crate) mod back_references;
mod builder;
mod class;
mod lexeme;
mod negations;
mod outline;
pub(crate) mod patterns;
mod regex;
mod spelling;
mod token_rules;

pub use self::{
    builder::{Lexicon, RootPatternId},
    class::CharClass,
    lexeme::{EventName, Keywords, Lexeme, Pause},
    outline::{Shape, Sought},
    patterns::PatternId,
    regex::RegexError,
    token_rules::{Product, TokenRule},
};
pub(crate) use self::{
    builder::{Role, RootPattern},
    token_rules::TokenRules,
};
