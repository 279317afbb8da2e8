//! What the crates above may touch beyond the public API: the dotted rules of each state, and its
//! transitions by the symbols of the rewritten grammar. It may change in any release.

use std::ops::Range;

use earleme_grammar::internal::{DottedRule, InnerSymbol};

pub use crate::dot::DotText;
use crate::{Ahfa, StateId};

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
        // The start state has no rules if the grammar has no sentence to read.
        if self.states[state.index()].transitions.is_empty() && state == self.start() {
            return &[];
        }
        self.rules.get(state.index() + 1)
    }

    fn complete_rules(&self, state: StateId) -> &[DottedRule] {
        let rules = self.rules(state);
        match self.transitions_of(state).first() {
            Some(first) => &rules[..first.rules.start as usize],
            None => rules,
        }
    }

    fn rules_awaiting(&self, state: StateId, symbol: InnerSymbol) -> &[DottedRule] {
        let Some(at) = self.find_transition(state, symbol) else { return &[] };
        let Range { start, end } = self.transitions_of(state)[at].rules;
        &self.rules(state)[start as usize..end as usize]
    }

    fn awaited(&self, state: StateId) -> impl ExactSizeIterator<Item = InnerSymbol> {
        self.transitions_of(state).iter().map(|transition| transition.symbol)
    }

    fn goto(&mut self, state: StateId, symbol: InnerSymbol) -> Option<StateId> {
        let offset = self.find_transition(state, symbol)?;
        Some(self.follow(state, self.states[state.index()].transitions.start + offset))
    }

    fn goto_with_predictions(&mut self, state: StateId, symbol: InnerSymbol) -> Option<StateId> {
        let predicted = match self.prediction(state) {
            Some(predicted) if self.find_transition(predicted, symbol).is_some() => predicted,
            _ => return self.goto(state, symbol),
        };
        let own = self.rules_awaiting(state, symbol);
        if own.is_empty() {
            return self.goto(predicted, symbol);
        }
        let awaiting = own.iter().chain(self.rules_awaiting(predicted, symbol));
        let mut rules: Vec<DottedRule> = awaiting.map(|rule| rule.advanced()).collect();
        Some(self.kernel_state(&mut rules))
    }

    fn goto_each(&mut self, state: StateId, symbols: &[InnerSymbol], targets: &mut Vec<StateId>) {
        debug_assert!(symbols.is_sorted());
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
        let states = (0..self.states.len()).map(StateId::new);
        let mut whole = Ahfa::new(&self.grammar);
        if whole.build_all().is_err() {
            return states.collect();
        }
        let id_in_whole = |state| {
            let (number, _) = whole.rules.intern(self.rules(state));
            StateId::new(number.saturating_sub(1))
        };
        states.map(id_in_whole).collect()
    }

    fn is_predicted(&self, state: StateId) -> bool {
        self.states[state.index()].is_predicted
    }
}
