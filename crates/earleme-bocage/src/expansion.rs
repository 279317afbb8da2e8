//! Makes or-nodes and and-nodes as they are asked for.

use std::mem;

use earleme_recognizer::grammar::{
    LimitError,
    internal::{GrammarExt, Meter},
};

use crate::{
    bocage::{Alternative, Bocage, OrNode},
    nodes::{AndNode, OrId, OrKey},
    ranks::RankFilter,
};

/// The work of making one and-node.
const NODE_WORK: usize = 150;

/// A node on the path of a walk.
struct Visit {
    node: OrId,
    /// Each of its and-nodes counts for two children.
    next_child: usize,
}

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
        let mut order = Vec::new();
        let mut is_seen = Vec::new();
        let mut path = vec![Visit { node: OrId::ROOT, next_child: 0 }];
        while let Some(visit) = path.last_mut() {
            let node = visit.node;
            if visit.next_child == 0 {
                self.expand(node)?;
                if !proceed(&self.or_nodes[node.index()]) {
                    return Ok(None);
                }
                is_seen.resize(self.or_nodes.len(), false);
            }
            match visit.next_unseen(self.and_nodes(node), &is_seen) {
                Some(child) => {
                    is_seen[child.index()] = true;
                    path.push(Visit { node: child, next_child: 0 });
                }
                None => {
                    order.push(node);
                    path.pop();
                }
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
        let key = self.key(node);
        let mut alternatives = mem::take(&mut self.alternatives);
        self.alternatives(key, &mut alternatives);
        let mut cyclic = self.break_cycles(key, &mut alternatives)?;
        if self.top_rank_only {
            self.keep_top_rank(&mut alternatives, &mut cyclic);
        }
        self.spend(alternatives.len() * (NODE_WORK + cyclic.len()))?;

        Meter::reserve(&mut self.and_nodes, alternatives.len());
        let start = self.and_nodes.len() as u32;
        for &Alternative { slot, middle, predecessor, cause } in &alternatives {
            let predecessor = predecessor.map(|child| self.or_node(child));
            let cause = cause.map(|child| self.or_node(child));
            self.and_nodes.push(AndNode::new(slot, middle, predecessor, cause));
        }
        let and_nodes = start..self.and_nodes.len() as u32;
        self.or_nodes[node.index()] = OrNode { key, and_nodes, pumpable: !cyclic.is_empty() };
        self.alternatives = alternatives;
        Ok(())
    }

    /// Drops what is outranked among `alternatives`, and among those that went round a cycle.
    fn keep_top_rank(&self, alternatives: &mut Vec<Alternative>, cyclic: &mut Vec<Alternative>) {
        let bnf = &self.grammar().inner().bnf;
        let mut ranks = RankFilter::default();
        alternatives.retain(|alternative| ranks.keeps(alternative.production(bnf)));
        cyclic.retain(|dropped| {
            let dropped = dropped.production(bnf);
            !alternatives.iter().any(|kept| kept.production(bnf).outranks(dropped))
        });
    }

    fn or_node(&mut self, key: OrKey) -> OrId {
        *self.by_key.entry(key).or_insert_with(|| {
            self.or_nodes.push(OrNode { key, and_nodes: 0..0, pumpable: false });
            OrId::new(self.or_nodes.len() - 1)
        })
    }
}

impl Visit {
    #[inline]
    fn next_unseen(&mut self, and_nodes: &[AndNode], is_seen: &[bool]) -> Option<OrId> {
        while let Some(and_node) = and_nodes.get(self.next_child / 2) {
            let child = and_node.children()[self.next_child % 2];
            self.next_child += 1;
            if child.is_some_and(|child| !is_seen[child.index()]) {
                return child;
            }
        }
        None
    }
}
