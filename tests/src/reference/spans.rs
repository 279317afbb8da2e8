//! Tries every rule on every span of the input.

use fixedbitset::FixedBitSet;

use super::patterns::{GoalId, Patterns, State, Step};
use crate::{Lattice, Token};

/// The first children of a rule, which cover `start..end` and leave its pattern in `state`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Partial {
    pub(super) rule: usize,
    pub(super) state: State,
    pub(super) start: usize,
    pub(super) end: usize,
}

#[derive(Debug)]
pub(super) struct Spans {
    pub(super) patterns: Patterns,
    pub(super) lattice: Lattice,
    /// By goal and end, the starts of the spans that the goal derives, leaving out the empty one.
    starts: Vec<Vec<FixedBitSet>>,
    /// By rule, state and start, the ends of the partials that exist.
    ends: Vec<Vec<Vec<FixedBitSet>>>,
}

impl Spans {
    pub(super) fn new(patterns: Patterns, lattice: Lattice) -> Spans {
        let size = lattice.end() + 1;
        let square = vec![FixedBitSet::with_capacity(size); size];
        let starts = vec![square.clone(); patterns.goals.len()];
        let ends = patterns.by_rule.iter().map(|it| vec![square.clone(); it.state_count]).collect();
        let mut spans = Spans { patterns, lattice, starts, ends };
        // A span depends on those inside it, and on itself.
        for start in (0..size).rev() {
            spans.ends.iter_mut().for_each(|by_state| by_state[0][start].insert(start));
            for end in start..size {
                while spans.find_partials(start, end) | spans.find_goals(start, end) {}
            }
        }
        spans
    }

    /// Whether `goal` derives a span that is not empty.
    pub(super) fn derives(&self, goal: GoalId, start: usize, end: usize) -> bool {
        self.starts[goal][end].contains(start)
    }

    pub(super) fn has_token(&self, goal: GoalId, start: usize, end: usize) -> bool {
        let goal = &self.patterns.goals[goal];
        goal.takes_tokens() && self.lattice.contains(Token { start, end, terminal: goal.symbol })
    }

    pub(super) fn exists(&self, partial: Partial) -> bool {
        self.ends[partial.rule][partial.state][partial.start].contains(partial.end)
    }

    /// The partials that are the whole of `rule` over a span, the preferred first.
    pub(super) fn wholes(
        &self,
        rule: usize,
        start: usize,
        end: usize,
    ) -> impl Iterator<Item = Partial> {
        let states = self.patterns.by_rule[rule].ends.iter();
        states.map(move |&state| Partial { rule, state, start, end }).filter(|&it| self.exists(it))
    }

    /// Each possible last child of `partial`, with the partial before it. There are none if it has
    /// no children.
    pub(super) fn last_children(&self, partial: Partial) -> impl Iterator<Item = (Partial, Step)> {
        let Partial { rule, state, start, end } = partial;
        let steps = self.patterns.by_rule[rule].steps.iter().filter(move |step| step.to == state);
        steps.flat_map(move |&step| {
            let before = &self.ends[rule][step.from][start];
            let null = (self.patterns.may_be_null(&step) && before.contains(end)).then_some(end);
            let middles = before.intersection(&self.starts[step.goal][end]).chain(null);
            middles.map(move |end| (Partial { state: step.from, end, ..partial }, step))
        })
    }

    /// Returns whether any was new.
    fn find_partials(&mut self, start: usize, end: usize) -> bool {
        let mut has_found = false;
        for (pattern, ends) in self.patterns.by_rule.iter().zip(&mut self.ends) {
            for step in &pattern.steps {
                let before = &ends[step.from][start];
                if !before.is_disjoint(&self.starts[step.goal][end])
                    || (self.patterns.may_be_null(step) && before.contains(end))
                {
                    has_found |= !ends[step.to][start].put(end);
                }
            }
        }
        has_found
    }

    /// Returns whether any was new.
    fn find_goals(&mut self, start: usize, end: usize) -> bool {
        let mut has_found = false;
        for (id, goal) in self.patterns.goals.iter().enumerate() {
            let is_met = || {
                self.has_token(id, start, end)
                    || goal.rules().any(|rule| self.wholes(rule, start, end).next().is_some())
            };
            if start < end && !self.derives(id, start, end) && is_met() {
                self.starts[id][end].insert(start);
                has_found = true;
            }
        }
        has_found
    }
}
