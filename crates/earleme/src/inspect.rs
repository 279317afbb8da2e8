//! Looks into a grammar without an input: its sentences, its ambiguity, its diagrams and its internals.

use std::{fmt::Display, iter::FusedIterator};

use earleme_notation::{
    ahfa::Ahfa,
    scanless::{self, Generator},
};

use crate::{Conventions, Error, Grammar, ixml};

/// Random sentences of a grammar. It ends only if no sentence can be found, or after an error.
#[derive(Debug)]
pub struct Sentences {
    generator: Option<Generator>,
    size: usize,
    conventions: Conventions,
}

impl Sentences {
    /// Sets by how many tokens a sentence may be longer than the shortest one; 40 by default.
    #[must_use]
    pub fn with_size(self, size: usize) -> Sentences {
        Sentences { size, ..self }
    }
}

impl Iterator for Sentences {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let sentence =
            self.generator.as_mut()?.sentence(self.size).map_err(Error::from).transpose();
        if !matches!(sentence, Some(Ok(_))) {
            self.generator = None;
        }
        Some(sentence?.map(|sentence| ixml::as_input(sentence, self.conventions)))
    }
}

impl FusedIterator for Sentences {}

pub use scanless::AmbiguitySearch;

impl Grammar {
    /// Random sentences, which depend only on the grammar and `seed`. Every one of them parses.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("nest ::= '(' nest* ')'")?;
    /// for sentence in grammar.sentences(7).take(10) {
    ///     grammar.recognize(&sentence?)?;
    /// }
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn sentences(&self, seed: u64) -> Sentences {
        let generator = Some(Generator::new(self.definition().scanless(), seed));
        Sentences { generator, size: 40, conventions: self.conventions() }
    }

    /// Tries at most `budget` short sentences in search of ambiguous ones. Finding none proves
    /// nothing: whether a grammar is ambiguous cannot be decided in general. Sentences are texts,
    /// so only rules whose terminals have lexical rules are tried.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("s ::= 'i' s | 'i' s 'e' s | 'x'")?;
    /// assert_eq!(grammar.find_ambiguity(1000)?.examples(), ["iixex"]);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn find_ambiguity(&self, budget: usize) -> Result<AmbiguitySearch, Error> {
        Ok(self.definition().scanless().find_ambiguity(budget)?)
    }

    /// A web page called `title`, with a railroad diagram of each rule as it was written. It needs no
    /// other file.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("list ::= '[' list* % ',' ']'")?;
    /// assert!(grammar.railroad_diagrams("Lists")?.contains(r#"<section id="list">"#));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the grammar's text exceeds its limits, as it may after [`with_limits`](Self::with_limits).
    pub fn railroad_diagrams(&self, title: &str) -> Result<String, Error> {
        self.definition().railroad_diagrams(title).map_err(Error::of_notation)
    }

    /// Lists every symbol with its properties, those made by the rewrites included.
    pub fn show_symbols(&self) -> impl Display {
        self.rules().show_symbols()
    }

    /// Lists the rules as the recognizer sees them, after all rewrites.
    pub fn show_rules(&self) -> impl Display {
        self.rules().show_rules()
    }

    /// Lists every state of the automaton.
    ///
    /// # Errors
    ///
    /// If there are more than [`Limit::States`](crate::Limit::States).
    pub fn show_ahfa(&self) -> Result<impl Display + use<>, Error> {
        self.whole_automaton().map(|ahfa| std::fmt::from_fn(move |f| ahfa.show().fmt(f)))
    }

    /// Draws every state of the automaton for Graphviz.
    ///
    /// # Errors
    ///
    /// If there are more than [`Limit::States`](crate::Limit::States).
    pub fn show_ahfa_dot(&self) -> Result<impl Display + use<>, Error> {
        self.whole_automaton().map(|ahfa| std::fmt::from_fn(move |f| ahfa.show_dot().fmt(f)))
    }

    fn whole_automaton(&self) -> Result<Ahfa, Error> {
        let mut ahfa = Ahfa::new(self.rules());
        ahfa.build_all()?;
        Ok(ahfa)
    }
}
