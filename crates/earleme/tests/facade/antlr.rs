//! ANTLR grammars. The expected tokens and trees are those of ANTLR 4.13, unless a test says otherwise.

use std::io;

use earleme::{Error, ErrorKind, Grammar, Notation, Options, Order, Token};
use expect_test::{Expect, expect};

/// Text with tags, in which strings are put together by `more`.
const TAGS: [(&str, &str); 2] = [
    (
        "TagsParser.g4",
        "parser grammar TagsParser;
options { tokenVocab = TagsLexer; }
page : (TEXT | tag)* EOF ;
tag : '<' NAME ('=' STRING)? '>' ;",
    ),
    (
        "TagsLexer.g4",
        r#"lexer grammar TagsLexer;
OPEN : '<' -> pushMode(TAG) ;
TEXT : [a-z ]+ ;
mode TAG;
CLOSE : '>' -> popMode ;
NAME : [a-z]+ ;
IS : '=' ;
GAP : ' ' -> channel(HIDDEN) ;
QUOTE : '"' -> more, pushMode(QUOTED) ;
mode QUOTED;
STRING : '"' -> popMode ;
INSIDE : [a-z<>] -> more ;"#,
    ),
];

#[track_caller]
fn combined(rules: &str) -> Grammar {
    Grammar::from_antlr(&format!("grammar G; {rules}")).unwrap()
}

/// The first of `files` is the main one.
fn of_files(files: &[(&str, &str)]) -> Result<Grammar, Error> {
    let options = files.iter().fold(Options::new(), |it, (name, text)| it.with_file(name, text));
    Grammar::new(files[0].1, Notation::Antlr, &options)
}

fn rejection(error: &Error) -> String {
    assert_eq!(error.kind(), ErrorKind::Syntax, "{error}");
    format!("rejected at {}", error.span().unwrap().start)
}

#[track_caller]
fn check_trees(grammar: &Grammar, cases: &[(&str, &str)]) {
    for (input, expected) in cases {
        let tree = grammar.parse(input).map_or_else(|it| rejection(&it), |it| it.to_string());
        assert_eq!(tree.replace('"', ""), *expected, "on {input:?}");
    }
}

/// Each token as `SYMBOL:text`, in parentheses if it is discarded.
#[track_caller]
fn check_tokens(rules: &str, cases: &[(&str, &str)]) {
    let grammar = Grammar::from_antlr(&format!("lexer grammar L; {rules}")).unwrap();
    for (input, expected) in cases {
        let tokens = grammar.tokens(input).map(|token| match token {
            Ok(it) if it.is_discarded() => format!("({}:{})", it.symbol(), &input[it.span()]),
            Ok(it) => format!("{}:{}", it.symbol(), &input[it.span()]),
            Err(error) => rejection(&error),
        });
        assert_eq!(tokens.collect::<Vec<_>>().join(" "), *expected, "on {input:?}");
    }
}

/// The errors of the grammar, or else its warnings.
#[track_caller]
fn check_messages(files: &[(&str, &str)], is_valid: bool, expected: Expect) {
    let grammar = of_files(files);
    assert_eq!(grammar.is_ok(), is_valid);
    expected.assert_eq(&match grammar {
        Ok(grammar) => grammar
            .warnings()
            .iter()
            .map(|it| it.render(files[0].0, false))
            .collect::<Vec<_>>()
            .join("\n"),
        Err(error) => error.render(files[0].0, false),
    });
}

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    check_tokens(
        r"IF: 'if'; ID: LETTER+; LATE: 'in'; GAP: ' ' -> skip; fragment LETTER: [\p{Ll}];",
        &[("if ifé in", "IF:if (GAP: ) ID:ifé (GAP: ) ID:in"), ("if?", "IF:if rejected at 2")],
    );
}

#[test]
fn implicit_literals_come_first_and_the_lexer_does_not_ask_the_parser() {
    check_trees(
        &combined("s: 'let' ID; ID: [a-z]+; GAP: ' ' -> skip;"),
        &[("let x", "s(let x)"), ("let let", "rejected at 4"), ("letx", "rejected at 0")],
    );
}

#[test]
fn a_non_greedy_loop_in_the_lexer_stops_at_the_first_match() {
    check_tokens("C: '<' .*? '>'; X: .;", &[("<a>b>", "C:<a> X:b X:>"), ("<a", "X:< X:a")]);
    check_tokens("C: '(' (C | .)*? ')'; X: .;", &[("(a(b)c))", "C:(a(b)c) X:)")]);
    check_tokens("A: 'a'+? 'b'??; B: 'b';", &[("aab", "A:a A:a B:b")]);
}

#[test]
fn the_end_of_the_input_counts_as_a_character_of_a_token() {
    check_tokens("A: 'a'; LAST: 'a' EOF;", &[("aa", "A:a LAST:a")]);
    check_tokens("A: 'a'; LAST: 'a' EOF?;", &[("aa", "A:a LAST:a")]);
    check_tokens("A: 'a'; LAST: 'a' EOF??;", &[("aa", "A:a A:a")]);
    check_tokens("A: 'a' EOF?; LAST: 'a' EOF;", &[("aa", "A:a A:a")]);
    check_tokens("A: 'ac'; B: [ac]+ ('c' | EOF);", &[("ac", "B:ac")]);
}

#[test]
fn case_is_ignored_by_the_grammar_or_by_the_rule() {
    check_tokens(
        "options { caseInsensitive = true; }
        EXACT options { caseInsensitive = false; }: 'no'; WORD: 'no'; X: [x-z]; OTHER: ~'q';",
        &[("noNOYa", "EXACT:no WORD:NO X:Y OTHER:a"), ("Q", "rejected at 0")],
    );
}

#[test]
fn the_other_case_of_a_letter_is_one_character() {
    check_tokens(
        "options { caseInsensitive = true; } A: 'İ' | 'ß' | 'ᾀ' | 'ᾳ'; B: .;",
        &[("iISᾈᾼ", "A:i B:I B:S A:ᾈ A:ᾼ")],
    );
}

#[test]
fn a_literal_stands_for_a_lexer_rule_only_if_that_is_plain() {
    for (body, rule) in [
        ("'a'", "named"),
        ("'a' {}", "named"),
        ("'a' -> channel(0)", "named"),
        ("{} 'a'", "literal"),
        ("'a' {} -> channel(0)", "literal"),
        ("'a' -> channel(0), mode(DEFAULT_MODE)", "literal"),
    ] {
        let grammar = combined(&format!("s: named | literal; named: A; literal: 'a'; A: {body};"));
        check_trees(&grammar, &[("a", &format!("s({rule}(a))"))]);
    }
}

/// ANTLR's generated parsers take `EOF` in a choice of tokens, though its interpreter does not.
#[test]
fn eof_can_be_one_of_several_tokens() {
    let grammar = combined("s: line+ EOF; line: 'a' (';' | EOF);");
    crate::check_language(&grammar, &["a;a", "a;a;"], &["aa", ""]);
}

#[test]
fn commands_change_the_type_the_channel_and_the_mode() {
    check_tokens(
        "tokens { T } channels { NOTES }
        A: 'a' -> type(T); N: '#' -> channel(NOTES); B: 'b' -> mode(M);
        mode M; C: 'a' -> mode(DEFAULT_MODE);",
        &[("a#baa", "T:a (N:#) B:b C:a T:a"), ("b#", "B:b rejected at 1")],
    );
}

#[test]
fn a_channel_lasts_through_more_until_another_is_set() {
    check_tokens(
        "H: 'h' -> channel(HIDDEN), more; A: 'a'; B: 'b' -> channel(DEFAULT_TOKEN_CHANNEL);",
        &[("haa", "(H:ha) A:a"), ("hb", "B:hb")],
    );
}

/// ANTLR drops such text in silence.
#[test]
fn an_input_may_not_end_after_more() {
    check_tokens("A: 'a'; M: 'm' -> more;", &[("ama", "A:a A:ma"), ("am", "A:a rejected at 1")]);
}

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
fn a_split_grammar_reads_with_the_modes_of_its_lexer() {
    let grammar = of_files(&TAGS).unwrap().keeping_discarded();
    let tree = grammar.parse(r#"a b<c ="<d>">e"#).unwrap();
    let leaves = tree.root().descendants().filter(|it| it.children().next().is_none());
    let texts: Vec<_> = leaves.map(|it| it.text()).filter(|it| !it.is_empty()).collect();
    assert_eq!(texts, ["a b", "<", "c", "=", r#""<d>""#, ">", "e"]);
    assert_eq!(
        tree.discarded().iter().map(|it| (it.span().start, it.span().end)).collect::<Vec<_>>(),
        [(5, 6)]
    );
}

#[test]
fn the_importer_and_then_the_first_import_decide_what_a_rule_is() {
    let grammar = of_files(&[
        ("G.g4", "grammar G; import A, Other = B; s: a b c W; a: 'g';"),
        ("A.g4", "parser grammar A; import Deep; a: 'a';"),
        ("Deep.g4", "parser grammar Deep; b: 'd';"),
        ("B.g4", "grammar B; b: 'b'; c: 'c'; W: [w-z];"),
    ]);
    check_trees(
        &grammar.unwrap(),
        &[("gdcw", "s(a(g) b(d) c(c) w)"), ("adcw", "rejected at 0"), ("gbcw", "rejected at 1")],
    );
}

#[test]
fn a_loader_is_asked_only_for_files_that_were_not_given() {
    let options = Options::new().with_file("A.g4", "parser grammar A; a: 'a';").with_loader(
        |name| match name {
            "B.g4" => Ok("parser grammar B; b: 'b';".into()),
            _ => Err(io::Error::other("not here")),
        },
    );
    let read = |text| Grammar::new(text, Notation::Antlr, &options);
    check_trees(&read("grammar G; import A, B; s: a b;").unwrap(), &[("ab", "s(a(a) b(b))")]);
    let error = read("grammar G; import C; s: 'c';").unwrap_err();
    assert_eq!(error.diagnostics()[0].message(), "cannot read `C.g4`: not here");
}

#[test]
fn a_missing_file_is_named() {
    check_messages(
        &TAGS[..1],
        false,
        expect![[r#"
        error: cannot read `TagsLexer.g4`: give its text with `Options::with_file`
         --> TagsParser.g4:2:24
          |
        2 | options { tokenVocab = TagsLexer; }
          |                        ^^^^^^^^^"#]],
    );
}

#[test]
fn messages_point_into_the_right_file() {
    let main = ("P.g4", "parser grammar P;\noptions { tokenVocab = L; }\ns : A t ;");
    check_messages(
        &[main, ("L.g4", "lexer grammar L;\nA : 'a' -> pushMode(M) ;")],
        false,
        expect![[r#"
            error: `t` is not defined
             --> P.g4:3:7
              |
            3 | s : A t ;
              |       ^
              = help: did you mean `s`?

            error: `M` is not defined
             --> L.g4:2:21
              |
            2 | A : 'a' -> pushMode(M) ;
              |                     ^"#]],
    );
    check_messages(
        &[main, ("L.g4", "lexer grammar L;\n\nA : ( 'a' ;")],
        false,
        expect![[r#"
        error: expected an `element`, ')', '|', '->', '#', '<', '?' or one of 2 others, found `;`
         --> L.g4:3:11
          |
        3 | A : ( 'a' ;
          |     - `primary` began here
          |           ^"#]],
    );
}

#[test]
fn a_ring_of_imports_through_the_main_grammar_is_an_error() {
    let files = [("G.g4", "grammar G; import A; s: a;"), ("A.g4", "grammar A; import G; a: 'a';")];
    check_messages(
        &files,
        false,
        expect![[r#"
        error: the imports form a ring: `G` imports `A` imports `G`
         --> A.g4:1:19
          |
        1 | grammar A; import G; a: 'a';
          |                   ^"#]],
    );
}

#[test]
fn a_ring_among_imported_parts_is_a_warning() {
    let files = [
        ("G.g4", "grammar G; import A; s: a b;"),
        ("A.g4", "parser grammar A; import B; a: 'a';"),
        ("B.g4", "parser grammar B; import A; b: 'b';"),
    ];
    check_trees(&of_files(&files).unwrap(), &[("ab", "s(a(a) b(b))")]);
    check_messages(
        &files,
        true,
        expect![[r#"
        warning: the imports form a ring: `A` imports `B` imports `A`
         --> B.g4:1:26
          |
        1 | parser grammar B; import A; b: 'b';
          |                          ^
          = note: each file is read once"#]],
    );
}

#[test]
fn popping_the_last_mode_is_an_error_that_says_so() {
    let grammar = combined("s: (A | POP)*; A: 'a'; POP: '}' -> popMode;");
    expect![[r#"
        error: expected 'a', '}' or the end of the input, found `}`
         --> input:1:2
          |
        1 | a}
          |  ^
          = note: `POP` matches here and pops a mode, but none has been pushed"#]]
    .assert_eq(&grammar.parse("a}").unwrap_err().render("input", false));
}

#[test]
fn errors_say_what_is_expected_in_a_mode() {
    let grammar = of_files(&TAGS).unwrap();
    let errors = ["a<b c>", "<b!>", "<b=\"c"]
        .map(|it| grammar.parse(it).unwrap_err().render("input", false));
    expect![[r#"
        error: expected '>' or '=', found `c`
         --> input:1:5
          |
        1 | a<b c>
          |  - `tag` began here
          |     ^
          = note: the lexer is in the mode `TAG`
        error: expected '>' or '=', found `!`
         --> input:1:3
          |
        1 | <b!>
          | - `tag` began here
          |   ^
          = note: the lexer is in the mode `TAG`
        error: expected STRING, found `"`
         --> input:1:4
          |
        1 | <b="c
          |    ^
          = note: the lexer is in the mode `TAG`
          = note: `STRING` could begin here, but the input ends before it does"#]]
    .assert_eq(&errors.join("\n"));
}

#[test]
fn recovery_keeps_track_of_the_mode() {
    let grammar = of_files(&TAGS).unwrap();
    let recovery = grammar.recover("<a=>one two<b!>three four<c").unwrap();
    let offsets: Vec<_> =
        recovery.errors().iter().map(|it| it.diagnostic().span().unwrap().start).collect();
    assert_eq!(offsets, [3, 13, 27]);
    let texts = recovery.tree().root().descendants().filter(|it| it.symbol() == "TEXT");
    assert_eq!(texts.map(|it| it.text()).collect::<Vec<_>>(), ["one two", "three four"]);
}

#[test]
fn completion_follows_the_mode() {
    let grammar = of_files(&TAGS).unwrap();
    let complete = |text| {
        let mut all: Vec<_> =
            grammar.complete(text).unwrap().iter().map(|it| (it.terminal(), it.start())).collect();
        all.sort_unstable();
        all
    };
    assert_eq!(complete("a<"), [("NAME", 2)]);
    assert_eq!(complete("<b "), [("CLOSE", 3), ("IS", 3)]);
    assert_eq!(complete("<b=\"c>"), [("STRING", 3)]);
}

#[test]
fn generated_sentences_go_through_the_modes() {
    let grammar = of_files(&TAGS).unwrap();
    let sentences: Vec<_> = grammar.sentences(1).take(60).map(Result::unwrap).collect();
    assert!(sentences.iter().any(|it| it.contains('"')), "{sentences:?}");
    sentences.iter().for_each(|it| grammar.recognize(it).unwrap());
}

#[test]
fn a_changed_stream_of_tokens_is_parsed_with_spans_in_bytes() {
    let grammar = combined("tokens { END } s: W+ END; W: [a-zé]+; GAP: ' ' -> skip;");
    let text = "é no b";
    let mut tokens: Vec<_> = grammar.tokens(text).map(Result::unwrap).collect();
    let error = grammar.parse_tokens(text, tokens.clone()).unwrap_err();
    assert_eq!(
        (rejection(&error).as_str(), error.expected()),
        ("rejected at 7", &["END", "W"].map(String::from)[..])
    );

    tokens[2] = tokens[2].clone().into_discarded();
    tokens.push(Token::new("END", 7..7));
    let tree = grammar.parse_tokens(text, tokens).unwrap();
    let children: Vec<_> = tree.root().children().map(|it| (it.symbol(), it.span())).collect();
    assert_eq!(children, [("W", 0..2), ("W", 6..7), ("END", 7..7)]);
}

#[test]
fn tokens_that_do_not_fit_the_text_or_the_grammar_are_refused() {
    let grammar = combined("s: W+; W: [a-zé];");
    for [first, second] in [
        [Token::new("W", 2..3), Token::new("W", 0..2)],
        [Token::new("W", 0..2), Token::new("W", 2..9)],
        [Token::new("W", 0..1), Token::new("W", 1..3)],
        [Token::new("W", 0..2), Token::new("NONE", 2..3)],
        [Token::new("W", 0..2), Token::new("s", 2..3)],
    ] {
        let error = grammar.parse_tokens("éa", [first.clone(), second.clone()]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage, "{first:?} {second:?}");
    }
}

#[test]
fn a_grammar_can_have_its_own_order() {
    let read = |text, notation, order| {
        Grammar::new(text, notation, &Options::new().with_order(order)).unwrap()
    };
    let words =
        |grammar: Grammar| grammar.parse_first("width.").unwrap().root().children().count() - 1;
    let abnf = "line = 1*word \".\"\nword = 1*ALPHA [SP]";
    assert_eq!(words(Grammar::from_abnf(abnf).unwrap()), 5);
    assert_eq!(words(read(abnf, Notation::Abnf, Order::OrderedChoice)), 1);

    let antlr = "grammar G; line: word+ '.'; word: L+; L: [a-z];";
    assert_eq!(words(Grammar::from_antlr(antlr).unwrap()), 1);
    assert_eq!(words(read(antlr, Notation::Antlr, Order::Local)), 5);
}
