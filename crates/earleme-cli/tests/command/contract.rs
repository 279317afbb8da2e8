//! What scripts rely on: exit statuses and JSON.

use std::{
    io::{Read, Write},
    path::Path,
    process::Stdio,
};

use serde_json::json;

use crate::{command, run, run_with};

const SIGNED: (&str, &str) =
    ("signed.bnf", "sum ::= sign number ('!')  sign ::= '-' |  number ~ [0-9]+  :discard ~ [ ]");

#[test]
fn json_shows_labels_and_rule_names() {
    let grammar = ("named.bnf", "pair ::= key:'a' 'b'  name => Pair");
    assert_eq!(
        run_with("parse --format json", grammar, "ab").json()["tree"],
        json!({"symbol": "pair", "start": 0, "end": 2, "rule": "Pair", "children": [
            {"symbol": "'a'", "start": 0, "end": 1, "label": "key", "text": "a"},
            {"symbol": "'b'", "start": 1, "end": 2, "text": "b"},
        ]})
    );
}

#[test]
fn each_kind_of_ending_has_its_status() {
    for (words, input, status) in [
        ("parse examples/json.bnf", "[]", 0),
        ("parse examples/json.bnf -", "[", 1),
        ("parse examples/json.bnf --recover", "[", 1),
        ("parse examples/json.bnf --recover", "[]", 0),
        ("complete examples/json.bnf", "]", 1),
        ("show sets examples/json.bnf", "]", 1),
        ("parse examples/json.bnf --start nope", "[]", 2),
        ("parse examples/json.bnf no-such-file", "", 2),
        ("parse examples/json.bnf --count --all", "[]", 2),
        ("parse examples/json.bnf --max nope=1", "[]", 2),
        ("check examples/sample.json", "", 2),
        ("check examples", "", 2),
        ("check examples/date.abnf --notation slif", "", 2),
        ("parse examples/json.bnf --max input-length=1", "[]", 3),
        ("check examples/json.bnf --max grammar-size=10", "", 3),
        ("show ahfa examples/json.bnf --max states=3", "", 3),
    ] {
        let outcome = run(words, input);
        assert_eq!(
            (outcome.status, outcome.messages.is_empty()),
            (status, status == 0),
            "{words}: {outcome:?}"
        );
    }
}

#[test]
fn a_limit_is_named_with_the_way_to_raise_it() {
    let outcome = run_with(
        "parse --count --max work=1M",
        ("pairs.bnf", "e ::= e e | 'x'"),
        "x".repeat(5_000),
    );
    assert!(
        outcome.status == 3
            && outcome.messages.contains("`e`")
            && outcome.messages.contains("--max work="),
        "{outcome:?}"
    );
}

#[test]
fn a_tree_stands_even_if_its_ambiguity_is_too_costly_to_place() {
    let outcome =
        run_with("parse --max work=1M", ("pairs.bnf", "e ::= e e | 'x'"), "x".repeat(1_000));
    assert!(outcome.status == 0 && outcome.messages.contains("ambiguous"), "{}", outcome.messages);
}

#[test]
fn the_json_of_a_parse() {
    let (sign, number) = (
        json!({"symbol": "sign", "start": 1, "end": 1, "null": true}),
        json!({"symbol": "number", "start": 1, "end": 3, "text": "42"}),
    );
    let tree = |children| json!({"symbol": "sum", "start": 1, "end": 4, "children": children});
    assert_eq!(
        run_with("parse --format json", SIGNED, " 42!").json(),
        json!({"accepted": true, "ambiguous": false, "tree": tree(json!([sign, number]))})
    );

    let concrete =
        run_with("parse --format json --concrete", ("concrete.bnf", SIGNED.1), " 42!").json();
    assert_eq!(
        concrete["tree"],
        tree(json!([sign, number, {"symbol": "'!'", "start": 3, "end": 4, "text": "!"}]))
    );
    assert_eq!(
        concrete["discarded"],
        json!([{"symbol": "[ ]", "start": 0, "end": 1, "text": " "}])
    );
}

#[test]
fn the_json_of_errors() {
    let error = json!({"offset": 4, "line": 2, "column": 2, "expected": ["','", "']'"], "message": "expected ',' or ']', found `2`"});
    assert_eq!(
        run("parse examples/json.bnf --format json", "[1\n 2]").json(),
        json!({"accepted": false, "error": error})
    );

    let recovered =
        run("parse examples/json.bnf --format json --recover --concrete", "[1 2, 3, 4, ? 5, 6]");
    let report = recovered.json();
    assert_eq!((&report["accepted"], &report["error"]), (&json!(false), &report["errors"][0]));
    assert_eq!(report["errors"][1]["repair"], json!({"start": 12, "end": 13, "inserted": []}));
    assert_eq!(
        [r#""invented":true"#, r#""skipped":true"#].map(|mark| recovered.out.matches(mark).count()),
        [1, 1]
    );
}

#[test]
fn counting_and_listing() {
    let parse = |options: &str, input: &str| {
        run_with(
            &format!("parse {options}"),
            ("minus.bnf", "e ::= e '-' e | 'n' | c  c ::= c | 'c'"),
            input,
        )
    };
    assert_eq!(
        ["n-n-n-n", "n-", "c"].map(|input| parse("--count", input).out),
        ["5\n", "0\n", "infinite\n"]
    );
    assert_eq!(
        ["--all", "--limit 2", "--limit 0"].map(|it| parse(
            &format!("--format json {it}"),
            "n-n-n-n"
        )
        .out
        .lines()
        .count()),
        [5, 2, 0]
    );
    let stats = parse("--format stats", "n-n-n").json();
    assert_eq!(
        (&stats["tokens"], &stats["rule_nodes"], &stats["ambiguous"]),
        (&json!(5), &json!(5), &json!(true))
    );
    assert!(parse("--format tree", "n-n-n").messages.contains("ambiguous"));
}

#[test]
fn the_order_decides_the_first_parse() {
    let first = |order| {
        run_with(
            &format!("parse --format json --order {order}"),
            ("order.bnf", "s ::= x x  x ::= | x 'b'"),
            "b",
        )
        .json()
    };
    assert_eq!(
        ["local", "ordered-choice"].map(|it| first(it)["tree"]["children"][0]["end"].clone()),
        [1, 0]
    );
}

#[test]
fn generated_sentences_are_json_strings_that_parse() {
    let generated = run("generate examples/statements.bnf --count 3 --seed 9", "").out;
    assert_eq!(generated.lines().count(), 3);
    for line in generated.lines() {
        assert_eq!(
            run(
                "parse examples/statements.bnf --count",
                serde_json::from_str::<String>(line).unwrap()
            )
            .status,
            0
        );
    }
}

#[test]
fn text_never_acts_on_the_terminal() {
    let (grammar, input) =
        (("hostile.bnf", "s ::= '\x1b[2J' [^!]* | '\x1b[2J' [^!]+"), "\x1b[2J\x07\u{9b}\u{202e}");
    for words in [
        "parse",
        "parse --format json",
        "parse --format dot",
        "show rules",
        "show sets",
        "complete",
        "generate",
        "check --ambiguity --budget 50",
    ] {
        for input in [input, "!\x1b"] {
            let outcome = run_with(words, grammar, input);
            let is_raw = |it: char| (it.is_control() && it != '\n') || it == '\u{202e}';
            assert!(
                outcome.status < 2 && !(outcome.out.clone() + &outcome.messages).contains(is_raw),
                "{words}: {outcome:?}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = command("parse examples/json.bnf").spawn().unwrap();
    write!(child.stdin.take().unwrap(), "[{}1]", "1,".repeat(100_000)).unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

/// The exit status, if nobody reads the output.
fn unread(words: &str, input: &str) -> Option<i32> {
    let mut child = command(words).stderr(Stdio::null()).spawn().unwrap();
    drop(child.stdout.take());
    // It may end without reading.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait().unwrap().code()
}

#[test]
fn a_closed_pipe_does_not_hide_a_rejection() {
    let bad = format!("[{}1 1]", "[1],".repeat(50_000));
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("late_error.json");
    std::fs::write(&file, &bad).unwrap();
    for words in [
        "parse examples/json.bnf --recover",
        "parse examples/json.bnf examples/sample.json - --format json",
        "show sets examples/json.bnf",
        &format!("parse examples/json.bnf {} --each number", file.display()),
    ] {
        assert_eq!(unread(words, &bad), Some(1), "{words}");
    }
}

#[test]
fn a_closed_pipe_ends_what_has_no_end() {
    let grammar = Path::new(env!("CARGO_TARGET_TMPDIR")).join("catalan.bnf");
    std::fs::write(&grammar, "e ::= e e | 'a'").unwrap();
    assert_eq!(unread(&format!("parse {} --all", grammar.display()), &"a".repeat(40)), Some(0));
    assert_eq!(unread("generate examples/json.bnf --count 999999999999", ""), Some(0));

    let mut child = command("parse examples/json.bnf --each number").spawn().unwrap();
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"[").unwrap();
    while input.write_all(b"1,").is_ok() {}
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn limits_count_on_both_sides_of_the_subcommand() {
    for (words, status) in [
        ("--max input-length=2 parse examples/json.bnf --max nesting=99", 3),
        ("--max nesting=99 parse examples/json.bnf --max input-length=2", 3),
        ("--max input-length=2 parse examples/json.bnf --max input-length=9", 0),
    ] {
        assert_eq!(run(words, "[1, 2]").status, status, "{words}");
    }
}

#[test]
fn terminals_from_outside_are_declared() {
    for grammar in [
        ("outside.bnf", "block ::= INDENT 'x' DEDENT"),
        ("outside.abnf", "block = INDENT \"x\" DEDENT"),
        ("outside.g4", "grammar G; block : INDENT 'x' DEDENT ;"),
        ("outside.ixml", "block: INDENT, 'x', DEDENT."),
    ] {
        let declared = |words| {
            crate::run_with(&format!("{words} --terminal INDENT --terminal DEDENT"), grammar, "")
        };
        assert!(crate::run_with("check", grammar, "").messages.contains("`INDENT`"));
        let checked = declared("check");
        assert_eq!((checked.status, &*checked.messages), (0, ""), "{grammar:?}");
        assert!(declared("show symbols").out.contains("DEDENT"));
        assert_eq!(declared("complete").out, "INDENT\n");
    }
}

#[test]
fn each_shell_can_complete_the_options() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = crate::run(&format!("completions {shell}"), "");
        assert!(script.status == 0 && script.out.contains("top-rank"), "{shell}");
    }
}
