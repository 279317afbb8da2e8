//! Patterns: the symbols of a context-free grammar over characters.

use earleme_semantics::grammar::{define_id, internal::Shortest};
use hashbrown::HashMap;
use regex_syntax::hir::Look;

use super::CharClass;

define_id! {
    /// Identifies a pattern within the [`Lexicon`](crate::Lexicon) that made it.
    pub struct PatternId
}

/// An example longer than this many characters is not written out.
const LONGEST_EXAMPLE: u64 = 1 << 10;

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Class(CharClass),
    Rules(Form, Vec<Vec<PatternId>>),
}

/// What a pattern's rules do not say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    /// It was written as one string.
    Literal,
    /// It is empty, and matches only where the assertion holds.
    Assertion(Look),
    /// Within it, an earlier alternative is preferred, and a match ends all attempts that are
    /// preferred less. That is how lazy quantifiers work.
    Ordered,
    /// The same, but a match ends only those attempts that have met a [`Form::Reluctant`].
    Tolerant,
    /// A choice of a non-greedy quantifier within a [`Form::Tolerant`].
    Reluctant,
}

impl Form {
    /// Whether the pattern is followed by threads, and is one edge of the NFA.
    pub(super) fn is_threaded(self) -> bool {
        matches!(self, Form::Ordered | Form::Tolerant)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Patterns {
    list: Vec<Pattern>,
    classes: HashMap<CharClass, PatternId>,
    /// Whether some call named a pattern that is not here.
    has_foreign_id: bool,
}

impl Patterns {
    pub(super) fn add(&mut self, form: Form, alternatives: Vec<Vec<PatternId>>) -> PatternId {
        self.list.push(Pattern::Rules(form, alternatives));
        PatternId::new(self.list.len() - 1)
    }

    pub(super) fn add_alternative(&mut self, pattern: PatternId, parts: Vec<PatternId>) {
        match self.list.get_mut(pattern.index()) {
            Some(Pattern::Rules(form, alternatives)) => {
                *form = Form::Plain;
                alternatives.push(parts);
            }
            _ => self.has_foreign_id = true,
        }
    }

    pub(super) fn add_class(&mut self, class: CharClass) -> PatternId {
        *self.classes.entry(class).or_insert_with_key(|class| {
            self.list.push(Pattern::Class(class.clone()));
            PatternId::new(self.list.len() - 1)
        })
    }

    /// Patterns that together match `item` exactly `count` times.
    pub(super) fn add_powers(&mut self, mut item: PatternId, mut count: u32) -> Vec<PatternId> {
        let mut parts = Vec::new();
        while count > 0 {
            parts.extend((count % 2 == 1).then_some(item));
            count /= 2;
            if count > 0 {
                item = self.add(Form::Plain, vec![vec![item, item]]);
            }
        }
        parts
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// The patterns and their parts.
    pub(super) fn size(&self) -> usize {
        self.len() + self.rules().map(|(_, rhs)| rhs.len()).sum::<usize>()
    }

    /// Whether `others`, and all the patterns that were used as parts, are of this list.
    pub(super) fn has_all(&self, others: impl Iterator<Item = PatternId>) -> bool {
        let mut used = self.rules().flat_map(|(_, rhs)| rhs).copied().chain(others);
        !self.has_foreign_id && used.all(|it| it.index() < self.len())
    }

    pub(super) fn get(&self, pattern: PatternId) -> &Pattern {
        &self.list[pattern.index()]
    }

    pub(crate) fn class(&self, pattern: PatternId) -> Option<&CharClass> {
        if let Pattern::Class(class) = self.get(pattern) { Some(class) } else { None }
    }

    pub(super) fn form(&self, pattern: PatternId) -> Form {
        if let Pattern::Rules(form, _) = self.get(pattern) { *form } else { Form::Plain }
    }

    pub(super) fn alternatives(&self, pattern: PatternId) -> &[Vec<PatternId>] {
        if let Pattern::Rules(_, alternatives) = self.get(pattern) { alternatives } else { &[] }
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = PatternId> + use<> {
        (0..self.len()).map(PatternId::new)
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = (PatternId, &[PatternId])> {
        self.ids().flat_map(|lhs| self.alternatives(lhs).iter().map(move |rhs| (lhs, &rhs[..])))
    }

    pub(super) fn classes(&self) -> impl Iterator<Item = (PatternId, &CharClass)> {
        self.ids().filter_map(|id| Some((id, self.class(id)?)))
    }

    /// `pattern`, and those that it is only another name for.
    fn names(&self, pattern: PatternId) -> impl Iterator<Item = PatternId> {
        let only_part = |&it: &PatternId| match self.alternatives(it) {
            [only] if only.len() == 1 => Some(only[0]),
            _ => None,
        };
        std::iter::successors(Some(pattern), only_part).take(self.len())
    }

    /// Whether `pattern` is a literal, or another name for one.
    pub(super) fn is_spelling(&self, pattern: PatternId) -> bool {
        self.names(pattern).any(|it| self.form(it) == Form::Literal)
    }

    /// Whether `pattern` is a class, or a choice of classes and of line ends of two characters.
    pub(super) fn is_character(&self, pattern: PatternId) -> bool {
        let is_class = |it: PatternId| self.names(it).any(|it| self.class(it).is_some());
        let is_line_end = |it: PatternId| {
            self.form(it) == Form::Literal
                && self.class(self.alternatives(it)[0].first().copied().unwrap_or(it))
                    == Some(&CharClass::of('\r'))
        };
        let is_choice = || {
            self.alternatives(pattern)
                .iter()
                .all(|it| matches!(it[..], [only] if is_class(only) || is_line_end(only)))
        };
        is_class(pattern) || (self.form(pattern) == Form::Plain && is_choice())
    }

    pub(crate) fn shortest(&self) -> Shortest {
        let classes = self.classes().filter(|(_, class)| !class.ranges().is_empty());
        let rules =
            self.rules().map(|(lhs, rhs)| (lhs.index(), rhs.iter().map(|it| it.index()).collect()));
        Shortest::new(self.len(), classes.map(|(id, _)| id.index()), rules.collect())
    }

    /// A shortest text of `pattern`, heedless of assertions.
    pub(crate) fn example(&self, shortest: &Shortest, pattern: PatternId) -> Option<String> {
        shortest.length(pattern.index()).filter(|&length| length <= LONGEST_EXAMPLE)?;
        let mut classes = Vec::new();
        shortest.expand(pattern.index(), &mut classes);
        classes.into_iter().map(|it| self.class(PatternId::new(it))?.plainest()).collect()
    }
}
