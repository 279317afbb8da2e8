//! An LR(0) automaton, made as it is needed, and what its states do before each token.

use std::ops::Range;

use earleme_bocage::{
    ahfa::{Ahfa, StateId},
    grammar::{
        Grammar,
        internal::{InnerSymbol, Role},
    },
    recognizer::internal::{Follow, Memo, SymbolSet, TerminalSets},
};

use super::phrases::{PhraseId, Phrases};
use crate::{
    labels::LabelId,
    plans::{LabelMaker, label_of},
    tree::Record,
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
pub(super) enum Action {
    /// The token is this phrase, and leads to this state. Accepting the input is shifting nothing.
    Shift(PhraseId, State),
    Reduce(PhraseId),
}

#[derive(Debug)]
pub(super) struct Automaton {
    pub(super) grammar: Grammar,
    pub(super) ahfa: Ahfa,
    follow: Follow,
    pub(super) phrases: Phrases,
    pub(super) labels: LabelMaker,
    gotos: Memo<State>,
    pub(super) actions: Vec<Action>,
    action_ranges: Memo<(u32, u32)>,
    /// By state, the terminals that it shifts, and those before which it does anything.
    terminals: Vec<[Option<SymbolSet>; 2]>,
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
            phrases: Phrases::new(grammar.inner()),
            labels: LabelMaker::new(grammar),
            gotos: Memo::default(),
            actions: Vec::new(),
            action_ranges: Memo::default(),
            terminals: Vec::new(),
        }
    }

    pub(super) fn first_state(&self) -> State {
        self.ahfa.start().index() as State + 1
    }

    /// The state after `symbol`, which `state` must await.
    pub(super) fn goto(&mut self, state: State, symbol: InnerSymbol) -> State {
        if state == FLOOR {
            return self.first_state();
        }
        self.gotos.get(state as usize, symbol.index()).unwrap_or_else(|| {
            let target = self
                .ahfa
                .goto_with_predictions(kernel(state), symbol)
                .expect("the symbol is awaited");
            self.gotos.insert(state as usize, symbol.index(), target.index() as State + 1)
        })
    }

    /// The label of the node that `phrase` makes, if it makes one. The root always does. That of a
    /// token which every rule hides says so already.
    pub(super) fn label(&self, phrase: PhraseId, is_whole_input: bool) -> Option<LabelId> {
        let (inner, data) = (self.grammar.inner(), self.phrases.get(phrase));
        let source = inner.bnf.source(data.symbol);
        match data.rule {
            Some(rule) => label_of(
                &self.grammar,
                inner.completes(rule)?,
                is_whole_input && source == self.grammar.start(),
            ),
            None if self.phrases.is_always_hidden(data.symbol) => {
                Some(LabelId::new(LabelId::token(source).index() | Record::HIDDEN as usize))
            }
            None => (phrase != PhraseId::NOTHING).then(|| LabelId::token(source)),
        }
    }

    /// The indices of the actions of `state` before any of `tokens`. A rule is completed only if one
    /// of them can follow it.
    pub(super) fn actions(
        &mut self,
        sets: &TerminalSets<'_>,
        state: State,
        tokens: SymbolSet,
    ) -> Range<u32> {
        if let Some((start, end)) = self.action_ranges.get(state as usize, tokens.index()) {
            return start..end;
        }
        let Automaton { grammar, ahfa, follow, phrases, labels, actions, .. } = self;
        let (inner, start, state_id) = (grammar.inner(), actions.len() as u32, kernel(state));
        let terminals = if tokens == ANYTHING { &[] } else { sets.tokens(tokens) };

        for &terminal in terminals {
            if let Some(target) = ahfa.goto_with_predictions(state_id, terminal) {
                actions
                    .push(Action::Shift(phrases.of_token(terminal), target.index() as State + 1));
            }
        }
        for &rule in ahfa.complete_rules(state_id) {
            let dotted = inner.dotted(rule);
            let is_wanted = match tokens {
                END => follow.allows(dotted.lhs, None),
                ANYTHING => true,
                _ => terminals.iter().any(|&it| follow.allows(dotted.lhs, Some(it))),
            };
            if inner.bnf.production(dotted.production).role == Role::Start {
                actions.extend((tokens == END).then_some(Action::Shift(PhraseId::NOTHING, state)));
            } else if is_wanted {
                actions.push(Action::Reduce(phrases.of_rule(grammar, labels, rule)));
            }
        }
        self.action_ranges.insert(state as usize, tokens.index(), (start, actions.len() as u32));
        start..actions.len() as u32
    }

    /// The terminals that `state` shifts, and if `may_reduce` those that can follow what it completes.
    #[inline]
    pub(super) fn terminals(
        &mut self,
        sets: &mut TerminalSets<'_>,
        state: State,
        may_reduce: bool,
    ) -> SymbolSet {
        let known = self.terminals.get(state as usize).and_then(|it| it[usize::from(may_reduce)]);
        known.unwrap_or_else(|| self.find_terminals(sets, state, may_reduce))
    }

    #[cold]
    fn find_terminals(
        &mut self,
        sets: &mut TerminalSets<'_>,
        state: State,
        may_reduce: bool,
    ) -> SymbolSet {
        self.terminals.resize(self.terminals.len().max(state as usize + 1), [None; 2]);
        *self.terminals[state as usize][usize::from(may_reduce)].get_or_insert_with(|| {
            let (inner, ahfa, state) = (self.grammar.inner(), &self.ahfa, kernel(state));
            let awaited = [Some(state), ahfa.prediction(state)]
                .into_iter()
                .flatten()
                .flat_map(|it| ahfa.awaited(it));
            let mut terminals: Vec<_> = awaited.filter(|&it| inner.bnf.is_terminal(it)).collect();
            for lhs in ahfa
                .complete_rules(state)
                .iter()
                .filter(|_| may_reduce)
                .map(|&it| inner.dotted(it).lhs)
            {
                terminals.extend(
                    self.follow.terminals.iter().filter(|&&it| self.follow.allows(lhs, Some(it))),
                );
                sets.meter().charge(self.follow.terminals.len());
            }
            sets.of_tokens(terminals)
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.ahfa.memory_usage()
            + self.gotos.memory_usage()
            + self.action_ranges.memory_usage()
            + size_of_val(&self.actions[..])
    }
}
