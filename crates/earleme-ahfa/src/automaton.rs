//! States and transitions, built on demand.

use std::{fmt, ops::Range};

use earleme_grammar::{
    Grammar, Limit, LimitError, SymbolId, define_id,
    internal::{DottedRule, InnerSymbol, Interner},
};

define_id! {
    /// Identifies a state within the [`Ahfa`] that made it.
    pub struct StateId
}

/// The automaton of one grammar, as far as it has been built.
#[derive(Clone)]
pub struct Ahfa {
    grammar: Grammar,
    states: Vec<State>,
    /// The dotted rules of state `n` are list `n + 1`: complete ones first, then by awaited symbol.
    rules: Interner<DottedRule>,
    transitions: Vec<Transition>,
    /// The sets of nonterminals that kernel states await, and the state that each set predicts.
    seeds: Interner<InnerSymbol>,
    predictions: Vec<Option<StateId>>,
    /// All false between two predictions.
    is_reached: Vec<bool>,
    rule_buffer: Vec<DottedRule>,
    sort_keys: Vec<u64>,
}

#[derive(Clone, Debug)]
struct State {
    /// Sorted by symbol.
    transitions: Range<usize>,
    is_predicted: bool,
    prediction: Option<StateId>,
}

#[derive(Clone, Debug)]
struct Transition {
    symbol: InnerSymbol,
    /// Which of the state's dotted rules await the symbol.
    rules: Range<u32>,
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
        match inner.initial_rules(inner.start) {
            // The grammar has no sentence but, at most, the empty one.
            [] => {
                ahfa.states.push(State { transitions: 0..0, is_predicted: false, prediction: None })
            }
            rules => drop(ahfa.kernel_state(&mut rules.to_vec())),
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
    /// If that exceeds the grammar's [`Limit::States`] or [`Limit::Memory`].
    pub fn build_all(&mut self) -> Result<(), LimitError> {
        let _span = tracing::debug_span!("build automaton").entered();
        let mut state = 0;
        while state < self.states.len() {
            for transition in self.states[state].transitions.clone() {
                self.follow(StateId::new(state), transition);
                self.grammar.limits().check(Limit::States, self.states.len())?;
                self.grammar.limits().check(Limit::Memory, self.memory_usage())?;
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

    #[doc(hidden)]
    pub fn rules(&self, state: StateId) -> &[DottedRule] {
        let State { transitions, .. } = &self.states[state.index()];
        let is_void = state == self.start() && transitions.is_empty();
        self.rules.get(if is_void { 0 } else { state.index() + 1 })
    }

    /// The dotted rules of `state` whose dot is at the end.
    #[doc(hidden)]
    pub fn complete_rules(&self, state: StateId) -> &[DottedRule] {
        let (rules, first) = (self.rules(state), self.transitions_of(state).first());
        &rules[..first.map_or(rules.len(), |first| first.rules.start as usize)]
    }

    #[doc(hidden)]
    pub fn rules_awaiting(&self, state: StateId, symbol: InnerSymbol) -> &[DottedRule] {
        let transitions = self.transitions_of(state);
        let found = transitions.binary_search_by_key(&symbol, |it| it.symbol);
        let Range { start, end } = found.map_or(0..0, |at| transitions[at].rules.clone());
        &self.rules(state)[start as usize..end as usize]
    }

    /// The symbols that `state` awaits, in order.
    #[doc(hidden)]
    pub fn awaited(&self, state: StateId) -> impl ExactSizeIterator<Item = InnerSymbol> {
        self.transitions_of(state).iter().map(|transition| transition.symbol)
    }

    #[doc(hidden)]
    pub fn goto(&mut self, state: StateId, symbol: InnerSymbol) -> Option<StateId> {
        let offset =
            self.transitions_of(state).binary_search_by_key(&symbol, |it| it.symbol).ok()?;
        Some(self.follow(state, self.states[state.index()].transitions.start + offset))
    }

    /// The transition of an LR(0) automaton: one kernel state for what `state` and its predictions
    /// come to after `symbol`.
    #[doc(hidden)]
    pub fn goto_with_predictions(
        &mut self,
        state: StateId,
        symbol: InnerSymbol,
    ) -> Option<StateId> {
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

    /// Appends the states that follow `state` after each of `symbols`, which are sorted.
    #[doc(hidden)]
    pub fn goto_each(
        &mut self,
        state: StateId,
        symbols: &[InnerSymbol],
        targets: &mut Vec<StateId>,
    ) {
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

    /// For each state built here, its id in a whole automaton, which is the one that people see.
    /// If that is too large to build, the states keep their ids.
    #[doc(hidden)]
    pub fn ids_in_whole(&self) -> Vec<StateId> {
        let (mut whole, states) =
            (Ahfa::new(&self.grammar), (0..self.states.len()).map(StateId::new));
        if whole.build_all().is_err() {
            return states.collect();
        }
        let number_in_whole = |state| whole.rules.intern(self.rules(state)).0;
        states.map(number_in_whole).map(|number| StateId::new(number.saturating_sub(1))).collect()
    }

    #[doc(hidden)]
    pub fn is_predicted(&self, state: StateId) -> bool {
        self.states[state.index()].is_predicted
    }

    /// The transitions of `state` whose targets have been built.
    pub(crate) fn built_transitions(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (InnerSymbol, StateId)> {
        self.transitions_of(state).iter().filter_map(|it| Some((it.symbol, it.target?)))
    }

    fn transitions_of(&self, state: StateId) -> &[Transition] {
        &self.transitions[self.states[state.index()].transitions.clone()]
    }

    fn follow(&mut self, state: StateId, transition: usize) -> StateId {
        let Transition { rules: awaiting, target, .. } = self.transitions[transition].clone();
        target.unwrap_or_else(|| {
            let mut rules = std::mem::take(&mut self.rule_buffer);
            rules.clear();
            let awaiting = &self.rules(state)[awaiting.start as usize..awaiting.end as usize];
            rules.extend(awaiting.iter().map(|rule| rule.advanced()));
            let target = self.kernel_state(&mut rules);
            self.transitions[transition].target = Some(target);
            self.rule_buffer = rules;
            target
        })
    }

    fn kernel_state(&mut self, rules: &mut [DottedRule]) -> StateId {
        let (state, is_new) = self.intern(rules, false);
        if is_new {
            let bnf = &self.grammar.inner().bnf;
            let seeds: Vec<_> = self.awaited(state).filter(|&it| !bnf.is_terminal(it)).collect();
            let (number, is_new) = self.seeds.intern(&seeds);
            if is_new {
                let predicted = self.predicted_state(seeds);
                self.predictions.push(Some(predicted));
            }
            self.states[state.index()].prediction = self.predictions[number];
        }
        state
    }

    fn predicted_state(&mut self, mut symbols: Vec<InnerSymbol>) -> StateId {
        let inner = self.grammar.inner();
        for symbol in &symbols {
            self.is_reached[symbol.index()] = true;
        }
        let (mut rules, mut next) = (Vec::new(), 0);
        while let Some(&symbol) = symbols.get(next) {
            for &rule in inner.initial_rules(symbol) {
                rules.push(rule);
                if let Some((awaited, _)) = inner.dotted(rule).awaited
                    && !std::mem::replace(&mut self.is_reached[awaited.index()], true)
                {
                    symbols.push(awaited);
                }
            }
            next += 1;
        }
        for symbol in &symbols {
            self.is_reached[symbol.index()] = false;
        }
        self.intern(&mut rules, true).0
    }

    fn intern(&mut self, rules: &mut [DottedRule], is_predicted: bool) -> (StateId, bool) {
        let inner = self.grammar.inner();
        let awaited = |rule: DottedRule| inner.dotted(rule).awaited.map(|(symbol, _)| symbol);
        // A prediction may have thousands of rules, and plain numbers sort several times as fast.
        let key = |&rule| {
            (awaited(rule).map_or(0, |it| it.index() as u64 + 1) << 32) | rule.index() as u64
        };
        self.sort_keys.clear();
        self.sort_keys.extend(rules.iter().map(key));
        self.sort_keys.sort_unstable();
        for (rule, &key) in rules.iter_mut().zip(&self.sort_keys) {
            *rule = DottedRule::new(key as u32 as usize);
        }
        let (number, is_new) = self.rules.intern(rules);
        if is_new {
            let (first, mut start) = (self.transitions.len(), 0);
            for run in rules.chunk_by(|&left, &right| awaited(left) == awaited(right)) {
                let end = start + run.len() as u32;
                if let Some(symbol) = awaited(run[0]) {
                    self.transitions.push(Transition { symbol, rules: start..end, target: None });
                }
                start = end;
            }
            let transitions = first..self.transitions.len();
            self.states.push(State { transitions, is_predicted, prediction: None });
        }
        (StateId::new(number - 1), is_new)
    }
}

impl fmt::Debug for Ahfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ahfa").field("states", &self.states.len()).finish_non_exhaustive()
    }
}
