//! Definitions of names.

use super::term::{Alternative, Name, TermId, terms_of};
use crate::span::Span;

/// One statement that gives a name alternatives.
pub(crate) struct Rule<'t> {
    pub(crate) name: Name<'t>,
    /// Of the name.
    pub(crate) span: Span,
    /// Whether it matches text within a token. Lexical and structural rules have separate names.
    pub(crate) is_lexical: bool,
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) levels: Levels,
    pub(crate) origin: Origin,
    pub(crate) appearance: Appearance,
    /// Whether it has had a warning that it matches nothing, and so needs no other.
    pub(crate) is_excused: bool,
}

/// What the looseness of a rule's alternatives means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Levels {
    None,
    /// Marpa's strict levels, in which every use of the rule's name is an operand.
    Strict,
    /// An operator table.
    Table,
    /// An operator table that the order of the alternatives implies. Infix operators are tried before
    /// postfix ones, and the rule's name in parentheses is no operand.
    Implied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Written,
    /// It is in the text, but says only what another rule does. It is drawn, and not lowered.
    Restated,
    /// It comes with the notation, so it has no place in the text. It is drawn only if it is used.
    Supplied,
}

/// Whether a rule makes nodes, which depends on how it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Appearance {
    Node,
    Spliced,
    /// It is used both as a `Name` and as a `SplicedName`.
    Either,
}

impl<'t> Rule<'t> {
    /// A structural rule without levels.
    pub(crate) fn new(
        name: impl Into<Name<'t>>,
        span: Span,
        alternatives: Vec<Alternative>,
    ) -> Rule<'t> {
        Rule {
            name: name.into(),
            span,
            is_lexical: false,
            alternatives,
            levels: Levels::None,
            origin: Origin::Written,
            appearance: Appearance::Node,
            is_excused: false,
        }
    }

    /// The outermost terms of all its alternatives.
    pub(crate) fn terms(&self) -> impl Iterator<Item = TermId> {
        terms_of(&self.alternatives)
    }

    /// The looseness of its last level.
    pub(crate) fn loosest(&self) -> u32 {
        self.alternatives.last().map_or(0, |alternative| alternative.looseness)
    }
}
