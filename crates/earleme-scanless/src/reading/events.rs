//! Events: the points at which a reader stops and hands over to its caller.

use std::{ops::Range, sync::Arc};

use earleme_semantics::{
    grammar::{Grammar, GrammarError, SymbolId, internal::GrammarErrorExt},
    recognizer::{Activity, Recognizer, internal::RecognizerExt},
};
use hashbrown::HashMap;

use crate::lexing::{EventName, Lexicon, Pause, Role, RootPatternId};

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
    trigger: Arc<Trigger>,
    span: Range<usize>,
}

impl Event {
    /// The name that the grammar gave the event.
    pub fn name(&self) -> &str {
        &self.trigger.event.name
    }

    /// What set it off.
    pub fn kind(&self) -> EventKind {
        self.trigger.kind
    }

    /// The name of the symbol, lexeme or discard that set it off.
    pub fn symbol(&self) -> &str {
        &self.trigger.symbol
    }

    /// The text of the lexeme or discard. For other events it is empty, at the end of the last token.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

#[derive(Debug, PartialEq, Eq)]
struct Trigger {
    event: EventName,
    kind: EventKind,
    symbol: Box<str>,
}

#[derive(Debug, Default)]
pub(super) struct EventTable {
    by_symbol: Vec<(SymbolId, Activity, Arc<Trigger>)>,
    by_root: HashMap<RootPatternId, Arc<Trigger>>,
}

impl EventTable {
    pub(super) fn new(grammar: &Grammar, lexicon: &Lexicon) -> Result<EventTable, GrammarError> {
        let trigger = |event: &EventName, kind, symbol: &str| {
            Arc::new(Trigger { event: event.clone(), kind, symbol: symbol.into() })
        };
        let mut table = EventTable::default();
        for (event, symbol, activity) in &lexicon.symbol_events {
            let kind = match activity {
                Activity::Completed => EventKind::Completed,
                Activity::Nulled => EventKind::Nulled,
                _ => EventKind::Predicted,
            };
            let name = grammar
                .symbol(*symbol)
                .ok_or(GrammarError::foreign("the symbol of an event"))?
                .name();
            table.by_symbol.push((*symbol, *activity, trigger(event, kind, name)));
        }
        let of_root = |role: &Role| match role {
            Role::Lexeme(lexeme) => {
                let (pause, event) = lexeme.pause.as_ref()?;
                let kind =
                    if *pause == Pause::Before { EventKind::Before } else { EventKind::After };
                Some(trigger(event, kind, grammar.name(lexeme.terminal)))
            }
            Role::Discard { name, event } => {
                Some(trigger(event.as_ref()?, EventKind::Discarded, name))
            }
            Role::Reserved | Role::Guard => None,
        };
        table.by_root =
            lexicon.roles().filter_map(|(root, role)| Some((root, of_root(role)?))).collect();
        Ok(table)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.by_symbol.is_empty() && self.by_root.is_empty()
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
    /// The earleme and position of the last pause before a lexeme, which must not recur.
    pub(super) paused_at: Option<(usize, usize)>,
}

impl Events {
    /// Returns false if there is no event called `name`.
    pub(super) fn switch(&mut self, table: &EventTable, name: &str, is_on: bool) -> bool {
        let mut triggers = table.by_symbol.iter().map(|it| &it.2).chain(table.by_root.values());
        let Some(trigger) = triggers.find(|trigger| *trigger.event.name == *name) else {
            return false;
        };
        self.switches.retain(|(other, _)| **other != *name);
        self.switches.push((Arc::clone(&trigger.event.name), is_on));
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
        for (symbol, activity, trigger) in &table.by_symbol {
            if recognizer.was_active(*symbol, *activity, recognizer.earleme() as u32, false) {
                self.raise(trigger, offset..offset);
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
        for (symbol, activity, trigger) in &table.by_symbol {
            let earleme = recognizer.earleme() as u32;
            let [anyway, at_end] =
                [false, true].map(|it| recognizer.was_active(*symbol, *activity, earleme, it));
            if at_end && !anyway {
                self.raise(trigger, offset..offset);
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
        if let Some(trigger) = table.by_root.get(&root).filter(|it| it.kind == kind) {
            self.raise(trigger, span);
        }
    }

    fn raise(&mut self, trigger: &Arc<Trigger>, span: Range<usize>) {
        let switch = self.switches.iter().find(|(name, _)| *name == trigger.event.name);
        if switch.map_or(trigger.event.is_on, |&(_, is_on)| is_on) {
            self.agenda.pending.push(Event { trigger: Arc::clone(trigger), span });
        }
    }
}
