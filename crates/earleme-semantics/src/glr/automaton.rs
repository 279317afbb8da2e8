//! An LR(0) automaton, made as it is needed, and what its states do before each token.

use std::ops::Range;

use earleme_bocage::{
    ahfa::{Ahfa, internal::AhfaExt},
    grammar::{
        Grammar,
        internal::{Context, DottedRule, Follow, GrammarExt, InnerSymbol, Memo, Role, SymbolSet},
    },
};

use super::{
    handles::{HandleId, Handles},
    ids::{ANYTHING, END, FLOOR, State, kernel, state_of},
};
use crate::tree::{LabelId, LabelMaker, Record, label_of};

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
    awaits: TerminalFilter,
    /// Its one complete rule, if that is a unit rule.
    unit_rule: Option<HandleId>,
    /// In [`Automaton::completions`].
    completions: Range<u32>,
    accepts: bool,
    shifted: Option<SymbolSet>,
    wanted: Option<SymbolSet>,
}

/// A Bloom filter of terminals. They may share a bit, so only its absence says anything.
#[derive(Clone, Copy, Debug)]
pub(super) struct TerminalFilter(u128);

impl TerminalFilter {
    #[inline(always)]
    pub(super) fn of(terminals: impl IntoIterator<Item = InnerSymbol>) -> TerminalFilter {
        let mut bits = 0;
        for terminal in terminals {
            bits |= 1 << (terminal.index() % 128);
        }
        TerminalFilter(bits)
    }

    #[inline(always)]
    fn may_meet(self, other: TerminalFilter) -> bool {
        self.0 & other.0 != 0
    }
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
        state_of(self.ahfa.start())
    }

    /// The state after `symbol`, or [`FLOOR`] if `state` does not await that.
    #[inline(always)]
    pub(super) fn goto(&mut self, state: State, symbol: InnerSymbol) -> State {
        match self.gotos.get(state as usize, symbol.index()) {
            Some(known) => known,
            None => self.find_goto(state, symbol),
        }
    }

    #[inline(never)]
    fn find_goto(&mut self, state: State, symbol: InnerSymbol) -> State {
        if state == FLOOR {
            return self.first_state();
        }
        let target = self.ahfa.goto_with_predictions(kernel(state), symbol);
        self.gotos.insert(state as usize, symbol.index(), target.map_or(FLOOR, state_of))
    }

    /// The state after the symbol of `handle`.
    pub(super) fn goto_over(&mut self, state: State, handle: HandleId) -> State {
        self.goto(state, self.handles.get(handle).symbol)
    }

    pub(super) fn handle_of(&mut self, rule: DottedRule) -> HandleId {
        self.handles.of_rule(&self.grammar, &mut self.labels, rule)
    }

    /// The label of the node that `handle` makes, or [`LabelId::SPLICED`]. That of a token which
    /// every rule hides says so already.
    pub(super) fn label(&self, handle: HandleId) -> LabelId {
        if handle == HandleId::NOTHING {
            return LabelId::SPLICED;
        }
        let inner = self.grammar.inner();
        let handle = self.handles.get(handle);
        if let Some(rule) = handle.rule {
            let Some(production) = inner.completes(rule) else { return LabelId::SPLICED };
            return label_of(&self.grammar, production, false).unwrap_or(LabelId::SPLICED);
        }
        let label = LabelId::token(inner.bnf.source(handle.symbol));
        if self.handles.is_always_hidden(handle.symbol) {
            return LabelId::new(label.index() | Record::HIDDEN as usize);
        }
        label
    }

    /// Whether `id` is a rule that makes no node, and has its own symbol and one more.
    pub(super) fn adds_an_item(&self, id: HandleId) -> bool {
        let handle = self.handles.get(id);
        let Some(rule) = handle.rule else { return false };
        let [first, _] = self.grammar.inner().earlier_dots(rule) else { return false };
        let is_left_recursive = first.awaited.is_some_and(|(symbol, _)| symbol == handle.symbol);
        is_left_recursive && self.label(id) == LabelId::SPLICED
    }

    /// The unit rule that is all that `state` can complete, if it plainly shifts none of `tokens`. One
    /// that cannot follow the rule comes to nothing further up either.
    #[inline(always)]
    pub(super) fn sole_unit_rule(&self, state: State, tokens: TerminalFilter) -> Option<HandleId> {
        let data = self.states.get(state as usize)?.as_ref()?;
        let rule = data.unit_rule?;
        if data.awaits.may_meet(tokens) { None } else { Some(rule) }
    }

    /// Leaves in `lr_actions` those of `state` before any of `tokens`. A rule is completed only if one of
    /// them can follow it.
    #[inline(always)]
    pub(super) fn find_lr_actions(&mut self, cx: &Context<'_>, state: State, tokens: SymbolSet) {
        let StateData { awaits, completions, accepts, .. } = self.data(state).clone();
        let terminals = if tokens == ANYTHING { &[] } else { cx.sets.members(tokens) };
        self.lr_actions.clear();
        for &terminal in terminals {
            if !awaits.may_meet(TerminalFilter::of([terminal])) {
                continue;
            }
            let target = self.goto(state, terminal);
            if target != FLOOR {
                self.lr_actions.push(LrAction::Shift(self.handles.of_token(terminal), target));
            }
        }
        if accepts && tokens == END {
            self.lr_actions.push(LrAction::Shift(HandleId::NOTHING, state));
        }
        let completions = &self.completions[completions.start as usize..completions.end as usize];
        for &(lhs, action) in completions {
            let can_follow = match tokens {
                END => self.follow.allows(lhs, None),
                ANYTHING => true,
                _ => terminals.iter().any(|&terminal| self.follow.allows(lhs, Some(terminal))),
            };
            if can_follow {
                self.lr_actions.push(action);
            }
        }
    }

    /// Whether the input may end in `state`.
    pub(super) fn accepts(&mut self, state: State) -> bool {
        self.data(state).accepts
    }

    /// The terminals that `state` shifts.
    pub(super) fn shifted(&mut self, cx: &mut Context<'_>, state: State) -> SymbolSet {
        if let Some(known) = self.data(state).shifted {
            return known;
        }
        let shifted = cx.sets.intern(self.awaited_terminals(state).collect());
        self.data(state).shifted = Some(shifted);
        shifted
    }

    /// The terminals that `state` shifts, and those that can follow what it completes.
    #[inline]
    pub(super) fn wanted(&mut self, cx: &mut Context<'_>, state: State) -> SymbolSet {
        match self.data(state).wanted {
            Some(known) => known,
            None => self.find_wanted(cx, state),
        }
    }

    #[cold]
    fn find_wanted(&mut self, cx: &mut Context<'_>, state: State) -> SymbolSet {
        let mut terminals: Vec<_> = self.awaited_terminals(state).collect();
        let all = &self.follow.terminals;
        for &rule in self.ahfa.complete_rules(kernel(state)) {
            let lhs = self.grammar.inner().dotted(rule).lhs;
            terminals.extend(all.iter().filter(|&&next| self.follow.allows(lhs, Some(next))));
            cx.meter.charge(all.len());
        }
        let wanted = cx.sets.intern(terminals);
        self.data(state).wanted = Some(wanted);
        wanted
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
        let awaits = TerminalFilter::of(self.awaited_terminals(state));
        let Automaton { grammar, ahfa, handles, labels, completions, states, .. } = self;
        let inner = grammar.inner();
        let first = completions.len();
        let mut accepts = false;
        for &rule in ahfa.complete_rules(kernel(state)) {
            let dotted = inner.dotted(rule);
            if inner.bnf.production(dotted.production).role == Role::Start {
                accepts = true;
                continue;
            }
            let handle = handles.of_rule(grammar, labels, rule);
            let action = match handles.get(handle).unit {
                Some(_) => LrAction::ReduceUnit(handle),
                None => LrAction::Reduce(handle),
            };
            completions.push((dotted.lhs, action));
        }
        let unit_rule = match completions[first..] {
            [(_, LrAction::ReduceUnit(rule))] if !accepts => Some(rule),
            _ => None,
        };
        if states.len() <= state as usize {
            states.resize(state as usize + 1, None);
        }
        states[state as usize] = Some(StateData {
            awaits,
            unit_rule,
            completions: first as u32..completions.len() as u32,
            accepts,
            shifted: None,
            wanted: None,
        });
    }

    fn awaited_terminals(&self, state: State) -> impl Iterator<Item = InnerSymbol> {
        let bnf = &self.grammar.inner().bnf;
        let halves = [Some(kernel(state)), self.ahfa.prediction(kernel(state))];
        let awaited = halves.into_iter().flatten().flat_map(|half| self.ahfa.awaited(half));
        awaited.filter(|&symbol| bnf.is_terminal(symbol))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.ahfa.memory_usage()
            + self.gotos.memory_usage()
            + size_of_val(&self.states[..])
            + size_of_val(&self.completions[..])
    }
}
