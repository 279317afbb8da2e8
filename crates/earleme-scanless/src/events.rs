//! Events: the points at which a reader stops and hands over to its caller.

use std::{ops::Range, sync::Arc};

use earleme_lexer::{
    Pause,
    grammar::{Grammar, GrammarError, SymbolId, internal::GrammarErrorExt},
    internal::{CompiledLexicon, EventRule, RootPatternId, Trigger},
    recognizer::{
        Activity, Recognizer,
        internal::{Earleme, RecognizerExt},
    },
};
use hashbrown::HashMap;

/// What set off an [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A symbol ends here, and is not empty.
    Completed,
    /// A symbol is empty here.
    Nulled,
    /// A symbol may begin here.
    Predicted,
    /// A lexeme is about to be read.
    Before,
    /// A lexeme has been read.
    After,
    /// Text has been discarded.
    Discarded,
}

/// Something that the grammar asked to have reported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    cause: Arc<Cause>,
    span: Range<usize>,
}

impl Event {
    /// The name that the grammar gave the event.
    pub fn name(&self) -> &str {
        &self.cause.name
    }

    /// What set it off.
    pub fn kind(&self) -> EventKind {
        self.cause.kind
    }

    /// The name of the symbol, lexeme or discard that set it off.
    pub fn symbol(&self) -> &str {
        &self.cause.symbol
    }

    /// The text of the lexeme or discard. For other events it is empty, at the end of the last token.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

/// What all the events of one rule have in common.
#[derive(Debug, PartialEq, Eq)]
struct Cause {
    name: Arc<str>,
    /// Whether it is on when reading begins.
    is_on: bool,
    kind: EventKind,
    symbol: Box<str>,
}

#[derive(Debug)]
struct SymbolEvent {
    symbol: SymbolId,
    activity: Activity,
    cause: Arc<Cause>,
}

#[derive(Debug, Default)]
pub(super) struct EventTable {
    of_symbols: Vec<SymbolEvent>,
    by_root: HashMap<RootPatternId, Arc<Cause>>,
}

impl EventTable {
    pub(super) fn new(
        grammar: &Grammar,
        compiled: &CompiledLexicon,
    ) -> Result<EventTable, GrammarError> {
        let mut table = EventTable::default();
        for EventRule { name, is_on, trigger } in compiled.event_rules() {
            let cause = |kind, symbol: &str| {
                Arc::new(Cause { name: Arc::clone(name), is_on, kind, symbol: symbol.into() })
            };
            match trigger {
                Trigger::Symbol { symbol, activity } => {
                    if grammar.symbol(symbol).is_none() {
                        return Err(GrammarError::foreign("the symbol of an event"));
                    }
                    let kind = match activity {
                        Activity::Completed => EventKind::Completed,
                        Activity::Nulled => EventKind::Nulled,
                        _ => EventKind::Predicted,
                    };
                    let cause = cause(kind, grammar.name(symbol));
                    table.of_symbols.push(SymbolEvent { symbol, activity, cause });
                }
                Trigger::Lexeme { root, terminal, pause } => {
                    let kind =
                        if pause == Pause::Before { EventKind::Before } else { EventKind::After };
                    table.by_root.insert(root, cause(kind, grammar.name(terminal)));
                }
                Trigger::Discard { root, name } => {
                    table.by_root.insert(root, cause(EventKind::Discarded, name));
                }
            }
        }
        Ok(table)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.of_symbols.is_empty() && self.by_root.is_empty()
    }
}

/// The events of one input.
#[derive(Debug, Default)]
pub(super) struct Events {
    /// Those that the caller has switched.
    switches: Vec<(Arc<str>, bool)>,
    /// Those that the last stop was for.
    pub(super) delivered: Vec<Event>,
    pub(super) agenda: Agenda,
}

/// Which events are yet to come. A rollback restores this.
#[derive(Clone, Debug, Default)]
pub(super) struct Agenda {
    pub(super) pending: Vec<Event>,
    has_started: bool,
    has_ended: bool,
    /// The earleme and offset of the last pause before a lexeme, which must not recur.
    pub(super) paused_at: Option<(Earleme, usize)>,
}

impl Events {
    /// Returns false if there is no event called `name`.
    pub(super) fn switch(&mut self, table: &EventTable, name: &str, is_on: bool) -> bool {
        let of_symbols = table.of_symbols.iter().map(|event| &event.cause);
        let mut causes = of_symbols.chain(table.by_root.values());
        let Some(cause) = causes.find(|cause| *cause.name == *name) else { return false };
        self.switches.retain(|(other, _)| **other != *name);
        self.switches.push((Arc::clone(&cause.name), is_on));
        true
    }

    /// Notes the events at the start of the input, once.
    pub(super) fn note_start(
        &mut self,
        table: &EventTable,
        recognizer: &mut Recognizer,
        offset: usize,
    ) {
        if !std::mem::replace(&mut self.agenda.has_started, true) && recognizer.earleme() == 0 {
            self.note_symbols(table, recognizer, offset);
        }
    }

    /// Notes the events of the current earleme, whatever follows it.
    pub(super) fn note_symbols(
        &mut self,
        table: &EventTable,
        recognizer: &mut Recognizer,
        offset: usize,
    ) {
        self.agenda.has_ended = false;
        let earleme = recognizer.earleme() as Earleme;
        for &SymbolEvent { symbol, activity, ref cause } in &table.of_symbols {
            if recognizer.was_active(symbol, activity, earleme, false) {
                self.raise(cause, offset..offset);
            }
        }
    }

    /// Notes, once, those that hold only since no token follows.
    pub(super) fn note_end(
        &mut self,
        table: &EventTable,
        recognizer: &mut Recognizer,
        offset: usize,
    ) {
        if std::mem::replace(&mut self.agenda.has_ended, true) {
            return;
        }
        let earleme = recognizer.earleme() as Earleme;
        for &SymbolEvent { symbol, activity, ref cause } in &table.of_symbols {
            let holds_anyway = recognizer.was_active(symbol, activity, earleme, false);
            if !holds_anyway && recognizer.was_active(symbol, activity, earleme, true) {
                self.raise(cause, offset..offset);
            }
        }
    }

    pub(super) fn note_root(
        &mut self,
        table: &EventTable,
        root: RootPatternId,
        kind: EventKind,
        span: Range<usize>,
    ) {
        if let Some(cause) = table.by_root.get(&root)
            && cause.kind == kind
        {
            self.raise(cause, span);
        }
    }

    fn raise(&mut self, cause: &Arc<Cause>, span: Range<usize>) {
        let switch = self.switches.iter().find(|(name, _)| *name == cause.name);
        if switch.map_or(cause.is_on, |&(_, is_on)| is_on) {
            self.agenda.pending.push(Event { cause: Arc::clone(cause), span });
        }
    }
}
