//! Many inputs in one call.

use std::{fs, io::Read, path::Path, process::Command};

use expect_test::expect;

use crate::{Outcome, command, finish};

const SUMS: (&str, &str) = ("sums.bnf", "sum ::= sum '+' sum | [0-9]");

/// The command, in a folder of this name that holds `files`.
fn among(folder: &str, files: &[(&str, &str)], words: &str) -> Command {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    fs::create_dir_all(&folder).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let mut command = command(words);
    command.current_dir(folder);
    command
}

fn run_among(folder: &str, files: &[(&str, &str)], words: &str) -> Outcome {
    finish(among(folder, files, words), "7")
}

#[test]
fn a_bad_file_stops_nothing_and_the_status_is_the_highest() {
    let files = [SUMS, ("good", "1"), ("b\"ad", "+"), ("long", "1+2+3+4")];
    let words = "parse sums.bnf --format json --max input-length=5 b\"ad long none - good";
    let outcome = run_among("fates", &files, words);
    let lines = outcome.out.lines().map(|line| serde_json::from_str(line).unwrap());
    let fates = lines.map(|it: serde_json::Value| {
        let key = ["tree", "error", "failure"].into_iter().find(|key| it.get(key).is_some());
        format!("{} {}", it["file"].as_str().unwrap(), key.unwrap())
    });
    assert_eq!(
        fates.collect::<Vec<_>>(),
        ["b\"ad error", "long failure", "none failure", "<stdin> tree", "good tree"]
    );
    assert_eq!(outcome.status, 3);
    assert!(outcome.messages.contains("this was in `long`"), "{outcome:?}");
    let summary = "5 files: 2 accepted, 1 rejected, 1 failed, 1 over a limit; 3 bytes in ";
    assert!(outcome.messages.lines().last().unwrap().starts_with(summary), "{outcome:?}");
}

#[test]
fn every_format_names_the_file() {
    let files = [SUMS, ("a", "1"), ("b", "1+2+3")];
    let out = |words| run_among("formats", &files, &format!("parse sums.bnf {words}")).out;
    assert_eq!(out("a b --count"), "a: 1\nb: 2\n");
    assert_eq!(
        out("a a --each sum --format json").matches(r#"{"file":"a","symbol":"sum""#).count(),
        2
    );
    assert_eq!(out("a a"), "# a\nsum 0..1\n  [0-9] 0..1 \"1\"\n".repeat(2));
    assert_eq!(out("a b --all --format stats").matches("\n{\"file\":\"b\",\"acc").count(), 2);
}

#[test]
fn the_order_is_that_of_the_arguments_whatever_the_workers_do() {
    let inputs =
        (0..200).map(|at| (at.to_string(), "x".repeat(if at % 50 == 0 { 99_999 } else { at })));
    let inputs: Vec<(String, String)> = inputs.collect();
    let mut files: Vec<(&str, &str)> = inputs.iter().map(|it| (&*it.0, &*it.1)).collect();
    let names = files.iter().map(|it| it.0).collect::<Vec<_>>().join(" ");
    files.push(("xs.bnf", "xs ::= 'x'*"));
    let outcome =
        run_among("order", &files, &format!("parse xs.bnf --format stats --jobs 5 {names}"));
    assert_eq!((outcome.status, outcome.out.lines().count()), (0, inputs.len()));
    for (line, (name, text)) in outcome.out.lines().zip(&inputs) {
        let stats: serde_json::Value = serde_json::from_str(line).unwrap();
        assert!(stats["file"] == **name && stats["tokens"] == text.len(), "{line}");
    }
}

#[test]
fn endless_output_is_streamed_and_ends_with_its_reader() {
    let files = [SUMS, ("many", &*format!("1{}", "+1".repeat(40)))];
    let mut child =
        among("endless", &files, "parse sums.bnf --all many many many").spawn().unwrap();
    let mut start = [0; 16];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    assert_eq!((&start, child.wait().unwrap().code()), (b"# many\n# parse 1", Some(0)));
}

#[test]
fn an_alternative_is_unused_only_if_no_input_uses_it() {
    let files = [("abc.bnf", "s ::= 'a' | 'b' | 'c' 'c'"), ("a", "a"), ("b", "b"), ("c", "c")];
    let outcome = run_among("unused", &files, "parse abc.bnf --unused a b c");
    assert!(outcome.messages.contains("abc.bnf:1:19"), "{outcome:?}");
    assert!(outcome.messages.ends_with("the inputs used 2 of 3 alternatives\n"), "{outcome:?}");
    assert_eq!(outcome.status, 1);
}

#[test]
fn a_warning_about_the_grammar_is_given_once() {
    let files = [("prose.abnf", "a = <anything>"), ("x", "x")];
    let outcome = run_among("once", &files, "parse prose.abnf x x x");
    assert_eq!(outcome.messages.matches("a prose value matches nothing").count(), 1);
}

#[test]
fn what_cannot_be_done_for_several_inputs_is_refused() {
    let refusals = ["- -", "a b --format html"].map(|words| {
        let outcome = run_among("refused", &[SUMS], &format!("parse sums.bnf {words}"));
        format!("{} {}", outcome.status, outcome.messages)
    });
    expect![[r#"
        2 error: `-` is given twice, but there is one standard input
        2 error: --format html makes one page, of one input
    "#]]
    .assert_eq(&refusals.concat());
}
