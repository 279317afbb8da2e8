//! Events: the points at which a reader stops and hands over to its caller.

use std::{ops::Range, sync::Arc};

use earleme_semantics::{
    grammar::{Grammar, LimitError, SymbolId},
    recognizer::{Activity, internal::SymbolSet},
};
use hashbrown::HashMap;

use crate::{Lexicon, Reader, scratch::Lookahead};

/// The name of an event, and whether it is on when reading begins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventName {
    name: Arc<str>,
    is_on: bool,
}

impl EventName {
    /// Several triggers may share a name, and are then switched together.
    pub fn new(name: &str, is_on: bool) -> EventName {
        EventName { name: name.into(), is_on }
    }
}

/// On which side of a lexeme the reader stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pause {
    /// When the lexeme has been found and not yet read. Resuming from there reads it.
    Before,
    /// When the lexeme has been read.
    After,
}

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
pub(crate) struct EventTable {
    by_symbol: Vec<(SymbolId, Activity, Arc<Trigger>)>,
    by_top: HashMap<u32, Arc<Trigger>>,
}

impl EventTable {
    pub(crate) fn new(grammar: &Grammar, lexicon: &Lexicon) -> EventTable {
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
            table.by_symbol.push((*symbol, *activity, trigger(event, kind, grammar.name(*symbol))));
        }
        let pauses = lexicon.lexemes.iter().map(|lexeme| {
            let (pause, event) = lexeme.pause.as_ref()?;
            let kind = if *pause == Pause::Before { EventKind::Before } else { EventKind::After };
            Some(trigger(event, kind, grammar.name(lexeme.terminal)))
        });
        let discards = lexicon
            .discards
            .iter()
            .map(|it| Some(trigger(it.event.as_ref()?, EventKind::Discarded, &it.name)));
        table.by_top =
            (0..).zip(pauses.chain(discards)).filter_map(|(top, it)| Some((top, it?))).collect();
        table
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.by_symbol.is_empty() && self.by_top.is_empty()
    }
}

#[derive(Debug, Default)]
pub(crate) struct EventState {
    /// The events that the caller has switched.
    switches: Vec<(Arc<str>, bool)>,
    /// Those that the last stop was for.
    delivered: Vec<Event>,
    pending: Vec<Event>,
    has_started: bool,
    /// The earleme and position of the last pause before a lexeme, which must not recur.
    paused_at: Option<(usize, usize)>,
}

impl EventState {
    pub(crate) fn forget(&mut self) {
        self.pending.clear();
        self.delivered.clear();
    }

    fn raise(&mut self, trigger: &Arc<Trigger>, span: Range<usize>) {
        let switch = self.switches.iter().find(|(name, _)| *name == trigger.event.name);
        if switch.map_or(trigger.event.is_on, |&(_, is_on)| is_on) {
            self.pending.push(Event { trigger: Arc::clone(trigger), span });
        }
    }
}

impl Reader<'_> {
    /// The events that the last [`resume`](Self::resume) stopped for.
    pub fn events(&self) -> &[Event] {
        &self.events.delivered
    }

    /// Switches the events called `name` on or off. Returns false if the grammar has none.
    pub fn switch_event(&mut self, name: &str, is_on: bool) -> bool {
        let table = &self.scratch.scanless.compiled.events;
        let mut triggers = table.by_symbol.iter().map(|it| &it.2).chain(table.by_top.values());
        let Some(trigger) = triggers.find(|trigger| *trigger.event.name == *name) else {
            return false;
        };
        self.events.switches.retain(|(other, _)| **other != *name);
        self.events.switches.push((Arc::clone(&trigger.event.name), is_on));
        true
    }

    /// Reads until there are events, and says whether there are.
    pub(crate) fn read_to_events(&mut self) -> Result<bool, LimitError> {
        self.events.delivered.clear();
        self.note_start();
        while self.events.pending.is_empty() && self.offset() < self.input.len() {
            let expected = self.scratch.recognizer.expected_set();
            let lookahead @ Lookahead { found, verdict } =
                self.scratch.look(self.input, expected)?;
            let (span, here) =
                (self.offset()..found.end(), (self.scratch.recognizer.earleme(), self.offset()));
            if verdict.tokens != SymbolSet::EMPTY {
                if self.events.paused_at != Some(here) {
                    self.note_top_events(lookahead, EventKind::Before, &span);
                }
                if !self.events.pending.is_empty() {
                    self.events.paused_at = Some(here);
                    break;
                }
                self.scratch.accept(verdict.tokens, found.end())?;
                self.note_top_events(lookahead, EventKind::After, &span);
                self.note_symbol_events();
            } else if let Some(discard) = verdict.discard {
                self.scratch.discard(discard, found.end());
                self.note_top_events(lookahead, EventKind::Discarded, &span);
            } else {
                break;
            }
        }
        std::mem::swap(&mut self.events.delivered, &mut self.events.pending);
        Ok(!self.events.delivered.is_empty())
    }

    /// Notes the events at the start of the input, once.
    pub(crate) fn note_start(&mut self) {
        if !std::mem::replace(&mut self.events.has_started, true)
            && self.scratch.recognizer.earleme() == 0
        {
            self.note_symbol_events();
        }
    }

    pub(crate) fn note_symbol_events(&mut self) {
        let scratch = &mut *self.scratch;
        for (symbol, activity, trigger) in &scratch.scanless.compiled.events.by_symbol {
            if scratch.recognizer.is_active(*symbol, *activity) {
                self.events.raise(trigger, scratch.position..scratch.position);
            }
        }
    }

    fn note_top_events(
        &mut self,
        Lookahead { found, verdict }: Lookahead,
        kind: EventKind,
        span: &Range<usize>,
    ) {
        let (compiled, tables) = (&self.scratch.scanless.compiled, &self.scratch.recognizer.tables);
        for &top in self.scratch.lexer.tops(found.tops) {
            let Some(trigger) = compiled.events.by_top.get(&top).filter(|it| it.kind == kind)
            else {
                continue;
            };
            let token = compiled
                .lexicon
                .lexemes
                .get(top as usize)
                .and_then(|it| tables.inner().token_symbol(it.terminal));
            if token.is_none_or(|token| tables.contains(verdict.tokens, token)) {
                self.events.raise(trigger, span.clone());
            }
        }
    }
}
