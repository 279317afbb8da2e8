//! What real languages need: operator tables, strings, keywords, look-around, line ends and counts.

use earleme::{ErrorKind, Grammar, Limit, Limits, Notation, Options, Stop};

use crate::{LANGUAGE, check, check_language, slif};

fn tokens(grammar: &Grammar, input: &str) -> String {
    let tree = grammar.parse(input).unwrap();
    let tokens = tree.root().descendants().filter(|it| it.kind() == earleme::NodeKind::Token);
    tokens.map(|it| it.text()).collect::<Vec<_>>().join("|")
}

#[test]
fn the_example_language_is_clean() {
    let grammar = slif(LANGUAGE);
    assert_eq!(grammar.warnings(), []);
    assert!(grammar.find_ambiguity(5_000).unwrap().examples().is_empty());
    assert!(grammar.parse(include_str!("../../../../examples/language.txt")).is_ok());
    assert_eq!(tokens(&grammar, r#"1..2.;"if /* {a.b} */";"#), "1|..|2.|if /* |a|b| */");
    let sentences: Vec<String> = grammar.sentences(1).take(200).map(Result::unwrap).collect();
    assert!(sentences.len() == 200 && sentences.iter().all(|it| grammar.parse(it).is_ok()));
    let mut strings =
        grammar.with_start("string").unwrap().sentences(1).take(50).map(Result::unwrap);
    assert!(strings.any(|it| it.starts_with("\"{")));
}

#[test]
fn a_gap_rules_out_the_tokens_that_must_be_joined() {
    let grammar = slif(
        "s ::= path ('=' path)?  path ::= name+ % '.' discard => 0  name ~ [a-z]+  :discard ~ ' '",
    );
    check_language(&grammar, &[" a.b = c "], &["a .b", "a. b"]);
    assert_eq!(grammar.parse("a .b").unwrap_err().expected(), ["'='"]);
    assert_eq!(grammar.parse("a. b").unwrap_err().span(), Some(2..3));
    let names =
        |text| grammar.complete(text).unwrap().iter().map(|it| it.terminal()).collect::<Vec<_>>();
    assert_eq!((names("a"), names("a ")), (vec!["'.'", "'='"], vec!["'='"]));

    let mut reader = grammar.token_reader();
    ["name", "'.'", "name"].into_iter().for_each(|it| reader.read(it).unwrap());
    assert_eq!(reader.forest_of("path", 0..3).unwrap().count().unwrap(), 1);
}

#[test]
fn a_repair_within_a_string_leaves_no_gap() {
    let grammar = slif(LANGUAGE);
    let recovery = grammar.recover(r#"a("one \q two"); b("\q {c}"); d(); e();"#).unwrap();
    assert_eq!(recovery.errors().len(), 2);
    assert_eq!(recovery.tree().root().children().count(), 4);
}

#[test]
fn a_keyword_ends_where_a_name_would_even_if_none_is_expected() {
    let rules = "s ::= name 'in' [a-z] | name [a-z]{3} '!' | 'in'  name ~ [a-z]+  :discard ~ ' '";
    let with = |adverb| slif(&format!("{rules}  :lexeme ~ name keywords => {adverb}"));
    check_language(&with("reserved"), &["a in b", "a inb!", "in"], &["a inb", "in in b"]);
    check_language(&with("soft"), &["a in b", "in in b"], &["a inb"]);
}

#[test]
fn a_keyword_is_kept_only_from_its_name() {
    let grammar = slif(
        "s ::= 'if' name '.' field  name ~ [a-z]+  field ~ [a-z]+  :lexeme ~ name keywords => reserved  :discard ~ ' '",
    );
    check_language(&grammar, &["if a.if"], &["if if.a"]);
}

#[test]
fn a_lexical_rule_can_list_reserved_words() {
    let grammar = slif(
        "s ::= 'do'? name  name ~ [a-z]+  word ~ 'do' | 'goto'  :lexeme ~ word reserved => 1  :discard ~ ' '",
    );
    assert_eq!(grammar.warnings(), []);
    check_language(&grammar, &["do it", "gotos"], &["goto", "do do"]);
}

#[test]
fn a_reserved_word_hides_no_character_of_a_string() {
    let grammar =
        slif(r#"s ::= 'if' q  q ::= '"' [^"]* '"' discard => 0  :lexeme ~ 'if' reserved => 1"#);
    assert_eq!(tokens(&grammar, r#"if"if""#), r#"if|"|i|f|""#);
}

#[test]
fn the_end_is_a_null_node_and_its_events_wait_for_it() {
    let grammar = slif("file ::= line*  line ::= 'a' (';' | :end)  event done = completed line");
    check(
        &grammar,
        &[
            ("a;a", r#"file(line("a" (';' | :end)(";")) line("a" (';' | :end)()))"#),
            ("aa", "rejected at 1"),
        ],
    );
    for (text, expected) in [("a;a", [2, 3]), ("a;a;", [2, 4])] {
        let (mut reader, mut offsets) = (grammar.reader(text), Vec::new());
        while reader.resume().unwrap() == Stop::Events {
            offsets.extend(reader.events().iter().map(|event| event.span().start));
        }
        assert_eq!(offsets, expected);
    }
    check_language(&slif("s ::= t+  t ~ 'a' (';' | :end)"), &["a;a"], &["aa"]);
}

#[test]
fn lexical_rules_count_and_separate() {
    check_language(
        &slif("s ::= t  t ~ [0-9]{2,3} % '_'"),
        &["1_2", "1_2_3"],
        &["1", "1_2_", "1_2_3_4"],
    );
    check_language(
        &slif("s ::= t '.'  t ~ '<' 'a'* %% ',' '>'"),
        &["<>.", "<a,a,>."],
        &["<,>.", "<aa>."],
    );
}

#[test]
fn a_huge_count_reaches_a_limit() {
    for rules in ["s ::= 'a'{99999999999}", "s ::= /a{0,999999999}?b/"] {
        assert_eq!(Grammar::from_slif(rules).unwrap_err().kind(), ErrorKind::Limit, "{rules}");
    }
}

#[test]
fn the_nesting_limit_holds_for_regular_expressions() {
    let load = |depth: usize, limit| {
        let rules = format!("s ::= /{}a{}/", "(b|".repeat(depth), ")+".repeat(depth));
        Grammar::new(
            &rules,
            Notation::Slif,
            &Options::new().with_limits(Limits::new().with(Limit::Nesting, limit)),
        )
    };
    assert!(load(2_000, 2_000).unwrap().parse("ba").is_ok());
    assert_eq!(load(11, 10).unwrap_err().limit().and_then(|it| it.limit()), Some(Limit::Nesting));
}

#[test]
fn a_slash_in_a_class_does_not_end_the_expression() {
    for class in ["[a/]", "[[:alpha:]/]", "[]a/]", "[^]!]", "[[a][/]]", "[a-z/&&[^b]]"] {
        check_language(&slif(&format!("s ::= /{class}+/ /!/")), &["a/a!"], &["a/a"]);
    }
}

#[test]
fn lexing_stays_linear() {
    let mut state = 1_u32;
    let letters = std::iter::repeat_with(|| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        if state >> 31 == 0 { 'a' } else { 'b' }
    });
    let text: String = letters.take(20_000).collect();
    for rules in [
        "s ::= t*  t ~ [ab] | /[ab]*a[ab]{20}c/",
        "s ::= t*  t ~ [ab] | /a.*?c/",
        r"s ::= t*  t ~ [ab] | /[ab]+\bc/",
        "s ::= ([ab] | t)*  t ~ [ab]+  :lexeme ~ t not-before => /[ab]*$/",
        "s ::= ([ab] | 'ab')* | '!' name  name ~ [ab]+  :lexeme ~ name keywords => soft",
    ] {
        let steps_a_letter = if rules.contains("{20}") { 60_000 } else { 1_000 };
        let limits =
            Limits::new().with(Limit::Cache, 100_000).with(Limit::Work, steps_a_letter * 20_000);
        assert!(slif(rules).with_limits(limits).unwrap().recognize(&text).is_ok(), "{rules}");
    }
}

#[test]
fn a_rollback_brings_its_events_back() {
    let grammar =
        slif("s ::= 'a' b  b ~ 'b'  :lexeme ~ b pause => before  event first = predicted s");
    let mut reader = grammar.reader("ab");
    let start = reader.checkpoint();
    for _ in 0..2 {
        let mut names = Vec::new();
        while reader.resume().unwrap() == Stop::Events {
            names.extend(reader.events().iter().map(|event| event.name().to_owned()));
        }
        assert_eq!(names, ["first", "b"]);
        reader.rollback(&start).unwrap();
    }
}

#[test]
fn a_null_ranking_goes_from_left_to_right() {
    let grammar = |ranking| slif(&format!("s ::= o o o null-ranking => {ranking}  o ::= 'x' |"));
    let [first, second, third] =
        [r#"s(o("x") o() o())"#, r#"s(o() o("x") o())"#, r#"s(o() o() o("x"))"#];
    check(&grammar("low"), &[("x", &[first, second, third].join(" | "))]);
    check(&grammar("high"), &[("x", &[third, second, first].join(" | "))]);
    let tree = grammar("high").parse_all("x").unwrap().top_rank_only().only_tree().unwrap();
    assert_eq!(tree.to_string(), third);
}

#[test]
fn abnf_has_lists_and_bars() {
    let abnf = |rules| Grammar::from_abnf(rules).unwrap();
    check_language(
        &abnf("a = 2#3(\"x\" | \"y\")"),
        &["x,y", " , x,,\ty ,x, "],
        &["x", "x,,", "x,x,x,x", "x y", " x,y"],
    );
    for text in ["", ",", "x, ,x,"] {
        assert!(abnf("a = #\"x\"").parse(text).is_ok(), "{text:?}");
    }
    let paged = "a = \"x\"\nO\"Neil  Standards Track  [Page 3]\n\x0c\nRFC 9999  The \"a\" = Header  March 2031\n  \"y\"";
    check_language(&abnf(paged), &["xy"], &["x"]);
}
