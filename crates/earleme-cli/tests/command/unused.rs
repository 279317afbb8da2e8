//! The report of the alternatives that no input used.

use expect_test::{Expect, expect};

use crate::run_with;

/// Compares the warnings, each as its place and its message, and the last line.
#[track_caller]
fn check(grammar: (&str, &str), input: &str, expected: Expect) {
    let outcome = run_with("parse --unused --count", grammar, input);
    assert_eq!(outcome.status, 0, "{outcome:?}");
    let lines: Vec<&str> = outcome.messages.lines().collect();
    let warnings = lines.windows(2).filter_map(|pair| {
        let (message, place) = (pair[0].strip_prefix("warning: ")?, pair[1].split_once(grammar.0)?);
        Some(format!("{} {message}\n", &place.1[1..]))
    });
    expected.assert_eq(&format!("{}{}\n", warnings.collect::<String>(), lines[lines.len() - 1]));
}

#[test]
fn slif() {
    let grammar = "\
s ::= sign e ('!' | '?' '?')? tail*
sign ::= '-' | nothing
nothing ::=
e ::= [0-9] > e '*' e > e '+' e
tail ::= 'a' | ('b' | 'c')";
    check(
        ("unused.bnf", grammar),
        "1+2!",
        expect![[r#"
        1:14 no input used `'?' '?'` in this group
        2:10 no input used this alternative of `sign`
        4:15 no input used this alternative of `e`
        5:1 no input used `tail`
        the inputs used 6 of 13 alternatives
    "#]],
    );
}

#[test]
fn abnf() {
    let grammar = "\
s = 1*3DIGIT [ \"a\" / \"b\" ] *1t #t
s =/ \"other\"
t = \"t\"
unreachable = \"u\"
";
    check(
        ("unused.abnf", grammar),
        "12a",
        expect![[r#"
        1:22 no input used this alternative
        2:6 no input used this alternative of `s`
        3:1 no input used `t`
        the inputs used 2 of 5 alternatives
    "#]],
    );
}

#[test]
fn antlr() {
    let grammar = "\
grammar G;
s : e (',' e | ';')* ~',' .*? EOF ;
e : e '*' e
  | e '+' e
  | N ;
N : [0-9] ;";
    check(
        ("unused.g4", grammar),
        "1*2;3",
        expect![[r#"
        2:7 no input used `',' e` in this group
        4:5 no input used this alternative of `e`
        the inputs used 4 of 6 alternatives
    "#]],
    );
}

#[test]
fn ixml_with_rules_that_make_no_node() {
    let grammar = "\
s: hidden, both, -both, ('x'; 'y')+, +'inserted'.
-hidden: 'a'; 'b'.
both: 'c'; 'd'; 'e'.";
    check(
        ("unused.ixml", grammar),
        "acdx",
        expect![[r#"
        1:31 no input used this alternative
        2:15 no input used this alternative of `hidden`
        3:17 no input used this alternative of `both`
        the inputs used 5 of 8 alternatives
    "#]],
    );
}
