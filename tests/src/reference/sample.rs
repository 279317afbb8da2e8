//! Draws sentences from a grammar.

use fastrand::Rng;

use super::{patterns::Patterns, spans::Spans};
use crate::{Grammar, Token};

/// A random sentence, of the greatest length up to `max_length` that any has. It is empty if there
/// is none.
pub fn sample_sentence(grammar: &Grammar, max_length: usize, rng: &mut Rng) -> String {
    // Every string is a path through this lattice, so any tree over it spells a sentence.
    let tokens = (0..max_length).flat_map(|start| {
        grammar.terminals.iter().map(move |&terminal| Token { start, end: start + 1, terminal })
    });
    let spans = Spans::new(Patterns::new(grammar), tokens.collect());
    let top = spans.patterns.loosest(grammar.start);
    let length = (1..=spans.lattice.end()).rfind(|&end| spans.derives(top, 0, end)).unwrap_or(0);

    let (mut sentence, mut pending) = (String::new(), vec![(top, 0, length)]);
    while let Some((id, start, end)) = pending.pop() {
        if start == end {
            continue;
        }
        let goal = &spans.patterns.goals[id];
        let wholes = goal.rules().flat_map(|rule| spans.wholes(rule, start, end)).map(Some);
        let token = spans.has_token(id, start, end).then_some(None);
        let Some(mut partial) = pick(wholes.chain(token), rng).flatten() else {
            sentence.push(goal.symbol);
            continue;
        };
        while let Some((before, step)) = pick(spans.last_children(partial), rng) {
            pending.push((step.goal, before.end, partial.end));
            partial = before;
        }
    }
    sentence
}

fn pick<T>(options: impl Iterator<Item = T>, rng: &mut Rng) -> Option<T> {
    rng.choice(options.collect::<Vec<_>>())
}
