//! Makes a shared forest from a bocage, undoing the rewrites on the way.

use std::ops::Range;

use earleme_bocage::{
    Bocage,
    grammar::{
        LimitError, SymbolId, Visibility,
        internal::{GrammarExt, Role, SymbolExt},
    },
    internal::{AndNode, BocageExt, Goal, OrId},
    recognizer::internal::RecognizerExt,
};
use hashbrown::HashMap;

use crate::{
    NodeKind, Offsets, SharedForest,
    forest::{ChoiceData, NodeData},
    offsets::null_offset,
};

/// A part with one choice is copied into each parent if it has no more children than this.
const SHORT: usize = 16;

/// What becomes of an or-node.
#[derive(Clone, Copy)]
enum Fate {
    Node(u32),
    /// Its children, this many, take its place.
    Inlined(usize),
}

struct Sharer<'a, 'r, O> {
    bocage: &'a mut Bocage<'r>,
    offsets: &'a O,
    forest: SharedForest,
    fates: Vec<Fate>,
    leaves: HashMap<(NodeKind, SymbolId, u32, u32), u32>,
}

impl SharedForest {
    /// Makes every node of `bocage`, and shares them out in the author's symbols.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn new(
        bocage: &mut Bocage<'_>,
        offsets: &impl Offsets,
    ) -> Result<SharedForest, LimitError> {
        let _span = tracing::debug_span!("share forest").entered();
        let order = bocage.bottom_up()?;
        let mut uses = vec![0_u32; bocage.or_node_count()];
        let and_nodes = order.iter().flat_map(|&node| bocage.and_nodes(node));
        and_nodes.flat_map(AndNode::children).flatten().for_each(|child| uses[child.index()] += 1);

        let grammar = bocage.grammar().clone();
        let forest =
            SharedForest { grammar, nodes: Vec::new(), choices: Vec::new(), children: Vec::new() };
        let fates = vec![Fate::Inlined(0); uses.len()];
        let top = bocage.and_nodes(OrId::ROOT)[0].children()[1];
        let mut sharer = Sharer { bocage, offsets, forest, fates, leaves: HashMap::new() };
        for node in order.into_iter().filter(|&node| node != OrId::ROOT) {
            sharer.fates[node.index()] =
                sharer.settle(node, Some(node) == top, uses[node.index()])?;
        }
        if top.is_none() {
            let key = sharer.bocage.root();
            sharer.leaf(
                sharer.forest.grammar.inner().bnf.source(key.symbol),
                key.origin,
                key.end,
                false,
            );
        }
        Ok(sharer.forest)
    }
}

impl<O: Offsets> Sharer<'_, '_, O> {
    fn settle(&mut self, node: OrId, is_top: bool, uses: u32) -> Result<Fate, LimitError> {
        let grammar = self.forest.grammar.clone();
        let (bnf, key) = (&grammar.inner().bnf, self.bocage.key(node));
        let and_nodes = self.bocage.and_nodes(node).to_vec();
        let production_of = |and_node: &AndNode| bnf.production(bnf.slot(and_node.slot).production);
        let first = production_of(&and_nodes[0]);
        let symbol =
            first.rule().map_or(bnf.source(first.lhs), |rule| grammar.rules()[rule.index()].lhs());
        let is_named =
            is_top || grammar.symbols()[symbol.index()].visibility() != Visibility::Spliced;
        let is_whole = matches!(key.goal, Goal::Symbol(_))
            && and_nodes
                .iter()
                .any(|and_node| matches!(production_of(and_node).role, Role::Rule(_)));
        let kind = if is_named && is_whole { NodeKind::Rule } else { NodeKind::Part };

        if let (NodeKind::Part, [only], false) = (kind, &and_nodes[..], is_top) {
            let width = |child: Option<OrId>| match child.map(|child| self.fates[child.index()]) {
                Some(Fate::Inlined(width)) => width,
                _ => 1,
            };
            let width = only.children().map(width).iter().sum();
            if uses == 1 || width <= SHORT || key.origin == key.end {
                return Ok(Fate::Inlined(width));
            }
        }
        let (first_choice, first_child) =
            (self.forest.choices.len() as u32, self.forest.children.len());
        for and_node in &and_nodes {
            let start = self.forest.children.len();
            self.add_children(*and_node, key.origin, key.end);
            let children = start..self.forest.children.len();
            self.forest.choices.push(ChoiceData { rule: production_of(and_node).rule(), children });
        }
        let added = self.forest.children.len() - first_child;
        self.bocage
            .hold(size_of::<NodeData>() + and_nodes.len() * size_of::<ChoiceData>() + added * 4);
        self.bocage.spend(added * 20)?;
        let span = self.span(key.origin, key.end);
        let choices = first_choice..self.forest.choices.len() as u32;
        self.forest.nodes.push(NodeData { kind, symbol, span, choices });
        Ok(Fate::Node(self.forest.nodes.len() as u32 - 1))
    }

    /// Adds the children of one and-node, with those of inlined or-nodes in their places.
    fn add_children(&mut self, and_node: AndNode, origin: u32, end: u32) {
        enum Task {
            Expand(AndNode, u32),
            Visit(OrId),
        }
        let start = self.forest.children.len();
        let mut tasks = vec![Task::Expand(and_node, end)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(node) => match self.fates[node.index()] {
                    Fate::Node(index) => self.forest.children.push(index),
                    Fate::Inlined(_) => {
                        tasks.push(Task::Expand(
                            self.bocage.and_nodes(node)[0],
                            self.bocage.key(node).end,
                        ));
                    }
                },
                Task::Expand(and_node, end) => {
                    tasks.extend(and_node.children().into_iter().flatten().map(Task::Visit));
                    let grammar = &self.forest.grammar;
                    let bnf = &grammar.inner().bnf;
                    let slot = bnf.slot(and_node.slot);
                    let symbol = &grammar.symbols()[bnf.source(slot.symbol).index()];
                    if slot.terminal || (and_node.middle == end && symbol.has_null_node()) {
                        let leaf = self.leaf(symbol.id(), and_node.middle, end, end == origin);
                        self.forest.children.push(leaf);
                    }
                }
            }
        }
        self.forest.children[start..].reverse();
    }

    /// That of the tokens between two earlemes, without those of layout at its ends.
    fn span(&mut self, mut origin: u32, mut end: u32) -> Range<u32> {
        while origin < end && self.is_layout(end - 1) {
            end -= 1;
        }
        while origin < end && self.is_layout(origin) {
            origin += 1;
        }
        if origin < end {
            return self.offsets.start(origin)..self.offsets.end(end);
        }
        self.offsets.end(end)..self.offsets.end(end)
    }

    /// Whether the token that starts at `earleme` is of layout.
    fn is_layout(&mut self, earleme: u32) -> bool {
        let recognizer = &*self.bocage.deriver().recognizer;
        let first = recognizer.sets().members(recognizer.tokens_to(earleme + 1)).first();
        first.is_some_and(|&token| {
            let terminal = recognizer.inner().bnf.source(token);
            recognizer.grammar().symbols()[terminal.index()].layout_token().is_some()
        })
    }

    /// The token or null node of `symbol` between two earlemes.
    fn leaf(&mut self, symbol: SymbolId, origin: u32, end: u32, leads_parent: bool) -> u32 {
        let (kind, span) = if origin == end {
            let offset = null_offset(self.offsets, end, leads_parent);
            (NodeKind::Null, offset..offset)
        } else if self.is_layout(origin) {
            (NodeKind::Null, self.span(origin, end))
        } else {
            (NodeKind::Token, self.offsets.start(origin)..self.offsets.end(end))
        };
        *self.leaves.entry((kind, symbol, span.start, span.end)).or_insert_with(|| {
            self.bocage.hold(3 * size_of::<NodeData>());
            self.forest.nodes.push(NodeData { kind, symbol, span, choices: 0..0 });
            self.forest.nodes.len() as u32 - 1
        })
    }
}
