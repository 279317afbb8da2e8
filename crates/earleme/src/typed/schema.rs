//! What a generated module knows of its grammar at run time.

use std::sync::{LazyLock, OnceLock};

use earleme_notation::grammar::{SymbolId, internal::IdExt};

use super::fields::{Key, symbol};
use crate::{Error, Grammar, Node, NodeKind};

type Restarted = OnceLock<Result<Grammar, Error>>;

/// A grammar, and the tables that were made of it at compile time. They hold the ids of its symbols,
/// labels and rules, which are the same whenever one text is read by one version of Earleme.
#[derive(Debug)]
pub struct Schema {
    grammar: LazyLock<Grammar>,
    /// By symbol, the grammar that starts there.
    restarted: OnceLock<Box<[Restarted]>>,
    /// By rule, the alternative of its nodes.
    of_rule: &'static [u32],
    /// By symbol, the alternative that its null nodes are taken for.
    of_null: &'static [u32],
    /// By alternative.
    pub(super) plans: &'static [Plan],
}

/// The children whose values the action of one alternative takes.
#[derive(Debug)]
pub struct Plan {
    /// The key of each, and which argument it goes to.
    pub members: &'static [(Key, u32)],
    /// Those that a null node stands for: the symbol of each, and its argument.
    pub pruned: &'static [(u32, u32)],
}

impl Schema {
    /// The id of no alternative.
    pub const NONE: u32 = u32::MAX;

    /// `load` is called on first use.
    pub const fn new(
        load: fn() -> Grammar,
        of_rule: &'static [u32],
        of_null: &'static [u32],
        plans: &'static [Plan],
    ) -> Schema {
        Schema { grammar: LazyLock::new(load), restarted: OnceLock::new(), of_rule, of_null, plans }
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The alternative of a node of this grammar.
    #[inline]
    pub fn alternative(&self, node: Node<'_, '_>) -> u32 {
        match node.cursor.rule() {
            Some(rule) => self.of_rule[rule.index()],
            None if node.kind() == NodeKind::Null => self.of_null[symbol(node) as usize],
            None => Schema::NONE,
        }
    }

    /// The grammar that starts at the symbol with this id. It is compiled on first use.
    pub(super) fn starting_at(&self, symbol: u32) -> Result<&Grammar, Error> {
        let rules = self.grammar.rules();
        let symbol = SymbolId::new(symbol as usize);
        if symbol == rules.start() {
            return Ok(&self.grammar);
        }
        let all = self.restarted.get_or_init(|| vec![OnceLock::new(); self.of_null.len()].into());
        let grammar =
            all[symbol.index()].get_or_init(|| self.grammar.with_start(rules.name(symbol)));
        grammar.as_ref().map_err(Error::clone)
    }
}
