//! Pins the messages that people read.

use earleme::Grammar;
use expect_test::{Expect, expect};

use crate::{JSON, STATEMENTS, slif};

fn check_input(grammar: &str, input: &str, report: Expect) {
    report.assert_eq(&(slif(grammar).parse(input).unwrap_err().render("input", false) + "\n"));
}

fn check_grammar(outcome: Result<Grammar, earleme::Error>, report: Expect) {
    let diagnostics =
        outcome.map_or_else(|error| error.diagnostics().to_vec(), |grammar| grammar.warnings());
    report.assert_eq(
        &diagnostics.iter().map(|it| it.render("grammar", false) + "\n").collect::<String>(),
    );
}

#[test]
fn a_syntax_error_is_plain_data() {
    let error = slif(JSON).parse("{\n \"é\": [1 2]}").unwrap_err();
    let syntax = error.syntax().unwrap();
    let position = syntax.position();
    assert_eq!((position.offset(), position.line(), position.column()), (12, 2, 10));
    assert_eq!(
        (syntax.found(), syntax.expected()),
        (Some("2"), &["','", "']'"].map(String::from)[..])
    );
    assert_eq!(syntax.construct().map(|(name, at)| (name, at.column())), Some(("array", 7)));
    assert_eq!(error.to_string(), "line 2, column 10: expected ',' or ']', found `2`");
}

#[test]
fn the_caret_allows_for_tabs_and_wide_characters() {
    check_input(
        STATEMENTS,
        "while (x) {\n\n\tf(\"世界\",\t1 2);\n}",
        expect![[r#"
            error: expected ')', '-', '<', '==', '+', '*', '/' or ',', found `2`
             --> input:3:12
              |
            3 |     f("世界",    1 2);
              |     - `call` began here
              |                    ^
        "#]],
    );
}

#[test]
fn the_end_of_the_input_points_back_to_what_is_open() {
    check_input(
        STATEMENTS,
        "while (x) {\n  f();\n  g();",
        expect![[r#"
        error: expected 'let', name, 'if', 'while', 'return', '{' or '}', found the end of the input
         --> input:3:7
          |
        1 | while (x) {
          |           - `block` began here
        ...
        3 |   g();
          |       ^
    "#]],
    );
}

#[test]
fn a_line_of_megabytes_is_cut_down() {
    check_input(
        JSON,
        &format!("[{0} oops, {0}1]", "1,".repeat(500_000)),
        expect![[r#"
            error: expected string, number, 'true', 'false', 'null', '{' or '[', found `oops`
             --> input:1:1000003
              |
            1 | …,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1, oops, 1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,…
              |                                                                                  ^^^^
        "#]],
    );
}

#[test]
fn invisible_characters_are_named_and_never_printed() {
    check_input(
        r"lines ::= line+  line ::= [a-z]+ [\n]",
        "one\r\ntwo\r\n",
        expect![[r#"
        error: expected [\n] or [a-z], found `\r`
         --> input:1:4
          |
        1 | one␍
          |    ^
          = note: U+000D is a carriage return; the input may have CRLF line ends that the grammar does not allow for
    "#]],
    );
    check_input(
        JSON,
        "[1,\u{a0}2]",
        expect![[r#"
            error: expected string, number, 'true', 'false', 'null', '{' or '[', found `\u{a0}`
             --> input:1:4
              |
            1 | [1,�2]
              |    ^
              = note: U+00A0 is a no-break space, which looks like a plain one
        "#]],
    );
    check_input(
        JSON,
        "[\x1b[31m\u{9b}\u{202e}]",
        expect![[r#"
        error: expected string, number, 'true', 'false', 'null', '{', '[' or ']', found `\u{1b}`
         --> input:1:2
          |
        1 | [␛[31m��]
          | - `array` began here
          |  ^
          = note: U+001B is an invisible character
    "#]],
    );
}

#[test]
fn an_ambiguity_shows_its_readings_and_their_rules() {
    check_input(
        STATEMENTS,
        "if (a) if (b) f(); else g();",
        expect![[r#"
        error: `statement` is ambiguous here: it has 2 readings
         --> input:1:1
          |
        1 | if (a) if (b) f(); else g();
          | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^
          = note: reading 1: if ( value(a) ) statement(if (b) f(); else g();)
                  by `statement ::= 'if' '(' value ')' statement`, at line 7 of the grammar
          = note: reading 2: if ( value(a) ) statement(if (b) f();) else statement(g();)
                  by `statement ::= 'if' '(' value ')' statement 'else' statement`, at line 8 of the grammar
    "#]],
    );
}

#[test]
fn colour_comes_only_on_request() {
    let error = slif(JSON).parse("?").unwrap_err();
    assert_eq!(
        [false, true].map(|color| error.render("input", color).contains('\x1b')),
        [false, true]
    );
}

#[test]
fn grammar_errors_come_all_at_once() {
    let text = "s ::= lsit word\nlist ::= [z-a] rank => 1 rank => 2\nword ~ /a+?/ list\nevent e = nulled word";
    check_grammar(
        Grammar::from_slif(text),
        expect![[r#"
            error: `lsit` is not defined
             --> grammar:1:7
              |
            1 | s ::= lsit word
              |       ^^^^
              = help: did you mean `list`?
            error: the range from U+007A to U+0061 runs backwards
             --> grammar:2:10
              |
            2 | list ::= [z-a] rank => 1 rank => 2
              |          ^^^^^
            error: `rank` is given twice
             --> grammar:2:26
              |
            2 | list ::= [z-a] rank => 1 rank => 2
              |                          ^^^^^^^^^
            error: `list` is defined with `::=`, so a lexical rule cannot use it
             --> grammar:3:14
              |
            3 | word ~ /a+?/ list
              |              ^^^^
              = help: define it with `~`, or this rule with `::=`
            error: `word` is a lexeme, so it is never completed or nulled
             --> grammar:4:18
              |
            4 | event e = nulled word
              |                  ^^^^
              = help: give it a `:lexeme` statement with `pause => after`
        "#]],
    );
}

#[test]
fn syntax_errors_in_a_grammar_come_all_at_once() {
    check_grammar(
        Grammar::from_slif("s ::= a “b”\na ::= 'x' b c\nb ::= ( 'y' c c\nc ::= 'z' 'z' 'z'\n"),
        expect![[r#"
            error: expected an `adverb`, a `term`, a `directive`, a count, ';', '{', '::=', the end of the input or one of 8 others, found `“`
             --> grammar:1:9
              |
            1 | s ::= a “b”
              |         ^
              = note: U+201C is a curly quote, where a straight one may be meant
            error: expected a `term`, ')', a count, '?', '*', '+' or '|', found `::=`
             --> grammar:4:3
              |
            3 | b ::= ( 'y' c c
              |       - `group` began here
            4 | c ::= 'z' 'z' 'z'
              |   ^^^
        "#]],
    );
}

#[test]
fn warnings_name_what_is_probably_not_meant() {
    let text = "s ::= word | s | endless | word\nendless ::= endless 'a'\nlost ::= 'z'\nword ~ [a]*\nspare ~ 'q'";
    check_grammar(
        Grammar::from_slif(text),
        expect![[r#"
        warning: `s` derives itself, so an input that uses it has infinitely many parses
         --> grammar:1:1
          |
        1 | s ::= word | s | endless | word
          | ^
        warning: this rule of `s` is a duplicate, so an input that uses it is ambiguous
         --> grammar:1:28
          |
        1 | s ::= word | s | endless | word
          |       ---- first given here
          |                            ^^^^
        warning: `endless` can never finish, because each of its rules needs another `endless`
         --> grammar:2:1
          |
        2 | endless ::= endless 'a'
          | ^^^^^^^
          = help: add a rule that ends the recursion; until then, every rule that uses `endless` is dropped
        warning: `lost` cannot be reached from the start symbol `s`
         --> grammar:3:1
          |
        3 | lost ::= 'z'
          | ^^^^
          = help: use it, remove it, or add `inaccessible is ok by default`
        warning: `word` can match the empty string, but a token is never empty
         --> grammar:4:1
          |
        4 | word ~ [a]*
          | ^^^^
          = help: to allow for nothing there, put `?` after it in the rules that use it
        warning: the lexeme `spare` is not used by any rule
         --> grammar:5:1
          |
        5 | spare ~ 'q'
          | ^^^^^
    "#]],
    );
}

#[test]
fn a_start_that_can_never_finish_is_an_error() {
    check_grammar(
        Grammar::from_slif("list ::= list ',' 'x'"),
        expect![[r#"
        error: `list` can never finish, because each of its rules needs another `list`
         --> grammar:1:1
          |
        1 | list ::= list ',' 'x'
          | ^^^^
          = help: add a rule that ends the recursion; until then, every rule that uses `list` is dropped
    "#]],
    );
    check_grammar(
        slif("list ::= 'x'").with_start("lst"),
        expect![[r#"
        error: the grammar has no symbol `lst` to start from
          = help: did you mean `list`?
    "#]],
    );
}

#[test]
fn abnf_has_its_own_errors_and_warnings() {
    check_grammar(
        Grammar::from_abnf("a = 3*2b / DIGTI\nb = %x39-30"),
        expect![[r#"
        error: the least count of this repetition is above its greatest
         --> grammar:1:5
          |
        1 | a = 3*2b / DIGTI
          |     ^^^^
        error: `DIGTI` is not defined
         --> grammar:1:12
          |
        1 | a = 3*2b / DIGTI
          |            ^^^^^
          = help: did you mean `DIGIT`?
        error: the range runs backwards
         --> grammar:2:5
          |
        2 | b = %x39-30
          |     ^^^^^^^
    "#]],
    );
    check_grammar(
        Grammar::from_abnf("a = \"x\" / <see elsewhere>"),
        expect![[r#"
        warning: a prose value matches nothing; replace it with the rules that it describes
         --> grammar:1:11
          |
        1 | a = "x" / <see elsewhere>
          |           ^^^^^^^^^^^^^^^
    "#]],
    );
}

#[test]
fn a_lexeme_that_never_ends_is_named() {
    check_input(
        JSON,
        r#"[1, "two]"#,
        expect![[r#"
        error: expected string, number, 'true', 'false', 'null', '{' or '[', found `"`
         --> input:1:5
          |
        1 | [1, "two]
          |     ^
          = note: `string` could begin here, but the input ends before it does
    "#]],
    );
}

#[test]
fn a_lexeme_that_breaks_off_is_followed_to_that_place() {
    check_input(
        JSON,
        r#"["C:\dir"]"#,
        expect![[r#"
        error: expected string, number, 'true', 'false', 'null', '{', '[' or ']', found `"`
         --> input:1:2
          |
        1 | ["C:\dir"]
          | - `array` began here
          |  ^
          |      - `string` cannot go on here
    "#]],
    );
    check_input(
        "s ::= 'go' end  end ~ [ ]* [\\n]",
        "go \r\n",
        expect![[r#"
        error: expected end, found ` `
         --> input:1:3
          |
        1 | go
          | -- `s` began here
          |   ^
        1 | go ␍
          |    - `end` cannot go on here
          = note: U+000D is a carriage return; the input may have CRLF line ends that the grammar does not allow for
    "#]],
    );
}

#[test]
fn slips_from_other_notations_get_advice() {
    let advice = |error: earleme::Error| {
        error.diagnostics()[0].remarks().last().map(String::from).unwrap_or_default()
    };
    for (rules, word) in [
        ("a ~ [a]+? 'b'", "lazy"),
        ("a ::= ''", "empty"),
        ("a ::= 'a' foo => 1", "adverb"),
        ("a ::= '(' name* separator => ',' ')'", "`item* % ','`"),
        ("a ::= 'a'\nlist(x) ::= x", "no parameters"),
        ("list(x) ::= x", "no parameters"),
        ("a ::= 'b", "must end"),
        ("a = 'b'", "`::=`"),
        ("a ::= two-words", "hyphens"),
        ("a ::= 'b' % ','", "repetition"),
        ("a ::= 'b'{,2}", "count"),
    ] {
        assert!(advice(Grammar::from_slif(rules).unwrap_err()).contains(word), "{rules}");
    }
    for (rules, word) in [("a := b", "`=`"), ("a = %x41-%x5A", "prefix")] {
        assert!(advice(Grammar::from_abnf(rules).unwrap_err()).contains(word), "{rules}");
    }
}

#[test]
fn an_escape_in_single_quotes_gets_a_warning() {
    let warnings = slif(r"s ::= 'a' '\n'").warnings();
    assert_eq!(warnings.iter().map(|it| it.span()).collect::<Vec<_>>(), [Some(10..14)]);
}

#[test]
fn a_longer_lexeme_that_hid_one_is_named() {
    let grammar = "s ::= key '=' key ';' | text '!'  key ~ [a-z]+  text ~ [a-z=]+";
    check_input(
        grammar,
        "a=b;",
        expect![[r#"
        error: expected '!', found `;`
         --> input:1:4
          |
        1 | a=b;
          | - `s` began here
          | --- this was read as `text`
          |    ^
          = note: the longer `text` took the text of `key`, which would have fitted
    "#]],
    );
}

#[test]
fn a_word_within_a_comment_is_not_said_to_be_hidden() {
    let grammar =
        r"s ::= name '+' name  name ~ [a-z]+  :discard ~ ' '  :discard ~ note  note ~ /#[^\n]*/";
    check_input(
        grammar,
        "a + # the total",
        expect![[r#"
        error: expected name, found the end of the input
         --> input:1:16
          |
        1 | a + # the total
          | - `s` began here
          |                ^
    "#]],
    );
}
