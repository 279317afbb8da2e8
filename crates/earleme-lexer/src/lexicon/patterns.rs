//! Patterns: the symbols of a context-free grammar over characters.

use std::{hash::BuildHasher, iter};

use earleme_semantics::grammar::{
    define_id,
    internal::{Lists, Shortest},
};
use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};
use regex_syntax::hir::Look;

use super::{CharClass, back_references::Program};
use crate::hooks::CallId;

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

/// Keeping the hash of a class spares reading it when the table grows.
#[derive(Clone, Copy, Debug)]
struct KnownClass {
    hash: u64,
    index: u32,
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
    /// It is empty. The automata take it to match anywhere, and the lexer then asks its hook.
    Predicate(CallId),
    /// It has back-references, and is matched by the program with this index. Its alternatives are only
    /// some texts that it matches, and a pattern that matches all of them.
    Referring(u32),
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
    known_classes: HashTable<KnownClass>,
    /// By ASCII character, the class of just that, if it has been looked up.
    characters: Vec<Option<PatternId>>,
    hasher: DefaultHashBuilder,
    pub(crate) programs: Vec<Program>,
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
            let class = if ignores_case {
                self.add_class(CharClass::of(character).in_any_case())
            } else {
                self.add_character(character)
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
        match self.alternatives.get_mut(*last as usize) {
            Some(previous) => previous.next = index,
            None => *first = index,
        }
        *last = index;
        *form = new_form;
        let end = self.parts.len() as u32;
        self.alternatives.push(Alternative { start: start as u32, end, next: NONE });
    }

    pub(crate) fn add_class(&mut self, members: CharClass) -> PatternId {
        let Patterns { list, classes, known_classes, hasher, .. } = self;
        let hash = hasher.hash_one(&members);
        let is_same = |known: &KnownClass| {
            known.hash == hash && classes[known.index as usize].members == members
        };
        match known_classes.entry(hash, is_same, |known| known.hash) {
            Entry::Occupied(known) => classes[known.get().index as usize].id,
            Entry::Vacant(vacancy) => {
                let id = PatternId::new(list.len());
                let index = classes.len() as u32;
                vacancy.insert(KnownClass { hash, index });
                classes.push(Class { id, ascii: members.ascii(), members });
                list.push(Pattern::Class(index));
                id
            }
        }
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
            if count % 2 == 1 {
                parts.push(item);
            }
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
        !self.has_foreign_id && used.all(|pattern| pattern.index() < self.len())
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
        self.class_data(pattern).map(|class| &class.members)
    }

    /// Whether `pattern` is a class that has the character of `probe`.
    #[inline]
    pub(crate) fn reads(&self, pattern: PatternId, probe: &mut Probe) -> bool {
        let Some(Class { members, ascii, .. }) = self.class_data(pattern) else { return false };
        let is_ascii = probe.bit != 0;
        let reads =
            if is_ascii { ascii & probe.bit != 0 } else { members.contains(probe.character) };
        probe.alike &= if reads { *ascii } else { !ascii };
        reads
    }

    #[inline]
    pub(crate) fn form(&self, pattern: PatternId) -> Form {
        match self.list[pattern.index()] {
            Pattern::Rules { form, .. } => form,
            Pattern::Class(_) => Form::Plain,
        }
    }

    #[inline]
    pub(crate) fn alternatives(
        &self,
        pattern: PatternId,
    ) -> impl Iterator<Item = &[PatternId]> + Clone {
        let mut next = match self.list[pattern.index()] {
            Pattern::Rules { first, .. } => first,
            Pattern::Class(_) => NONE,
        };
        iter::from_fn(move || {
            let alternative = self.alternatives.get(next as usize)?;
            next = alternative.next;
            Some(&self.parts[alternative.start as usize..alternative.end as usize])
        })
    }

    /// The parts of `pattern`, if it has just one alternative.
    pub(crate) fn only_alternative(&self, pattern: PatternId) -> Option<&[PatternId]> {
        let mut alternatives = self.alternatives(pattern);
        let first = alternatives.next()?;
        if alternatives.next().is_none() { Some(first) } else { None }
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
        let only_part = |&name: &PatternId| match self.only_alternative(name) {
            Some(&[only]) => Some(only),
            _ => None,
        };
        // Names may go round in a cycle.
        iter::successors(Some(pattern), only_part).take(self.len())
    }

    /// The program of `pattern`, if that has back-references or is another name for one that has.
    pub(crate) fn program(&self, pattern: PatternId) -> Option<&Program> {
        if self.programs.is_empty() {
            return None;
        }
        self.names(pattern).find_map(|name| match self.form(name) {
            Form::Referring(index) => Some(&self.programs[index as usize]),
            _ => None,
        })
    }

    /// Whether `pattern` is a literal, or another name for one.
    pub(crate) fn is_spelling(&self, pattern: PatternId) -> bool {
        self.names(pattern).any(|name| self.form(name) == Form::Literal)
    }

    /// Whether `pattern` is a class, or a choice of classes and of line ends of two characters.
    pub(crate) fn is_character(&self, pattern: PatternId) -> bool {
        if self.is_class(pattern) {
            return true;
        }
        let is_one_character = |parts: &[PatternId]| match *parts {
            [only] => self.is_class(only) || self.is_line_end(only),
            _ => false,
        };
        self.form(pattern) == Form::Plain && self.alternatives(pattern).all(is_one_character)
    }

    /// Whether `pattern` is a class, or another name for one.
    fn is_class(&self, pattern: PatternId) -> bool {
        self.names(pattern).any(|name| self.class(name).is_some())
    }

    /// Whether `pattern` is a literal that begins with a carriage return.
    fn is_line_end(&self, pattern: PatternId) -> bool {
        if self.form(pattern) != Form::Literal {
            return false;
        }
        let first = self.alternatives(pattern).flatten().next();
        first.is_some_and(|&first| self.class(first) == Some(&CharClass::of('\r')))
    }

    /// By pattern, whether it can be empty, heedless of assertions.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        // Of the rules that have no class: the left side of each, and its parts not known to be empty.
        let mut left_sides = Vec::new();
        let mut missing = Vec::new();
        let mut uses = Vec::new();
        let mut ready = Vec::new();
        for (lhs, rhs) in self.rules() {
            if rhs.is_empty() {
                ready.push(lhs);
            } else if rhs.iter().all(|&part| self.class(part).is_none()) {
                let rule = left_sides.len();
                left_sides.push(lhs);
                missing.push(rhs.len());
                uses.extend(rhs.iter().map(|part| (part.index(), rule)));
            }
        }
        let uses = Lists::new(self.len(), uses.iter().copied());

        let mut is_nullable = vec![false; self.len()];
        while let Some(pattern) = ready.pop() {
            if is_nullable[pattern.index()] {
                continue;
            }
            is_nullable[pattern.index()] = true;
            for &rule in uses.get(pattern.index()) {
                missing[rule] -= 1;
                if missing[rule] == 0 {
                    ready.push(left_sides[rule]);
                }
            }
        }
        is_nullable
    }

    pub(crate) fn shortest(&self) -> Shortest {
        let classes = self.classes().filter(|(_, class)| !class.ranges().is_empty());
        let indices = |parts: &[PatternId]| parts.iter().map(|part| part.index()).collect();
        let rules = self.rules().map(|(lhs, rhs)| (lhs.index(), indices(rhs)));
        Shortest::new(self.len(), classes.map(|(id, _)| id.index()), rules.collect())
    }

    /// A shortest text of `pattern`, heedless of assertions.
    pub(crate) fn example(&self, shortest: &Shortest, pattern: PatternId) -> Option<String> {
        if shortest.length(pattern.index())? > LONGEST_EXAMPLE {
            return None;
        }
        let mut classes = Vec::new();
        shortest.expand(pattern.index(), &mut classes);
        classes.into_iter().map(|index| self.class(PatternId::new(index))?.plainest()).collect()
    }
}
