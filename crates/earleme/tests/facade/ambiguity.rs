use earleme::{ErrorKind, NodeKind};

use crate::{STATEMENTS, check, slif};

#[test]
fn the_everyday_call_does_not_hide_ambiguity() {
    let grammar = slif("e ::= e '-' e | 'n'");
    assert_eq!(grammar.parse("n-n-n").unwrap_err().kind(), ErrorKind::Ambiguous);
    assert!(grammar.parse_first("n-n-n").unwrap().is_ambiguous());
    assert!(!grammar.parse_first("n-n").unwrap().is_ambiguous());
}

#[test]
fn rank_and_null_ranking_order_the_trees() {
    check(
        &slif("s ::= a | b rank => 1  a ::= 'x'  b ::= 'x'"),
        &[("x", r#"s(b("x")) | s(a("x"))"#)],
    );
    check(&slif("s ::= a a  a ::= 'x' |"), &[("x", r#"s(a("x") a()) | s(a() a("x"))"#)]);
    check(
        &slif("s ::= a a null-ranking => high  a ::= 'x' |"),
        &[("x", r#"s(a() a("x")) | s(a("x") a())"#)],
    );
}

#[test]
fn ranks_can_settle_an_ambiguity() {
    let grammar = slif("s ::= 'i' s rank => 1 | 'i' s 'e' s | 'x'");
    let tree = grammar.parse_all("iixex").unwrap().top_rank_only().only_tree().unwrap();
    assert_eq!(tree.to_string(), r#"s("i" s("i" s("x") "e" s("x")))"#);
}

#[test]
fn a_cycle_has_infinitely_many_parses_and_finitely_many_trees() {
    let grammar = slif("a ::= b | 'x'  b ::= a | 'x'");
    assert!(grammar.parse_all("x").unwrap().count().unwrap().is_infinite());
    check(&grammar, &[("x", r#"a(b("x")) | a("x")"#)]);
    let error = slif("a ::= a | 'x'").parse("x").unwrap_err();
    assert!(error.diagnostics()[0].remarks().any(|it| it.contains("infinitely many")));
}

#[test]
fn the_best_ten_of_vastly_many_come_without_listing_them() {
    let (grammar, input) =
        (slif("bits ::= bit+  bit ::= 'x' name => zero | 'x' name => one"), "x".repeat(170));
    let mut forest = grammar.parse_all(&input).unwrap();
    assert!(forest.count().unwrap().to_string().len() > 50);
    let trees = forest.weighted_trees(|it| match it.rule().and_then(|rule| rule.name()) {
        Some("zero") => -(2.0_f64.powi(it.span().start as i32)),
        _ => 0.0,
    });
    let weights: Vec<f64> = trees.take(10).map(|tree| tree.unwrap().weight()).collect();
    assert_eq!(weights, (0..10).map(|it| -f64::from(it)).collect::<Vec<_>>());
}

#[test]
fn tokens_and_null_nodes_have_weights() {
    let grammar = slif("s ::= a o | b  o ::=  a ~ 'x'  b ~ 'x'");
    let best = |favourite: (NodeKind, &str)| {
        let mut forest = grammar.parse_all("x").unwrap();
        let best =
            forest.weighted_trees(|it| f64::from((it.kind(), it.symbol()) == favourite)).next();
        best.unwrap().unwrap().root().children().count()
    };
    assert_eq!([best((NodeKind::Null, "o")), best((NodeKind::Token, "b"))], [2, 1]);
}

#[test]
fn each_smallest_span_is_reported() {
    let spans = |grammar: &str, input: &str| -> Vec<String> {
        let ambiguities = slif(grammar).parse_all(input).unwrap().ambiguities().unwrap();
        ambiguities.iter().map(|it| input[it.span()].to_owned()).collect()
    };
    let nested = "if (a) if (b) f(); else g();";
    assert_eq!(
        spans(STATEMENTS, &format!("x = 1; {{ {nested} }} y = 2; while (z) {{ {nested} }}")),
        [nested, nested]
    );
    assert_eq!(spans("e ::= e '-' e | [a-z]", "a-b-c-d"), ["a-b-c", "b-c-d"]);
    assert_eq!(spans("s ::= cell+  cell ::= ' '? [a-z] ' '?", "abc defgh ijk"), ["c d", "h i"]);
    assert!(spans(STATEMENTS, "x = 1;").is_empty());
}

#[test]
fn a_fold_visits_each_shared_node_once() {
    let (grammar, input) = (slif("e ::= e e | 'x'"), "x".repeat(30));
    let (forest, mut visits) = (grammar.parse_all(&input).unwrap().shared().unwrap(), 0);
    let count = forest.fold(|_, choices: &[Vec<&u64>]| {
        visits += 1;
        choices.iter().map(|children| children.iter().copied().product::<u64>()).sum::<u64>().max(1)
    });
    assert_eq!((count, visits), (1_002_242_216_651_368, 30 * 31 / 2 + 30));
}

#[test]
fn the_search_finds_the_usual_suspects() {
    let examples =
        |grammar: &str| slif(grammar).find_ambiguity(20_000).unwrap().examples().to_vec();
    assert!(
        examples(STATEMENTS).iter().any(|it| it.matches("if").count() >= 2 && it.contains("else"))
    );
    assert_eq!(examples("s ::= 'k' ws tail  tail ::= ws ';'  ws ::= [ ]*"), ["k ;"]);
    assert_eq!(examples("s ::= 'go' | word  word ~ [a-z]+"), ["go"]);
    assert!(examples(crate::JSON).is_empty());
}

#[test]
fn the_first_ambiguity_of_a_long_input_is_explained_without_its_forest() {
    let limits = earleme::Limits::new().with(earleme::Limit::Memory, 16 << 20);
    let grammar =
        slif("s ::= row*  row ::= e ';'  e ::= e '-' e | [0-9]").with_limits(limits).unwrap();
    let plain = "1-2;".repeat(40_000);
    let text = [&plain, "4-5-6;", &plain, "7-8-9;"].concat();
    let error = grammar.parse(&text).unwrap_err();
    let [first] = error.ambiguities() else { panic!("{error}") };
    assert_eq!(first.span(), plain.len()..plain.len() + 5);
    let outlines: Vec<&str> = first.readings().iter().map(|reading| reading.outline()).collect();
    assert_eq!(outlines, ["e(4-5) - e(6)", "e(4) - e(5-6)"]);
}

#[test]
fn the_search_heeds_the_time_limit() {
    let limits = earleme::Limits::new().with(earleme::Limit::Time, 0);
    let error =
        slif("s ::= [a-z]*").with_limits(limits).unwrap().find_ambiguity(1_000).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
