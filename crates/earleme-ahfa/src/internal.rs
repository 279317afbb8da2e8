//! What the crates above may touch beyond the public API: the dotted rules of each state, and its
//! transitions by the symbols of the rewritten grammar. It may change in any release.

pub use crate::dot::DotText;
use std::ops::Range;

use earleme_grammar::internal::{DottedRule, InnerSymbol};

use crate::{Ahfa, StateId, automaton::State};

/// Makes the ids that users can only be given.
pub trait StateIdExt {
    fn new(index: usize) -> Self;
}

impl StateIdExt for StateId {
    #[inline]
    fn new(index: usize) -> StateId {
        StateId::new(index)
    }
}

/// The automaton in terms of the rewritten grammar.
pub trait AhfaExt {
    fn rules(&self, state: StateId) -> &[DottedRule];

    /// The dotted rules of `state` whose dot is at the end.
    fn complete_rules(&self, state: StateId) -> &[DottedRule];

    fn rules_awaiting(&self, state: StateId, symbol: InnerSymbol) -> &[DottedRule];

    /// The symbols that `state` awaits, in order.
    fn awaited(&self, state: StateId) -> impl ExactSizeIterator<Item = InnerSymbol>;

    fn goto(&mut self, state: StateId, symbol: InnerSymbol) -> Option<StateId>;

    /// The transition of an LR(0) automaton: one kernel state for what `state` and its predictions
    /// come to after `symbol`.
    fn goto_with_predictions(&mut self, state: StateId, symbol: InnerSymbol) -> Option<StateId>;

    /// Appends the states that follow `state` after each of `symbols`, which are sorted.
    fn goto_each(&mut self, state: StateId, symbols: &[InnerSymbol], targets: &mut Vec<StateId>);

    /// For each state built here, its id in a whole automaton, which is the one that people see.
    /// If that is too large to build, the states keep their ids.
    fn ids_in_whole(&self) -> Vec<StateId>;

    fn is_predicted(&self, state: StateId) -> bool;
}

impl AhfaExt for Ahfa {
    fn rules(&self, state: StateId) -> &[DottedRule] {
        let State { transitions, .. } = &self.states[state.index()];
        let is_void = state == self.start() && transitions.is_empty();
        self.rules.get(if is_void { 0 } else { state.index() + 1 })
    }

    fn complete_rules(&self, state: StateId) -> &[DottedRule] {
        let (rules, first) = (self.rules(state), self.transitions_of(state).first());
        &rules[..first.map_or(rules.len(), |first| first.rules.start as usize)]
    }

    fn rules_awaiting(&self, state: StateId, symbol: InnerSymbol) -> &[DottedRule] {
        let transitions = self.transitions_of(state);
        let found = transitions.binary_search_by_key(&symbol, |it| it.symbol);
        let Range { start, end } = found.map_or(0..0, |at| transitions[at].rules.clone());
        &self.rules(state)[start as usize..end as usize]
    }

    fn awaited(&self, state: StateId) -> impl ExactSizeIterator<Item = InnerSymbol> {
        self.transitions_of(state).iter().map(|transition| transition.symbol)
    }

    fn goto(&mut self, state: StateId, symbol: InnerSymbol) -> Option<StateId> {
        let offset =
            self.transitions_of(state).binary_search_by_key(&symbol, |it| it.symbol).ok()?;
        Some(self.follow(state, self.states[state.index()].transitions.start + offset))
    }

    fn goto_with_predictions(&mut self, state: StateId, symbol: InnerSymbol) -> Option<StateId> {
        let predicted =
            self.prediction(state).filter(|&it| !self.rules_awaiting(it, symbol).is_empty());
        let Some(predicted) = predicted else { return self.goto(state, symbol) };
        if self.rules_awaiting(state, symbol).is_empty() {
            return self.goto(predicted, symbol);
        }
        let awaiting =
            [state, predicted].into_iter().flat_map(|it| self.rules_awaiting(it, symbol));
        let mut rules: Vec<DottedRule> = awaiting.map(|rule| rule.advanced()).collect();
        Some(self.kernel_state(&mut rules))
    }

    fn goto_each(&mut self, state: StateId, symbols: &[InnerSymbol], targets: &mut Vec<StateId>) {
        let transitions = self.states[state.index()].transitions.clone();
        if symbols.len() < transitions.len() {
            targets.extend(symbols.iter().filter_map(|&symbol| self.goto(state, symbol)));
            return;
        }
        for transition in transitions {
            if symbols.binary_search(&self.transitions[transition].symbol).is_ok() {
                targets.push(self.follow(state, transition));
            }
        }
    }

    fn ids_in_whole(&self) -> Vec<StateId> {
        let (mut whole, states) =
            (Ahfa::new(&self.grammar), (0..self.states.len()).map(StateId::new));
        if whole.build_all().is_err() {
            return states.collect();
        }
        let number_in_whole = |state| whole.rules.intern(self.rules(state)).0;
        states.map(number_in_whole).map(|number| StateId::new(number.saturating_sub(1))).collect()
    }

    fn is_predicted(&self, state: StateId) -> bool {
        self.states[state.index()].is_predicted
    }
}
