//! Counts of the nodes of a parse.

use earleme_notation::semantics::internal::Tally;

/// How many nodes a parse has, hidden ones included.
///
/// ```
/// let grammar = earleme::Grammar::from_slif("nest ::= ('(') nest (')') | 'x'")?;
/// let statistics = grammar.parse("(x)")?.statistics();
/// assert_eq!((statistics.tokens(), statistics.rule_nodes(), statistics.depth()), (3, 2, 3));
/// # Ok::<(), earleme::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statistics {
    tokens: u64,
    rule_nodes: u64,
    null_nodes: u64,
    depth: u64,
}

impl Statistics {
    pub(crate) fn new(tally: &Tally) -> Statistics {
        let &Tally { tokens, rule_nodes, null_nodes, depth } = tally;
        Statistics { tokens, rule_nodes, null_nodes, depth }
    }

    /// The number of tokens.
    pub fn tokens(&self) -> u64 {
        self.tokens
    }

    /// The number of rule nodes.
    pub fn rule_nodes(&self) -> u64 {
        self.rule_nodes
    }

    /// The number of null nodes.
    pub fn null_nodes(&self) -> u64 {
        self.null_nodes
    }

    /// The number of nodes on the longest path down from the root.
    pub fn depth(&self) -> u64 {
        self.depth
    }
}
