//! Holds the nodes that have been made, and finds in the chart the alternatives that more are made of.

use std::{fmt, ops::Range};

use earleme_recognizer::{
    Recognizer,
    grammar::{
        Grammar, LimitError,
        internal::{Bnf, GrammarExt, InnerSymbol, Interner, Meter, Production, SlotId},
    },
    internal::{Earleme, RecognizerExt},
};
use hashbrown::HashMap;

use crate::{
    Criteria,
    derive::{Deriver, Split},
    local_order,
    nodes::{AndNode, Goal, OrId, OrKey, Root},
};

/// The parses in a recognizer's chart that meet some [`Criteria`].
pub struct Bocage<'r> {
    pub(crate) deriver: Deriver<'r>,
    pub(crate) root: Root,
    pub(crate) top_rank_only: bool,
    pub(crate) or_nodes: Vec<OrNode>,
    pub(crate) and_nodes: Vec<AndNode>,
    pub(crate) by_key: HashMap<OrKey, OrId>,
    /// The sorted lists of symbols that the guards of keys stand for.
    pub(crate) guards: Option<Interner<InnerSymbol>>,
    pub(crate) alternatives: Vec<Alternative>,
    /// Bytes held by what is being computed from the nodes.
    pub(crate) extra_memory: usize,
}

#[derive(Debug)]
pub(crate) struct OrNode {
    pub(crate) key: OrKey,
    /// Empty until the node is expanded.
    pub(crate) and_nodes: Range<u32>,
    /// Whether it lacks an and-node because that would go round a cycle.
    pub(crate) pumpable: bool,
}

/// An and-node whose children have not been made yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alternative {
    pub(crate) slot: SlotId,
    pub(crate) middle: Earleme,
    pub(crate) predecessor: Option<OrKey>,
    pub(crate) cause: Option<OrKey>,
}

impl Alternative {
    pub(crate) fn production<'g>(&self, bnf: &'g Bnf) -> &'g Production {
        bnf.production(bnf.slot(self.slot).production)
    }
}

impl<'r> Bocage<'r> {
    /// The parses that meet `criteria`, or `None` if there are none. This makes no nodes yet.
    pub fn new(recognizer: &'r mut Recognizer, criteria: &Criteria) -> Option<Bocage<'r>> {
        let symbol = criteria.symbol.unwrap_or(recognizer.grammar().start());
        let end = criteria.end.unwrap_or(recognizer.earleme());
        recognizer.grammar().symbol(symbol)?;
        if criteria.start > end || end > recognizer.earleme() {
            return None;
        }
        let origin = criteria.start as Earleme;
        let end = end as Earleme;
        recognizer.meter().refill();
        let mut deriver = Deriver::new(recognizer);
        let symbol = deriver.root_symbol(symbol, origin, end)?;
        Some(Bocage {
            deriver,
            root: Root { symbol, origin, end },
            top_rank_only: criteria.top_rank_only,
            or_nodes: Vec::new(),
            and_nodes: Vec::new(),
            by_key: HashMap::new(),
            guards: None,
            alternatives: Vec::new(),
            extra_memory: 0,
        })
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        self.deriver.recognizer.grammar()
    }

    /// The number of or-nodes made so far.
    pub fn or_node_count(&self) -> usize {
        self.or_nodes.len()
    }

    pub(crate) fn key(&self, node: OrId) -> OrKey {
        self.or_nodes[node.index()].key
    }

    /// The and-nodes of a node that has been expanded, in the local order.
    pub(crate) fn and_nodes(&self, node: OrId) -> &[AndNode] {
        let Range { start, end } = self.or_nodes[node.index()].and_nodes;
        debug_assert!(start < end);
        &self.and_nodes[start as usize..end as usize]
    }

    /// Charges work, and now and then checks the limits.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), LimitError> {
        let meter = self.deriver.recognizer.meter();
        meter.charge(work);
        if meter.is_audit_due() { self.audit() } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self) -> Result<(), LimitError> {
        let bytes = size_of_val(&self.or_nodes[..])
            + size_of_val(&self.and_nodes[..])
            // The table triples for a moment when it grows.
            + self.by_key.allocation_size() * 2
            + self.extra_memory;
        Meter::reserve(&mut self.or_nodes, 1 << 16);
        self.deriver.recognizer.audit_with(bytes)
    }

    /// Fills `alternatives` with every way to derive `key`, in the local order and heedless of cycles.
    pub(crate) fn alternatives(&mut self, key: OrKey, alternatives: &mut Vec<Alternative>) {
        alternatives.clear();
        match key.goal {
            Goal::Root(symbol) => alternatives.push(self.root_alternative(symbol, key)),
            Goal::Prefix(slot) => self.add_alternatives(slot, key, alternatives),
            Goal::Symbol(symbol) => {
                let group = self.deriver.group(symbol, key.origin, key.end);
                for index in 0..self.deriver.recognizer.completions(group, symbol).len() {
                    let production = self.deriver.recognizer.completions(group, symbol)[index];
                    let last_slot = self.grammar().inner().bnf.last_slot(production);
                    self.add_alternatives(last_slot, key, alternatives);
                }
            }
        }
        let bnf = &self.grammar().inner().bnf;
        debug_assert!(alternatives.is_sorted_by_key(|alternative| {
            local_order::production_key(bnf, bnf.slot(alternative.slot).production)
        }));
    }

    fn root_alternative(&self, symbol: InnerSymbol, key: OrKey) -> Alternative {
        let inner = self.grammar().inner();
        let is_leaf = key.origin == key.end || inner.bnf.is_terminal(symbol);
        let cause = if is_leaf { None } else { Some(OrKey { goal: Goal::Symbol(symbol), ..key }) };
        Alternative { slot: inner.start_slot(), middle: key.origin, predecessor: None, cause }
    }

    /// Adds each way in which the slots up to `id` derive the span of `key`.
    fn add_alternatives(&mut self, id: SlotId, key: OrKey, alternatives: &mut Vec<Alternative>) {
        let OrKey { origin, end, .. } = key;
        let slot = *self.grammar().inner().bnf.slot(id);
        let first = alternatives.len();
        self.deriver.splits(id, &slot, origin, end, |Split { middle, .. }| {
            let predecessor = OrKey::unguarded(Goal::Prefix(id.previous()), origin, middle);
            let cause = OrKey::unguarded(Goal::Symbol(slot.symbol), middle, end);
            let has_predecessor = !slot.first;
            let has_cause = !slot.terminal && middle < end;
            alternatives.push(Alternative {
                slot: id,
                middle,
                predecessor: has_predecessor.then_some(predecessor),
                cause: has_cause.then_some(cause),
            });
        });
        alternatives[first..].sort_by_key(|added| local_order::split_key(&slot, added.middle, end));
    }
}

impl fmt::Debug for Bocage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bocage")
            .field("earlemes", &(self.root.origin..self.root.end))
            .field("or_nodes", &self.or_nodes.len())
            .finish_non_exhaustive()
    }
}
