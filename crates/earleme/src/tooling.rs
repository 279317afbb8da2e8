//! What the command needs to draw a grammar and report on it. It may change in any release.

use std::sync::OnceLock;

use earleme_notation::grammar::{RuleId, SymbolId};
pub use earleme_notation::tooling::{Term, TermId, Usage, WrittenRule};

use crate::{Error, Grammar, NodeKind, Tree};

/// The rules of `grammar` as they were written, lexical ones included.
pub fn written_rules(grammar: &Grammar) -> Result<Vec<WrittenRule>, Error> {
    grammar.definition().written_rules().map_err(Error::of_notation)
}

/// Notes the rules that some trees use. Many threads can add to it at once.
#[derive(Debug)]
pub struct Coverage {
    grammar: Grammar,
    /// Each id that has been seen, at its own index.
    rules: Vec<OnceLock<RuleId>>,
    nulled: Vec<OnceLock<SymbolId>>,
}

impl Coverage {
    pub fn new(grammar: &Grammar) -> Result<Coverage, Error> {
        let unspliced = grammar.definition().unspliced().map_err(Error::of_notation)?;
        Ok(Coverage {
            grammar: grammar.variant(unspliced),
            rules: vec![OnceLock::new(); grammar.rules().rules().len()],
            nulled: vec![OnceLock::new(); grammar.rules().symbols().len()],
        })
    }

    /// The grammar to make the trees with. Ordinary trees have no nodes for some rules.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn add(&self, tree: &Tree<'_>) {
        for node in tree.nodes.root().walk_concrete().filter_map(|visit| visit.entered()) {
            if let Some(rule) = node.rule() {
                self.rules[rule.index()].get_or_init(|| rule);
            } else if let (NodeKind::Null, Some(symbol)) = (node.kind(), node.symbol()) {
                self.nulled[symbol.index()].get_or_init(|| symbol);
            }
        }
    }

    pub fn usage(self) -> Usage {
        let rules = self.rules.into_iter().filter_map(OnceLock::into_inner).collect();
        let nulled = self.nulled.into_iter().filter_map(OnceLock::into_inner).collect();
        self.grammar.definition().usage(rules, nulled)
    }
}
