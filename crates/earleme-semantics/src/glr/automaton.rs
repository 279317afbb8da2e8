//! An LR(0) automaton, made as it is needed, and what its states do before each token.

use std::ops::Range;

use earleme_bocage::{
    ahfa::{
        Ahfa, StateId,
        internal::{AhfaExt, StateIdExt},
    },
    grammar::{
        Grammar,
        internal::{Context, Follow, GrammarExt, InnerSymbol, Memo, Role, SymbolSet},
    },
};

use super::handles::{HandleId, Handles};
use crate::{
    labels::LabelId,
    plans::{LabelMaker, label_of},
    records::Record,
};

/// A kernel state of the automaton, plus one.
pub(super) type State = u32;

/// The state under the first one.
pub(super) const FLOOR: State = 0;

/// As the next tokens, the end of the input.
pub(super) const END: SymbolSet = SymbolSet::EMPTY;

/// As the next tokens, these allow every reduction and are never shifted.
pub(super) const ANYTHING: SymbolSet = SymbolSet::new((1 << 26) - 2);

#[derive(Clone, Copy, Debug)]
pub(super) enum LrAction {
    /// The token is this handle, and leads to this state. Accepting the input is shifting nothing.
    Shift(HandleId, State),
    Reduce(HandleId),
    /// Completes a unit rule, which can be in a chain with its child.
    ReduceUnit(HandleId),
}

#[derive(Debug)]
pub(super) struct Automaton {
    pub(super) grammar: Grammar,
    pub(super) ahfa: Ahfa,
    follow: Follow,
    pub(super) handles: Handles,
    pub(super) labels: LabelMaker,
    /// [`FLOOR`] where the symbol is not awaited.
    gotos: Memo<State>,
    /// By state, once it has been come to.
    states: Vec<Option<StateData>>,
    /// The complete rules of each state, with their left sides.
    completions: Vec<(InnerSymbol, LrAction)>,
    /// What [`Self::find_lr_actions`] found last.
    pub(super) lr_actions: Vec<LrAction>,
}

#[derive(Clone, Debug)]
struct StateData {
    awaits: Bits,
    /// Its one complete rule, if that is a unit rule.
    unit_rule: Option<HandleId>,
    completions: Range<u32>,
    accepts: bool,
    /// The terminals that it shifts, and those before which it does anything.
    terminals: [Option<SymbolSet>; 2],
}

/// Some terminals. They may share a bit, so only its absence says anything.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bits(u128);

impl Bits {
    #[inline(always)]
    pub(super) fn of(terminals: impl IntoIterator<Item = InnerSymbol>) -> Bits {
        Bits(terminals.into_iter().fold(0, |all, it| all | 1 << (it.index() % 128)))
    }

    #[inline(always)]
    fn meet(self, other: Bits) -> bool {
        self.0 & other.0 != 0
    }
}

pub(super) fn kernel(state: State) -> StateId {
    StateId::new(state as usize - 1)
}

impl Automaton {
    pub(super) fn new(grammar: &Grammar) -> Automaton {
        Automaton {
            grammar: grammar.clone(),
            ahfa: Ahfa::new(grammar),
            follow: Follow::new(grammar.inner()),
            handles: Handles::new(grammar.inner()),
            labels: LabelMaker::new(grammar),
            gotos: Memo::default(),
            lr_actions: Vec::new(),
            states: Vec::new(),
            completions: Vec::new(),
        }
    }

    pub(super) fn first_state(&self) -> State {
        self.ahfa.start().index() as State + 1
    }

    /// The state after `symbol`, or [`FLOOR`] if `state` does not await that.
    #[inline(always)]
    pub(super) fn goto(&mut self, state: State, symbol: InnerSymbol) -> State {
        let known = self.gotos.get(state as usize, symbol.index());
        known.unwrap_or_else(|| self.find_goto(state, symbol))
    }

    #[inline(never)]
    fn find_goto(&mut self, state: State, symbol: InnerSymbol) -> State {
        if state == FLOOR {
            return self.first_state();
        }
        let target = self.ahfa.goto_with_predictions(kernel(state), symbol);
        let target = target.map_or(FLOOR, |it| it.index() as State + 1);
        self.gotos.insert(state as usize, symbol.index(), target)
    }

    /// The label of the node that `handle` makes, if it makes one. That of a token which every rule hides
    /// says so already.
    pub(super) fn label(&self, handle: HandleId) -> Option<LabelId> {
        let (inner, data) = (self.grammar.inner(), self.handles.get(handle));
        let source = inner.bnf.source(data.symbol);
        match data.rule {
            Some(rule) => label_of(&self.grammar, inner.completes(rule)?, false),
            None if self.handles.is_always_hidden(data.symbol) => {
                Some(LabelId::new(LabelId::token(source).index() | Record::HIDDEN as usize))
            }
            None => (handle != HandleId::NOTHING).then(|| LabelId::token(source)),
        }
    }

    /// Whether `rule` makes no node, and has its own symbol and one more.
    pub(super) fn adds_an_item(&self, rule: HandleId) -> bool {
        let (inner, handle) = (self.grammar.inner(), self.handles.get(rule));
        let first = || Some(inner.earlier_dots(handle.rule?).first()?.awaited?.0);
        handle.length == 2 && first() == Some(handle.symbol) && self.label(rule).is_none()
    }

    /// The unit rule that is all that `state` can complete, if it plainly shifts none of `tokens`. One
    /// that cannot follow the rule comes to nothing further up either.
    #[inline(always)]
    pub(super) fn sole_unit_rule(&self, state: State, tokens: Bits) -> Option<HandleId> {
        let data = self.states.get(state as usize)?.as_ref()?;
        data.unit_rule.filter(|_| !data.awaits.meet(tokens))
    }

    /// Leaves in `lr_actions` those of `state` before any of `tokens`. A rule is completed only if one of
    /// them can follow it.
    #[inline(always)]
    pub(super) fn find_lr_actions(&mut self, cx: &Context<'_>, state: State, tokens: SymbolSet) {
        let StateData { awaits, completions, accepts, .. } = self.data(state).clone();
        let terminals = if tokens == ANYTHING { &[] } else { cx.sets.members(tokens) };
        self.lr_actions.clear();
        for &terminal in terminals.iter().filter(|&&it| awaits.meet(Bits::of([it]))) {
            let target = self.goto(state, terminal);
            if target != FLOOR {
                self.lr_actions.push(LrAction::Shift(self.handles.of_token(terminal), target));
            }
        }
        if accepts && tokens == END {
            self.lr_actions.push(LrAction::Shift(HandleId::NOTHING, state));
        }
        for &(lhs, action) in
            &self.completions[completions.start as usize..completions.end as usize]
        {
            let is_wanted = match tokens {
                END => self.follow.allows(lhs, None),
                ANYTHING => true,
                _ => terminals.iter().any(|&it| self.follow.allows(lhs, Some(it))),
            };
            self.lr_actions.extend(is_wanted.then_some(action));
        }
    }

    /// Whether the input may end in `state`.
    pub(super) fn accepts(&mut self, state: State) -> bool {
        self.data(state).accepts
    }

    #[inline(always)]
    fn data(&mut self, state: State) -> &mut StateData {
        if !matches!(self.states.get(state as usize), Some(Some(_))) {
            self.add_data(state);
        }
        self.states[state as usize].as_mut().expect("it has been added")
    }

    #[cold]
    fn add_data(&mut self, state: State) {
        let awaits = Bits::of(self.awaited_terminals(state));
        let Automaton { grammar, ahfa, handles, labels, completions, states, .. } = self;
        let (inner, first, mut accepts) = (grammar.inner(), completions.len() as u32, false);
        for &rule in ahfa.complete_rules(kernel(state)) {
            let dotted = inner.dotted(rule);
            if inner.bnf.production(dotted.production).role == Role::Start {
                accepts = true;
                continue;
            }
            let handle = handles.of_rule(grammar, labels, rule);
            let action = handles
                .get(handle)
                .unit
                .map_or(LrAction::Reduce(handle), |_| LrAction::ReduceUnit(handle));
            completions.push((dotted.lhs, action));
        }
        let unit_rule = match completions[first as usize..] {
            [(_, LrAction::ReduceUnit(rule))] if !accepts => Some(rule),
            _ => None,
        };
        let completions = first..completions.len() as u32;
        states.resize(states.len().max(state as usize + 1), None);
        states[state as usize] =
            Some(StateData { awaits, unit_rule, completions, accepts, terminals: [None; 2] });
    }

    fn awaited_terminals(&self, state: State) -> impl Iterator<Item = InnerSymbol> {
        let states =
            [Some(kernel(state)), self.ahfa.prediction(kernel(state))].into_iter().flatten();
        states
            .flat_map(|it| self.ahfa.awaited(it))
            .filter(|&it| self.grammar.inner().bnf.is_terminal(it))
    }

    /// The terminals that `state` shifts, and if `may_reduce` those that can follow what it completes.
    #[inline]
    pub(super) fn terminals(
        &mut self,
        cx: &mut Context<'_>,
        state: State,
        may_reduce: bool,
    ) -> SymbolSet {
        let known = self.data(state).terminals[usize::from(may_reduce)];
        known.unwrap_or_else(|| self.find_terminals(cx, state, may_reduce))
    }

    #[cold]
    fn find_terminals(
        &mut self,
        cx: &mut Context<'_>,
        state: State,
        may_reduce: bool,
    ) -> SymbolSet {
        let mut terminals: Vec<_> = self.awaited_terminals(state).collect();
        for &rule in self.ahfa.complete_rules(kernel(state)).iter().filter(|_| may_reduce) {
            let (lhs, all) = (self.grammar.inner().dotted(rule).lhs, &self.follow.terminals);
            terminals.extend(all.iter().filter(|&&it| self.follow.allows(lhs, Some(it))));
            cx.meter.charge(all.len());
        }
        *self.data(state).terminals[usize::from(may_reduce)].insert(cx.sets.intern(terminals))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.ahfa.memory_usage()
            + self.gotos.memory_usage()
            + size_of_val(&self.states[..])
            + size_of_val(&self.completions[..])
    }
}
