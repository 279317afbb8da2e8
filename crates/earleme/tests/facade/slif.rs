use earleme::{ErrorKind, Grammar};

use crate::{check, check_language, slif};

#[test]
fn precedence_and_association() {
    let grammar =
        slif("e ::= [a-c] | ('(') e (')') assoc => group || e '^' e assoc => right || e '-' e");
    check(
        &grammar,
        &[
            ("a-b-c", r#"e(e(e("a") "-" e("b")) "-" e("c"))"#),
            ("a^b^c", r#"e(e("a") "^" e(e("b") "^" e("c")))"#),
            ("(a-b)^c", r#"e(e(e(e("a") "-" e("b"))) "^" e("c"))"#),
        ],
    );
    check_language(&slif("s ::= e  e ~ 'n' | '(' e ')' || e '+' e"), &["(n)+n"], &["(n+n)"]);
}

#[test]
fn sequences() {
    check(
        &slif("s ::= 'a'* separator => ','"),
        &[("", "s()"), ("a,a,", r#"s("a" "a")"#), (",", "rejected at 0")],
    );
    check(
        &slif("s ::= 'a'+ separator => ',' proper => 1 keep => 1"),
        &[("a,a", r#"s("a" "," "a")"#), ("a,", "rejected at 2")],
    );
    check(
        &slif("row ::= cell+ separator => ',' proper => 1  cell ::= 'x' |"),
        &[(",x,", r#"row(cell() cell("x") cell())"#)],
    );
    check(&slif("s ::= 'a'+  s ::= 'b'"), &[("aa", r#"s("a" "a")"#), ("b", r#"s("b")"#)]);
    check(
        &slif("s ::= 'a'+ separator => ',' | 'b' 'a'+"),
        &[("a,a", r#"s('a'+("a" "a"))"#), ("baa", r#"s("b" 'a'+("a" "a"))"#)],
    );
}

#[test]
fn groups_and_quantifiers_are_one_child_each() {
    let grammar = slif("s ::= ('+' | '-')? ('#') [0-9] (',' [0-9])*");
    check(
        &grammar,
        &[
            ("#1", r#"s(('+' | '-')?() "1" (',' [0-9])*())"#),
            ("-#1,2", r#"s(('+' | '-')?("-") "1" (',' [0-9])*((',' [0-9])("," "2")))"#),
        ],
    );
    check(
        &slif("s ::= ('a' ('b' | 'c')) ('d' |) ()"),
        &[("acd", r#"s(('d' | )("d"))"#), ("ab", "s(('d' | )())")],
    );
}

#[test]
fn an_alternative_may_be_empty_anywhere() {
    for rules in [
        "s ::= | 'a'",
        "s ::= 'a' |",
        "s ::= 'a' | | 'b'",
        "s ::= 'a' || t ::= 'b'",
        "s ::= || 'a'",
        "s ::= s ::= 'a'",
    ] {
        check(&slif(rules), &[("", "s()"), ("a", r#"s("a")"#)]);
    }
}

#[test]
fn strings_classes_and_regular_expressions() {
    check_language(&slif(r#"s ::= '\n' "\n\"\u{e9}" 'šK':i [x]:ic"#), &["\\n\n\"éŠkX"], &["\n"]);
    check_language(
        &slif(r"s ::= /\p{L}+/ /a|ab/:i | /[/]\/{2,3}/"),
        &["///", "////"],
        &["éab", "//", "/////"],
    );
    check_language(&slif(r"s ::= /1|12/ /(?i)x{0}é/"), &["12É", "1é"], &["1xé"]);
}

#[test]
fn keywords_are_not_reserved() {
    let grammar = slif(
        "{ start ::= event default ; } ; event ::= action action => ::first, name => 'x'
         action ::= < lexeme\n default >  default ::= null rank => 1  null ::=
         inaccessible is fatal by default  <lexeme default> ~ 'x'  start symbol is start",
    );
    check(&grammar, &[("x", r#"start(event(action("x")) default())"#)]);
}

#[test]
fn the_two_levels_have_separate_names() {
    check(
        &slif("s ::= digit word  digit ::= 'd'  word ~ digit digit  digit ~ [0-9]"),
        &[("d12", r#"s(digit("d") "12")"#), ("112", "rejected at 0")],
    );
    check(
        &slif("s ::= digit number  number ~ digit '.'  digit ~ [0-9]"),
        &[("12.", r#"s("1" "2.")"#)],
    );
    check(
        &slif("s ::= x  x ::= 'a' 'b'  x ~ 'c'"),
        &[("ab", r#"s(x("a" "b"))"#), ("c", r#"s("c")"#)],
    );
}

#[test]
fn any_symbol_can_be_the_start() {
    let grammar = slif("s ::= <a b> word  <a b> ::= 'x'  word ~ [a-z]+");
    check(&grammar.with_start("<a  b>").unwrap(), &[("x", r#"a b("x")"#)]);
    check(&grammar.with_start("word").unwrap(), &[("xyz", r#""xyz""#)]);
}

#[test]
fn line_ends_and_a_byte_order_mark_make_no_difference() {
    for line_end in ["\n", "\r\n", "\r"] {
        check_language(
            &slif(&"\u{feff}s ::= t # comment\nt ~ /a/\n# last".replace('\n', line_end)),
            &["a"],
            &[""],
        );
    }
}

#[test]
fn what_has_no_clear_meaning_is_refused() {
    for (rules, cause) in [
        ("", "no rule"),
        ("a ~ 'a'", "no rule"),
        ("s ::= 'a'  t ::= 'b'  inaccessible is fatal by default", "cannot be reached"),
        ("s ::= t* separator => t  t ::= 'a' |", "can be empty"),
        ("s ::= 'a' separator => ','", "no meaning here"),
        ("s ::= 'a' action => [nope]", "array descriptor"),
        ("s ::= 'a' rank => 99999999999", "32 bits"),
        ("s ::= t  t ~ 'a' action => x", "no meaning here"),
        ("s ::= t  t ::= 'a'  :lexeme ~ t priority => 1", "is not one"),
        ("s ::= t  t ~ 'a'  :lexeme ~ t event => e", "pause"),
        ("s ::= 'a'  lexeme default = latm => 1  lexeme default = latm => 0", "only one"),
        (r"s ::= t  t ~ '(' t ')' | /\b/", "nests"),
        ("e ::= 'a' > e '*' e || e '+' e", "both `>` and `||`"),
        ("e ::= 'a' > e '*' e  e ::= 'b' || e '+' e", "both an operator table"),
        ("s ::= 'a'{3,2}", "least count"),
        ("s ::= 'a'* % ',' separator => ';'", "no meaning here"),
        ("s ::= t  t ~ 'a' discard => 0", "no meaning here"),
        ("s ::= :end 'a'", "never finish"),
        (r"s ::= /a(/", "unclosed group"),
        (r"s ::= [\p{IsVowel}]", "Perl host"),
    ] {
        let error = Grammar::from_slif(rules).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Grammar && error.to_string().contains(cause),
            "{rules}: {error}"
        );
    }
}

#[test]
fn a_class_has_the_code_points_of_a_string() {
    let grammar = slif(r"s ::= [\u4e00-\u9fa5\u{1f600}]+");
    check_language(&grammar, &["漢字", "😀"], &["a=<1", "u", "{"]);
    assert_eq!(grammar.warnings(), []);
    check_language(&slif(r"s ::= [^\u0000-\u001F]"), &["u", "0", "F"], &["\n"]);
}

#[test]
fn empty_parentheses_match_nothing_in_a_lexeme_too() {
    check_language(&slif("s ::= word  word ~ 'a' () 'b'"), &["ab"], &["a"]);
}
