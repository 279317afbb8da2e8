//! What is under way at each earleme.
//!
//! A rule is under way if its left side was predicted at its origin and its first children derive
//! the input since. A goal is predicted if it can be the next child of such a rule, in some sentence.

use std::collections::BTreeSet;

use super::{
    patterns::{GoalId, Patterns, Step},
    spans::{Partial, Spans},
};
use crate::Symbol;

/// What the recognizer should say at one earleme.
#[derive(Debug, Default)]
pub(crate) struct Situation {
    /// The goals of which an instance that is not empty may begin here.
    pub(super) goals: BTreeSet<GoalId>,
    pub(crate) is_accepted: bool,
    pub(crate) expected: BTreeSet<Symbol>,
    pub(crate) predicted: BTreeSet<Symbol>,
    pub(crate) nulled: BTreeSet<Symbol>,
    pub(crate) completed: BTreeSet<Symbol>,
    pub(crate) progress: Vec<Progress>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Progress {
    pub(crate) origin: usize,
    pub(crate) rule: usize,
    pub(crate) dot: usize,
    pub(crate) is_complete: bool,
}

/// The situation at each earleme.
pub(super) fn situations(spans: &Spans) -> Vec<Situation> {
    let mut survey = Survey::new(spans);
    (0..=spans.lattice.end()).map(|earleme| survey.situation(earleme)).collect()
}

struct Survey<'a> {
    spans: &'a Spans,
    patterns: &'a Patterns,
    top: GoalId,
    /// By rule and state.
    prospects: Vec<Vec<Prospects>>,
    /// By earleme so far, the goals predicted there and their rules.
    predictions: Vec<(BTreeSet<GoalId>, BTreeSet<usize>)>,
}

/// What can come next in one state of a pattern, such that the rule still comes to an end.
struct Prospects {
    solid: Vec<GoalId>,
    null: Vec<GoalId>,
    /// Those of `null` after which there can still be some input.
    null_before_input: Vec<GoalId>,
}

impl Prospects {
    fn new(patterns: &Patterns, rule: usize, state: usize) -> Prospects {
        let goals = |keep: &dyn Fn(&Step) -> bool| {
            let steps = patterns.by_rule[rule].steps.iter();
            steps.filter(|step| step.from == state && keep(step)).map(|step| step.goal).collect()
        };
        Prospects {
            solid: goals(&|step| patterns.can_read(rule, step)),
            null: goals(&|step| patterns.may_be_null(step) && patterns.can_end(rule, step.to)),
            null_before_input: goals(&|step| {
                patterns.may_be_null(step) && patterns.can_read_more(rule, step.to)
            }),
        }
    }
}

impl<'a> Survey<'a> {
    fn new(spans: &'a Spans) -> Survey<'a> {
        let patterns = &spans.patterns;
        let prospects = patterns.by_rule.iter().enumerate().map(|(rule, pattern)| {
            (0..pattern.state_count).map(|state| Prospects::new(patterns, rule, state)).collect()
        });
        let top = patterns.loosest(patterns.grammar.start);
        Survey { spans, patterns, top, prospects: prospects.collect(), predictions: Vec::new() }
    }

    /// Earlemes must be asked for in order.
    fn situation(&mut self, earleme: usize) -> Situation {
        self.predict(earleme);
        let under_way = self.under_way(earleme);
        let goals = self.predictions[earleme].0.clone();
        let predicted = goals.iter().map(|&goal| &self.patterns.goals[goal]);
        Situation {
            is_accepted: match earleme {
                0 => self.patterns.goals[self.top].is_nullable,
                _ => self.spans.derives(self.top, 0, earleme),
            },
            expected: predicted
                .clone()
                .filter(|it| it.takes_tokens())
                .map(|it| it.symbol)
                .collect(),
            predicted: predicted.map(|goal| goal.symbol).collect(),
            nulled: self.nulled(earleme, &under_way),
            completed: self.completed(earleme),
            progress: self.progress(&under_way),
            goals,
        }
    }

    fn predict(&mut self, earleme: usize) {
        let awaited = |partial| self.prospects(&partial).solid.iter().copied();
        let mut pending: Vec<_> = self.under_way(earleme).into_iter().flat_map(awaited).collect();
        if earleme == 0 && self.patterns.goals[self.top].is_solid {
            pending.push(self.top);
        }
        let (mut goals, mut rules) = (BTreeSet::new(), BTreeSet::new());
        while let Some(goal) = pending.pop() {
            if goals.insert(goal) {
                for rule in self.patterns.goals[goal].rules() {
                    rules.insert(rule);
                    pending.extend(self.partials(rule, earleme, earleme).flat_map(awaited));
                }
            }
        }
        self.predictions.push((goals, rules));
    }

    fn prospects(&self, partial: &Partial) -> &Prospects {
        &self.prospects[partial.rule][partial.state]
    }

    fn partials(&self, rule: usize, start: usize, end: usize) -> impl Iterator<Item = Partial> {
        let states = 0..self.patterns.by_rule[rule].state_count;
        let partials = states.map(move |state| Partial { rule, state, start, end });
        partials.filter(|&partial| self.spans.exists(partial))
    }

    fn under_way(&self, earleme: usize) -> Vec<Partial> {
        let mut partials = Vec::new();
        for (origin, (_, rules)) in self.predictions.iter().enumerate() {
            partials.extend(rules.iter().flat_map(|&rule| self.partials(rule, origin, earleme)));
        }
        partials
    }

    /// A token counts as a rule if its symbol has others.
    fn completed(&self, earleme: usize) -> BTreeSet<Symbol> {
        let mut symbols = BTreeSet::new();
        for (origin, (goals, _)) in self.predictions.iter().enumerate() {
            let met = goals.iter().filter(|&&goal| self.spans.derives(goal, origin, earleme));
            let met = met.map(|&goal| &self.patterns.goals[goal]);
            symbols.extend(met.filter(|it| it.rules().next().is_some()).map(|it| it.symbol));
        }
        symbols
    }

    fn nulled(&self, earleme: usize, under_way: &[Partial]) -> BTreeSet<Symbol> {
        let mut pending = Vec::new();
        if earleme == 0 && self.patterns.goals[self.top].is_nullable {
            pending.push(self.top);
        }
        for partial in under_way {
            // A prediction is of something that is not empty.
            let Prospects { null, null_before_input, .. } = self.prospects(partial);
            pending.extend(if partial.start < earleme { null } else { null_before_input });
        }
        let mut nulled = BTreeSet::new();
        while let Some(goal) = pending.pop() {
            if nulled.insert(goal) {
                let rules = self.patterns.goals[goal].rules();
                pending.extend(rules.filter_map(|it| self.patterns.null_children(it)).flatten());
            }
        }
        nulled.into_iter().map(|goal| self.patterns.goals[goal].symbol).collect()
    }

    fn progress(&self, under_way: &[Partial]) -> Vec<Progress> {
        let mut report = Vec::new();
        for partial @ &Partial { rule, state, start, end } in under_way {
            let dot =
                if self.patterns.is_sequence(rule) { usize::from(start < end) } else { state };
            let progress = |is_complete| Progress { origin: start, rule, dot, is_complete };
            if !self.prospects(partial).solid.is_empty() {
                report.push(progress(false));
            }
            if start < end && self.patterns.by_rule[rule].ends.contains(&state) {
                report.push(progress(true));
            }
        }
        report.sort();
        report.dedup();
        report
    }
}
