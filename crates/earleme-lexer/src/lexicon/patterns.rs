//! Patterns: the symbols of a context-free grammar over characters.

use std::hash::BuildHasher;

use earleme_semantics::grammar::{
    define_id,
    internal::{Lists, Shortest},
};
use hashbrown::{DefaultHashBuilder, HashTable};
use regex_syntax::hir::Look;

use super::CharClass;

define_id! {
    /// Identifies a pattern within the [`Lexicon`](crate::Lexicon) that made it.
    pub struct PatternId;
    pub(crate) fn new
}

/// An example longer than this many characters is not written out.
const LONGEST_EXAMPLE: u64 = 1 << 10;

/// Ends a chain of alternatives.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
enum Pattern {
    /// Its index among the classes.
    Class(u32),
    /// The ends of its chain of alternatives.
    Rules { form: Form, first: u32, last: u32 },
}

#[derive(Clone, Debug)]
struct Class {
    id: PatternId,
    members: CharClass,
    /// The members that are ASCII, a bit each.
    ascii: u128,
}

/// One right side of a pattern.
#[derive(Clone, Copy, Debug)]
struct Alternative {
    /// Where its parts are among all parts.
    start: u32,
    end: u32,
    next: u32,
}

/// A character that is tried against classes.
pub(crate) struct Probe {
    character: char,
    /// The bit of the character, if it is ASCII.
    bit: u128,
    /// The ASCII characters that no class so far has told from it, a bit each.
    pub(crate) alike: u128,
}

impl Probe {
    pub(crate) fn new(character: char) -> Probe {
        Probe { character, bit: 1_u128.unbounded_shl(character.into()), alike: u128::MAX }
    }
}

/// What a pattern's rules do not say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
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
    pub(crate) fn is_threaded(self) -> bool {
        matches!(self, Form::Ordered | Form::Tolerant)
    }
}

/// A lexicon has thousands of tiny patterns, so they share a few vectors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patterns {
    list: Vec<Pattern>,
    alternatives: Vec<Alternative>,
    parts: Vec<PatternId>,
    classes: Vec<Class>,
    /// The hash of each class, and its index.
    known_classes: HashTable<(u64, u32)>,
    /// By ASCII character, the class of just that, if it has been looked up.
    characters: Vec<Option<PatternId>>,
    hasher: DefaultHashBuilder,
    /// Whether some call named a pattern that is not here.
    has_foreign_id: bool,
}

impl Patterns {
    pub(crate) fn add(&mut self, form: Form, alternatives: &[&[PatternId]]) -> PatternId {
        let pattern = PatternId::new(self.list.len());
        self.list.push(Pattern::Rules { form, first: NONE, last: NONE });
        for parts in alternatives {
            let start = self.parts.len();
            self.parts.extend_from_slice(parts);
            self.end_alternative(pattern, form, start);
        }
        pattern
    }

    pub(crate) fn add_alternative(
        &mut self,
        pattern: PatternId,
        parts: impl IntoIterator<Item = PatternId>,
    ) {
        let start = self.parts.len();
        self.parts.extend(parts);
        self.end_alternative(pattern, Form::Plain, start);
    }

    pub(crate) fn add_literal(&mut self, text: &str, ignores_case: bool) -> PatternId {
        let start = self.parts.len();
        for character in text.chars() {
            let class = match ignores_case {
                true => self.add_class(CharClass::of(character).in_any_case()),
                false => self.add_character(character),
            };
            self.parts.push(class);
        }
        let literal = self.add(Form::Literal, &[]);
        self.end_alternative(literal, Form::Literal, start);
        literal
    }

    /// Makes the parts from `start` on the last alternative of `pattern`.
    fn end_alternative(&mut self, pattern: PatternId, new_form: Form, start: usize) {
        let Some(Pattern::Rules { form, first, last }) = self.list.get_mut(pattern.index()) else {
            self.has_foreign_id = true;
            return;
        };
        let index = self.alternatives.len() as u32;
        *self.alternatives.get_mut(*last as usize).map_or(first, |it| &mut it.next) = index;
        (*form, *last) = (new_form, index);
        let (start, end) = (start as u32, self.parts.len() as u32);
        self.alternatives.push(Alternative { start, end, next: NONE });
    }

    pub(crate) fn add_class(&mut self, members: CharClass) -> PatternId {
        let Patterns { list, classes, known_classes, hasher, .. } = self;
        let hash = hasher.hash_one(&members);
        let is_same = |&(other, index): &(u64, u32)| {
            other == hash && classes[index as usize].members == members
        };
        let entry = known_classes.entry(hash, is_same, |&(hash, _)| hash);
        let (_, index) = *entry.or_insert((hash, classes.len() as u32)).get();
        if index as usize == classes.len() {
            classes.push(Class { id: PatternId::new(list.len()), ascii: members.ascii(), members });
            list.push(Pattern::Class(index));
        }
        classes[index as usize].id
    }

    #[inline]
    fn add_character(&mut self, character: char) -> PatternId {
        let code = character as usize;
        if let Some(&Some(known)) = self.characters.get(code) {
            return known;
        }
        let class = self.add_class(CharClass::of(character));
        if character.is_ascii() {
            self.characters.resize(128, None);
            self.characters[code] = Some(class);
        }
        class
    }

    /// Patterns that together match `item` exactly `count` times.
    pub(crate) fn add_powers(&mut self, mut item: PatternId, mut count: u32) -> Vec<PatternId> {
        let mut parts = Vec::new();
        while count > 0 {
            parts.extend((count % 2 == 1).then_some(item));
            count /= 2;
            if count > 0 {
                item = self.add(Form::Plain, &[&[item, item]]);
            }
        }
        parts
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// The patterns and their parts.
    pub(crate) fn size(&self) -> usize {
        self.len() + self.parts.len()
    }

    /// Whether `others`, and all the patterns that were used as parts, are of this list.
    pub(crate) fn has_all(&self, others: impl Iterator<Item = PatternId>) -> bool {
        let mut used = self.parts.iter().copied().chain(others);
        !self.has_foreign_id && used.all(|it| it.index() < self.len())
    }

    #[inline]
    fn class_data(&self, pattern: PatternId) -> Option<&Class> {
        match self.list[pattern.index()] {
            Pattern::Class(index) => Some(&self.classes[index as usize]),
            Pattern::Rules { .. } => None,
        }
    }

    #[inline]
    pub(crate) fn class(&self, pattern: PatternId) -> Option<&CharClass> {
        self.class_data(pattern).map(|it| &it.members)
    }

    /// Whether `pattern` is a class that has the character of `probe`.
    #[inline]
    pub(crate) fn reads(&self, pattern: PatternId, probe: &mut Probe) -> bool {
        let Some(Class { members, ascii, .. }) = self.class_data(pattern) else { return false };
        let reads = ascii & probe.bit != 0 || probe.bit == 0 && members.contains(probe.character);
        probe.alike &= if reads { *ascii } else { !ascii };
        reads
    }

    #[inline]
    pub(crate) fn form(&self, pattern: PatternId) -> Form {
        if let Pattern::Rules { form, .. } = self.list[pattern.index()] {
            form
        } else {
            Form::Plain
        }
    }

    #[inline]
    pub(crate) fn alternatives(
        &self,
        pattern: PatternId,
    ) -> impl Iterator<Item = &[PatternId]> + Clone {
        let mut next = if let Pattern::Rules { first, .. } = self.list[pattern.index()] {
            first
        } else {
            NONE
        };
        std::iter::from_fn(move || {
            let alternative = self.alternatives.get(next as usize)?;
            next = alternative.next;
            Some(&self.parts[alternative.start as usize..alternative.end as usize])
        })
    }

    /// The parts of `pattern`, if it has just one alternative.
    pub(crate) fn only_alternative(&self, pattern: PatternId) -> Option<&[PatternId]> {
        let mut alternatives = self.alternatives(pattern);
        alternatives.next().filter(|_| alternatives.next().is_none())
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = PatternId> + Clone + use<> {
        (0..self.len()).map(PatternId::new)
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = (PatternId, &[PatternId])> + Clone {
        self.ids().flat_map(|lhs| self.alternatives(lhs).map(move |rhs| (lhs, rhs)))
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = (PatternId, &CharClass)> {
        self.classes.iter().map(|class| (class.id, &class.members))
    }

    /// `pattern`, and those that it is only another name for.
    fn names(&self, pattern: PatternId) -> impl Iterator<Item = PatternId> {
        let only_part = |&it: &PatternId| match self.only_alternative(it) {
            Some(&[only]) => Some(only),
            _ => None,
        };
        std::iter::successors(Some(pattern), only_part).take(self.len())
    }

    /// Whether `pattern` is a literal, or another name for one.
    pub(crate) fn is_spelling(&self, pattern: PatternId) -> bool {
        self.names(pattern).any(|it| self.form(it) == Form::Literal)
    }

    /// Whether `pattern` is a class, or a choice of classes and of line ends of two characters.
    pub(crate) fn is_character(&self, pattern: PatternId) -> bool {
        let is_class = |it: PatternId| self.names(it).any(|it| self.class(it).is_some());
        let is_line_end = |it: PatternId| {
            self.form(it) == Form::Literal
                && self.class(self.alternatives(it).flatten().next().copied().unwrap_or(it))
                    == Some(&CharClass::of('\r'))
        };
        let is_choice = || {
            self.alternatives(pattern)
                .all(|it| matches!(it[..], [only] if is_class(only) || is_line_end(only)))
        };
        is_class(pattern) || (self.form(pattern) == Form::Plain && is_choice())
    }

    /// By pattern, whether it can be empty, heedless of assertions.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        let has_no_class = |rhs: &[PatternId]| rhs.iter().all(|&it| self.class(it).is_none());
        let rules: Vec<_> = self.rules().filter(|(_, rhs)| has_no_class(rhs)).collect();
        let uses = (0..)
            .zip(&rules)
            .flat_map(|(rule, it)| it.1.iter().map(move |part| (part.index(), rule)));
        let uses: Lists<u32> = Lists::new(self.len(), uses);
        let mut missing: Vec<usize> = rules.iter().map(|(_, rhs)| rhs.len()).collect();
        let mut ready: Vec<_> = rules.iter().filter(|it| it.1.is_empty()).map(|it| it.0).collect();
        let mut is_nullable = vec![false; self.len()];
        while let Some(pattern) = ready.pop() {
            if !std::mem::replace(&mut is_nullable[pattern.index()], true) {
                for rule in uses.get(pattern.index()).iter().map(|&it| it as usize) {
                    missing[rule] -= 1;
                    ready.extend((missing[rule] == 0).then_some(rules[rule].0));
                }
            }
        }
        is_nullable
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
