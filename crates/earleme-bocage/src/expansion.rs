//! Makes or-nodes and and-nodes as they are asked for.

use earleme_recognizer::grammar::{
    LimitError,
    internal::{GrammarExt, Meter, Production},
};

use crate::{
    bocage::{Alternative, Bocage, OrNode},
    nodes::{AndNode, OrId, OrKey},
};

/// The work of making one and-node.
const NODE_WORK: usize = 150;

impl Bocage<'_> {
    /// Expands every node, and lists them with children before their parents.
    pub(crate) fn bottom_up(&mut self) -> Result<Vec<OrId>, LimitError> {
        self.bottom_up_while(|_| true).map(Option::unwrap_or_default)
    }

    /// As [`Self::bottom_up`], but gives up at the first node that does not satisfy `proceed`.
    pub(crate) fn bottom_up_while(
        &mut self,
        proceed: impl Fn(&OrNode) -> bool,
    ) -> Result<Option<Vec<OrId>>, LimitError> {
        let _span = tracing::debug_span!("expand bocage").entered();
        let (mut order, mut is_seen) = (Vec::new(), Vec::new());
        // Each node on the path, with how many of its children have been looked at.
        let mut path = vec![(OrId::ROOT, 0)];
        while let Some((node, looked_at)) = path.pop() {
            self.expand(node)?;
            if !proceed(&self.or_nodes[node.index()]) {
                return Ok(None);
            }
            is_seen.resize(self.or_nodes.len(), false);
            let and_nodes = self.and_nodes(node);
            let unseen = (looked_at..2 * and_nodes.len()).find_map(|at| {
                let child = and_nodes[at / 2].children()[at % 2]?;
                (!std::mem::replace(&mut is_seen[child.index()], true)).then_some((at, child))
            });
            match unseen {
                Some((at, child)) => path.extend([(node, at + 1), (child, 0)]),
                None => order.push(node),
            }
        }
        Ok(Some(order))
    }

    /// Makes the and-nodes of `node`, unless it has them.
    pub(crate) fn expand(&mut self, node: OrId) -> Result<(), LimitError> {
        if self.or_nodes.is_empty() {
            self.or_node(self.root.key());
        }
        if !self.or_nodes[node.index()].and_nodes.is_empty() {
            return Ok(());
        }
        let (key, mut alternatives) = (self.key(node), std::mem::take(&mut self.alternatives));
        self.alternatives(key, &mut alternatives);

        let broken = self.break_cycles(key, &mut alternatives)?;

        if self.top_rank_only {
            self.keep_top_rank(&mut alternatives);
        }
        self.spend(alternatives.len() * NODE_WORK)?;

        Meter::reserve(&mut self.and_nodes, alternatives.len());
        let start = self.and_nodes.len() as u32;
        for alternative in &alternatives {
            let children = alternative.children.map(|child| Some(self.or_node(child?)));
            self.and_nodes.push(AndNode::new(alternative.slot, alternative.middle, children));
        }
        let is_outranked = |it| {
            alternatives.iter().any(|kept| self.production(kept).outranks(self.production(it)))
        };
        let pumpable = broken.iter().any(|it| !(self.top_rank_only && is_outranked(it)));
        self.or_nodes[node.index()] =
            OrNode { key, and_nodes: start..self.and_nodes.len() as u32, pumpable };
        self.alternatives = alternatives;
        Ok(())
    }

    fn production(&self, alternative: &Alternative) -> &Production {
        let bnf = &self.grammar().inner().bnf;
        bnf.production(bnf.slot(alternative.slot).production)
    }

    /// Keeps the rules of the highest rank, and of each the best way to null its symbols.
    fn keep_top_rank(&self, alternatives: &mut Vec<Alternative>) {
        let mut last_kept = self.production(&alternatives[0]);
        alternatives.retain(|alternative| {
            let is_kept = !last_kept.outranks(self.production(alternative));
            last_kept = if is_kept { self.production(alternative) } else { last_kept };
            is_kept
        });
    }

    fn or_node(&mut self, key: OrKey) -> OrId {
        *self.by_key.entry(key).or_insert_with(|| {
            self.or_nodes.push(OrNode { key, and_nodes: 0..0, pumpable: false });
            OrId::new(self.or_nodes.len() - 1)
        })
    }
}
