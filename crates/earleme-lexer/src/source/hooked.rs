//! Makes tokens of a match and of what the hooks have said about it.

use earleme_semantics::{
    grammar::{
        Limit, LimitError,
        internal::{Context, SymbolSet},
    },
    internal::Span,
};

use super::{TextSource, context::Fault, lexer::Kind};
use crate::{
    automata::RootSet,
    lexer::{Found, Lookahead, Matched, Queue, Queued, SourceState, Wanted},
    lexicon::RootPatternId,
};

/// The most matches in a row that hooks may leave with no text.
const MOST_IDLE: u8 = 64;

impl TextSource<'_, '_> {
    /// What comes next, heedless of layout and guards.
    #[inline(always)]
    pub(super) fn look_with_hooks(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        let mut lookahead = if state.memory.queue != Queue::default() {
            self.take_from_queue(cx, state, state.offset)
        } else if self.context().hooks.is_some() {
            self.look_and_call(cx, state, wanted)?
        } else {
            self.peek_without_context(cx, state, wanted)?
        };
        self.remember(cx, &mut lookahead);
        Ok(lookahead)
    }

    #[inline(always)]
    fn look_and_call(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        self.context().hooks.as_mut().expect("it has been asked").begin(state);
        let mut lookahead = self.peek_without_context(cx, state, wanted)?;
        let is_at_end = lookahead.found == Found::Nothing;
        if is_at_end {
            let is_due =
                state.offset >= self.input.len() && !self.is_partial && !state.memory.has_ended;
            if !is_due || !self.lexer.compiled.calls_at_end() {
                return Ok(lookahead);
            }
            lookahead.found = Found::Discard(RootPatternId::NONE);
            lookahead.after.memory.has_ended = true;
        }

        let (compiled, input) = (&*self.lexer.compiled, self.input);
        let context = self.lexer.context.as_deref_mut().expect("hooks are context");
        let hooks = context.hooks.as_mut().expect("it has been asked");
        hooks.conclude(is_at_end, || Matched {
            input,
            end: lookahead.after.offset,
            symbol: compiled.name_of_found(cx.sets, lookahead.found),
            is_hidden: !lookahead.is_token(),
            mode: lookahead.after.memory.modes.mode,
        });
        if !hooks.has_called() {
            lookahead.after.memory.idle = 0;
            return Ok(lookahead);
        }
        hooks.charge(cx.meter)?;
        lookahead.reach = lookahead.reach.max(hooks.reach);
        lookahead.after.memory.hook_state = hooks.state;
        let end = hooks.changes.end.unwrap_or(lookahead.after.offset);
        lookahead.after.memory.idle = if end == state.offset { state.memory.idle + 1 } else { 0 };
        if lookahead.after.memory.idle > MOST_IDLE {
            return Err(cx.meter.out_of_work());
        }
        if hooks.changes.is_empty() {
            return Ok(lookahead);
        }
        self.apply_changes(cx, state, lookahead)
    }

    #[inline(never)]
    fn apply_changes(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        lookahead: Lookahead,
    ) -> Result<Lookahead, LimitError> {
        let root = self.lexer.matcher.roots(lookahead.roots).first().copied();
        let context = self.lexer.context.as_deref_mut().expect("hooks are context");
        let changes = &mut context.hooks.as_mut().expect("they have been called").changes;
        let mut memory = lookahead.after.memory;
        if let Kind::Modal(modal) = &mut self.lexer.kind {
            match modal.change_modes(memory.modes, &changes.modes) {
                Some(modes) => memory.modes = modes,
                None => changes.failure = Some("a hook has left the last mode".into()),
            }
        }
        if let Some(message) = changes.failure.take() {
            context.fault = Some(Fault::Hook(message));
            return Ok(Lookahead::nothing(state, lookahead.reach));
        }

        let end = changes.end.unwrap_or(lookahead.after.offset);
        let own_terminal = || {
            let first = cx.sets.members(lookahead.tokens()).first()?;
            Some(cx.sets.inner().bnf.source(*first))
        };
        let terminal =
            changes.terminal.or_else(own_terminal).filter(|_| changes.is_hidden != Some(true));
        let hider = match lookahead.found {
            Found::Discard(hider) => hider,
            _ => root.unwrap_or(RootPatternId::NONE),
        };

        let length = (end - state.offset - changes.taken) as u32;
        let is_used_up =
            length == 0 && !changes.before.is_empty() && (changes.taken > 0 || terminal.is_none());
        let before =
            changes.before.iter().map(|&(terminal, length)| Queued::token(terminal, length));
        let own = (!is_used_up).then_some(Queued { product: terminal.ok_or(hider), length });
        let after = changes.after.iter().map(|&terminal| Queued::token(terminal, 0));
        for queued in before.chain(own).chain(after).rev() {
            memory.queue = context.queues.prepend(queued, memory.queue);
        }
        cx.meter.limits().check(Limit::Memory, context.queues.memory_usage())?;
        let first = self.take_from_queue(cx, SourceState { memory, ..state }, lookahead.reach);
        Ok(Lookahead { roots: lookahead.roots, ..first })
    }

    fn take_from_queue(&mut self, cx: &Context<'_>, state: SourceState, reach: usize) -> Lookahead {
        let (Queued { product, length }, rest) =
            self.context().queues.split(state.memory.queue).expect("it is not empty");
        let found = match product.map(|terminal| cx.sets.of_terminal(terminal)) {
            Ok(SymbolSet::EMPTY) => return Lookahead::nothing(state, reach),
            Ok(tokens) => Found::Token(tokens),
            Err(hider) => Found::Discard(hider),
        };
        let offset = state.offset + length as usize;
        let mut after = SourceState { offset, is_after_gap: product.is_err(), ..state };
        after.memory.queue = rest;
        // A stream may hold less of the text than when the hook saw it.
        let reach = reach.max(offset);
        Lookahead {
            found,
            span: Span::new(state.offset, offset),
            roots: RootSet::EMPTY,
            after,
            reach,
        }
    }
}
