//! Tests of the facade, a module for each topic.

mod abnf;
mod actions;
mod ambiguity;
mod antlr;
mod antlr_lexer;
mod context;
mod depth;
mod engines;
mod events;
mod generation;
mod growth;
mod hints;
mod hooks;
mod ixml;
mod ixml_reference;
mod labels;
mod languages;
mod lexer;
mod limits;
mod messages;
mod navigation;
mod pictures;
mod readers;
mod recovery;
mod shortcuts;
mod slif;
mod streams;
mod worked_examples;
mod xml;

use earleme::{ErrorKind, Grammar};

const JSON: &str = include_str!("../../../../examples/json.bnf");
const LANGUAGE: &str = include_str!("../../../../examples/language.bnf");
const STATEMENTS: &str = include_str!("../../../../examples/statements.bnf");

#[track_caller]
fn slif(text: &str) -> Grammar {
    Grammar::from_slif(text).unwrap()
}

/// A repeatable source of random choices, and how many cases to try if a usual run tries `cases`.
fn seeded(cases: usize) -> (fastrand::Rng, usize) {
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(0, |it| it.parse().unwrap());
    let scale = std::env::var("PROPTEST_CASES").map_or(256, |it| it.parse().unwrap());
    (fastrand::Rng::with_seed(seed), (cases * scale).div_ceil(256))
}

/// The trees of `input` in order, or the offset at which it is rejected.
#[track_caller]
fn outcome(grammar: &Grammar, input: &str) -> String {
    engines::check_engines(grammar, input);
    match grammar.parse_all(input) {
        Ok(mut forest) => {
            forest.trees().map(|tree| tree.unwrap().to_string()).collect::<Vec<_>>().join(" | ")
        }
        Err(error) if error.kind() == ErrorKind::Syntax => {
            format!("rejected at {}", error.span().unwrap().start)
        }
        Err(error) => panic!("{error:?}"),
    }
}

/// Checks the [`outcome`] of each input.
#[track_caller]
fn check(grammar: &Grammar, cases: &[(&str, &str)]) {
    for (input, expected) in cases {
        assert_eq!(outcome(grammar, input), *expected, "on {input:?}");
    }
}

/// Checks that the grammar accepts each of `sentences` and none of `others`.
#[track_caller]
fn check_language(grammar: &Grammar, sentences: &[&str], others: &[&str]) {
    for text in sentences.iter().chain(others) {
        engines::check_engines(grammar, text);
    }
    for sentence in sentences {
        assert!(grammar.recognize(sentence).is_ok(), "{sentence:?} is rejected");
    }
    for other in others {
        assert_eq!(
            grammar.recognize(other).map_err(|error| error.kind()),
            Err(ErrorKind::Syntax),
            "on {other:?}"
        );
    }
}

#[test]
fn the_main_types_can_cross_threads() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(
        Grammar,
        earleme::Error,
        earleme::Tree<'_>,
        earleme::Node<'_, '_>,
        earleme::SharedForest<'_>,
    )>();
    shareable::<(earleme::Reader<'_, '_>, earleme::TokenReader<'_>, earleme::Forest<'_, '_>)>();
    shareable::<earleme::Evaluator<'_, f64, String>>();

    let grammar = slif(JSON);
    std::thread::scope(|scope| {
        for length in 1..12 {
            let (grammar, text) = (&grammar, format!("[{}]", vec!["{}"; length].join(",")));
            scope.spawn(move || {
                let tree = grammar.parse(&text).unwrap();
                assert_eq!(
                    tree.root().descendants().filter(|node| node.symbol() == "object").count(),
                    length
                );
            });
        }
    });
}
