//! Files as people save them.

use crate::{run, run_with};

fn saved_forms(text: &str) -> [Vec<u8>; 3] {
    let marked = format!("\u{feff}{text}");
    let utf16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect();
    [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), marked.clone().into()]
}

#[test]
fn a_byte_order_mark_changes_nothing() {
    let (grammar, input) = ("s ::= 'é' word\r\nword ~ [\\w😀]+", "éa😀");
    let clean = run_with("parse --format json", ("clean.bnf", grammar), input);
    assert_eq!(clean.json()["tree"]["end"], 7);
    for (grammar, input) in saved_forms(grammar).iter().zip(saved_forms(input)) {
        assert_eq!(run_with("parse --format json", ("marked.bnf", grammar), input).out, clean.out);
    }
}

#[test]
fn another_encoding_must_be_named() {
    let latin = b"[\n\"caf\xe9\"]";
    let refused = run("parse examples/json.bnf", latin);
    assert_eq!(refused.status, 2);
    assert!(
        refused.messages.contains("line 2, column 5") && refused.messages.contains("--encoding"),
        "{refused:?}"
    );
    assert!(run("parse examples/json.bnf --encoding latin-1", latin).out.contains("café"));
    assert_eq!(run("parse examples/json.bnf", b"\xff\xfe[\0\0\xd8]\0").status, 2);
}

#[test]
fn utf16_without_a_mark_is_pointed_out() {
    assert!(run("parse examples/json.bnf", b"[\0]\0").messages.contains("--encoding UTF-16LE"));
    assert_eq!(run("parse examples/json.bnf --encoding UTF-16LE", b"[\0]\0").status, 0);
}

#[test]
fn bytes_are_read_on_request() {
    let report = run_with(
        "parse --bytes --format json",
        ("binary.ABNF", "s = %xFF.FE *OCTET"),
        b"\xff\xfe\x80",
    )
    .json();
    assert_eq!(
        (&report["tree"]["end"], &report["tree"]["children"][0]["text"]),
        (&3.into(), &"ÿ".into())
    );
}

#[test]
fn a_declared_encoding_settles_a_doubtful_mark() {
    let grammar = ("nul.abnf", "s = %x00 \"a\"");
    for words in ["parse --encoding utf-16le", "parse --encoding utf-16le --each s"] {
        assert_eq!(run_with(words, grammar, b"\xff\xfe\0\0a\0").status, 0, "{words}");
    }
    assert!(run_with("parse", grammar, b"\xff\xfe\0\0a\0\0\0").messages.contains("UTF-32"));
}

#[test]
fn a_grammar_over_octets_is_pointed_out() {
    let grammar = ("octets.abnf", "s = 1*(ALPHA / %x80-FF)");
    assert!(run_with("parse", grammar, "a漢").messages.contains("`--bytes`"));
    assert!(!run_with("parse", grammar, "a1").messages.contains("--bytes"));
    assert!(
        !run_with("parse", ("letters.abnf", "s = 1*ALPHA"), "a漢").messages.contains("--bytes")
    );
}

#[test]
fn a_comment_that_takes_all_later_lines_is_pointed_out() {
    let rules = r"s ::= [a-z]*  :discard ~ [\s]  :discard ~ /#.*/  :discard ~ /\{[^}]*\}/";
    let messages = |input| run_with("parse --format stats", ("returns.bnf", rules), input).messages;
    assert!(messages("a # note\rb\rc\r").contains("carriage returns alone"));
    for harmless in ["a # note\r\nb\r\n", "a\rb # note\r", "a {two\rlines}", "a\rb\r\r"] {
        assert_eq!(messages(harmless), "", "{harmless:?}");
    }
}
