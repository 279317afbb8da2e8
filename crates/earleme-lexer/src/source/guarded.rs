//! Drops the variants of a token whose guards do not hold.

use std::{
    cell::{Cell, RefCell},
    sync::Arc,
};

use earleme_semantics::grammar::{
    LimitError,
    internal::{Context, GrammarExt, Guard, SymbolSet},
};

use super::TextSource;
use crate::{
    hooks::{CallId, Place, Upcoming},
    lexer::{CompiledLexicon, Found, Line, Lookahead, Matched, SourceState, Wanted},
};

/// The work of asking a predicate, and of lexing a token for it.
const PREDICATE_WORK: usize = 20;
const TOKEN_WORK: usize = 30;

/// Lexes on for a predicate, as far as it looks.
struct Scout<'s, 'l, 'i, 'c> {
    source: &'s mut TextSource<'l, 'i>,
    cx: &'s mut Context<'c>,
    state: SourceState,
    tokens: Vec<Upcoming>,
    reach: usize,
    /// `Ok(true)` for as long as there may be more.
    outcome: Result<bool, LimitError>,
}

impl TextSource<'_, '_> {
    /// Says whether a wanted variant is left.
    #[inline(always)]
    pub(super) fn drop_forbidden(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: SymbolSet,
        lookahead: &mut Lookahead,
    ) -> Result<bool, LimitError> {
        // The newline token is what deals with the line break.
        let is_broken =
            state.memory.line == Line::Broken && lookahead.after.memory.line != Line::Ended;
        let variants = self.context().variants.of(cx.sets, lookahead.tokens(), wanted, is_broken);
        let mut allowed = variants.plain;
        if !variants.guarded().is_empty() {
            allowed = self.add_guarded(cx, state, lookahead, variants.guarded(), allowed)?;
        }
        lookahead.found =
            if allowed == SymbolSet::EMPTY { Found::Nothing } else { Found::Token(allowed) };
        Ok(variants.is_plain_wanted || allowed != variants.plain)
    }

    #[inline(never)]
    fn add_guarded(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        lookahead: &mut Lookahead,
        guarded: std::ops::Range<usize>,
        mut allowed: SymbolSet,
    ) -> Result<SymbolSet, LimitError> {
        let compiled = Arc::clone(&self.lexer.compiled);
        let has_line_feed =
            state.memory.has_line_feed || lookahead.after.memory.line == Line::Ended;
        for index in guarded {
            let (variant, condition) = self.context().variants.guarded[index];
            'clauses: for clause in compiled.grammar.inner().bnf.condition(condition).clauses() {
                for &guard in clause {
                    let holds = match guard {
                        Guard::SameLine => !has_line_feed,
                        Guard::NextLine => has_line_feed,
                        Guard::Constant(holds) => holds,
                        Guard::Predicate(call) => {
                            self.ask(cx, &compiled, CallId::new(call as usize), state, lookahead)?
                        }
                    };
                    if !holds {
                        continue 'clauses;
                    }
                }
                allowed = cx.sets.union(allowed, SymbolSet::of(variant));
                break;
            }
        }
        Ok(allowed)
    }

    /// Whether `predicate` holds before `token`, whose reach takes in all that it looks at.
    fn ask(
        &mut self,
        cx: &mut Context<'_>,
        compiled: &CompiledLexicon,
        predicate: CallId,
        state: SourceState,
        token: &mut Lookahead,
    ) -> Result<bool, LimitError> {
        let hooks = compiled.hooks.as_ref().expect("a predicate has a hook");
        let runner = self.context().hooks.as_ref().expect("a predicate has a hook");
        let hook_state = Arc::clone(runner.states.get(state.memory.hook_state));
        let input = self.input;
        let matched = Matched {
            input,
            end: token.after.offset,
            symbol: compiled.name_of_found(cx.sets, token.found),
            is_hidden: false,
            mode: state.memory.modes.mode,
        };
        let scout = RefCell::new(Scout {
            source: self,
            cx,
            state: token.after,
            tokens: Vec::new(),
            reach: 0,
            outcome: Ok(true),
        });
        let upcoming = |index: usize| scout.borrow_mut().token(index);
        let reach = Cell::new(0);
        let place = Place { upcoming: &upcoming, ..hooks.place(state, matched, &reach) };
        let holds = hooks.calls.holds(predicate, &*hook_state, place);

        let Scout { cx, reach: scouted, outcome, .. } = scout.into_inner();
        outcome?;
        let reach = reach.get().max(scouted);
        token.reach = token.reach.max(reach);
        cx.meter.spend(PREDICATE_WORK + reach.saturating_sub(token.after.offset))?;
        Ok(holds)
    }

    /// Those of `terminals` that the line breaks before `state` do not rule out.
    pub(super) fn possible_on_line(
        cx: &mut Context<'_>,
        state: SourceState,
        terminals: SymbolSet,
    ) -> SymbolSet {
        let failing = if state.memory.has_line_feed { Guard::SameLine } else { Guard::NextLine };
        let bnf = &cx.sets.inner().bnf;
        let mut possible = cx.sets.members(terminals).to_vec();
        possible.retain(|&token| {
            let setting = bnf.setting(token);
            let may_hold = |clause: &Vec<Guard>| !clause.contains(&failing);
            (state.memory.line != Line::Broken || setting.is_free)
                && (!bnf.has_conditions()
                    || bnf.condition(setting.meets).clauses().iter().any(may_hold))
        });
        cx.sets.intern(possible)
    }
}

impl Scout<'_, '_, '_, '_> {
    fn token(&mut self, index: usize) -> Option<Upcoming> {
        while self.tokens.len() <= index && self.outcome == Ok(true) {
            self.outcome = self.look_on();
        }
        self.tokens.get(index).copied()
    }

    /// Says whether there was a token or a discard.
    fn look_on(&mut self) -> Result<bool, LimitError> {
        let wanted = Wanted { terminals: self.source.all_terminals(self.cx), may_end: true };
        let lookahead = self.source.look_with_hooks(self.cx, self.state, wanted)?;
        self.cx.meter.spend(TOKEN_WORK)?;
        self.reach = self.reach.max(lookahead.reach);
        if let Some(terminal) = lookahead.after.memory.previous().filter(|_| lookahead.is_token()) {
            self.tokens.push(Upcoming {
                terminal,
                span: lookahead.span,
                is_after_gap: self.state.is_after_gap,
            });
        }
        self.state = lookahead.after;
        Ok(lookahead.found != Found::Nothing)
    }
}
