//! Lexical rules, lexemes and discards.

use std::sync::Arc;

use earleme_semantics::{
    grammar::{SymbolId, define_id, internal::Shortest},
    recognizer::Activity,
};
use hashbrown::HashMap;

use crate::{CharClass, EventName, Pause};

define_id! {
    /// Identifies a pattern within the [`Lexicon`] that made it.
    pub struct PatternId
}

/// What the lexer needs to know: patterns of text, and which are lexemes or discards.
///
/// Patterns are the symbols of a context-free grammar over characters, so they may be recursive.
/// Those that are left- or right-recursive cost one table look-up a character, like those that are
/// not recursive at all. Truly nested ones are matched by a recognizer of their own.
#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    pub(crate) patterns: Vec<Pattern>,
    classes: HashMap<CharClass, PatternId>,
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) discards: Vec<Discard>,
    pub(crate) symbol_events: Vec<(EventName, SymbolId, Activity)>,
    /// Whether some call named a pattern that this lexicon does not have.
    pub(crate) has_foreign_id: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Class(CharClass),
    Alternatives(Vec<Vec<PatternId>>),
}

/// Says what text a terminal matches.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub(crate) terminal: SymbolId,
    pub(crate) pattern: PatternId,
    pub(crate) priority: i32,
    latm: bool,
    pub(crate) is_reserved: bool,
    pub(crate) pause: Option<(Pause, EventName)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Discard {
    pub(crate) name: Arc<str>,
    pub(crate) pattern: PatternId,
    pub(crate) event: Option<EventName>,
}

impl Lexeme {
    /// `terminal` matches `pattern`.
    pub fn new(terminal: SymbolId, pattern: PatternId) -> Lexeme {
        Lexeme { terminal, pattern, priority: 0, latm: true, is_reserved: false, pause: None }
    }

    /// Sets the priority, 0 by default. Of the acceptable lexemes that match the same text, only
    /// those of the highest priority are read.
    #[must_use]
    pub fn with_priority(self, priority: i32) -> Lexeme {
        Lexeme { priority, ..self }
    }

    /// Whether the lexeme takes part only where it is acceptable, as it does by default. If not, it
    /// hides shorter matches everywhere, as in a traditional lexer.
    #[must_use]
    pub fn with_latm(self, latm: bool) -> Lexeme {
        Lexeme { latm, ..self }
    }

    /// Whether the text that the lexeme matches is kept from all lexemes that are not reserved, even
    /// where it is not acceptable itself. By default it is not.
    #[must_use]
    pub fn with_reserved(self, is_reserved: bool) -> Lexeme {
        Lexeme { is_reserved, ..self }
    }

    /// Whether the lexer looks for it where it is not acceptable.
    pub(crate) fn always_takes_part(&self) -> bool {
        self.is_reserved || !self.latm
    }

    /// Has the reader stop with an event before or after each token of this lexeme.
    #[must_use]
    pub fn with_pause(self, pause: Pause, event: EventName) -> Lexeme {
        Lexeme { pause: Some((pause, event)), ..self }
    }
}

impl Lexicon {
    /// A lexicon with no patterns.
    pub fn new() -> Lexicon {
        Lexicon::default()
    }

    /// A new pattern, which matches nothing until it is given [alternatives](Self::add_alternative).
    pub fn pattern(&mut self) -> PatternId {
        self.patterns.push(Pattern::Alternatives(Vec::new()));
        PatternId::new(self.patterns.len() - 1)
    }

    /// Lets a pattern made by [`pattern`](Self::pattern) match `parts`, one after the other.
    pub fn add_alternative(
        &mut self,
        pattern: PatternId,
        parts: impl IntoIterator<Item = PatternId>,
    ) {
        match self.patterns.get_mut(pattern.index()) {
            Some(Pattern::Alternatives(alternatives)) => {
                alternatives.push(parts.into_iter().collect())
            }
            _ => self.has_foreign_id = true,
        }
    }

    /// The pattern that matches one character of `class`.
    pub fn class(&mut self, class: CharClass) -> PatternId {
        *self.classes.entry(class).or_insert_with_key(|class| {
            self.patterns.push(Pattern::Class(class.clone()));
            PatternId::new(self.patterns.len() - 1)
        })
    }

    /// A pattern that matches `parts`, one after the other.
    pub fn concatenation(&mut self, parts: impl IntoIterator<Item = PatternId>) -> PatternId {
        let pattern = self.pattern();
        self.add_alternative(pattern, parts);
        pattern
    }

    /// A pattern that matches `text`, in any case if `ignores_case`.
    pub fn literal(&mut self, text: &str, ignores_case: bool) -> PatternId {
        let classes = text.chars().map(CharClass::of);
        let classes = classes.map(|class| if ignores_case { class.in_any_case() } else { class });
        let parts: Vec<PatternId> = classes.map(|class| self.class(class)).collect();
        self.concatenation(parts)
    }

    /// A pattern that matches `item` at least `minimum` times, and at most `maximum` if given.
    /// It takes a number of patterns logarithmic in the counts.
    pub fn repetition(&mut self, item: PatternId, minimum: u32, maximum: Option<u32>) -> PatternId {
        let mut parts = self.powers(item, minimum);
        if let Some(maximum) = maximum {
            let optional = self.concatenation([item]);
            self.add_alternative(optional, []);
            parts.extend(self.powers(optional, maximum.saturating_sub(minimum)));
        } else {
            let any_number = self.concatenation([]);
            self.add_alternative(any_number, [any_number, item]);
            parts.push(any_number);
        }
        self.concatenation(parts)
    }

    /// Adds a lexeme. A terminal that has none is read only when the caller supplies it.
    pub fn add_lexeme(&mut self, lexeme: Lexeme) {
        self.lexemes.push(lexeme);
    }

    /// Has text that matches `pattern` skipped between tokens, with `event` if one is given.
    pub fn add_discard(&mut self, name: &str, pattern: PatternId, event: Option<EventName>) {
        self.discards.push(Discard { name: name.into(), pattern, event });
    }

    /// Has the reader stop with `event` wherever `activity` applies to `symbol`.
    pub fn add_symbol_event(&mut self, event: EventName, symbol: SymbolId, activity: Activity) {
        self.symbol_events.push((event, symbol, activity));
    }

    /// Patterns that together match `item` exactly `count` times.
    fn powers(&mut self, mut item: PatternId, mut count: u32) -> Vec<PatternId> {
        let mut parts = Vec::new();
        while count > 0 {
            parts.extend((count % 2 == 1).then_some(item));
            count /= 2;
            if count > 0 {
                item = self.concatenation([item, item]);
            }
        }
        parts
    }

    /// The patterns of the lexemes, then those of the discards. The lexer calls these *tops*.
    pub(crate) fn tops(&self) -> impl Iterator<Item = PatternId> {
        self.lexemes.iter().map(|it| it.pattern).chain(self.discards.iter().map(|it| it.pattern))
    }

    pub(crate) fn alternatives(&self, pattern: PatternId) -> &[Vec<PatternId>] {
        match &self.patterns[pattern.index()] {
            Pattern::Class(_) => &[],
            Pattern::Alternatives(alternatives) => alternatives,
        }
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = (PatternId, &[PatternId])> {
        let patterns = (0..self.patterns.len()).map(PatternId::new);
        patterns.flat_map(|lhs| self.alternatives(lhs).iter().map(move |rhs| (lhs, &rhs[..])))
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = (PatternId, &CharClass)> {
        self.patterns.iter().enumerate().filter_map(|(index, pattern)| match pattern {
            Pattern::Class(class) => Some((PatternId::new(index), class)),
            Pattern::Alternatives(_) => None,
        })
    }

    pub(crate) fn shortest(&self) -> Shortest {
        let classes = self.classes().filter(|(_, class)| !class.ranges().is_empty());
        let rules =
            self.rules().map(|(lhs, rhs)| (lhs.index(), rhs.iter().map(|it| it.index()).collect()));
        Shortest::new(self.patterns.len(), classes.map(|(id, _)| id.index()), rules.collect())
    }
}
