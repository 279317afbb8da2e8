use earleme::Grammar;

use crate::{check, check_language};

#[track_caller]
fn abnf(text: &str) -> Grammar {
    Grammar::from_abnf(text).unwrap()
}

#[test]
fn trees_have_only_the_grammars_rules() {
    let grammar = abnf("list = Item *(\",\" ITEM) [\";\"] end\nitem = \"ab\" / DIGIT\nend = *SP");
    check(&grammar, &[("Ab,1", r#"list(item("A" "b") "," item(DIGIT("1")) end())"#)]);
    assert_eq!(grammar.parse("a").unwrap_err().expected(), ["\"ab\""]);
}

#[test]
fn repetitions_count_exactly_and_unambiguously() {
    for (count, allowed) in [
        ("*", 0..=9),
        ("1*", 1..=9),
        ("3*", 3..=9),
        ("*2", 0..=2),
        ("2*5", 2..=5),
        ("4", 4..=4),
        ("0", 0..=0),
    ] {
        let grammar = abnf(&format!("s = {count}(\"a\" \"b\")"));
        for length in 0..=9 {
            assert_eq!(
                grammar.parse(&"ab".repeat(length)).is_ok(),
                allowed.contains(&length),
                "{length} for {count}"
            );
        }
    }
}

#[test]
fn strings_ignore_ascii_case_unless_told_not_to() {
    check_language(&abnf(r#"s = "k" %s"B" %i"c" """#), &["KBC", "kBc"], &["kbc", "\u{212a}Bc"]);
}

#[test]
fn numbers_in_every_base() {
    check_language(
        &abnf("s = %b1100001 %d98.99 %X1F600-1f64f %xD7FF-E000"),
        &["abc😀\u{e000}"],
        &["Abc😀\u{e000}"],
    );
}

#[test]
fn there_is_no_longest_match() {
    check_language(&abnf(r#"s = 1*ALPHA "a" ("b" / "bc") "c""#), &["aabc", "aabcc"], &["abc"]);
}

#[test]
fn a_paste_from_a_paginated_text() {
    let paste = "\
      greeting = word      ; see [Page 3]
    SP name

Doe & Roe                    Standards Track                    [Page 7]
\u{c}
RFC 9999                     Greetings                        March 2031

                 \"!\"
   word = \"hi\"
 name = 1*ALPHA
        WORD =/ \"yo\"";
    for line_end in ["\n", "\r\n", "\r"] {
        check_language(&abnf(&paste.replace('\n', line_end)), &["hi you!", "yo you!"], &["hi you"]);
    }
}

#[test]
fn core_rules_can_be_redefined_or_extended() {
    check_language(&abnf("s = HEXDIG\ndigit = \"0\""), &["0", "f"], &["1"]);
    check_language(&abnf("s = ALPHA\nALPHA =/ \"_\""), &["a", "_"], &["1"]);
}

#[test]
fn prose_matches_nothing_and_any_rule_can_be_the_start() {
    let grammar = abnf("first = <defined elsewhere>\nsecond-rule = first / \"x\" 0<nothing>");
    check_language(&grammar, &[], &["", "x"]);
    check_language(&grammar.with_start("SECOND-RULE").unwrap(), &["x"], &[""]);
}

#[test]
fn a_rule_that_is_pasted_twice_counts_once() {
    let grammar = abnf("s = \"a\" ; first\ns =  \"a\"");
    assert_eq!((grammar.parse("a").is_ok(), grammar.warnings().len()), (true, 1));
}

#[test]
fn an_option_that_looks_like_a_footer_is_kept() {
    let rules = "top = \"a\"\n  [Page name]\nDoe  [Page iv]\nPage = \"b\"\nname = \"c\"";
    check_language(&Grammar::from_abnf(rules).unwrap(), &["a", "abc"], &["ab"]);
    let numeral = "top = \"a\"\n  [Page i]\n  \"!\" / top [Page i]\nPAGE = \"p\"\ni=\"i\"";
    check_language(&abnf(numeral), &["a!", "api!", "a!pi"], &["ap!"]);
}

#[test]
fn a_message_names_a_rule_and_not_its_numbers() {
    let grammar = abnf(r#"s = name "=" (DIGIT / "?") %x21  name = 1*ALPHA"#);
    for (input, expected) in [
        ("1", "expected a `name`, found"),
        ("a1", r#"expected an `ALPHA` or "=", found"#),
        ("a=b", r#"expected a `DIGIT` or "?", found"#),
        ("a=1b", "expected %x21, found"),
    ] {
        let error = grammar.parse(input).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
    assert_eq!(grammar.parse("1").unwrap_err().expected(), ["%x41-5A", "%x61-7A"]);
}
