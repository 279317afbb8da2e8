//! The first tree by ordered choice, on inputs with far too many trees for the reference to sort.

use std::ops::Range;

use earleme_semantics::{
    Earlemes, Tree, TreeBuilder,
    bocage::{Bocage, Criteria, Order},
    grammar::{RuleId, SymbolId},
    recognizer::{Recognizer, internal::RecognizerExt},
};
use earleme_tests::{Body, Grammar, Harness, Rule};
use proptest::prelude::*;

use crate::{
    generate::{any_grammar, grammar_around, long_input, motifs},
    runner::{for_all, for_all_seeds, pick},
};

/// Each word is a rule, such as `S=aSb`, `L=x+` or `L=x*`.
fn grammar(rules: &str) -> Grammar {
    Grammar::new(rules.split(' ').map(|rule| match *rule.as_bytes() {
        [lhs, b'=', item, quantifier @ (b'+' | b'*')] => {
            let is_optional = quantifier == b'*';
            Rule::new(
                lhs.into(),
                Body::Sequence { item: item.into(), is_optional, separator: None },
            )
        }
        _ => Rule::fixed(rule.as_bytes()[0].into(), &rule[2..]),
    }))
}

/// A recognizer that has accepted `input`.
fn read(grammar: &Grammar, input: &str) -> Option<Recognizer> {
    let harness = Harness::new(grammar)?;
    let mut recognizer = Recognizer::new(harness.grammar());
    recognizer.read_all(&harness.terminals(input)).ok()?;
    recognizer.is_accepted().then_some(recognizer)
}

fn first_tree(recognizer: &mut Recognizer, order: Order) -> Tree {
    let mut bocage = Bocage::new(recognizer, &Criteria::new()).unwrap();
    TreeBuilder::new().first_tree_in(order, &mut bocage, &Earlemes).unwrap()
}

fn nodes(tree: &Tree) -> Vec<(Option<SymbolId>, Option<RuleId>, Range<usize>)> {
    tree.root().descendants().map(|node| (node.symbol(), node.rule(), node.span())).collect()
}

/// Choosing from the root down and comparing from the leaves up share only the order of the rules.
fn check_against_the_bocage(recognizer: &mut Recognizer) {
    let chosen = first_tree(recognizer, Order::OrderedChoice);
    let bocage = Bocage::new(recognizer, &Criteria::new()).unwrap();
    let mut parses = bocage.parses(Order::OrderedChoice);
    let parse = parses.next_parse().unwrap().unwrap();
    let listed = TreeBuilder::new().tree(&parse, true, &Earlemes).unwrap();
    assert_eq!(nodes(&chosen), nodes(&listed));
}

#[test]
fn mixed_grammars() {
    let grammar = prop_oneof![any_grammar(), grammar_around(motifs::sequence())];
    for_all(60, (grammar, long_input()), |(grammar, input)| {
        let tokens = input.for_grammar(&grammar);
        let input = String::from_iter(tokens.tokens().map(|token| token.terminal).take(70));
        if let Some(mut recognizer) = read(&grammar, &input) {
            check_against_the_bocage(&mut recognizer);
        }
    });
}

/// Every string is a sentence of these, and their sets soon grow wide.
#[test]
fn grammars_that_are_ambiguous_everywhere() {
    let others = [
        "S=SS", "S=SaS", "S=aSb", "S=bL", "S=aLa", "S=SNb", "S=bNS", "S=NaNSN", "S=aNNSNb", "S=Sa",
    ];
    for_all_seeds(60, |rng| {
        let mut rules = vec!["T=S+", "S=a", "S=b", "L=S+", "N=", "N=S"];
        for _ in 0..rng.usize(2..=4) {
            rules.push(pick(rng, &others));
        }
        rng.shuffle(&mut rules[1..]);
        let input: String = (0..rng.usize(30..80)).map(|_| pick(rng, &['a', 'b'])).collect();
        check_against_the_bocage(&mut read(&grammar(&rules.join(" ")), &input).unwrap());
    });
}

/// The work of reading `input` and taking its first tree by ordered choice, over that in the local order.
fn cost_over_local_order(rules: &str, input: &str) -> u64 {
    let mut recognizer = read(&grammar(rules), input).unwrap();
    let reading = recognizer.meter().work();
    let [local, ordered] = [Order::Local, Order::OrderedChoice].map(|order| {
        first_tree(&mut recognizer, order);
        reading + recognizer.meter().work()
    });
    ordered.div_ceil(local)
}

#[test]
fn dense_ambiguity_costs_a_small_multiple_of_the_local_order() {
    let emphasis = "L=S* S=I S=B S=P I=iJi J=S+ B=bKb K=S+ P=t P=i P=b";
    for (rules, input) in [
        (emphasis, "tititbtb".repeat(100)),
        ("E=EE E=a", "a".repeat(400)),
        ("E=EpE E=n", format!("n{}", "pn".repeat(400))),
    ] {
        let multiple = cost_over_local_order(rules, &input);
        assert!(multiple <= 6, "{rules} takes {multiple} times the work");
    }
}

#[test]
fn ambiguous_left_recursion_stays_linear() {
    let rules = "L=LX L=X X=a X=aa";
    let [short, long] = [500, 5000].map(|length| cost_over_local_order(rules, &"a".repeat(length)));
    assert!(long <= 2 * short, "{short} and then {long} times the work");
    check_against_the_bocage(&mut read(&grammar(rules), &"a".repeat(500)).unwrap());
}
