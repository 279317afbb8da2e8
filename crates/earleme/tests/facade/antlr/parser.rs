//! Parser rules.

use super::*;

#[test]
fn the_first_alternative_that_leads_to_a_parse_is_taken() {
    let grammar = combined("s: 'i' s ('e' s)? | 'x';");
    check_trees(&grammar, &[("iixex", "s(i s(i s(x) e s(x)))")]);
    assert_eq!(grammar.parse_all("iixex").unwrap().count().unwrap(), 2);
    check_trees(
        &combined("s: (a | b) 'y'; a: 'x'; b: 'x' 'y'?;"),
        &[("xy", "s(a(x) y)"), ("xyy", "s(b(x y) y)")],
    );
}

#[test]
fn subrules_are_greedy_unless_they_say_otherwise() {
    for (quantifier, expected) in [
        ("*", "s(a(x) a(x) b(x))"),
        ("?", "s(a(x) b(x x))"),
        ("+?", "s(a(x) b(x x))"),
        ("*?", "s(b(x x x))"),
        ("??", "s(b(x x x))"),
    ] {
        let grammar = combined(&format!("s: a{quantifier} b; a: 'x'; b: 'x'+;"));
        check_trees(&grammar, &[("xxx", expected)]);
    }
}

#[test]
fn wildcards_and_complements_take_one_token() {
    check_trees(
        &combined("s: . ~(A | 'b'); A: 'a'; C: 'cc';"),
        &[
            ("acc", "s(a cc)"),
            ("ab", "rejected at 1"),
            ("cca", "rejected at 2"),
            ("a", "rejected at 1"),
        ],
    );
}

#[test]
fn left_recursion_has_precedence_and_associativity() {
    let grammar = combined(
        "e: e '!' | <assoc=right> e '^' e | '-' e | e '*' e | e '+' e
          | <assoc=right> e '?' e ':' e | '~' e | 'a';",
    );
    for (input, expected) in [
        ("a+a*a+a", "((a+(a*a))+a)"),
        ("a^a^a!", "(a^(a^(a!)))"),
        ("-a^a*a", "((-(a^a))*a)"),
        ("a^-a*a", "((a^(-a))*a)"),
        ("a*~a+a", "(a*(~(a+a)))"),
        ("a?a+a:a?a:a", "(a?(a+a):(a?a:a))"),
    ] {
        let grouped = grammar.parse(input).unwrap().root().fold(|node, parts: Vec<String>| {
            if parts.len() < 2 { node.text().into() } else { format!("({})", parts.concat()) }
        });
        assert_eq!(grouped, expected);
    }
}

#[test]
fn the_start_is_the_first_rule_that_ends_in_eof_or_else_the_first() {
    let start = |rules, input| combined(rules).parse(input).unwrap().root().symbol().to_owned();
    assert_eq!(start("a: 'x'; b: a EOF; c: a EOF;", "x"), "b");
    assert_eq!(start("a: b; b: 'x';", "x"), "a");
    check_trees(&combined("a: 'x';"), &[("xx", "rejected at 1")]);
}

#[test]
fn labels_name_alternatives_and_children() {
    let grammar =
        combined("e: left=e op=('+' | '-') right=e # Sum | (digits+=D)+ # Number; D: [0-9];");
    let tree = grammar.parse("12-3").unwrap();
    let [left, operator, right] = ["left", "op", "right"].map(|it| tree.root().field(it).unwrap());
    assert_eq!([left.text(), operator.text(), right.text()], ["12", "-", "3"]);
    assert_eq!(
        [tree.root(), left].map(|it| it.rule().unwrap().name()),
        [Some("Sum"), Some("Number")]
    );
    assert_eq!(left.fields("digits").map(|it| it.text()).collect::<Vec<_>>(), ["1", "2"]);
}

#[test]
fn code_is_not_run_and_gets_one_warning() {
    let text = "grammar G;
@members { int depth = 0; }
s[int n] returns [int v] locals [int w] : {false}? t[1] { f(\"}\"); } ;
  catch [Exception e] { g(); }
t[int n] : A ;
A : 'a' {false}? ;";
    check_trees(&Grammar::from_antlr(text).unwrap(), &[("a", "s(t(a))")]);
    check_messages(
        &[("G.g4", text)],
        true,
        expect![[r#"
            warning: the grammar has code, which is not run: actions are ignored, and predicates are true
             --> G.g4:3:43
              |
            3 | s[int n] returns [int v] locals [int w] : {false}? t[1] { f("}"); } ;
              |                                           ^^^^^^^^
              = note: there are predicates in `s`, `A`
              = note: there are actions in `s`
              = note: code in a lexer rule may change its tokens, so they may differ from ANTLR's"#]],
    );
}

#[test]
fn an_empty_operand_comes_before_the_operator_after_it() {
    let grammar = combined("s : l r EOF ; l : n | 'a' ';' | l 'a' ; n : ; r : ';'? 'b' ;");
    let children = |tree: earleme::Tree<'_>| -> Vec<String> {
        tree.root().children().take(2).map(|child| child.text().to_owned()).collect()
    };
    assert_eq!(children(grammar.parse("a;b").unwrap()), ["a", ";b"]);
    crate::engines::check_engines(&grammar, "a;b");
}

#[test]
fn an_empty_input_can_be_a_token() {
    for rules in ["s : D EOF ; D : EOF ;", "s : T EOF ; T : 'a'* ;"] {
        let grammar = combined(rules);
        assert!(grammar.recognize("").is_ok(), "{rules}");
        crate::engines::check_engines(&grammar, "");
    }
}
