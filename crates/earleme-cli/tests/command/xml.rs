//! `--format xml`, and grammars in Invisible XML.

use crate::{run, run_with};

#[test]
fn xml_is_the_default_for_invisible_xml_alone() {
    let grammar = "s: @a, -'=', a. a: [L].";
    let expected = "<s a=\"x\"><a>y</a></s>\n";
    assert_eq!(run_with("parse", ("default.IXML", grammar), "x=y").out, expected);
    assert_eq!(run_with("parse --notation ixml", ("default.txt", grammar), "x=y").out, expected);
    let json = run_with("parse --format json", ("default.IXML", grammar), "x=y").json();
    assert_eq!(json["tree"]["children"][1]["symbol"], "a");

    let outcome = run("parse examples/calculator.bnf --format xml", "2");
    assert_eq!(outcome.out, "<expression><number>2</number></expression>\n");
}

#[test]
fn a_rejected_input_gives_a_failure_document() {
    for line_end in ["\n", "\r\n", "\r"] {
        let input = format!("\u{feff}a{line_end}b?");
        let outcome = run_with("parse", ("failure.ixml", "s: [L]++#a."), input);
        assert_eq!(outcome.status, 1);
        assert!(outcome.out.starts_with(r#"<failure line="2" column="2" "#), "{outcome:?}");
        assert!(outcome.out.contains(r#"ixml:state="failed""#), "{outcome:?}");
        assert!(outcome.out.ends_with("<expected>#a</expected></failure>\n"), "{outcome:?}");
    }
}

#[test]
fn only_the_first_byte_order_mark_is_dropped() {
    let outcome = run_with("parse", ("mark.ixml", "s: ~[]*."), "\u{feff}\u{feff}a");
    assert_eq!(outcome.out, "<s>&#xFEFF;a</s>\n");
}

#[test]
fn a_dynamic_error_leaves_no_output() {
    let outcome = run_with("parse", ("dynamic.ixml", "s: ~[]*."), "a".repeat(100_000) + "\u{1}");
    assert_eq!((outcome.status, &*outcome.out), (2, ""));
    assert!(outcome.messages.starts_with("error[D04]: "), "{}", outcome.messages);
}

#[test]
fn each_parse_is_a_document() {
    let outcome = run_with("parse --all", ("all.ixml", "-s: a; b. a: 'x'. b: 'x'."), "x");
    let roots: Vec<&str> = outcome.out.lines().map(|line| &line[..2]).collect();
    assert_eq!(roots, ["<a", "<b"]);
}
