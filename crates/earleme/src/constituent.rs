//! What a weighted order weighs.

use std::{fmt, ops::Range};

use earleme_notation::{bocage, grammar as rules};

use crate::{NodeKind, Rule};

/// A token, null node or rule node that some tree has, for [weighing](crate::Forest::weighted_trees).
#[derive(Clone)]
pub struct Constituent<'a> {
    pub(crate) grammar: &'a rules::Grammar,
    pub(crate) inner: bocage::Constituent,
    pub(crate) span: Range<usize>,
    pub(crate) text: &'a str,
}

impl<'a> Constituent<'a> {
    /// What it stands for.
    pub fn kind(&self) -> NodeKind {
        match self.inner.rule() {
            Some(_) => NodeKind::Rule,
            None if self.inner.earlemes().is_empty() => NodeKind::Null,
            None => NodeKind::Token,
        }
    }

    /// The name of its symbol.
    pub fn symbol(&self) -> &'a str {
        self.grammar.name(self.inner.symbol())
    }

    /// The rule of a rule node.
    pub fn rule(&self) -> Option<Rule<'a>> {
        Some(Rule { grammar: self.grammar, id: self.inner.rule()? })
    }

    /// Its span, as [`Node::span`](crate::Node::span) gives it.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its text, as [`Node::text`](crate::Node::text) gives it.
    pub fn text(&self) -> &'a str {
        self.text
    }
}

impl fmt::Debug for Constituent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?}, {:?})", self.kind(), self.symbol(), self.span)
    }
}
