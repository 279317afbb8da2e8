//! States and transitions, built on demand.

use std::{fmt, ops::Range};

use earleme_grammar::{
    Grammar, Limit, LimitError, SymbolId, define_id,
    internal::{DottedRule, GrammarExt, InnerSymbol, Interner},
};

use crate::internal::AhfaExt;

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

    /// The transitions of `state` whose targets have been built.
    pub(crate) fn built_transitions(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (InnerSymbol, StateId)> {
        self.transitions_of(state).iter().filter_map(|it| Some((it.symbol, it.target?)))
    }

    pub(crate) fn transitions_of(&self, state: StateId) -> &[Transition] {
        &self.transitions[self.states[state.index()].transitions.clone()]
    }

    pub(crate) fn follow(&mut self, state: StateId, transition: usize) -> StateId {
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

    pub(crate) fn kernel_state(&mut self, rules: &mut [DottedRule]) -> StateId {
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
