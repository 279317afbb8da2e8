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
        match (self.patterns.class(pattern), self.patterns.form(pattern)) {
            (Some(class), _) => Some(Shape::Class(class)),
            (_, Form::Literal) => self.patterns.only_alternative(pattern).map(Shape::Literal),
            (_, Form::Plain) => Some(Shape::Choice(self.patterns.alternatives(pattern).collect())),
            _ => None,
        }
    }

    pub(crate) fn sought(&self) -> Option<Vec<Sought<'_>>> {
        let roles = self.roles().filter(|(_, role)| !matches!(role, Role::Guard));
        let sought = roles.map(|(root, role)| match *role {
            Role::Lexeme(ref lexeme @ Lexeme { terminal, pattern, priority, not_before, .. }) => {
                let is_simple = !lexeme.always_takes_part()
                    && lexeme.keywords.is_none()
                    && lexeme.pause.is_none();
                is_simple.then_some(Sought::Lexeme { terminal, pattern, priority, not_before })
            }
            Role::Discard { ref name, event: None } => {
                Some(Sought::Discard { name, pattern: self.pattern_of(root) })
            }
            _ => None,
        });
        let sought: Option<Vec<_>> = sought.collect();
        sought.filter(|_| self.token_rules.is_none() && self.symbol_events.is_empty())
    }
}
