//! Labels in SLIF, and the fields that they make.

use earleme::{Grammar, Tree};

use crate::{check, slif};

const LEXEMES: &str = "  n ~ [0-9]  w ~ [a-z]";

fn texts(tree: &Tree<'_>, name: &str) -> String {
    tree.root().fields(name).map(|it| it.text()).collect::<Vec<_>>().join(" ")
}

/// Checks the field `x` in the first tree, and in those that are listed and recovered.
#[track_caller]
fn check_field(rules: &str, input: &str, expected: &str) {
    let grammar = slif(&format!("s ::= {rules}{LEXEMES}"));
    let listed = grammar.parse_all(input).unwrap().trees().next().unwrap().unwrap();
    let broken = format!("{input}@");
    let (recovered, _) = grammar.recover(&broken).unwrap().into_parts();
    assert_eq!(texts(&grammar.parse(input).unwrap(), "x"), expected, "{rules}");
    assert_eq!(texts(&listed, "x"), expected, "{rules}, listed");
    assert_eq!(texts(&recovered, "x"), expected, "{rules}, recovered");
}

#[test]
fn parentheses_and_punctuation_change_no_field() {
    for rules in [
        "w ':' x:n",
        "w (':') x:n",
        "w (':' x:n)",
        "w ':' x:(n)",
        "w x:(':' n)",
        "w x:(':' n)?",
        "w x:((':') n)?",
        "w x:((':' n))?",
        "w (x:(':' n)?)",
        "w ((':' x:n))?",
        "w x:(':' n ';'?)+",
        "w x:(':' n | '=' n)",
        "x:((w) ':' n){1,2}",
        "w ':' x  x ::= n",
    ] {
        check_field(rules, "a:1", "1");
    }
}

#[test]
fn a_label_goes_to_each_item_and_to_no_separator() {
    for rules in
        ["x:n+ % ','", "x:n* separator => ',' keep => 1", "x:n (',' x:n)*", "x:n{3} % ',' | w"]
    {
        check_field(rules, "1,2,3", "1 2 3");
    }
}

#[test]
fn labels_survive_chains_and_precedence() {
    check_field("x:a  a ::= x:b  b ::= y:n", "1", "1");
    check_field("a  a ::= x:n", "1", "");
    check_field("n > y:s x:('+' | '-') y:s", "1+2-3", "-");
    check_field("n || x:s '+' s", "1+2+3", "1+2");
}

#[test]
fn a_group_with_no_heir_keeps_its_label() {
    check_field("x:(w ':' n)+", "a:1b:2", "a:1 b:2");
    check_field("x:(w ':' n)?", "a:1", "a:1");
    check_field("x:(w ':' y:n)", "a:1", "a:1");
    check_field("x:('<' '=' | '<') n", "<=1", "<=");
    check_field("x:(w | n)*", "a1", "a 1");
}

#[test]
fn words_with_colons_may_still_touch_a_name() {
    for text in [
        "s ::= a:discard ~ [ ]  a ::= 'a'",
        "s ::= a:discard # why\n ~ [ ]  a ::= 'a'",
        "s ::= a:start ::= s  a ::= 'a'",
        "s ::= a:default::= action => ::first  a ::= 'a'",
        "s ::= a:lexeme ~ b  a ::= b  b ~ 'a'",
        "s ::= a a::='a'",
        "s ::= a event:symbol = completed a  a ::= 'a'",
    ] {
        check(&slif(text), &[("a", r#"s(a("a"))"#)]);
    }
}

#[test]
fn a_label_may_stand_before_any_name() {
    for name in ["start", "starter", "default", "discard", "lexeme", "symbol", "end", "i", "größe"]
    {
        check_field(&format!("x:{name}  {name} ::= n"), "1", "1");
    }
}

#[test]
fn a_label_where_no_child_is_made_is_an_error() {
    for text in ["s ::= w  w ~ x:[a-z]", "s ::= 'a'  :discard ~ x:[ ]"] {
        let error = Grammar::from_slif(text).unwrap_err().to_string();
        assert!(
            error.ends_with("only a `::=` rule has children, so `x` labels nothing"),
            "{error}"
        );
    }
    let error = Grammar::from_slif("s ::= x: 'a'").unwrap_err();
    assert!(format!("{error:?}").contains("a label touches its term"), "{error:?}");
}
