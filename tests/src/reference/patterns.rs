//! Which lists of children each rule allows, and what can be derived whatever the input.

use std::{cmp::Reverse, collections::BTreeSet};

use crate::{Associativity, Body, Grammar, Rule, Symbol};

/// An index into [`Patterns::goals`].
pub(super) type GoalId = usize;

/// A place between the children of a rule. Every pattern begins in state 0.
pub(super) type State = usize;

/// What a child has to be: a symbol, by a rule of some level of precedence or a tighter one.
#[derive(Debug)]
pub(super) struct Goal {
    pub(super) symbol: Symbol,
    /// The most preferred first.
    pub(super) alternatives: Vec<Alternative>,
    pub(super) is_nullable: bool,
    /// Whether it derives any string that is not empty.
    pub(super) is_solid: bool,
}

/// A way to meet a goal. The lesser is preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Alternative {
    pub(super) rank: Reverse<i32>,
    /// A token has none.
    pub(super) rule: Option<usize>,
}

/// A rule as a finite automaton that reads children, so that sequences need no rewriting.
#[derive(Debug)]
pub(super) struct Pattern {
    /// Levels of precedence are counted from 0, the loosest.
    pub(super) level: usize,
    pub(super) state_count: usize,
    pub(super) steps: Vec<Step>,
    /// The states in which a node that is not empty may end, the preferred first.
    pub(super) ends: Vec<State>,
}

/// One child.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) from: State,
    pub(super) to: State,
    pub(super) goal: GoalId,
    pub(super) is_hidden: bool,
    allows_null: bool,
}

#[derive(Debug)]
pub(crate) struct Patterns {
    pub(super) grammar: Grammar,
    pub(super) goals: Vec<Goal>,
    pub(super) by_rule: Vec<Pattern>,
}

impl Patterns {
    pub(crate) fn new(grammar: &Grammar) -> Patterns {
        let mut patterns =
            Patterns { grammar: grammar.clone(), goals: Vec::new(), by_rule: Vec::new() };
        for symbol in grammar.symbols() {
            for level in 0..levels(grammar, symbol).len().max(1) {
                patterns.goals.push(Goal::new(grammar, symbol, level));
            }
        }
        patterns.by_rule = grammar.rules.iter().map(|rule| patterns.pattern(rule)).collect();
        patterns.mark(|goal| &mut goal.is_nullable, |it, rule| it.null_children(rule).is_some());
        patterns.mark(|goal| &mut goal.is_solid, |it, rule| it.can_read_more(rule, 0));
        patterns
    }

    /// Whether some sequence has an item and a separator that can both be empty, which is an error.
    pub(crate) fn has_endless_sequence(&self) -> bool {
        self.grammar.rules.iter().any(|rule| match rule.body {
            Body::Sequence { item, separator: Some(separator), .. } => {
                [item, separator.symbol].iter().all(|&it| self.goals[self.loosest(it)].is_nullable)
            }
            _ => false,
        })
    }

    /// The goal that any rule of `symbol` meets. Its tighter levels are the goals that follow.
    pub(super) fn loosest(&self, symbol: Symbol) -> GoalId {
        self.goals.iter().position(|goal| goal.symbol == symbol).expect("a symbol of the grammar")
    }

    pub(super) fn is_sequence(&self, rule: usize) -> bool {
        matches!(self.grammar.rules[rule].body, Body::Sequence { .. })
    }

    pub(super) fn may_be_null(&self, step: &Step) -> bool {
        step.allows_null && self.goals[step.goal].is_nullable
    }

    /// The children by which `rule` derives the empty string, if it does.
    pub(super) fn null_children(&self, rule: usize) -> Option<Vec<GoalId>> {
        let mut goals: Vec<_> = self.by_rule[rule].steps.iter().map(|step| step.goal).collect();
        if let Body::Sequence { is_optional, .. } = self.grammar.rules[rule].body {
            let has_null_item = self.goals[goals[0]].is_nullable;
            goals.truncate(usize::from(has_null_item || !is_optional));
        }
        goals.iter().all(|&goal| self.goals[goal].is_nullable).then_some(goals)
    }

    /// Whether any input at all takes `rule` from `state` to an end.
    pub(super) fn can_end(&self, rule: usize, state: State) -> bool {
        let is_passable = |step: &Step| self.may_be_null(step) || self.goals[step.goal].is_solid;
        let pattern = &self.by_rule[rule];
        pattern.reachable(state, is_passable).iter().any(|state| pattern.ends.contains(state))
    }

    /// Whether some input that is not empty takes `rule` from `state` to an end.
    pub(super) fn can_read_more(&self, rule: usize, state: State) -> bool {
        let pattern = &self.by_rule[rule];
        let after_nulls = pattern.reachable(state, |step| self.may_be_null(step));
        pattern.steps.iter().any(|it| after_nulls.contains(&it.from) && self.can_read(rule, it))
    }

    /// Whether `step` can read some input, and `rule` come to an end afterwards.
    pub(super) fn can_read(&self, rule: usize, step: &Step) -> bool {
        self.goals[step.goal].is_solid && self.can_end(rule, step.to)
    }

    /// Sets `flag` on each goal that has a rule for which `holds`, until nothing changes.
    fn mark(&mut self, flag: fn(&mut Goal) -> &mut bool, holds: fn(&Patterns, usize) -> bool) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for goal in 0..self.goals.len() {
                if self.goals[goal].rules().any(|rule| holds(self, rule)) {
                    has_changed |= !std::mem::replace(flag(&mut self.goals[goal]), true);
                }
            }
        }
    }

    fn pattern(&self, rule: &Rule) -> Pattern {
        let step = |from, symbol, to| Step {
            from,
            to,
            goal: self.loosest(symbol),
            is_hidden: false,
            allows_null: true,
        };
        let never_null = |step| Step { allows_null: false, ..step };
        let (steps, ends) = match rule.body {
            Body::Fixed { ref rhs, ref hidden, .. } => {
                let steps = rhs.iter().enumerate().map(|(position, &symbol)| Step {
                    goal: self.loosest(symbol) + operand_level(&self.grammar, rule, rhs, position),
                    is_hidden: hidden.contains(&position),
                    ..step(position, symbol, position + 1)
                });
                (steps.collect(), vec![rhs.len()])
            }
            Body::Sequence { item, separator: None, .. } => {
                (vec![never_null(step(0, item, 1)), never_null(step(1, item, 1))], vec![1])
            }
            Body::Sequence { item, separator: Some(separator), .. } => {
                let between =
                    Step { is_hidden: !separator.is_kept, ..step(1, separator.symbol, 2) };
                let trailing = never_null(Step { to: 3, ..between });
                let ends = if separator.is_proper { vec![1] } else { vec![1, 3] };
                (vec![step(0, item, 1), between, step(2, item, 1), trailing], ends)
            }
        };
        let state_count = steps.iter().map(|step| step.to).max().unwrap_or(0) + 1;
        Pattern { level: level(&self.grammar, rule), state_count, steps, ends }
    }
}

impl Goal {
    fn new(grammar: &Grammar, symbol: Symbol, least_level: usize) -> Goal {
        let rules = grammar.rules.iter().enumerate();
        let mut alternatives: Vec<_> = rules
            .filter(|(_, rule)| rule.lhs == symbol && level(grammar, rule) >= least_level)
            .map(|(index, rule)| Alternative { rank: Reverse(rule.rank), rule: Some(index) })
            .collect();
        // A token is of the loosest level, like a rule that has no precedence.
        let takes_tokens = least_level == 0 && grammar.terminals.contains(&symbol);
        alternatives.extend(takes_tokens.then_some(Alternative { rank: Reverse(0), rule: None }));
        alternatives.sort();
        Goal { symbol, alternatives, is_nullable: false, is_solid: takes_tokens }
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = usize> {
        self.alternatives.iter().filter_map(|alternative| alternative.rule)
    }

    pub(super) fn takes_tokens(&self) -> bool {
        self.alternatives.iter().any(|alternative| alternative.rule.is_none())
    }
}

impl Pattern {
    fn reachable(&self, state: State, is_passable: impl Fn(&Step) -> bool) -> Vec<State> {
        let mut reached = vec![state];
        while let Some(step) = self.steps.iter().find(|step| {
            reached.contains(&step.from) && !reached.contains(&step.to) && is_passable(step)
        }) {
            reached.push(step.to);
        }
        reached
    }
}

/// The precedences that the rules of `symbol` name.
fn levels(grammar: &Grammar, symbol: Symbol) -> BTreeSet<u32> {
    let rules = grammar.rules.iter().filter(|rule| rule.lhs == symbol);
    rules.filter_map(|rule| Some(rule.precedence()?.0)).collect()
}

/// How many levels of its left side are looser than `rule`.
fn level(grammar: &Grammar, rule: &Rule) -> usize {
    rule.precedence().map_or(0, |(named, _)| levels(grammar, rule.lhs).range(..named).count())
}

/// The loosest level that the child at `position` may be of.
fn operand_level(grammar: &Grammar, rule: &Rule, rhs: &[Symbol], position: usize) -> usize {
    let own = level(grammar, rule);
    let tighter = if own + 1 < levels(grammar, rule.lhs).len() { own + 1 } else { 0 };
    match rule.precedence().filter(|_| rhs[position] == rule.lhs) {
        None | Some((_, Associativity::Group)) => 0,
        Some((_, Associativity::Left)) if !rhs[..position].contains(&rule.lhs) => own,
        Some((_, Associativity::Right)) if !rhs[position + 1..].contains(&rule.lhs) => own,
        Some(_) => tighter,
    }
}
