//! Collects patterns, and says which are lexemes or discards.

use std::sync::Arc;

use earleme_semantics::{
    grammar::{SymbolId, define_id},
    recognizer::Activity,
};
use regex_syntax::hir::Look;

use super::{
    CharClass, EventName, Lexeme, PatternId, TokenRules,
    patterns::{Form, Patterns},
};
use crate::hooks::Calls;

define_id! {
    /// Identifies a pattern that is looked for: a lexeme, a discard, a reserved word or a guard.
    pub struct RootPatternId
}

impl RootPatternId {
    /// What hides the empty text that a hook is called for at the end of the input.
    pub const NONE: RootPatternId = RootPatternId(u32::MAX);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RootPattern {
    pub(crate) pattern: PatternId,
    /// A match does not count if this root pattern matches after it.
    pub(crate) guard: Option<RootPatternId>,
}

/// What the lexer needs to know: patterns of text, and which are lexemes or discards.
///
/// Patterns are the symbols of a context-free grammar over characters, so they may be recursive.
/// Those that are left- or right-recursive cost one table look-up a character, like those that are
/// not recursive at all. Truly nested ones are matched by a recognizer of their own.
#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    pub(crate) patterns: Patterns,
    pub(crate) roots: Vec<RootPattern>,
    /// By root pattern.
    roles: Vec<Role>,
    /// If there are any, they are all the root patterns.
    pub(crate) token_rules: Option<Arc<TokenRules>>,
    pub(crate) calls: Option<Calls>,
    /// The discards whose line feeds do not break a line.
    line_joiners: Vec<RootPatternId>,
    /// The lexer only carries these, for the reader.
    pub(crate) symbol_events: Vec<(EventName, SymbolId, Activity)>,
}

/// What a pattern is looked for as.
#[derive(Clone, Debug)]
pub(crate) enum Role {
    Lexeme(Lexeme),
    Discard {
        name: Arc<str>,
        event: Option<EventName>,
    },
    /// Words that are reserved, though no terminal stands for them.
    Reserved,
    /// What a lexeme must not be followed by.
    Guard,
}

impl Lexicon {
    /// A lexicon with no patterns.
    pub fn new() -> Lexicon {
        Lexicon::default()
    }

    /// A new pattern, which matches nothing until it is given [alternatives](Self::add_alternative).
    pub fn pattern(&mut self) -> PatternId {
        self.patterns.add(Form::Plain, &[])
    }

    /// Lets a pattern made by [`pattern`](Self::pattern) match `parts`, one after the other.
    pub fn add_alternative(
        &mut self,
        pattern: PatternId,
        parts: impl IntoIterator<Item = PatternId>,
    ) {
        self.patterns.add_alternative(pattern, parts);
    }

    /// The pattern that matches one character of `class`.
    pub fn class(&mut self, class: CharClass) -> PatternId {
        self.patterns.add_class(class)
    }

    /// A pattern that matches `parts`, one after the other.
    pub fn concatenation(&mut self, parts: impl IntoIterator<Item = PatternId>) -> PatternId {
        let pattern = self.pattern();
        self.add_alternative(pattern, parts);
        pattern
    }

    /// A pattern that matches `text`, in any case if `ignores_case`.
    pub fn literal(&mut self, text: &str, ignores_case: bool) -> PatternId {
        self.patterns.add_literal(text, ignores_case)
    }

    /// A pattern that is empty, and matches only at the end of the input.
    pub fn end_of_input(&mut self) -> PatternId {
        self.patterns.add(Form::Assertion(Look::End), &[&[]])
    }

    /// A pattern that matches `item` at least `minimum` times, and at most `maximum` if given.
    /// It takes a number of patterns logarithmic in the counts.
    pub fn repetition(&mut self, item: PatternId, minimum: u32, maximum: Option<u32>) -> PatternId {
        let mut parts = self.patterns.add_powers(item, minimum);
        if let Some(maximum) = maximum {
            let optional = self.patterns.add(Form::Plain, &[&[item], &[]]);
            parts.extend(self.patterns.add_powers(optional, maximum.saturating_sub(minimum)));
        } else {
            let any_number = self.concatenation([]);
            self.add_alternative(any_number, [any_number, item]);
            parts.push(any_number);
        }
        self.concatenation(parts)
    }

    /// Adds a lexeme. A terminal that has none is read only when the caller supplies it.
    pub fn add_lexeme(&mut self, lexeme: Lexeme) {
        let guard = lexeme.not_before.map(|pattern| self.add_root(pattern, None, Role::Guard));
        self.add_root(lexeme.pattern, guard, Role::Lexeme(lexeme));
    }

    /// Has text that matches `pattern` skipped between tokens, with `event` if one is given.
    pub fn add_discard(&mut self, name: &str, pattern: PatternId, event: Option<EventName>) {
        self.add_root(pattern, None, Role::Discard { name: name.into(), event });
    }

    /// [Reserves](Lexeme::with_reserved) the words that `pattern` matches, though no rule uses them.
    pub fn add_reserved(&mut self, pattern: PatternId) {
        self.add_root(pattern, None, Role::Reserved);
    }

    /// Has the reader stop with `event` wherever `activity` applies to `symbol`.
    pub fn add_symbol_event(&mut self, event: EventName, symbol: SymbolId, activity: Activity) {
        self.symbol_events.push((event, symbol, activity));
    }

    pub(crate) fn join_lines_in_last_discard(&mut self) {
        self.line_joiners.push(RootPatternId::new(self.roots.len() - 1));
    }

    pub(crate) fn breaks_lines(&self, discard: RootPatternId) -> bool {
        !self.line_joiners.contains(&discard)
    }

    fn add_root(
        &mut self,
        pattern: PatternId,
        guard: Option<RootPatternId>,
        role: Role,
    ) -> RootPatternId {
        self.roots.push(RootPattern { pattern, guard });
        self.roles.push(role);
        RootPatternId::new(self.roots.len() - 1)
    }

    #[inline]
    pub(crate) fn role(&self, root: RootPatternId) -> &Role {
        &self.roles[root.index()]
    }

    pub(crate) fn roles(&self) -> impl Iterator<Item = (RootPatternId, &Role)> + Clone {
        self.roles.iter().enumerate().map(|(index, role)| (RootPatternId::new(index), role))
    }

    pub(crate) fn pattern_of(&self, root: RootPatternId) -> PatternId {
        self.roots[root.index()].pattern
    }

    pub(crate) fn lexeme(&self, root: RootPatternId) -> Option<&Lexeme> {
        if let Role::Lexeme(lexeme) = self.role(root) { Some(lexeme) } else { None }
    }

    pub(crate) fn lexemes(&self) -> impl Iterator<Item = (RootPatternId, &Lexeme)> + Clone {
        self.roles().filter_map(|(root, _)| Some((root, self.lexeme(root)?)))
    }

    pub(crate) fn discard_name(&self, root: RootPatternId) -> Option<&Arc<str>> {
        if let Role::Discard { name, .. } = self.roles.get(root.index())? {
            Some(name)
        } else {
            None
        }
    }
}
