//! Inputs that are sentences, or nearly so.

use std::ops::RangeInclusive;

use earleme_tests::{Grammar, Lattice, Token, sample_sentence};
use fastrand::Rng;
use proptest::{bool::weighted, prelude::*};

/// How to make an input for any grammar. It stays a sentence while the grammar shrinks.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    max_length: usize,
    is_mutated: bool,
    /// The most earlemes in a token.
    stretch: usize,
    /// How many tokens to add that are no part of the sentence.
    strays: usize,
    seed: u64,
}

pub(crate) fn string() -> impl Strategy<Value = Input> {
    input(0..=10, 1..=1, 0..=0)
}

pub(crate) fn lattice() -> impl Strategy<Value = Input> {
    input(1..=6, 1..=3, 0..=10)
}

pub(crate) fn long_input() -> impl Strategy<Value = Input> {
    prop_oneof![
        4 => input(26..=60, 1..=1, 0..=0),
        1 => input(26..=50, 1..=2, 0..=30),
        1 => input(60..=200, 1..=1, 0..=0),
    ]
}

fn input(
    max_length: RangeInclusive<usize>,
    stretch: RangeInclusive<usize>,
    strays: RangeInclusive<usize>,
) -> impl Strategy<Value = Input> {
    (max_length, weighted(0.2), stretch, strays, any::<u64>().no_shrink()).prop_map(
        |(max_length, is_mutated, stretch, strays, seed)| Input {
            max_length,
            is_mutated,
            stretch,
            strays,
            seed,
        },
    )
}

impl Input {
    pub(crate) fn for_grammar(&self, grammar: &Grammar) -> Lattice {
        let rng = &mut Rng::with_seed(self.seed);
        let terminals: Vec<char> = grammar.terminals.iter().copied().collect();
        let any_terminal = |rng: &mut Rng| terminals[rng.usize(..terminals.len())];

        let mut sentence: Vec<_> = sample_sentence(grammar, self.max_length, rng).chars().collect();
        if self.is_mutated {
            // An insertion, a deletion or a replacement.
            let start = rng.usize(..=sentence.len());
            let end = sentence.len().min(start + rng.usize(..2));
            sentence.splice(start..end, (start == end || rng.bool()).then(|| any_terminal(rng)));
        }

        let (mut tokens, mut end) = (Vec::new(), 0);
        for terminal in sentence {
            let start = end;
            end += rng.usize(1..=self.stretch);
            tokens.push(Token { start, end, terminal });
        }
        for _ in 0..self.strays.min(2 * end) {
            let start = rng.usize(..end);
            let end = end.min(start + rng.usize(1..=self.stretch + 1));
            tokens.push(Token { start, end, terminal: any_terminal(rng) });
        }
        tokens.into_iter().collect()
    }
}

/// A grammar with an input made for it.
pub(crate) fn case(
    grammar: impl Strategy<Value = Grammar>,
    input: impl Strategy<Value = Input>,
) -> impl Strategy<Value = (Grammar, Lattice)> {
    (grammar, input).prop_map(|(grammar, input)| {
        let lattice = input.for_grammar(&grammar);
        (grammar, lattice)
    })
}
