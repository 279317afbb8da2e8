//! What the GLR parser saves itself: a run is one record, and a fork is settled as it was before. Random
//! grammars read many inputs each, so that what was learnt on one is used on the others.

use std::collections::HashSet;

use earleme::{Grammar, Limit, Limits, Node, NodeKind, Notation, Options, Order, Visit};
use fastrand::Rng;

use crate::slif;

const SYMBOLS: [&str; 4] = ["a", "b", "c", "d"];

pub(crate) fn random_grammar(rng: &mut Rng) -> String {
    let has_words = rng.u8(..4) == 0;
    let term = |rng: &mut Rng| {
        let atom = match rng.u8(..5) {
            0 | 1 => SYMBOLS[rng.usize(..SYMBOLS.len())],
            _ if has_words && rng.u8(..4) == 0 => "'xy'",
            _ => ["'x'", "'y'", "[xy]", "'_'", "[_é]"][rng.usize(..5)],
        };
        let term = atom.to_owned() + ["", "", "", "?", "*", "+"][rng.usize(..6)];
        match rng.u8(..8) {
            0 => format!("({term})"),
            1 => format!("field:{term}"),
            _ => term,
        }
    };
    let mut text = "top ::= item+\nitem ::= a ';' | '(' b item ')' | c d '.'\n".to_owned();
    for symbol in SYMBOLS {
        for _ in 0..rng.usize(1..=3) {
            let length = rng.usize(..=3);
            let terms: Vec<_> = (0..length).map(|_| term(rng)).collect();
            text += &format!("{symbol} ::= {}\n", terms.join(" "));
        }
    }
    text
}

/// `text` with some characters repeated, which is often still a sentence.
fn stretched(text: &str, rng: &mut Rng) -> String {
    let times = |it: char| if "xy_".contains(it) && rng.u8(..12) == 0 { 5 } else { 1 };
    text.chars().zip(text.chars().map(times)).flat_map(|(it, times)| vec![it; times]).collect()
}

fn described(root: Node<'_, '_>) -> Vec<Option<String>> {
    let describe = |it: Node<'_, '_>| {
        let rule = it.rule().map(|it| it.to_string());
        format!("{} {rule:?} {:?} {:?} {}", it.symbol(), it.span(), it.label(), it.is_hidden())
    };
    root.walk_concrete().map(|it| it.entered().map(describe)).collect()
}

/// Every way to get about a tree must agree with a walk, from every node.
#[expect(
    clippy::mutable_key_type,
    reason = "a node's hash does not depend on its tree's index of parents"
)]
pub(crate) fn check_navigation(root: Node<'_, '_>) {
    fn visits<'t, 'i>(node: Node<'t, 'i>, all: &mut Vec<Visit<Node<'t, 'i>>>) {
        all.push(Visit::Enter(node));
        for child in node.concrete_children() {
            if !child.is_hidden() || child.kind() == NodeKind::Skipped {
                visits(child, all);
            }
        }
        all.push(Visit::Leave(node));
    }
    let mut seen = HashSet::new();
    for node in root.walk_concrete().filter_map(Visit::entered) {
        assert!(seen.insert(node), "{node:?} is equal to another node");
        assert!(node.concrete_children().all(|it| it.parent() == Some(node)));
        let (mut expected, mut stepped, mut folded) = (Vec::new(), Vec::new(), Vec::new());
        visits(node, &mut expected);
        for visit in node.walk() {
            stepped.push(visit);
        }
        node.walk().for_each(|it| folded.push(it));
        assert!(stepped == expected && folded == expected, "a walk from {node:?}");
        assert!(node.descendants().eq(expected.iter().filter_map(|it| it.entered())));
        let count = node.fold(|_, counts: Vec<usize>| 1 + counts.iter().sum::<usize>());
        let skipped = node.descendants().filter(|it| *it != node && it.kind() == NodeKind::Skipped);
        assert_eq!(2 * (count + skipped.count()), expected.len());
        assert!(node.children().eq(node.concrete_children().filter(|it| !it.is_hidden())));
    }
}

#[test]
fn trees_are_those_of_the_chart() {
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(0, |it| it.parse().unwrap());
    let cases = std::env::var("PROPTEST_CASES").map_or(256, |it| it.parse().unwrap()) / 2;
    let (rng, mut compared) = (&mut Rng::with_seed(seed), 0);
    for _ in 0..cases {
        let (source, order) =
            (random_grammar(rng), [Order::Local, Order::OrderedChoice][rng.usize(..2)]);
        let options = Options::new().with_order(order);
        let Ok(grammar) = Grammar::new(&source, Notation::Slif, &options) else { continue };
        let sentences = grammar.sentences(rng.u64(..)).with_size(12).take(8).flatten();
        let sentences: Vec<String> = sentences.collect();
        for _ in sentences.iter().cycle().take(16) {
            let text: String = (0..3).map(|_| &*sentences[rng.usize(..sentences.len())]).collect();
            let text = if rng.bool() { stretched(&text, rng) } else { text };
            let expected = grammar.parse_all(&text).and_then(|mut it| it.first_tree()).ok();
            let tree = grammar.parse_first(&text).ok();
            let [found, wanted] = [&tree, &expected]
                .map(|it| it.as_ref().map(|it| (described(it.root()), it.is_ambiguous())));
            assert_eq!(found, wanted, "{text:?} in {order:?} by\n{source}");
            assert_eq!(grammar.recognize(&text).is_ok(), wanted.is_some(), "{text:?} by\n{source}");
            tree.iter().filter(|_| rng.u8(..4) == 0).for_each(|it| check_navigation(it.root()));
            compared += usize::from(wanted.is_some());
        }
    }
    assert!(compared > 4 * cases, "only {compared} trees were compared");
}

#[test]
fn a_run_takes_no_memory() {
    let options = Options::new().with_limits(Limits::new().with(Limit::Memory, 1 << 20));
    let grammar = Grammar::new("word = 1*ALPHA\n", Notation::Abnf, &options).unwrap();
    let text = "a".repeat(1 << 20);
    assert_eq!(grammar.parse(&text).unwrap().root().children().count(), text.len());
}

#[test]
fn the_items_of_a_run_are_streamed_one_by_one() {
    let (grammar, text) = (slif("line ::= letter* '.'  letter ::= [a-z]"), "a".repeat(100_000));
    let mut stream = grammar.stream().each("letter").unwrap();
    let mut next = 0;
    for chunk in text.as_bytes().chunks(7001).chain([&b"."[..]]) {
        stream.push(chunk).unwrap();
        while let Some(tree) = stream.next_tree().unwrap() {
            assert_eq!((tree.root().span(), tree.root().text()), (next..next + 1, "a"));
            next += 1;
        }
    }
    assert_eq!(next, text.len());
}
