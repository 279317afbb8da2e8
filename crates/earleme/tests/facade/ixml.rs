//! Invisible XML: the notation, its serialization, and its errors.

use earleme::{ErrorKind, Grammar, Limit, Limits, Notation, Options, Order, XmlSerializer};
use expect_test::expect;

use crate::{check, check_language, xml::plainly};

#[track_caller]
fn ixml(text: &str) -> Grammar {
    Grammar::from_ixml(text).unwrap()
}

/// The document for `input`, or the code of its dynamic error and where that points.
#[track_caller]
fn serialized(grammar: &Grammar, input: &str) -> String {
    match XmlSerializer::new(grammar).tree(&grammar.parse_first(input).unwrap()) {
        Ok(xml) => plainly(&xml),
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Xml);
            format!("{} at {:?}", error.diagnostics()[0].code().unwrap(), error.span().unwrap())
        }
    }
}

/// Each case is a grammar, an input, and what is [`serialized`].
#[track_caller]
fn check_xml(cases: &[(&str, &str, &str)]) {
    for (grammar, input, expected) in cases {
        assert_eq!(serialized(&ixml(grammar), input), *expected, "{grammar} on {input:?}");
    }
}

#[test]
fn a_use_overrides_the_mark_and_the_name_of_its_rule() {
    check_xml(&[
        ("s: a, -a, @a. a: 'x'.", "xxx", r#"<s a="x"><a>x</a>x</s>"#),
        ("s: a, ^a, @a>b. -a: 'x'.", "xxx", r#"<s b="x">x<a>x</a></s>"#),
        ("s>t: a, ^a, ^a>c. @a>b: 'x'.", "xxx", r#"<t b="x"><b>x</b><c>x</c></t>"#),
        ("s: '(', -s?, ')'.", "(())", "<s>(())</s>"),
        ("-s: -'(', t, -')'. t: s; 'x'.", "((x))", "<t><t>x</t></t>"),
        ("s: @a. a: b, -'-', +'+', @b. b: 'x'.", "x-x", r#"<s a="x+x"/>"#),
        ("s: t, a. t: 'y', a. @a: 'x'.", "yxx", r#"<s a="x"><t a="x">y</t></s>"#),
    ]);
}

#[test]
fn marks_shape_the_tree_itself() {
    let grammar = ixml("s: a, -a, @a>b, -'.', +'!', c. a: 'x'. -c: 'y'?.");
    check(&grammar, &[("xxx.", r#"s(a("x") "x" a("x") +'!'())"#), ("xx.", "rejected at 2")]);
}

#[test]
fn an_empty_subtree_is_unfolded() {
    check_xml(&[
        ("s: a. a: b, @c, +'!'. b: . c: +'1', b.", "", r#"<s><a c="1"><b/>!</a></s>"#),
        ("s: 'x', a, 'x'. -a: (+'1', b), +#2c. b: 'y'?.", "xx", "<s>x1<b/>,x</s>"),
        ("s: 'x'++(+'-').", "xxx", "<s>x-x-x</s>"),
        ("s: a++','. a: 'x'?.", ",", "<s><a/>,<a/></s>"),
        ("-s: a. a: .", "", "<a/>"),
    ]);
}

#[test]
fn the_ways_to_be_empty_count_as_ambiguity() {
    check_xml(&[
        ("s: 'x', (+'a'; +'b').", "x", r#"<s state="ambiguous">xa</s>"#),
        ("s: 'x', a. -a: 'y'*; 'z'*.", "x", r#"<s state="ambiguous">x</s>"#),
        ("s: 'x', a. -a: 'y'*; 'z'*.", "xy", "<s>xy</s>"),
        ("s: a*. a: 'x'?.", "x", r#"<s state="ambiguous"><a>x</a></s>"#),
        ("s: s; .", "", r#"<s state="ambiguous"/>"#),
    ]);
}

#[test]
fn a_name_may_end_in_a_dot() {
    check_xml(&[(
        "s: a., a.b, a... a.: '1'. a.b: '2'. a..{}: '3'.",
        "123",
        "<s><a.>1</a.><a.b>2</a.b><a..>3</a..></s>",
    )]);
    check_xml(&[("ixml: version. version: 'v'.", "v", "<ixml><version>v</version></ixml>")]);
}

#[test]
fn sets_take_strings_ranges_and_categories() {
    let grammar = ixml(r#"s = ["a""" | 'x'-#7a; Lu {a {nested} comment}; Nd], ~[L; #20]."#);
    check_language(&grammar, &["a1", "\"-", "z\n", "Ж.", "\u{11DE0}€"], &["b1", "aé", "a ", "a"]);
    check_language(&ixml("s: [LC; Cs; Cn]."), &["ǅ", "\u{10FFFF}", "\u{378}"], &["ʰ", "\u{E000}"]);
    check_language(&ixml("s: []; ~[], ~[]."), &["\0\u{10FFFF}"], &["", "a"]);
}

#[test]
fn every_line_end_is_a_line_feed() {
    check_xml(&[
        (
            "s: l++#a. l: ~[#a]*.",
            "a\r\nb\rc\n\r",
            "<s><l>a</l>\n<l>b</l>\n<l>c</l>\n<l/>\n<l/></s>",
        ),
        ("s: c*. c: ~[].", "\r\n\r\r\n", "<s><c>\n</c><c>\n</c><c>\n</c></s>"),
        ("s: @a, +#d.\r\na: ~[]*.\r", "\t\r\n\"", r#"<s a="&#x9;&#xA;&quot;">&#xD;</s>"#),
    ]);
    check_language(&ixml("s: #d; [#d; 'x'], #a."), &["x\r"], &["\r", "\r\n", "\r\r\n"]);
    assert_eq!(ixml("s: #d?, #a.").parse("x").unwrap_err().expected(), ["#a"]);
}

#[test]
fn one_byte_order_mark_is_passed_over() {
    let grammar = ixml("\u{feff}s: ~[]*.");
    assert_eq!(serialized(&grammar, "\u{feff}\u{feff}a"), "<s>&#xFEFF;a</s>");
    assert_eq!(serialized(&grammar, "\u{feff}"), "<s/>");
    assert_eq!(grammar.parse("\u{feff}a").unwrap().root().span(), 3..4);
}

#[test]
fn an_unknown_version_is_flagged() {
    check_xml(&[
        ("ixml version '1.0'. s: .", "", "<s/>"),
        ("ixml version '1.1'. s>t: .", "", "<t/>"),
        (
            "ixml version '9'. s>t: ; .",
            "",
            r#"<t state="ambiguous version-mismatch" version="1.1"/>"#,
        ),
    ]);
}

#[test]
fn dynamic_errors_have_codes_and_places() {
    check_xml(&[
        ("s: a, -t. t: 'y', a. @a: 'x'.", "xyx", "D02 at 2..3"),
        ("s: 'x', µ. µ: 'y'.", "xy", "D03 at 1..2"),
        ("s: @a>ª. a: .", "", "D03 at 0..0"),
        ("s: -µ, @a. a: µ. µ: 'y'.", "yy", r#"<s a="y">y</s>"#),
        ("s: ~[]*.", "é\r\n\u{1}b", "D04 at 4..5"),
        ("s: @a. a: ~[].", "\u{FFFF}", "D04 at 0..3"),
        ("s: 'x', +#0.", "x", "D04 at 1..1"),
        ("@s: 'x'.", "x", "D05 at 0..1"),
        ("-s: a, @a. a: 'x'.", "xx", "D05 at 1..2"),
        ("-s: a, a. a: 'x'.", "xx", "D06 at 1..2"),
        ("-s: a, 'y'. a: 'x'.", "xy", "D06 at 1..2"),
        ("-s: -'x'.", "x", "D06 at 0..1"),
        ("s: @a>xmlns. a: 'x'.", "x", "D07 at 0..1"),
    ]);
}

#[test]
fn static_errors_have_codes_and_places() {
    let grammars = [
        "a: 'x'.b: 'y'.",
        "a: b.b: 'y'.",
        "ixml version '1.0'.a: .",
        "a: b, c.",
        "a: . a: .",
        "a: #1g, #, [#x-#y].",
        "a: #110000, +#123456789.",
        "a: #dfff, [#fdd0], #10fffe.",
        "a: ['b'-'a'].",
        "a: [Lx; l; Letter].",
        "a: '\t', \"\u{85}\".",
        "a: 'x\n'.",
        "a: '', ['ab'-'c'], @'x'.",
        "a×b: . ·c: .",
        "ixml version '1.0'. a: a>b.",
        "ixml version'1.0'. a: .",
        "a: b c.",
        "a: . { { }",
        "",
    ];
    let errors = grammars.map(|grammar| {
        let error = Grammar::from_ixml(grammar).unwrap_err();
        let places = error
            .diagnostics()
            .iter()
            .map(|it| format!(" {}@{}", it.code().unwrap(), it.span().unwrap().start));
        format!("{grammar:?}{}\n", places.collect::<String>())
    });
    expect![[r#"
        "a: 'x'.b: 'y'." S01@7
        "a: b.b: 'y'." S01@6
        "ixml version '1.0'.a: ." S01@19
        "a: b, c." S02@3 S02@6
        "a: . a: ." S03@5
        "a: #1g, #, [#x-#y]." S06@3 S06@8 S06@12 S06@15
        "a: #110000, +#123456789." S07@3 S07@13
        "a: #dfff, [#fdd0], #10fffe." S08@3 S08@11 S08@19
        "a: ['b'-'a']." S09@4
        "a: [Lx; l; Letter]." S10@4 S10@8 S10@11
        "a: '\t', \"\u{85}\"." S11@4 S11@9
        "a: 'x\n'." S11@3
        "a: '', ['ab'-'c'], @'x'." S12@3 S12@8 S12@19
        "a×b: . ·c: ." S12@1 S12@8
        "ixml version '1.0'. a: a>b." S12@24
        "ixml version'1.0'. a: ." S12@12
        "a: b c." S12@5
        "a: . { { }" S12@5
        "" S12@0
    "#]]
    .assert_eq(&errors.concat());
}

#[test]
fn a_mistake_comes_with_help() {
    let reports = ["list: itme+. item: [L].", "a: 'x'\nb: [a-z]."]
        .map(|grammar| Grammar::from_ixml(grammar).unwrap_err().render("g.ixml", false) + "\n");
    expect![[r#"
        error[S02]: `itme` is not defined
         --> g.ixml:1:7
          |
        1 | list: itme+. item: [L].
          |       ^^^^
          = help: did you mean `item`?
        error[S12]: expected '.', ',', '?', '*', '**', '+', '++' or one of 2 others, found `b`
         --> g.ixml:2:1
          |
        1 | a: 'x'
          | - `rule` began here
        2 | b: [a-z].
          | ^
          = help: a rule ends in `.`

        error[S12]: expected ']', ';' or '|', found `-`
         --> g.ixml:2:6
          |
        2 | b: [a-z].
          |    - `inclusion` began here
          |      ^
          = help: characters in a set are quoted, as in `['a'-'z'; '_']`
    "#]]
    .assert_eq(&reports.concat());
}

#[test]
fn warnings_point_at_their_causes() {
    let grammar = ixml("ixml version '2'. s: a*; cr; []; b. a: 'x'?. -cr: -#d. b: 'x', b.");
    let warnings: String = grammar.warnings().iter().map(|it| format!("{it}\n")).collect();
    expect![[r#"
        line 1, column 14: this version is not known, so 1.1 is assumed
        line 1, column 22: `a*` derives itself, so an input that uses it has infinitely many parses
        line 1, column 30: this set has no characters, so it matches nothing
        line 1, column 52: this matches nothing, since every line end is read as `#a`
        line 1, column 56: `b` can never finish, because each of its rules needs another `b`
    "#]]
    .assert_eq(&warnings);
}

#[test]
fn any_rule_or_node_can_be_the_root() {
    let grammar = ixml("s: -a, b, ^c>d. a>e: 'x'. -b: ^c. @c: 'y'.");
    assert_eq!(serialized(&grammar.with_start("a").unwrap(), "x"), "<e>x</e>");
    assert_eq!(serialized(&grammar.with_start("b").unwrap(), "y"), "<c>y</c>");

    let tree = grammar.parse("xyy").unwrap();
    let last = tree.root().children().last().unwrap();
    assert_eq!(XmlSerializer::new(&grammar).node(last).unwrap().as_str(), "<d>y</d>");
    assert_eq!(XmlSerializer::new(&ixml("s: .")).node(last).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_declared_terminal_is_marked_like_a_rule() {
    let options = Options::new().with_terminals(["word"]);
    let grammar = Grammar::new("s: word, -word, @word.", Notation::Ixml, &options).unwrap();
    let mut reader = grammar.reader("aabbcc");
    (0..3).for_each(|_| reader.supply("word", 2).unwrap());
    let xml = XmlSerializer::new(&grammar).tree(&reader.finish().unwrap().first_tree().unwrap());
    assert_eq!(xml.unwrap().as_str(), r#"<s word="cc"><word>aa</word>bb</s>"#);
}

#[test]
fn errors_recovery_completion_and_generation_work() {
    let grammar = ixml("list: -'(', item++-#a, -')'. item: ['a'-'z']; #feff.");
    let error = grammar.parse("(a\r\n<").unwrap_err();
    expect![[r#"<failure line="2" column="1" offset="4" state="failed"><message>expected ['a'-'z'] or #feff, found `&lt;`</message><found>&lt;</found><expected>['a'-'z']</expected><expected>#feff</expected></failure>"#]]
        .assert_eq(&plainly(&XmlSerializer::new(&grammar).failure(error.syntax().unwrap())));

    let repaired = |text| {
        plainly(&XmlSerializer::new(&grammar).recovery(&grammar.recover(text).unwrap()).unwrap())
    };
    assert_eq!(repaired("\u{feff}(a)"), "<list><item>a</item></list>");
    assert_eq!(repaired("\u{feff}(a"), r#"<list state="failed"><item>a</item></list>"#);
    assert_eq!(
        repaired("(a)&"),
        r#"<list state="failed"><item>a</item><ixml:skipped>&amp;</ixml:skipped></list>"#
    );

    let next: Vec<&str> = grammar.complete("(a").unwrap().iter().map(|it| it.terminal()).collect();
    assert_eq!(next, ["#a", "')'"]);

    let grammar = ixml("s: (#feff; #a; 'x')+.");
    for sentence in grammar.sentences(0).with_size(3).take(50).map(Result::unwrap) {
        assert!(grammar.recognize(&sentence).is_ok() && !sentence.contains('\r'), "{sentence:?}");
    }
}

#[test]
fn depth_is_safe_and_growth_is_limited() {
    const DEPTH: usize = 100_000;
    let nested = serialized(&ixml("s: -'(', s?, -')'."), &("(".repeat(DEPTH) + &")".repeat(DEPTH)));
    assert_eq!(nested.len(), "<s></s>".len() * (DEPTH - 1) + "<s/>".len());

    let chain: String = (0..20_000).map(|it| format!("-r{it}: r{}. ", it + 1)).collect();
    assert_eq!(serialized(&ixml(&(chain + "r20000: +'x'.")), ""), "<r20000>x</r20000>");

    let doubling: String = (0..100).map(|it| format!("r{it}: r{0}, r{0}. ", it + 1)).collect();
    for top in ["s: r0. ", "s: @r0. "] {
        let grammar = ixml(&format!("{top}{doubling}r100: ."));
        let error = XmlSerializer::new(&grammar).tree(&grammar.parse("").unwrap()).unwrap_err();
        assert_eq!(error.limit().and_then(|it| it.limit()), Some(Limit::Memory));
    }

    let options = Options::new().with_limits(Limits::new().with(Limit::Nesting, 2));
    let read =
        |text| Grammar::new(text, Notation::Ixml, &options).map(drop).map_err(|it| it.kind());
    assert_eq!([read("s: (('x'))."), read("s: ((('x'))).")], [Ok(()), Err(ErrorKind::Limit)]);
}

#[test]
fn ordered_choice_repeats_greedily() {
    let options = Options::new().with_order(Order::OrderedChoice);
    for (rule, input, expected) in [
        ("(w; -' ')+", "ab cd", "<s><w>ab</w><w>cd</w></s>"),
        ("w*", "abc", "<s><w>abc</w></s>"),
        ("(w, -' '?)*", "ab cd", "<s><w>ab</w><w>cd</w></s>"),
        ("w++(-' '?)", "ab cd", "<s><w>ab</w><w>cd</w></s>"),
        ("(w>v)**(+'|', -' '*)", "ab  cd", "<s><v>ab</v>|<v>cd</v></s>"),
        ("(w; -' '*)*", "ab cd", "<s><w>ab</w><w>cd</w></s>"),
        ("(w?)++(-' '?)", "ab cd", "<s><w>ab</w><w>cd</w></s>"),
        ("w+, w?", "abc", "<s><w>abc</w></s>"),
    ] {
        let text = format!("s: {rule}. w: ['a'-'z']+.");
        let grammar = Grammar::new(&text, Notation::Ixml, &options).unwrap();
        let document = serialized(&grammar, input);
        assert_eq!(document, expected.replace("<s>", r#"<s state="ambiguous">"#), "{rule}");
    }
}
