//! Calls the hooks for one token, and keeps what they make of it.

use std::{cell::Cell, sync::Arc};

use earleme_semantics::grammar::{Limit, LimitError, internal::Meter};

use super::SourceState;
use crate::{
    hooks::{CallId, Calls, Changes, Names, Place, StateId, States},
    text::Input,
};

/// The work of calling a hook, beside what it looks at.
const CALL_WORK: usize = 10;

/// What the lexer has matched.
#[derive(Clone, Copy)]
pub(crate) struct Matched<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) end: usize,
    pub(crate) symbol: &'a str,
    pub(crate) is_hidden: bool,
    pub(crate) mode: u32,
}

/// The hooks of one grammar, as all its lexers share them.
#[derive(Debug)]
pub(crate) struct BoundHooks {
    pub(crate) calls: Calls,
    pub(crate) names: Names,
}

#[derive(Debug)]
pub(crate) struct HookRunner {
    hooks: Arc<BoundHooks>,
    pub(crate) states: States,
    /// That of the source before the token.
    before: SourceState,
    pub(crate) state: StateId,
    pub(crate) changes: Changes,
    /// How far the hooks have looked.
    pub(crate) reach: usize,
    calls_made: usize,
}

impl BoundHooks {
    /// The place of a token that is `matched` from `before`, with no tokens to be seen after it.
    pub(crate) fn place<'a>(
        &'a self,
        before: SourceState,
        matched: Matched<'a>,
        reach: &'a Cell<usize>,
    ) -> Place<'a> {
        let Matched { input, end, symbol, is_hidden, mode } = matched;
        let gap_start = before.offset.saturating_sub(before.memory.gap as usize);
        Place {
            names: &self.names,
            input,
            gap_start: input.floor_boundary(gap_start),
            start: before.offset,
            end,
            symbol,
            is_hidden,
            previous: before.memory.previous(),
            mode,
            argument: "",
            reach,
            upcoming: &|_| None,
        }
    }
}

impl HookRunner {
    pub(crate) fn new(hooks: &Arc<BoundHooks>) -> HookRunner {
        HookRunner {
            hooks: Arc::clone(hooks),
            states: States::new(hooks.calls.first_state()),
            before: SourceState::default(),
            state: StateId::default(),
            changes: Changes::default(),
            reach: 0,
            calls_made: 0,
        }
    }

    /// Begins the token at `state`.
    #[inline]
    pub(crate) fn begin(&mut self, state: SourceState) {
        self.before = state;
        self.state = state.memory.hook_state;
        self.reach = 0;
        if std::mem::take(&mut self.calls_made) > 0 {
            self.changes = Changes::default();
        }
    }

    #[inline]
    pub(crate) fn has_called(&self) -> bool {
        self.calls_made > 0
    }

    pub(crate) fn holds(&mut self, predicate: CallId, matched: Matched<'_>) -> bool {
        self.calls_made += 1;
        let place = self.hooks.place(self.before, matched, Cell::from_mut(&mut self.reach));
        self.hooks.calls.holds(predicate, &**self.states.get(self.state), place)
    }

    pub(crate) fn run(&mut self, action: CallId, matched: Matched<'_>) {
        self.calls_made += 1;
        let place = self.hooks.place(self.before, matched, Cell::from_mut(&mut self.reach));
        let state = &**self.states.get(self.state);
        if let Some(changed) = self.hooks.calls.run(action, state, place, &mut self.changes) {
            self.state = self.states.intern(changed);
        }
    }

    /// Calls the hook for each token, or with `is_at_end` the one for the end, if there is such a hook.
    #[inline]
    pub(crate) fn conclude<'a>(&mut self, is_at_end: bool, matched: impl FnOnce() -> Matched<'a>) {
        let calls = &self.hooks.calls;
        let Some(hook) = (if is_at_end { calls.at_end() } else { calls.after_token() }) else {
            return;
        };
        self.calls_made += 1;
        let place = self.hooks.place(self.before, matched(), Cell::from_mut(&mut self.reach));
        if let Some(changed) = hook(&**self.states.get(self.state), &place, &mut self.changes) {
            self.state = self.states.intern(changed);
        }
    }

    /// Charges what the hooks have done for this token.
    pub(crate) fn charge(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        if self.changes.has_too_many {
            return Err(meter.out_of_work());
        }
        let looked_at = self.reach.saturating_sub(self.before.offset);
        let hashed = std::mem::take(&mut self.states.unpaid_work);
        if hashed > 0 {
            meter.limits().check(Limit::Memory, self.states.memory_usage())?;
        }
        meter.spend(CALL_WORK * self.calls_made + looked_at + hashed)
    }
}
