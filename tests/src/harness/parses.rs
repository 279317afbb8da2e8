//! Checks the count, the trees in each order, and the shared forest.

use earleme_semantics::{
    Earlemes, SharedForest, TreeBuilder,
    bocage::{Bocage, Constituent, Criteria, Order, Parses},
};

use super::{Engine, Harness, translate};
use crate::{
    Query, Reference,
    outline::{Label, Outline},
    reference::{Answer, Count},
};

/// The most trees to list, times the earlemes in each.
const LISTING_BUDGET: usize = 600;

const WITHIN_LIMITS: &str = "a small input reaches no limit";

impl Harness {
    /// Checks the trees that the GLR parser writes, for each beginning of a string.
    pub fn check_glr(&mut self, reference: &Reference) {
        let tokens: Vec<_> = reference.lattice().tokens().collect();
        if !tokens.iter().enumerate().all(|(at, it)| (it.start, it.end) == (at, at + 1)) {
            return;
        }
        let terminals: Vec<_> =
            tokens.iter().map(|it| translate::symbol_id(&self.grammar, it.terminal)).collect();
        let symbol = translate::symbol(&self.grammar, self.grammar.start());
        let [Engine { recognizer, tree_builder, .. }, other, _] = &mut self.engines;
        for length in [terminals.len() / 2, terminals.len()] {
            let answer =
                reference.answer(&Query { symbol, span: 0..length, top_rank_only: false }, 2);
            other.recognizer.reset();
            _ = other.recognizer.read_all(&terminals[..length]);
            let is_sentence = tree_builder.recognize(recognizer, &terminals[..length]);
            assert_eq!(is_sentence.expect(WITHIN_LIMITS), answer.is_some(), "{length} tokens");
            // The second time, forks are settled as they were before.
            for order in [Order::Local, Order::OrderedChoice].repeat(2) {
                let tree = tree_builder
                    .parse(recognizer, &terminals[..length], order)
                    .expect(WITHIN_LIMITS);
                assert_eq!(
                    tree.is_some(),
                    answer.is_some(),
                    "whether {length} tokens have a parse"
                );
                let (Some(tree), Some(answer)) = (tree, &answer) else { continue };
                // The chart's trees in each order have been checked against the reference.
                let mut bocage =
                    Bocage::new(&mut other.recognizer, &Criteria::new()).expect("a parse");
                let expected = other
                    .tree_builder
                    .first_tree_in(order, &mut bocage, &Earlemes)
                    .expect(WITHIN_LIMITS);
                let [found, wanted] =
                    [&tree, &expected].map(|it| (translate::outline(it.root()), it.is_ambiguous()));
                assert_eq!(found, wanted, "GLR over {length} tokens, in {order:?}");
                assert!(order != Order::Local || found.0 == answer.local[0]);
            }
        }
    }

    /// Checks the parses that `query` asks for. Its span must have been read.
    pub fn check_parses(&mut self, reference: &Reference, query: &Query) {
        let mut criteria = Criteria::new()
            .with_symbol(translate::symbol_id(&self.grammar, query.symbol))
            .with_start(query.span.start)
            .with_top_rank_only(query.top_rank_only);
        if query.span.end != self.earleme() {
            criteria = criteria.with_end(query.span.end);
        }
        let limit = (LISTING_BUDGET / query.span.len().max(1)).max(2);
        let answer = reference.answer(query, limit);
        for engine in &mut self.engines {
            let context = format!("Leo::{:?}, {query:?}", engine.leo);
            let exists = Bocage::new(&mut engine.recognizer, &criteria).is_some();
            assert_eq!(exists, answer.is_some(), "whether there is a parse: {context}");
            if let Some(answer) = &answer {
                let mut trial = Trial { engine, criteria: &criteria, answer, limit, context };
                trial.check_first_tree();
                trial.check_count();
                trial.check_orders();
                trial.check_forest();
            }
        }
    }
}

/// One engine against one answer.
struct Trial<'a> {
    engine: &'a mut Engine,
    criteria: &'a Criteria,
    answer: &'a Answer,
    limit: usize,
    context: String,
}

impl Trial<'_> {
    /// Each check has a bocage of its own, since nodes are made in the order they are asked for.
    fn start(&mut self) -> (Bocage<'_>, &mut TreeBuilder) {
        let Engine { recognizer, tree_builder, .. } = self.engine;
        (Bocage::new(recognizer, self.criteria).expect("there is a parse"), tree_builder)
    }

    fn check_first_tree(&mut self) {
        let (mut bocage, tree_builder) = self.start();
        let tree = tree_builder.first_tree(&mut bocage, &Earlemes).expect(WITHIN_LIMITS);
        let Trial { answer, context, .. } = self;
        assert_eq!(translate::outline(tree.root()), answer.local[0], "first tree: {context}");
        // The count wraps around, so it can be 1 for very many trees.
        let is_ambiguous = answer.local.len() > 1 || answer.count != Some(Count::Finite(1));
        assert_eq!(tree.is_ambiguous(), is_ambiguous, "is_ambiguous: {context}");
    }

    fn check_count(&mut self) {
        if let Some(expected) = self.answer.count {
            let count = self.start().0.count().expect(WITHIN_LIMITS);
            assert_eq!(translate::count(&count), expected, "count: {}", self.context);
        }
    }

    fn check_orders(&mut self) {
        let (local, _) = self.list(|bocage| bocage.parses(Order::Local));
        assert_eq!(local, self.answer.local, "local order: {}", self.context);
        let Some(expected) = &self.answer.other_orders else { return };

        let (ordered_choice, _) = self.list(|bocage| bocage.parses(Order::OrderedChoice));
        assert_eq!(ordered_choice, expected.ordered_choice, "ordered choice: {}", self.context);

        let (mut bocage, tree_builder) = self.start();
        let first = tree_builder
            .first_tree_in(Order::OrderedChoice, &mut bocage, &Earlemes)
            .expect(WITHIN_LIMITS);
        assert_eq!(
            translate::outline(first.root()),
            expected.ordered_choice[0],
            "first choice: {}",
            self.context
        );

        let grammar = self.engine.recognizer.grammar().clone();
        let weigh = move |node: Constituent| {
            let (symbol, rule) = (translate::symbol(&grammar, node.symbol()), node.rule());
            f64::from(Label::new(symbol, rule.map(|it| it.index()), node.earlemes()).weight())
        };
        let (trees, weights) = self.list(|bocage| bocage.weighted_parses(weigh));
        assert!(weights.iter().rev().is_sorted(), "weights {weights:?}: {}", self.context);
        // Trees of one weight may come in any order.
        let expected = sorted(self.answer.local.iter().zip(&expected.weights));
        assert_eq!(sorted(trees.iter().zip(&weights)), expected, "weighted: {}", self.context);
    }

    fn check_forest(&mut self) {
        if self.answer.other_orders.is_some() {
            let forest = SharedForest::new(&mut self.start().0, &Earlemes).expect(WITHIN_LIMITS);
            let expected = sorted(self.answer.local.iter().map(|tree| vec![tree.revealed()]));
            assert_eq!(
                sorted(translate::expand(forest.root())),
                expected,
                "forest: {}",
                self.context
            );
        }
    }

    /// The first trees in some order, and their weights.
    fn list(&mut self, order: impl FnOnce(Bocage<'_>) -> Parses<'_>) -> (Vec<Outline>, Vec<i32>) {
        let limit = self.limit;
        let (bocage, tree_builder) = self.start();
        let (mut parses, mut trees, mut weights) = (order(bocage), Vec::new(), Vec::new());
        while trees.len() < limit
            && let Some(parse) = parses.next_parse().expect(WITHIN_LIMITS)
        {
            let tree = tree_builder.tree(&parse, false, &Earlemes).expect(WITHIN_LIMITS);
            trees.push(translate::outline(tree.root()));
            weights.push(parse.weight() as i32);
            tree_builder.recycle(tree);
        }
        (trees, weights)
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}
