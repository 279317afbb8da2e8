//! Strings, classes and expressions, decoded. Terms that are written alike may share one.

use std::{borrow::Cow, ops::Index};

use earleme_scanless::CharClass;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LiteralId(usize);

#[derive(Clone, Copy, Debug)]
pub(crate) struct CharactersId(usize);

/// Text that is one token, or a part of one.
pub(crate) enum Literal<'t> {
    /// Case is ignored by Unicode's simple folding.
    Text {
        text: Cow<'t, str>,
        ignores_case: bool,
    },
    /// Some may be surrogates. Case is ignored by Unicode's simple mappings.
    CodePoints {
        points: Vec<u32>,
        ignores_case: bool,
    },
    Class(CharClass),
    /// It has not been checked.
    Regex(String),
}

/// Text of which each character is a token.
pub(crate) struct Characters {
    /// The name of each of its terminals.
    pub(crate) name: String,
    /// One for each character. The front end has warned of any that is empty.
    pub(crate) classes: Vec<CharClass>,
}

#[derive(Default)]
pub(crate) struct Literals<'t> {
    literals: Vec<Literal<'t>>,
    characters: Vec<Characters>,
}

impl<'t> Literals<'t> {
    pub(crate) fn add(&mut self, literal: Literal<'t>) -> LiteralId {
        self.literals.push(literal);
        LiteralId(self.literals.len() - 1)
    }

    pub(crate) fn add_characters(&mut self, characters: Characters) -> CharactersId {
        self.characters.push(characters);
        CharactersId(self.characters.len() - 1)
    }

    pub(crate) fn literal_count(&self) -> usize {
        self.literals.len()
    }

    pub(crate) fn characters_count(&self) -> usize {
        self.characters.len()
    }
}

impl LiteralId {
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

impl CharactersId {
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

impl<'t> Index<LiteralId> for Literals<'t> {
    type Output = Literal<'t>;

    fn index(&self, id: LiteralId) -> &Literal<'t> {
        &self.literals[id.0]
    }
}

impl Index<CharactersId> for Literals<'_> {
    type Output = Characters;

    fn index(&self, id: CharactersId) -> &Characters {
        &self.characters[id.0]
    }
}
