//! Looks for short sentences that have more than one parse.
//!
//! Each production in turn is put into the shortest sentence that has room for it, and is grown by
//! a few tokens at random. So every corner of a large grammar gets its share of the budget.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
};

use earleme_lexer::{
    bocage::{Bocage, Criteria},
    grammar::{
        LimitError, RuleId,
        internal::{GrammarExt, Shortest},
    },
    recognizer::Recognizer,
    semantics::{Earlemes, SharedForest, TreeBuilder},
};
use hashbrown::HashSet;

use super::{Generator, derive::derive};
use crate::Scanless;

/// The most tokens by which a production is grown.
const MOST_GROWTH: u64 = 10;

/// Productions that need a longer sentence than this are not tried.
const LONGEST: u64 = 200;

/// One sentence in so many is spelt even if its tokens are unambiguous, since its text may not be.
const SPELLING_INTERVAL: usize = 8;

/// What examining an ambiguous sentence costs, in sentences.
const EXAMINATION_COST: usize = 4;

/// A long sentence counts once more for each so many of its tokens.
const TOKENS_A_SENTENCE: usize = 8;

/// The outcome of a search for ambiguity. Finding no example proves nothing.
#[derive(Clone, Debug)]
pub struct AmbiguitySearch {
    examples: Vec<String>,
    sentences: usize,
}

/// The rules of the competing readings, which tell one kind of ambiguity from another.
type Kind = Vec<Option<RuleId>>;

impl Scanless {
    /// Tries at most `budget` sentences in search of ambiguous ones, and fewer if they are long. The
    /// outcome is repeatable.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn find_ambiguity(&self, budget: usize) -> Result<AmbiguitySearch, LimitError> {
        AmbiguitySearch::run(self, budget)
    }
}

impl AmbiguitySearch {
    fn run(scanless: &Scanless, budget: usize) -> Result<AmbiguitySearch, LimitError> {
        let _span = tracing::debug_span!("search for ambiguity").entered();
        let mut generator = Generator::new(scanless, 0);
        let contexts = contexts(&generator.rules, scanless.grammar().inner().start.index());
        let fits = |&rule: &usize| {
            let around = contexts[generator.rules.lhs(rule)].map(|context| context.length);
            around
                .zip(generator.rules.rule_length(rule))
                .is_some_and(|(a, b)| a.saturating_add(b) <= LONGEST)
        };
        let productions: Vec<usize> = (0..generator.rules.rule_count()).filter(fits).collect();
        let (mut recognizer, mut builder) =
            (Recognizer::new(scanless.grammar()), TreeBuilder::new());
        let mut shortest: BTreeMap<Kind, (usize, usize, String)> = BTreeMap::new();
        let (mut tried, mut spent) = (HashSet::new(), 0);

        for &production in productions.iter().cycle() {
            spent += 1;
            if spent > budget {
                break;
            }
            let tokens = sentence_around(&mut generator, &contexts, production);
            spent += tokens.len() / TOKENS_A_SENTENCE;
            generator.meter.audit()?;
            let terminals = generator.terminals(&tokens);
            if !tried.insert(tokens.clone()) {
                continue;
            }
            recognizer.reset();
            let is_suspect = tried.len() <= productions.len()
                || tried.len() % SPELLING_INTERVAL == 0
                || (recognizer.read_all(&terminals).is_ok()
                    && is_ambiguous(&mut recognizer, &mut builder)?);
            if is_suspect && let Some(text) = generator.spell(&tokens)? {
                let chart = &mut generator.speller.scratch.chart;
                if is_ambiguous(&mut chart.recognizer, &mut chart.tree_builder)? {
                    spent += EXAMINATION_COST;
                    let kinds = kinds(&mut chart.recognizer)?;
                    // The best example of a kind shows no other kind, and is short.
                    let example = (kinds.len(), tokens.len(), text);
                    for kind in kinds {
                        let best = shortest.entry(kind).or_insert_with(|| example.clone());
                        if (example.0, example.1) < (best.0, best.1) {
                            best.clone_from(&example);
                        }
                    }
                }
            }
        }
        let mut examples: Vec<_> = shortest.into_values().collect();
        examples.sort_unstable();
        examples.dedup();
        Ok(AmbiguitySearch {
            examples: examples.into_iter().map(|(_, _, text)| text).collect(),
            sentences: tried.len(),
        })
    }

    /// An ambiguous sentence for each kind of ambiguity that was found, simplest first.
    pub fn examples(&self) -> &[String] {
        &self.examples
    }

    /// How many different sentences were tried.
    pub fn sentence_count(&self) -> usize {
        self.sentences
    }
}

fn is_ambiguous(
    recognizer: &mut Recognizer,
    builder: &mut TreeBuilder,
) -> Result<bool, LimitError> {
    let Some(mut bocage) = Bocage::new(recognizer, &Criteria::new()) else { return Ok(false) };
    Ok(builder.first_tree(&mut bocage, &Earlemes)?.is_ambiguous())
}

/// The kinds of ambiguity in an ambiguous sentence. That of a cycle has no readings to show.
fn kinds(recognizer: &mut Recognizer) -> Result<Vec<Kind>, LimitError> {
    let Some(mut bocage) = Bocage::new(recognizer, &Criteria::new()) else { return Ok(Vec::new()) };
    let forest = SharedForest::new(&mut bocage, &Earlemes)?;
    let spans = forest.ambiguous_spans();
    let mut kinds: Vec<Kind> =
        spans.iter().map(|span| span.readings().iter().map(|it| it.rule()).collect()).collect();
    kinds.iter_mut().for_each(Vec::dedup);
    kinds.sort_unstable();
    kinds.dedup();
    Ok(if kinds.is_empty() { vec![Kind::new()] } else { kinds })
}

/// The shortest way from the start symbol to a symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Context {
    /// The tokens around the symbol.
    length: u64,
    /// The last rule on the way, and the symbol's position in it.
    parent: Option<(usize, usize)>,
}

fn contexts(rules: &Shortest, start: usize) -> Vec<Option<Context>> {
    let mut contexts = vec![None; rules.symbol_count()];
    let mut queue = BinaryHeap::from([Reverse((Context { length: 0, parent: None }, start))]);
    while let Some(Reverse((context, symbol))) = queue.pop() {
        if contexts[symbol].is_some() {
            continue;
        }
        contexts[symbol] = Some(context);
        for &rule in rules.rules_of(symbol) {
            let Some(total) = rules.rule_length(rule).filter(|&total| total <= LONGEST) else {
                continue;
            };
            for (position, &part) in rules.rhs(rule).iter().enumerate() {
                let length = context.length + total - rules.length(part).unwrap_or(0);
                queue.push(Reverse((Context { length, parent: Some((rule, position)) }, part)));
            }
        }
    }
    contexts
}

fn sentence_around(
    generator: &mut Generator,
    contexts: &[Option<Context>],
    production: usize,
) -> Vec<usize> {
    let Generator { rules, rng, .. } = generator;
    let parent = |rule: usize| contexts[rules.lhs(rule)]?.parent;
    let path: Vec<_> =
        std::iter::successors(parent(production), |&(rule, _)| parent(rule)).collect();
    let mut tokens = Vec::new();
    for &(rule, position) in path.iter().rev() {
        rules.rhs(rule)[..position].iter().for_each(|&symbol| rules.expand(symbol, &mut tokens));
    }
    derive(rules, rules.rhs(production), rng.u64(0..=MOST_GROWTH), rng, &mut tokens);
    for &(rule, position) in &path {
        rules.rhs(rule)[position + 1..]
            .iter()
            .for_each(|&symbol| rules.expand(symbol, &mut tokens));
    }
    tokens
}
