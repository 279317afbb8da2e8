//! Lists the events that a lexicon asks for. The lexer only carries them, for a reader.

use std::sync::Arc;

use earleme_semantics::{grammar::SymbolId, recognizer::Activity};

use super::CompiledLexicon;
use crate::lexicon::{EventName, Pause, Role, RootPatternId};

/// An event, and what sets it off.
#[derive(Clone, Copy, Debug)]
pub struct EventRule<'l> {
    /// Several rules may share it.
    pub name: &'l Arc<str>,
    /// Whether it is on when reading begins.
    pub is_on: bool,
    /// What sets it off.
    pub trigger: Trigger<'l>,
}

/// What sets off an event.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Trigger<'l> {
    Symbol { symbol: SymbolId, activity: Activity },
    Lexeme { root: RootPatternId, terminal: SymbolId, pause: Pause },
    Discard { root: RootPatternId, name: &'l str },
}

impl<'l> EventRule<'l> {
    fn new(event: &'l EventName, trigger: Trigger<'l>) -> EventRule<'l> {
        EventRule { name: &event.name, is_on: event.is_on, trigger }
    }
}

impl CompiledLexicon {
    /// Those of symbols come first, in the order in which they were added.
    pub fn event_rules(&self) -> Vec<EventRule<'_>> {
        let mut rules = Vec::new();
        for &(ref event, symbol, activity) in &self.lexicon.symbol_events {
            rules.push(EventRule::new(event, Trigger::Symbol { symbol, activity }));
        }
        for (root, role) in self.lexicon.roles() {
            match role {
                Role::Lexeme(lexeme) => {
                    if let Some((pause, ref event)) = lexeme.pause {
                        let trigger = Trigger::Lexeme { root, terminal: lexeme.terminal, pause };
                        rules.push(EventRule::new(event, trigger));
                    }
                }
                Role::Discard { name, event: Some(event) } => {
                    rules.push(EventRule::new(event, Trigger::Discard { root, name }));
                }
                Role::Discard { event: None, .. } | Role::Reserved | Role::Guard => {}
            }
        }
        rules
    }
}
