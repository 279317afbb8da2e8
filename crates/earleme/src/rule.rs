//! The author's rules, as trees and reports refer to them.

use std::fmt;

use earleme_notation::{
    grammar::{self as rules, RuleId},
    recognizer::{self, Recognizer},
};

use crate::Grammar;

/// One alternative of a symbol. It displays as `lhs ::= rhs`.
#[derive(Clone, Copy)]
pub struct Rule<'g> {
    pub(crate) grammar: &'g rules::Grammar,
    pub(crate) id: RuleId,
}

impl PartialEq for Rule<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.grammar.is_same(other.grammar) && self.id == other.id
    }
}

impl Eq for Rule<'_> {}

impl<'g> Rule<'g> {
    fn get(&self) -> &'g rules::Rule {
        &self.grammar.rules()[self.id.index()]
    }

    /// A number that no other rule of the grammar has. A later alternative has a higher one.
    pub fn index(&self) -> usize {
        self.id.index()
    }

    /// The name of the left side.
    pub fn symbol(&self) -> &'g str {
        self.grammar.name(self.get().lhs())
    }

    /// What the `name` adverb calls this alternative.
    pub fn name(&self) -> Option<&'g str> {
        self.get().name()
    }

    /// The value of the `action` adverb.
    pub fn action(&self) -> Option<&'g str> {
        self.get().action()
    }

    /// The value of the `rank` adverb, 0 by default.
    pub fn rank(&self) -> i32 {
        self.get().rank()
    }
}

impl fmt::Display for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.grammar.show_rule(self.id, None).fmt(f)
    }
}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Rule({self})")
    }
}

/// A rule that is predicted, under way or complete. It displays as `lhs ::= read . unread @origin`.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'g> {
    rule: Rule<'g>,
    state: recognizer::Progress,
}

impl<'g> Progress<'g> {
    pub(crate) fn report(
        grammar: &'g Grammar,
        recognizer: &mut Recognizer,
        earleme: usize,
    ) -> Vec<Progress<'g>> {
        let states = recognizer.progress(earleme).into_iter();
        states
            .map(|state| Progress {
                rule: Rule { grammar: grammar.rules(), id: state.rule() },
                state,
            })
            .collect()
    }

    /// The rule.
    pub fn rule(&self) -> Rule<'g> {
        self.rule
    }

    /// How many symbols of the right side have been read. For a sequence it is 0 or, once anything
    /// has been read, 1.
    pub fn dot(&self) -> usize {
        self.state.dot()
    }

    /// The earleme at which the rule began.
    pub fn origin(&self) -> usize {
        self.state.origin()
    }

    /// Whether the rule has been read to its end.
    pub fn is_complete(&self) -> bool {
        self.state.is_complete()
    }
}

impl fmt::Display for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} @{}",
            self.rule.grammar.show_rule(self.rule.id, Some(self.dot())),
            self.origin()
        )
    }
}
