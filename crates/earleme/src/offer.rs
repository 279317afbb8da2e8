//! Completion at a cursor.

use earleme_notation::scanless::internal::ReaderExt;

use crate::{Error, Reader};

/// A terminal that can stand at a cursor; see [`Reader::offers`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Offer<'g> {
    terminal: &'g str,
    start: usize,
    parents: Vec<&'g str>,
}

impl<'g> Offer<'g> {
    /// The name of the terminal.
    pub fn terminal(&self) -> &'g str {
        self.terminal
    }

    /// Where the text begins that its token would replace. That ends at the cursor.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The symbols of which its token could be a child, looking through groups and repetitions.
    pub fn parents(&self) -> &[&'g str] {
        &self.parents
    }
}

impl<'g> Reader<'g, '_> {
    /// What an editor can offer if its cursor is at the end of the text. Errors before that are repaired.
    ///
    /// Within a token, or just after a letter, digit or `_` of one, the offers are the terminals that can
    /// begin as that does. Within a comment there are none.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("query ::= 'from' table  table ::= name  name ~ [a-z]+  :discard ~ ' '")?;
    /// let offers = grammar.reader("from us").offers()?;
    /// assert_eq!((offers[0].terminal(), offers[0].start(), offers[0].parents()), ("name", 5, &["table"][..]));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn offers(mut self) -> Result<Vec<Offer<'g>>, Error> {
        let rules = self.grammar.rules();
        let mut offers = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for found in self.inner.offers()? {
            let terminal = rules.name(found.terminal);
            if seen.insert(terminal) {
                let parents = found.parents.into_iter().map(|parent| rules.name(parent)).collect();
                offers.push(Offer { terminal, start: found.start, parents });
            }
        }
        Ok(offers)
    }
}
