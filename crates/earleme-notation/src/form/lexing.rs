//! How a grammar's input is cut into tokens.

use std::sync::Arc;

use earleme_scanless::{
    EventName, Keywords, Pause,
    internal::{CallId, ModeChange},
    recognizer::Activity,
};

use super::term::{NodeClass, TermId};
use crate::span::Span;

pub(crate) enum Lexing<'t> {
    /// The tokens are the literals and the lexical names that structural rules use.
    Lexemes(Lexemes),
    /// The lexer has rules of its own, and does not ask the parser.
    TokenRules(TokenRules<'t>),
}

impl Default for Lexing<'_> {
    fn default() -> Self {
        Lexing::Lexemes(Lexemes::default())
    }
}

#[derive(Default)]
pub(crate) struct Lexemes {
    pub(crate) declarations: Vec<Declaration>,
    /// Whether lexemes are looked for even where they are not expected, unless they say otherwise.
    pub(crate) seeks_unexpected: bool,
    /// For lexemes that have names, where they do not say otherwise.
    pub(crate) semantics: TokenSemantics,
    pub(crate) discards: Vec<Discard>,
    pub(crate) events: Vec<SymbolEvent>,
}

/// What is said about one lexeme.
pub(crate) struct Declaration {
    /// A name or a literal.
    pub(crate) subject: TermId,
    pub(crate) priority: i32,
    pub(crate) latm: Option<bool>,
    pub(crate) is_reserved: bool,
    pub(crate) is_fallback: bool,
    pub(crate) keywords: Option<Keywords>,
    pub(crate) not_before: Option<TermId>,
    pub(crate) pause: Option<(Pause, EventName)>,
    pub(crate) semantics: TokenSemantics,
}

#[derive(Default)]
pub(crate) struct TokenSemantics {
    pub(crate) action: Option<String>,
    pub(crate) class: Option<NodeClass>,
}

pub(crate) struct Discard {
    pub(crate) term: TermId,
    pub(crate) event: Option<EventName>,
    /// Whether a line feed within it breaks a line.
    pub(crate) has_layout: bool,
}

pub(crate) struct SymbolEvent {
    /// A name.
    pub(crate) subject: TermId,
    pub(crate) activity: Activity,
    pub(crate) event: EventName,
}

pub(crate) struct TokenRules<'t> {
    pub(crate) vocabulary: Vec<TokenType<'t>>,
    /// Reading begins in the first.
    pub(crate) modes: Vec<Arc<str>>,
    /// Of matches that are equally long, the first wins.
    pub(crate) rules: Vec<TokenRule<'t>>,
}

pub(crate) struct TokenType<'t> {
    pub(crate) name: &'t str,
    /// `None` if only the caller has named it.
    pub(crate) span: Option<Span>,
}

pub(crate) struct TokenRule<'t> {
    pub(crate) name: &'t str,
    /// What it matches, unless that is the lexical rule of its name.
    pub(crate) literal: Option<TermId>,
    pub(crate) mode: u32,
    pub(crate) outcome: Outcome,
    /// Whether the token is kept from the parser, if the rule says.
    pub(crate) is_hidden: Option<bool>,
    pub(crate) changes: Vec<ModeChange>,
    pub(crate) actions: Vec<CallId>,
}

impl<'t> TokenRule<'t> {
    /// One of the first mode, which does no more than make a token of the type at `index`.
    pub(crate) fn new(name: &'t str, index: usize) -> TokenRule<'t> {
        let outcome = Outcome::Token(index);
        TokenRule {
            name,
            literal: None,
            mode: 0,
            outcome,
            is_hidden: None,
            changes: Vec::new(),
            actions: Vec::new(),
        }
    }
}

/// What a match of a token rule is.
#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    /// A token of the type that has this index in the vocabulary.
    Token(usize),
    /// Text to discard.
    Nothing,
    /// The beginning of whatever is matched next.
    Beginning,
}
