//! States and transitions, built on demand.

use std::{fmt, mem, ops::Range};

use earleme_grammar::{
    Grammar, Limit, LimitError, SymbolId, define_id,
    internal::{DottedRule, GrammarExt, InnerSymbol, Interner, Meter},
};

use crate::internal::AhfaExt;

/// The work of putting one dotted rule into a state.
const RULE_WORK: usize = 20;

define_id! {
    /// Identifies a state within the [`Ahfa`] that made it.
    pub struct StateId;
    pub(crate) fn new
}

/// The automaton of one grammar, as far as it has been built.
#[derive(Clone)]
pub struct Ahfa {
    pub(crate) grammar: Grammar,
    pub(crate) states: Vec<State>,
    /// The dotted rules of state `n` are list `n + 1`: complete ones first, then by awaited symbol.
    pub(crate) rules: Interner<DottedRule>,
    pub(crate) transitions: Vec<Transition>,
    /// The sets of nonterminals that kernel states await, and the state that each set predicts.
    seeds: Interner<InnerSymbol>,
    predictions: Vec<Option<StateId>>,
    /// All false between two predictions.
    is_reached: Vec<bool>,
    rule_buffer: Vec<DottedRule>,
    sort_keys: Vec<u64>,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// Sorted by symbol.
    pub(crate) transitions: Range<usize>,
    pub(crate) is_predicted: bool,
    prediction: Option<StateId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Transition {
    pub(crate) symbol: InnerSymbol,
    /// Which of the state's dotted rules await the symbol.
    pub(crate) rules: Range<u32>,
    target: Option<StateId>,
}

impl Ahfa {
    /// The automaton of `grammar`, with only its start state and what that predicts built.
    pub fn new(grammar: &Grammar) -> Ahfa {
        let inner = grammar.inner();
        let mut ahfa = Ahfa {
            grammar: grammar.clone(),
            states: Vec::new(),
            rules: Interner::default(),
            transitions: Vec::new(),
            seeds: Interner::default(),
            predictions: vec![None],
            is_reached: vec![false; inner.bnf.symbol_count()],
            rule_buffer: Vec::new(),
            sort_keys: Vec::new(),
        };
        let mut start_rules = inner.initial_rules(inner.start).to_vec();
        if start_rules.is_empty() {
            // The grammar has no sentence but, at most, the empty one.
            ahfa.states.push(State { transitions: 0..0, is_predicted: false, prediction: None });
        } else {
            ahfa.kernel_state(&mut start_rules);
        }
        ahfa
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The state that holds the start rule, with nothing read.
    pub fn start(&self) -> StateId {
        StateId::new(0)
    }

    /// The number of states built so far.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The predicted state that goes with the kernel state `state`, if it predicts anything.
    pub fn prediction(&self, state: StateId) -> Option<StateId> {
        self.states.get(state.index())?.prediction
    }

    /// The kernel state that follows `state` after `symbol`, if `state` awaits that symbol.
    pub fn transition(&mut self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        self.grammar.symbol(symbol)?;
        self.states.get(state.index())?;
        self.goto(state, symbol.into())
    }

    /// Builds every state.
    ///
    /// # Errors
    ///
    /// If that reaches one of the grammar's limits, such as [`Limit::States`].
    pub fn build_all(&mut self) -> Result<(), LimitError> {
        let _span = tracing::debug_span!("build automaton").entered();
        let mut meter = Meter::new(self.grammar.limits().clone());
        let mut state = 0;
        while state < self.states.len() {
            for transition in self.states[state].transitions.clone() {
                let known = self.states.len();
                let target = self.follow(StateId::new(state), transition);
                let mut rules = self.rules(target).len();
                if self.states.len() > known
                    && let Some(predicted) = self.prediction(target)
                {
                    rules += self.rules(predicted).len();
                }
                meter.limits().check(Limit::States, self.states.len())?;
                meter.limits().check(Limit::Memory, self.memory_usage())?;
                meter.spend(rules * RULE_WORK)?;
            }
            state += 1;
        }
        Ok(())
    }

    /// The bytes that the states built so far take up.
    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.states[..])
            + size_of_val(&self.transitions[..])
            + self.rules.memory_usage()
            + self.seeds.memory_usage()
    }

    /// The transitions of `state` whose targets have been built.
    pub(crate) fn built_transitions(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (InnerSymbol, StateId)> {
        let transitions = self.transitions_of(state).iter();
        transitions.filter_map(|transition| Some((transition.symbol, transition.target?)))
    }

    pub(crate) fn transitions_of(&self, state: StateId) -> &[Transition] {
        &self.transitions[self.states[state.index()].transitions.clone()]
    }

    /// Where among the transitions of `state` the one for `symbol` is.
    #[inline]
    pub(crate) fn find_transition(&self, state: StateId, symbol: InnerSymbol) -> Option<usize> {
        let transitions = self.transitions_of(state);
        transitions.binary_search_by_key(&symbol, |transition| transition.symbol).ok()
    }

    /// The target of a transition of `state`, which is built if it has not been.
    pub(crate) fn follow(&mut self, state: StateId, transition: usize) -> StateId {
        debug_assert!(self.states[state.index()].transitions.contains(&transition));
        if let Some(target) = self.transitions[transition].target {
            return target;
        }
        let Range { start, end } = self.transitions[transition].rules;
        let mut rules = mem::take(&mut self.rule_buffer);
        rules.clear();
        let awaiting = &self.rules(state)[start as usize..end as usize];
        rules.extend(awaiting.iter().map(|rule| rule.advanced()));
        let target = self.kernel_state(&mut rules);
        self.rule_buffer = rules;
        self.transitions[transition].target = Some(target);
        target
    }

    pub(crate) fn kernel_state(&mut self, rules: &mut [DottedRule]) -> StateId {
        let (state, is_new) = self.intern(rules, false);
        if is_new {
            self.states[state.index()].prediction = self.predict(state);
        }
        state
    }

    fn predict(&mut self, kernel: StateId) -> Option<StateId> {
        let bnf = &self.grammar.inner().bnf;
        let seeds: Vec<_> =
            self.awaited(kernel).filter(|&symbol| !bnf.is_terminal(symbol)).collect();
        let (number, is_new) = self.seeds.intern(&seeds);
        if is_new {
            let predicted = self.predicted_state(seeds);
            self.predictions.push(Some(predicted));
        }
        self.predictions[number]
    }

    fn predicted_state(&mut self, mut symbols: Vec<InnerSymbol>) -> StateId {
        let inner = self.grammar.inner();
        for symbol in &symbols {
            debug_assert!(!self.is_reached[symbol.index()]);
            self.is_reached[symbol.index()] = true;
        }
        let mut rules = Vec::new();
        let mut next = 0;
        while let Some(&symbol) = symbols.get(next) {
            next += 1;
            for &rule in inner.initial_rules(symbol) {
                rules.push(rule);
                if let Some((awaited, _)) = inner.dotted(rule).awaited
                    && !self.is_reached[awaited.index()]
                {
                    self.is_reached[awaited.index()] = true;
                    symbols.push(awaited);
                }
            }
        }
        for symbol in &symbols {
            self.is_reached[symbol.index()] = false;
        }
        let (state, _) = self.intern(&mut rules, true);
        state
    }

    /// The state of `rules`, and whether it is new.
    fn intern(&mut self, rules: &mut [DottedRule], is_predicted: bool) -> (StateId, bool) {
        debug_assert!(!rules.is_empty(), "list 0 is no state's");
        self.sort_by_awaited(rules);
        let (number, is_new) = self.rules.intern(rules);
        if is_new {
            let transitions = self.add_transitions(rules);
            self.states.push(State { transitions, is_predicted, prediction: None });
        }
        (StateId::new(number - 1), is_new)
    }

    /// Puts the complete rules first. A prediction may have thousands of rules, and plain numbers
    /// sort several times as fast, so each rule is packed below the symbol that it awaits.
    fn sort_by_awaited(&mut self, rules: &mut [DottedRule]) {
        let inner = self.grammar.inner();
        let key = |&rule: &DottedRule| {
            let awaited = match inner.dotted(rule).awaited {
                Some((symbol, _)) => symbol.index() as u64 + 1,
                None => 0,
            };
            (awaited << 32) | rule.index() as u64
        };
        self.sort_keys.clear();
        self.sort_keys.extend(rules.iter().map(key));
        self.sort_keys.sort_unstable();
        for (rule, &key) in rules.iter_mut().zip(&self.sort_keys) {
            *rule = DottedRule::new(key as u32 as usize);
        }
    }

    /// Adds a transition for each symbol that the sorted `rules` await, and returns their indices.
    fn add_transitions(&mut self, rules: &[DottedRule]) -> Range<usize> {
        let inner = self.grammar.inner();
        let awaited = |rule: DottedRule| inner.dotted(rule).awaited.map(|(symbol, _)| symbol);
        let first = self.transitions.len();
        let mut start = 0;
        for run in rules.chunk_by(|&left, &right| awaited(left) == awaited(right)) {
            let end = start + run.len() as u32;
            if let Some(symbol) = awaited(run[0]) {
                self.transitions.push(Transition { symbol, rules: start..end, target: None });
            }
            start = end;
        }
        first..self.transitions.len()
    }
}

impl fmt::Debug for Ahfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ahfa").field("states", &self.states.len()).finish_non_exhaustive()
    }
}
