//! Shows what is in a lexicon, so that one can be written down as a table.

use earleme_semantics::grammar::SymbolId;

use super::{CharClass, Lexeme, Lexicon, PatternId, Role, patterns::Form};

/// What a pattern is made of.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Shape<'l> {
    Class(&'l CharClass),
    /// A class for each character.
    Literal(&'l [PatternId]),
    Choice(Vec<&'l [PatternId]>),
}

/// What the lexer looks for.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Sought<'l> {
    Lexeme { terminal: SymbolId, pattern: PatternId, priority: i32, not_before: Option<PatternId> },
    Discard { name: &'l str, pattern: PatternId },
}

impl Lexicon {
    pub(crate) fn shape(&self, pattern: PatternId) -> Option<Shape<'_>> {
        if let Some(class) = self.patterns.class(pattern) {
            return Some(Shape::Class(class));
        }
        match self.patterns.form(pattern) {
            Form::Literal => self.patterns.only_alternative(pattern).map(Shape::Literal),
            Form::Plain => Some(Shape::Choice(self.patterns.alternatives(pattern).collect())),
            _ => None,
        }
    }

    /// Returns `None` if the lexicon has more to it than can be said so.
    pub(crate) fn sought(&self) -> Option<Vec<Sought<'_>>> {
        if self.token_rules.is_some() || !self.symbol_events.is_empty() {
            return None;
        }
        let mut sought = Vec::new();
        for (root, role) in self.roles() {
            match role {
                Role::Guard => {}
                Role::Lexeme(lexeme) if is_simple(lexeme) => {
                    let Lexeme { terminal, pattern, priority, not_before, .. } = *lexeme;
                    sought.push(Sought::Lexeme { terminal, pattern, priority, not_before });
                }
                Role::Discard { name, event: None } => {
                    sought.push(Sought::Discard { name, pattern: self.pattern_of(root) });
                }
                _ => return None,
            }
        }
        Some(sought)
    }
}

fn is_simple(lexeme: &Lexeme) -> bool {
    !lexeme.always_takes_part() && lexeme.keywords.is_none() && lexeme.pause.is_none()
}
