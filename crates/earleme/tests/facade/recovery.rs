use earleme::{Grammar, NodeKind, Visit};
use fastrand::Rng;

use crate::{JSON, STATEMENTS, slif};

/// `input` with each repair marked: `[-skipped-]` and `{+inserted+}`.
fn repaired(grammar: &Grammar, input: &str) -> String {
    let (mut marked, mut done) = (String::new(), 0);
    for repair in
        grammar.recover(input).unwrap().errors().iter().map(|error| error.repair().unwrap())
    {
        marked += &input[done..repair.skipped().start];
        marked += &format!("[-{}-]{{+{}+}}", &input[repair.skipped()], repair.inserted().join(" "));
        done = repair.skipped().end;
    }
    (marked + &input[done..]).replace("[--]", "").replace("{++}", "")
}

#[test]
fn one_fault_is_one_repair() {
    let json = slif(JSON);
    for (input, expected) in [
        ("[1, 2, 3]", "[1, 2, 3]"),
        ("[1 2, 3]", "[1 {+','+}2, 3]"),
        ("[1, 2]]", "[1, 2][-]-]"),
        (r#"{"a", 1, "b": 2}"#, r#"{"a"[-,-]{+':'+} 1, "b": 2}"#),
        ("[1, §¶ 2, 3]", "[1, [-§¶-] 2, 3]"),
        ("[[[1", "[[[1{+']' ']' ']'+}"),
        ("", "{+string+}"),
    ] {
        assert_eq!(repaired(&json, input), expected);
    }
}

#[test]
fn a_fault_is_repaired_where_it_is_and_not_where_it_shows() {
    assert_eq!(
        repaired(&slif(JSON), r#"{"a": 1, 2, 3], "b": 4}"#),
        r#"{"a": {+'['+}1, 2, 3], "b": 4}"#
    );
    assert_eq!(
        repaired(&slif(STATEMENTS), "whale (x) { f(); } else g();"),
        "[-whale-]{+'if'+} (x) { f(); } else g();"
    );
}

#[test]
fn a_lost_quote_is_one_error() {
    let (json, whole) =
        (slif(JSON), r#"{"a": {"x": 1, "y": [1, {"z": null}]}, "ok": "yes", "n": 2}"#);
    for (quote, _) in whole.match_indices('"') {
        let input = [&whole[..quote], &whole[quote + 1..]].concat();
        let errors = json.recover(&input).unwrap().into_parts().1;
        let skipped: Vec<_> =
            errors.iter().map(|it| it.repair().unwrap().skipped().len()).collect();
        assert!(matches!(skipped[..], [..=8]), "{}", repaired(&json, &input));
    }
}

#[test]
fn separate_faults_are_separate_errors() {
    let input = "let a = 1\nlet b = 2;\nf(a, b;\nlet c = a + * b;\nreturn c;";
    let recovery = slif(STATEMENTS).recover(input).unwrap();
    assert_eq!(
        recovery.errors().iter().map(|it| it.position().line()).collect::<Vec<_>>(),
        [2, 3, 4]
    );
}

#[test]
fn the_tree_marks_what_was_invented_and_skipped() {
    let recovery = slif("s ::= pair+  pair ::= 'a' 'b'").recover("ab?ababaabab").unwrap();
    let pair = r#"pair("a" "b")"#;
    assert_eq!(
        recovery.tree().to_string(),
        format!(r#"s({pair} !"?" {pair} {pair} pair("a" 'b') {pair} {pair})"#)
    );
}

#[test]
fn any_text_gets_a_tree_that_accounts_for_all_of_it() {
    let (mut rng, pieces) = (
        Rng::with_seed(1),
        ["{", "}", "(", ")", ";", "x", "1", " ", "if", "else", "=", ",", "\"", "§", "//", "\n"],
    );
    for grammar in [
        slif(JSON),
        slif(STATEMENTS),
        slif("s ::= 'x'"),
        slif("s ::="),
        Grammar::from_abnf("s = *(\"(\" s \")\")").unwrap(),
    ] {
        for _ in 0..60 {
            let input: String =
                (0..rng.usize(0..25)).map(|_| rng.choice(pieces).unwrap()).collect();
            let mut reader = grammar.reader(&input);
            reader.keep_discarded();
            let recovery = reader.recover().unwrap();
            assert_eq!(recovery.errors().is_empty(), grammar.recognize(&input).is_ok());

            let nodes = recovery.tree().root().walk_concrete().filter_map(Visit::entered);
            let mut spans: Vec<_> = nodes
                .filter(|it| matches!(it.kind(), NodeKind::Token | NodeKind::Skipped))
                .map(|it| it.span())
                .collect();
            assert!(spans.is_sorted_by_key(|span| span.start), "on {input:?}");
            spans.extend(recovery.tree().discarded().iter().map(|it| it.span()));
            spans.sort_by_key(|span| (span.start, span.end));
            assert_eq!(spans.into_iter().map(|span| &input[span]).collect::<String>(), input);
        }
    }
}

#[test]
fn skipped_input_is_walked_but_is_no_child() {
    let recovery = slif("s ::= 'a'*").recover("@").unwrap();
    let root = recovery.tree().root();
    assert_eq!((root.kind(), root.children().count()), (NodeKind::Null, 0));
    assert_eq!(root.to_string(), r#"s(!"@")"#);
}
