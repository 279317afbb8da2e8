//! Counts trees by dynamic programming, for when they are too many to list.

use super::{
    patterns::GoalId,
    spans::{Partial, Spans},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    /// Modulo 2⁶⁴, which tells a wrong count as surely as all the digits would.
    Finite(u64),
    Infinite,
}

/// The number of trees for `goal` over a span that it derives.
pub(super) fn count(spans: &Spans, goal: GoalId, start: usize, end: usize) -> Count {
    let (patterns, size) = (&spans.patterns, spans.lattice.end() + 1);
    let square = vec![vec![None; size]; size];
    let goals = vec![vec![vec![Tally::Unseen; size]; size]; patterns.goals.len()];
    let partials = patterns.by_rule.iter().map(|it| vec![square.clone(); it.state_count]).collect();
    Counter { spans, goals, partials }.goal(goal, start, end).map_or(Count::Infinite, Count::Finite)
}

#[derive(Clone, Copy)]
enum Tally {
    Unseen,
    Open,
    Known(u64),
}

/// Visits only what is part of some tree. So to meet a goal within itself is to find a tree that can
/// be pumped, and then the methods return `None`.
struct Counter<'a> {
    spans: &'a Spans,
    /// By goal, start and end.
    goals: Vec<Vec<Vec<Tally>>>,
    /// By rule, state, start and end.
    partials: Vec<Vec<Vec<Vec<Option<u64>>>>>,
}

impl Counter<'_> {
    fn goal(&mut self, goal: GoalId, start: usize, end: usize) -> Option<u64> {
        match self.goals[goal][start][end] {
            _ if start == end => return Some(1),
            Tally::Known(count) => return Some(count),
            Tally::Open => return None,
            Tally::Unseen => self.goals[goal][start][end] = Tally::Open,
        }
        let spans = self.spans;
        let mut count = u64::from(spans.has_token(goal, start, end));
        for whole in spans.patterns.goals[goal].rules().flat_map(|it| spans.wholes(it, start, end))
        {
            count = count.wrapping_add(self.partial(whole)?);
        }
        self.goals[goal][start][end] = Tally::Known(count);
        Some(count)
    }

    fn partial(&mut self, partial: Partial) -> Option<u64> {
        let Partial { rule, state, start, end } = partial;
        if let Some(count) = self.partials[rule][state][start][end] {
            return Some(count);
        }
        let mut count = u64::from(state == 0);
        for (before, step) in self.spans.last_children(partial) {
            let ways = self.partial(before)?.wrapping_mul(self.goal(step.goal, before.end, end)?);
            count = count.wrapping_add(ways);
        }
        self.partials[rule][state][start][end] = Some(count);
        Some(count)
    }
}
