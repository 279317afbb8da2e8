//! Makes or-nodes and and-nodes as they are asked for.

use std::{fmt, ops::Range};

use earleme_recognizer::{
    Recognizer,
    grammar::{
        Grammar, LimitError,
        internal::{Meter, Production, SlotId},
    },
    internal::Earleme,
};
use hashbrown::HashMap;

use crate::{
    Criteria,
    cycles::Guards,
    derive::{Deriver, Split},
    nodes::{AndNode, Goal, OrId, OrKey, Top},
};

/// The work of making one and-node.
const NODE_WORK: usize = 150;

/// The parses in a recognizer's chart that meet some [`Criteria`].
pub struct Bocage<'r> {
    #[doc(hidden)]
    pub deriver: Deriver<'r>,
    #[doc(hidden)]
    pub top: Top,
    pub(crate) top_rank_only: bool,
    pub(crate) or_nodes: Vec<OrNode>,
    pub(crate) and_nodes: Vec<AndNode>,
    by_key: HashMap<OrKey, OrId>,
    pub(crate) guards: Option<Guards>,
    options: Vec<Reading>,
    /// Bytes held by what is being computed from the nodes.
    #[doc(hidden)]
    pub extra_memory: usize,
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
pub(crate) struct Reading {
    pub(crate) slot: SlotId,
    pub(crate) middle: Earleme,
    /// The predecessor and the cause.
    pub(crate) children: [Option<OrKey>; 2],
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
        let (origin, end) = (criteria.start as Earleme, end as Earleme);
        recognizer.meter().refill();
        let mut deriver = Deriver::new(recognizer);
        let top = deriver.top_symbol(symbol, origin, end)?;
        Some(Bocage {
            deriver,
            top: Top { symbol: top, origin, end },
            top_rank_only: criteria.top_rank_only,
            or_nodes: Vec::new(),
            and_nodes: Vec::new(),
            by_key: HashMap::new(),
            guards: None,
            options: Vec::new(),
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

    #[doc(hidden)]
    pub fn keeps_top_rank_only(&self) -> bool {
        self.top_rank_only
    }

    #[doc(hidden)]
    pub fn key(&self, node: OrId) -> OrKey {
        self.or_nodes[node.index()].key
    }

    /// The and-nodes of a node that has been expanded, in the local order.
    #[doc(hidden)]
    pub fn and_nodes(&self, node: OrId) -> &[AndNode] {
        let Range { start, end } = self.or_nodes[node.index()].and_nodes;
        &self.and_nodes[start as usize..end as usize]
    }

    /// Expands every node, and lists them with children before their parents.
    #[doc(hidden)]
    pub fn bottom_up(&mut self) -> Result<Vec<OrId>, LimitError> {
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
            self.or_node(self.top.key());
        }
        if !self.or_nodes[node.index()].and_nodes.is_empty() {
            return Ok(());
        }
        let (key, mut options) = (self.key(node), std::mem::take(&mut self.options));
        self.readings(key, &mut options);

        let broken = self.break_cycles(key, &mut options)?;

        if self.top_rank_only {
            self.keep_top_rank(&mut options);
        }
        self.spend(options.len() * NODE_WORK)?;

        Meter::reserve(&mut self.and_nodes, options.len());
        let start = self.and_nodes.len() as u32;
        for option in &options {
            let children = option.children.map(|child| Some(self.or_node(child?)));
            self.and_nodes.push(AndNode::new(option.slot, option.middle, children));
        }
        let is_outranked =
            |it| options.iter().any(|kept| self.production(kept).outranks(self.production(it)));
        let pumpable = broken.iter().any(|it| !(self.top_rank_only && is_outranked(it)));
        self.or_nodes[node.index()] =
            OrNode { key, and_nodes: start..self.and_nodes.len() as u32, pumpable };
        self.options = options;
        Ok(())
    }

    /// Charges work, and now and then checks the limits.
    #[doc(hidden)]
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), LimitError> {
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

    fn production(&self, reading: &Reading) -> &Production {
        let bnf = &self.grammar().inner().bnf;
        bnf.production(bnf.slot(reading.slot).production)
    }

    /// Keeps the rules of the highest rank, and of each the best way to null its symbols.
    fn keep_top_rank(&self, readings: &mut Vec<Reading>) {
        let mut last_kept = self.production(&readings[0]);
        readings.retain(|reading| {
            let is_kept = !last_kept.outranks(self.production(reading));
            last_kept = if is_kept { self.production(reading) } else { last_kept };
            is_kept
        });
    }

    /// Fills `readings` with every way to derive `key`, in the local order and heedless of cycles.
    pub(crate) fn readings(&mut self, key: OrKey, readings: &mut Vec<Reading>) {
        readings.clear();
        match key.goal {
            Goal::Top(symbol) => {
                let inner = self.grammar().inner();
                let is_leaf = key.origin == key.end || inner.bnf.is_terminal(symbol);
                let cause = (!is_leaf).then_some(OrKey { goal: Goal::Symbol(symbol), ..key });
                readings.push(Reading {
                    slot: inner.start_slot(),
                    middle: key.origin,
                    children: [None, cause],
                });
            }
            Goal::Prefix(slot) => self.add_readings(slot, key, readings),
            Goal::Symbol(symbol) => {
                let group = self.deriver.group(symbol, key.origin, key.end);
                let mut next = 0;
                while let Some(&production) =
                    self.deriver.recognizer.completions(group, symbol).get(next)
                {
                    self.add_readings(
                        self.grammar().inner().bnf.last_slot(production),
                        key,
                        readings,
                    );
                    next += 1;
                }
            }
        }
    }

    fn add_readings(
        &mut self,
        id: SlotId,
        OrKey { origin, end, .. }: OrKey,
        readings: &mut Vec<Reading>,
    ) {
        let slot = *self.grammar().inner().bnf.slot(id);
        self.deriver.splits(id, &slot, origin, end, |Split { middle, .. }| {
            let predecessor =
                || OrKey { goal: Goal::Prefix(id.previous()), origin, end: middle, guard: 0 };
            let cause = OrKey { goal: Goal::Symbol(slot.symbol), origin: middle, end, guard: 0 };
            let children = [
                (!slot.first).then(predecessor),
                (!slot.terminal && middle < end).then_some(cause),
            ];
            readings.push(Reading { slot: id, middle, children });
        });
    }

    fn or_node(&mut self, key: OrKey) -> OrId {
        *self.by_key.entry(key).or_insert_with(|| {
            self.or_nodes.push(OrNode { key, and_nodes: 0..0, pumpable: false });
            OrId::new(self.or_nodes.len() - 1)
        })
    }
}

impl fmt::Debug for Bocage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bocage")
            .field("earlemes", &(self.top.origin..self.top.end))
            .field("or_nodes", &self.or_nodes.len())
            .finish_non_exhaustive()
    }
}
