//! Nothing may recurse on the depth of an input or a grammar.

use std::fmt::Write;

use earleme::{Actions, Order};

use crate::{JSON, slif};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_million_levels_of_nesting() {
    on_a_small_stack(|| {
        const DEPTH: usize = 1_000_000;
        let (grammar, text) = (slif(JSON), "[".repeat(DEPTH) + &"]".repeat(DEPTH));
        let tree = grammar.parse(&text).unwrap();
        let depth = Actions::<usize, String>::new()
            .rule("array", |[inside]| Ok(inside + 1))
            .bind(&grammar)
            .unwrap();
        assert_eq!(depth.evaluate(&tree).unwrap(), DEPTH);
        assert_eq!(tree.to_string().matches("array").count(), DEPTH);
        assert_eq!(tree.clone(), tree);
    });
}

#[test]
fn every_view_of_a_deep_ambiguous_input() {
    on_a_small_stack(|| {
        let (grammar, text) =
            (slif("s ::= 'a' s | x | y  x ::= '.'  y ::= '.'"), "a".repeat(50_000) + ".");
        let mut forest = grammar.parse_all(&text).unwrap();
        assert_eq!(forest.count().unwrap(), 2);
        assert_eq!(
            [Order::Local, Order::OrderedChoice].map(|order| forest.trees_in(order).count()),
            [2, 2]
        );
        assert_eq!(forest.weighted_trees(|_| 1.0).count(), 2);
        assert_eq!(forest.ambiguities().unwrap()[0].span(), 50_000..50_001);
        assert!(forest.shared().unwrap().show_dot().to_string().ends_with("}\n"));
    });
}

#[test]
fn recovery_closes_deep_nesting() {
    on_a_small_stack(|| {
        let (grammar, text) = (slif(JSON), "[".repeat(50_000));
        let recovery = grammar.recover(&text).unwrap();
        assert_eq!(recovery.errors().len(), 1);
        assert_eq!(recovery.errors()[0].repair().unwrap().inserted().len(), 50_000);
    });
}

#[test]
fn long_chains_of_rules() {
    on_a_small_stack(|| {
        for (rule, last, input) in [
            ("r# ::= r$", "r$ ::= 'x'", "x".to_owned()),
            ("r# ::= 'x' r$", "r$ ::=", "x".repeat(20_000)),
            ("r# ::= 'x' r$ | 'x'", "r$ ::= 'y'", "x".repeat(20_000)),
            ("r# ::= r$ 'x'", "r$ ::=", "x".repeat(20_000)),
            ("r# ~ r$", "r$ ~ 'x'  s ::= r0", "x".to_owned()),
        ] {
            let mut text = String::new();
            for index in 0..20_000 {
                writeln!(
                    text,
                    "{}",
                    rule.replace('#', &index.to_string()).replace('$', &(index + 1).to_string())
                )
                .unwrap();
            }
            let grammar = slif(&(text + &last.replace('$', "20000")));
            assert_eq!(grammar.parse(&input).unwrap().root().text(), input);
            assert!(grammar.warnings().is_empty());
        }
    });
}
