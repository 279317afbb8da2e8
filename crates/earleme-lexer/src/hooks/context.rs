//! What a hook can see and do.

use std::{borrow::Cow, cell::Cell, fmt, iter, sync::Arc};

use earleme_semantics::{
    grammar::{Grammar, SymbolId},
    internal::Span,
};

use crate::text::Input;

/// How many bytes before the gap a hook can see. A stream keeps more than that.
const HINDSIGHT: usize = 100;

/// The most tokens that one hook may add.
const MOST_EMITTED: usize = 1 << 20;

/// What a match or a hook does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum ModeChange {
    Push(u32),
    Pop,
    Replace(u32),
}

/// The names that hooks speak in.
#[derive(Debug)]
pub(crate) struct Names {
    pub(crate) grammar: Grammar,
    pub(crate) modes: Vec<Arc<str>>,
}

/// A token after the current one.
#[derive(Clone, Debug)]
pub struct UpcomingToken<'a> {
    symbol: &'a str,
    text: Cow<'a, str>,
    is_after_gap: bool,
}

impl<'a> UpcomingToken<'a> {
    /// The name of its terminal.
    pub fn symbol(&self) -> &'a str {
        self.symbol
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether some text is hidden or discarded just before it.
    pub fn is_after_gap(&self) -> bool {
        self.is_after_gap
    }
}

/// The token that a hook is called for, and what is around it.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(crate) names: &'a Names,
    pub(crate) input: Input<'a>,
    pub(crate) gap_start: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) symbol: &'a str,
    pub(crate) is_hidden: bool,
    pub(crate) previous: Option<SymbolId>,
    pub(crate) mode: u32,
    pub(crate) argument: &'a str,
    /// As in a lookahead. The hook raises it as it looks on.
    pub(crate) reach: &'a Cell<usize>,
    /// Gives the token that is so many after the current one, from 0.
    pub(crate) upcoming: &'a dyn Fn(usize) -> Option<Upcoming>,
}

/// An [`UpcomingToken`] as the lexer has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Upcoming {
    pub(crate) terminal: SymbolId,
    pub(crate) span: Span,
    pub(crate) is_after_gap: bool,
}

/// What the hooks have made of one token.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    pub(crate) terminal: Option<SymbolId>,
    pub(crate) is_hidden: Option<bool>,
    pub(crate) end: Option<usize>,
    /// The tokens before it, each with the bytes that it takes from it.
    pub(crate) before: Vec<(SymbolId, usize)>,
    /// The sum of those.
    pub(crate) taken: usize,
    pub(crate) after: Vec<SymbolId>,
    pub(crate) modes: Vec<ModeChange>,
    pub(crate) failure: Option<String>,
    pub(crate) has_too_many: bool,
}

impl Changes {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.is_hidden.is_none()
            && self.end.is_none()
            && self.before.is_empty()
            && self.after.is_empty()
            && self.modes.is_empty()
            && self.failure.is_none()
    }
}

/// What a hook can see and do. The *current token* is what a lexer rule has matched, or the token after a
/// predicate of a parser rule.
///
/// A token is *hidden* if the parser does not get it. Names are those of the grammar's terminals and modes.
pub struct HookContext<'a, S> {
    state: &'a S,
    changed_state: Option<S>,
    place: Place<'a>,
    changes: &'a mut Changes,
}

impl<'a, S> HookContext<'a, S> {
    pub(super) fn new(state: &'a S, place: &Place<'a>, changes: &'a mut Changes) -> Self {
        HookContext { state, changed_state: None, place: *place, changes }
    }

    pub(super) fn into_changed_state(self) -> Option<S> {
        self.changed_state
    }

    /// The hooks' own state.
    pub fn state(&self) -> &S {
        self.changed_state.as_ref().unwrap_or(self.state)
    }

    /// The same, to change it. The first call in a hook makes a copy.
    pub fn state_mut(&mut self) -> &mut S
    where
        S: Clone,
    {
        self.changed_state.get_or_insert_with(|| self.state.clone())
    }

    /// What the code has between its parentheses, as it is written.
    pub fn argument(&self) -> &'a str {
        self.place.argument
    }

    /// The name of the current token's terminal, or of the rule or discard that hides it.
    pub fn symbol(&self) -> &'a str {
        self.changes
            .terminal
            .map_or(self.place.symbol, |terminal| self.place.names.grammar.name(terminal))
    }

    /// Whether the current token is hidden.
    pub fn is_hidden(&self) -> bool {
        self.changes.is_hidden.unwrap_or(self.place.is_hidden)
    }

    /// The text of the current token. One that recovery has invented has none.
    pub fn text(&self) -> Cow<'a, str> {
        self.place.input.code_points(self.start()..self.end())
    }

    /// The name of the last token that was not hidden, unless there has been none.
    pub fn previous(&self) -> Option<&'a str> {
        Some(self.place.names.grammar.name(self.place.previous?))
    }

    /// The text between that token, or the start of the input, and the current one.
    pub fn gap(&self) -> Cow<'a, str> {
        self.place.input.code_points(self.place.gap_start..self.place.start)
    }

    /// The text that ends with the previous token: its last hundred bytes or so.
    pub fn before_gap(&self) -> Cow<'a, str> {
        let Place { input, gap_start, .. } = self.place;
        input.code_points(input.floor_boundary(gap_start.saturating_sub(HINDSIGHT))..gap_start)
    }

    /// The characters after the current token.
    pub fn chars_after(&self) -> impl Iterator<Item = char> + Clone + use<'a, S> {
        let Place { input, reach, .. } = self.place;
        let mut offset = self.end();
        iter::from_fn(move || {
            let next = input.char_at(offset);
            let looked_to = offset + next.map_or(1, |(_, length)| length);
            reach.set(reach.get().max(looked_to));
            let (character, _) = next?;
            offset = looked_to;
            Some(character)
        })
    }

    /// The tokens after the current one that are not hidden. Only a predicate of a parser rule gets any.
    pub fn tokens_after(&self) -> impl Iterator<Item = UpcomingToken<'a>> + Clone + use<'a, S> {
        let Place { names, input, upcoming, .. } = self.place;
        (0..).map_while(upcoming).map(move |Upcoming { terminal, span, is_after_gap }| {
            UpcomingToken {
                symbol: names.grammar.name(terminal),
                text: input.code_points(span.range()),
                is_after_gap,
            }
        })
    }

    /// The name of the lexer's mode, as it was when the hook was called.
    pub fn mode(&self) -> &'a str {
        self.place.names.modes.get(self.place.mode as usize).map_or("", |name| name)
    }

    /// Makes the current token one of the terminal `symbol`, and not hidden.
    pub fn set_symbol(&mut self, symbol: &str) {
        self.changes.terminal = self.terminal(symbol);
        self.changes.is_hidden = Some(false);
    }

    /// Keeps the current token from the parser.
    pub fn hide(&mut self) {
        self.changes.is_hidden = Some(true);
    }

    /// Has the current token take so many characters, which may be fewer or more than it has.
    pub fn set_length(&mut self, characters: usize) {
        self.changes.end = self.offset_after(characters);
    }

    /// Makes the first so many `characters` of the current token one of `symbol`. With none, that is an
    /// empty token before it.
    pub fn emit_before(&mut self, symbol: &str, characters: usize) {
        let (Some(terminal), Some(end)) = (self.terminal(symbol), self.offset_after(characters))
        else {
            return;
        };
        if end > self.end() {
            self.fail("a hook has split off more than its token has");
        } else if self.has_room() {
            let length = end - self.start();
            self.changes.before.push((terminal, length));
            self.changes.taken += length;
        }
    }

    /// Adds an empty token of `symbol` after the current one, and after those added before.
    pub fn emit_after(&mut self, symbol: &str) {
        if let Some(terminal) = self.terminal(symbol)
            && self.has_room()
        {
            self.changes.after.push(terminal);
        }
    }

    /// As the command `pushMode`.
    pub fn push_mode(&mut self, mode: &str) {
        self.change_mode(mode, ModeChange::Push);
    }

    /// As the command `mode`.
    pub fn set_mode(&mut self, mode: &str) {
        self.change_mode(mode, ModeChange::Replace);
    }

    /// As the command `popMode`.
    pub fn pop_mode(&mut self) {
        self.changes.modes.push(ModeChange::Pop);
    }

    /// Makes the current token a syntax error that says `message`. So does a name that the grammar lacks.
    pub fn fail(&mut self, message: impl fmt::Display) {
        self.changes.failure.get_or_insert_with(|| message.to_string());
    }

    fn start(&self) -> usize {
        self.place.start + self.changes.taken
    }

    fn end(&self) -> usize {
        self.changes.end.unwrap_or(self.place.end)
    }

    fn offset_after(&mut self, characters: usize) -> Option<usize> {
        let Place { input, reach, .. } = self.place;
        let mut offset = self.start();
        for _ in 0..characters {
            let Some((_, length)) = input.char_at(offset) else {
                reach.set(input.len() + 1);
                self.fail("a hook has made a token longer than the input");
                return None;
            };
            offset += length;
        }
        reach.set(reach.get().max(offset));
        Some(offset)
    }

    fn terminal(&mut self, name: &str) -> Option<SymbolId> {
        let grammar = &self.place.names.grammar;
        let found =
            grammar.find(name).filter(|symbol| grammar.symbols()[symbol.index()].is_terminal());
        if found.is_none() {
            self.fail(format!("a hook has named `{name}`, which is no terminal of the grammar"));
        }
        found
    }

    fn change_mode(&mut self, name: &str, change: fn(u32) -> ModeChange) {
        match self.place.names.modes.iter().position(|mode| **mode == *name) {
            Some(mode) => self.changes.modes.push(change(mode as u32)),
            None => {
                self.fail(format!("a hook has named `{name}`, which is no mode of the grammar"))
            }
        }
    }

    fn has_room(&mut self) -> bool {
        self.changes.has_too_many |=
            self.changes.before.len() + self.changes.after.len() >= MOST_EMITTED;
        !self.changes.has_too_many
    }
}

impl<S> fmt::Debug for HookContext<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("HookContext");
        fields.field("symbol", &self.symbol()).field("text", &self.text()).finish_non_exhaustive()
    }
}
