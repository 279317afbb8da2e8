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
        let eq_classes = likable
            .map(|it| (ascii[it as usize] as usize, it))
            .chain(samples.iter().copied().enumerate());
        let mut is_taken = vec![false; samples.len()];
        eq_classes
            .filter(|it| !std::mem::replace(&mut is_taken[it.0], true))
            .map(|it| it.1)
            .collect()
    }
}
