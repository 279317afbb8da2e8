//! The one form of EBNF that every front end produces, and that is lowered and drawn.
//!
//! It is a grammar as its author wrote it: counts are not written out, and rules refer to each other
//! by name. What is particular to a notation has been decided by its front end. Names are spelt as
//! their definitions spell them, escapes are decoded, and each term says what it becomes.
//!
//! Terms refer to their parts by id, so a form of any depth is safe to walk and to drop.

mod lexing;
mod literal;
mod open_groups;
mod rule;
mod term;

pub(crate) use self::{
    lexing::{
        Declaration, Discard, Lexemes, Lexing, Outcome, SymbolEvent, TokenRule, TokenRules,
        TokenSemantics, TokenType,
    },
    literal::{Characters, CharactersId, Literal, LiteralId, Literals},
    open_groups::OpenGroups,
    rule::{Appearance, Levels, Origin, Rule},
    term::{
        Absence, Adverbs, Alternative, Enclosure, Name, NodeClass, Repetition, Separator, Term,
        TermId, TermKind, Terms, Unrolling,
    },
};
use crate::{
    markup::Marks,
    source_map::{Inaccessible, Shadowed},
};

#[derive(Default)]
pub(crate) struct Form<'t> {
    /// Several may have one name, and then their alternatives add up.
    pub(crate) rules: Vec<Rule<'t>>,
    pub(crate) terms: Terms<'t>,
    pub(crate) literals: Literals<'t>,
    /// The name to start from, unless that is the author's first structural rule.
    pub(crate) start: Option<TermId>,
    /// The terminals that the caller will supply.
    pub(crate) supplied: Vec<&'t str>,
    pub(crate) lexing: Lexing<'t>,
    pub(crate) inaccessible: Inaccessible,
    pub(crate) shadowed: Vec<Shadowed>,
    /// How trees are serialized, if the grammar says so.
    pub(crate) marks: Option<Marks<'t>>,
}

impl<'t> Form<'t> {
    pub(crate) fn structural_rules(&self) -> impl Iterator<Item = &Rule<'t>> {
        self.rules.iter().filter(|rule| !rule.is_lexical)
    }

    pub(crate) fn lexical_rules(&self) -> impl Iterator<Item = &Rule<'t>> {
        self.rules.iter().filter(|rule| rule.is_lexical)
    }
}
