//! What is made of the patterns once, for all matchers.

use earleme_semantics::grammar::{GrammarError, Limit, Limits};

use super::{alphabet::Alphabet, assertions::Assertions, nested::Nested, nfa::Nfa};
use crate::lexicon::{RootPattern, patterns::Patterns};

#[derive(Debug)]
pub(crate) struct Automata {
    pub(super) alphabet: Alphabet,
    pub(super) assertions: Assertions,
    pub(super) nfa: Nfa,
    pub(super) nested: Option<Nested>,
}

/// The patterns, and what was compiled from them.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) patterns: &'a Patterns,
    pub(crate) automata: &'a Automata,
}

impl Automata {
    pub(crate) fn new(
        patterns: &Patterns,
        roots: &[RootPattern],
        limits: &Limits,
    ) -> Result<Automata, GrammarError> {
        let alphabet = Alphabet::new(patterns, limits)?;
        let nfa = Nfa::new(patterns, roots, limits.get(Limit::LexerSize));
        let nested = Nested::new(patterns, &nfa, limits)?;
        Ok(Automata { alphabet, assertions: Assertions::new(patterns), nfa, nested })
    }

    /// A character of each set that the patterns tell apart, those that read best first.
    pub(crate) fn representatives(&self) -> Vec<char> {
        let Alphabet { ascii, samples, .. } = &self.alphabet;
        let likable = ['\n'..='\n', ' '..=' ', 'a'..='z', '!'..='~'].into_iter().flatten();
        let likable = likable.map(|character| (ascii[character as usize] as usize, character));
        let mut is_represented = vec![false; samples.len()];
        let mut representatives = Vec::with_capacity(samples.len());
        for (eq_class, character) in likable.chain(samples.iter().copied().enumerate()) {
            if !is_represented[eq_class] {
                is_represented[eq_class] = true;
                representatives.push(character);
            }
        }
        representatives
    }
}
