//! Finds the alternatives of a grammar that a set of inputs does not use.

use std::sync::OnceLock;

use earleme_notation::{
    grammar::{RuleId, SymbolId},
    internal::{self, DefinitionExt},
};

use crate::{Diagnostic, Error, Grammar, NodeKind, Reader};

impl Grammar {
    /// A record of the alternatives that inputs use, with no input yet. This compiles the rules again.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("answer ::= 'yes' | 'no' | 'maybe'")?;
    /// let coverage = grammar.coverage()?;
    /// coverage.add("yes")?;
    /// coverage.add("no")?;
    ///
    /// let usage = coverage.usage();
    /// assert_eq!((usage.used_count(), usage.alternative_count()), (2, 3));
    /// assert_eq!(usage.warnings()[0].message(), "no input used this alternative of `answer`");
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn coverage(&self) -> Result<Coverage, Error> {
        let unspliced = self.definition().unspliced().map_err(Error::of_notation)?;
        Ok(Coverage {
            grammar: self.variant(unspliced),
            rules: vec![OnceLock::new(); self.rules().rules().len()],
            nulled: vec![OnceLock::new(); self.rules().symbols().len()],
        })
    }
}

/// The alternatives that some inputs have used; see [`Grammar::coverage`]. Many threads can add to it
/// at once.
#[derive(Debug)]
pub struct Coverage {
    /// Its trees have nodes for all rules, unlike ordinary ones.
    grammar: Grammar,
    /// Each id that has been seen, at its own index.
    rules: Vec<OnceLock<RuleId>>,
    nulled: Vec<OnceLock<SymbolId>>,
}

impl Coverage {
    /// Parses `text`, and notes the alternatives of its first parse.
    ///
    /// # Errors
    ///
    /// If `text` is not in the language. Nothing is noted then.
    pub fn add(&self, text: &str) -> Result<(), Error> {
        self.add_from(self.grammar.reader(text))
    }

    /// The same, for bytes as [`Grammar::byte_reader`] takes them.
    ///
    /// # Errors
    ///
    /// If `bytes` are not in the language.
    pub fn add_bytes(&self, bytes: &[u8]) -> Result<(), Error> {
        self.add_from(self.grammar.byte_reader(bytes))
    }

    /// How much of the grammar the inputs so far have used.
    pub fn usage(&self) -> Usage {
        let rules = Vec::from_iter(self.rules.iter().filter_map(OnceLock::get).copied());
        let nulled = Vec::from_iter(self.nulled.iter().filter_map(OnceLock::get).copied());
        Usage(self.grammar.definition().usage(&rules, &nulled))
    }

    fn add_from(&self, reader: Reader<'_, '_>) -> Result<(), Error> {
        let tree = reader.parse_first()?;
        for node in tree.nodes.root().walk_concrete().filter_map(|visit| visit.entered()) {
            if let Some(rule) = node.rule() {
                self.rules[rule.index()].get_or_init(|| rule);
            } else if let (NodeKind::Null, Some(symbol)) = (node.kind(), node.symbol()) {
                self.nulled[symbol.index()].get_or_init(|| symbol);
            }
        }
        Ok(())
    }
}

/// How much of a grammar the inputs of a [`Coverage`] used.
#[derive(Clone, Debug)]
pub struct Usage(internal::Usage);

impl Usage {
    /// The number of alternatives that the start symbol leads to, those of groups included.
    pub fn alternative_count(&self) -> usize {
        self.0.alternative_count
    }

    /// How many of those some input used.
    pub fn used_count(&self) -> usize {
        self.0.alternative_count - self.0.unused_count
    }

    /// A warning at each of the others, in the order of the text. A symbol that no input used has one
    /// for all its alternatives.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }
}
