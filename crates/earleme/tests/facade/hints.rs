//! Warnings and errors that name a cause which is not at the place of the error.

use earleme::{Diagnostic, Grammar};
use expect_test::{Expect, expect};

use crate::{JSON, LANGUAGE, slif};

fn check(diagnostics: &[Diagnostic], expected: Expect) {
    let lines = diagnostics.iter().flat_map(|it| [it.message()].into_iter().chain(it.remarks()));
    expected.assert_eq(&lines.map(|line| format!("{line}\n")).collect::<String>());
}

fn check_error(grammar: &str, input: &str, expected: Expect) {
    check(slif(grammar).parse(input).unwrap_err().diagnostics(), expected);
}

const LINES: &str = r"file ::= line+ % newline  line ::= key '=' key  key ~ [a-z]+  newline ~ [\n]";

#[test]
fn a_discard_that_swallows_a_lexeme_gets_a_warning() {
    check(
        &slif(&format!(r"{LINES} :discard ~ [\s]+")).warnings(),
        expect![[r#"
        the discard `[\s]+` can swallow `newline` where that is expected
        "\n\n" is discarded whole, since the longest match wins
        keep line ends out of the discard, as in `[ \t]+` or `/#[^\n]*/`
    "#]],
    );
    check(
        &slif(&format!(r"{LINES} :discard ~ /#.*\n/")).warnings(),
        expect![[r##"
        the discard `/#.*\n/` can swallow `newline` where that is expected
        "#\n" is discarded whole, since the longest match wins
        keep line ends out of the discard, as in `[ \t]+` or `/#[^\n]*/`
    "##]],
    );
    check(
        &slif(r#"s ::= '"' text '"'  text ~ [^"]+  :discard ~ /#.*/"#).warnings(),
        expect![[r##"
        the discard `/#.*/` can swallow `text` where that is expected
        "#\"" is discarded whole, since the longest match wins
        give the rule that holds the lexeme `discard => 0`, or narrow the discard
    "##]],
    );
    for harmless in [r"[\s]", r"[ \t]+", "/#.*/", "/==.*/"] {
        assert_eq!(slif(&format!("{LINES} :discard ~ {harmless}")).warnings(), [], "{harmless}");
    }
}

#[test]
fn running_past_a_closer_gets_a_warning() {
    check(
        &slif(r#"s ::= quoted+  quoted ~ /".*"/"#).warnings(),
        expect![[r#"
        `quoted` can run past its own closer
        "\"\" x \"\"" is one `quoted`, since the longest match wins
        keep "\"" out of its body, or, unless it nests, write it as one regular expression with a lazy quantifier, such as `/(?s)<!--.*?-->/`
    "#]],
    );
    for harmless in [r#"/".*?"/"#, r#"/"([^"]|"")*"/"#, "/--.*/", "/[a-z]{2,}( [a-z]+)*/"] {
        assert_eq!(slif(&format!("s ::= t+  t ~ {harmless}")).warnings(), [], "{harmless}");
    }
}

#[test]
fn a_strict_inner_operand_gets_a_warning_that_explains_the_error() {
    let grammar = slif("e ::= [a-z] || e '(' e ')' || e '+' e  unused ::= 'u'");
    let error = grammar.parse("f(a+b)").unwrap_err();
    check(
        &grammar.warnings_about(error.syntax().unwrap()),
        expect![[r#"
        the inner `e` of this alternative cannot be of a looser level
        `||` makes an operand of every `e`, so this alternative does not match "a(a+a)"
        write `>` for each `||`; or, if brackets enclose every operand here, add `assoc => group`
    "#]],
    );
    assert_eq!(slif("e ::= [a-z] | '(' e ')' assoc => group || e '+' e").warnings(), []);
}

#[test]
fn an_ambiguous_last_separator_gets_a_warning() {
    for (rules, text) in [
        ("s ::= line* %% ';'  line ::= 'a'?", "a;"),
        ("s ::= list ';'?  list ::= 'a'+ separator => ';'", "a;"),
    ] {
        let warnings = slif(rules).warnings();
        assert!(slif(rules).parse_first(text).unwrap().is_ambiguous());
        assert!(warnings[0].remarks().any(|it| it.contains(&format!("{text:?}"))), "{warnings:?}");
    }
    assert_eq!(slif("s ::= line* % ';'  line ::= 'a'?").warnings(), []);
}

#[test]
fn a_changed_core_rule_gets_a_warning() {
    let warnings = |rules| Grammar::from_abnf(rules).unwrap().warnings();
    check(
        &warnings("a = HEXDIG digit\ndigit = BIT"),
        expect![[r#"
        `digit` changes the core rule `HEXDIG`
        names do not heed case, so `HEXDIG` no longer matches "2"
        give `digit` a name that no core rule has
    "#]],
    );
    check(
        &warnings("a = CHAR char\nchar = ALPHA"),
        expect![[r#"
        `char` changes the core rule `CHAR`
        names do not heed case, so `CHAR` no longer matches " "
        give `char` a name that no core rule has
    "#]],
    );
    assert_eq!(warnings("a = HEXDIG\nDIGIT = %x30-34 / %x35-39"), []);
    assert_eq!(warnings("a = digit\ndigit = BIT"), []);
}

#[test]
fn an_error_names_what_hid_the_lexeme() {
    check_error(
        &format!(r"{LINES} :discard ~ [\s]+"),
        "a=b \nc=d",
        expect![[r#"
        expected newline or the end of the input, found `c`
        the discard `[\s]+` took the text of `newline`, which would have fitted
    "#]],
    );
    check_error(
        r#"s ::= ('"' text '"')+  text ~ [^"]+  :discard ~ /#.*|\s/"#,
        "\"#f\"\n\"a\"",
        expect![[r#"
            expected '"' or the end of the input, found `a`
            the discard `/#.*|\s/` took the text of `text`, which would have fitted
        "#]],
    );
    check_error(
        LANGUAGE,
        "let for = 1;",
        expect![[r#"
        expected name, found `for`
        `for` is a reserved word, so it cannot be read as `name`
    "#]],
    );
    check_error(
        LANGUAGE,
        "for a inb {}",
        expect![[r#"
        expected 'in', found `inb`
        `'in'` would fit here, but `name` matches further, as `inb`
    "#]],
    );
    check_error(
        "s ::= 'a' 'b' discard => 0  :discard ~ ' '",
        "a b",
        expect![[r#"
        expected 'b', found ` `
        `' '` cannot be discarded here, within a rule that has `discard => 0`
    "#]],
    );
}

#[test]
fn looking_for_the_cause_leaves_the_reader_as_it_was() {
    let grammar = slif(&format!(r"{LINES} :discard ~ [\s]+"));
    let recovery = grammar.recover("a=b \nc=d\ne=f \ng=h\ni=j").unwrap();
    assert_eq!(recovery.errors().len(), 2);
    assert_eq!(
        recovery.tree().root().children().map(|it| it.text()).collect::<String>(),
        "a=bc=de=fg=hi=j"
    );
}

#[test]
fn a_long_list_names_symbols_and_keeps_the_closer() {
    check_error(
        LANGUAGE,
        "let a = ;",
        expect![[r#"
        expected an `expression`, found `;`
    "#]],
    );
    check_error(
        LANGUAGE,
        "f(a + b",
        expect![[r#"
        expected ')', '(', '[', '.', '**', '-', '..' or one of 14 others, found the end of the input
    "#]],
    );
    check_error(
        LANGUAGE,
        "fn f() { ",
        expect![[r#"
        expected a `statement` or '}', found the end of the input
    "#]],
    );
    assert_eq!(slif(LANGUAGE).parse("let a = ;").unwrap_err().expected().len(), 11);
}

#[test]
fn recovery_shows_where_each_lexeme_broke_off() {
    let recovery = slif(JSON).recover(r#"["a\qb", 1, 2, 3, "c\qd", 4, 5]"#).unwrap();
    let breaks = recovery.errors().iter().flat_map(|it| it.diagnostic().labels());
    let breaks: Vec<_> = breaks.filter(|it| it.1.contains("cannot go on")).map(|it| it.0).collect();
    assert_eq!(breaks, [4..5, 21..22]);
}

#[test]
fn recovery_takes_no_open_lexeme_for_a_token() {
    let grammar =
        slif(r#"s ::= (value ';')+  value ::= [0-9] | '"' text '"'  text ~ [^"]+  :discard ~ ' '"#);
    let recovery = grammar.recover(r#"1 2; 3; 4; ? 5; 6; "a"; 7; 8 9; 1; 2;"#).unwrap();
    assert_eq!(recovery.errors().len(), 3);
    assert!(recovery.errors().iter().all(|it| it.repair().unwrap().skipped().len() <= 1));
}

#[test]
fn undefined_symbols_come_with_syntax_errors() {
    let errors = |result: Result<Grammar, earleme::Error>| {
        result
            .unwrap_err()
            .diagnostics()
            .iter()
            .map(|it| it.message()[..8].to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        errors(Grammar::from_slif("s ::= lsit t\nlist ::= 'a'\nt ::= ) u")),
        ["`lsit` i", "expected"]
    );
    assert_eq!(
        errors(Grammar::from_abnf("s = lsit DIGIT T\nlist = \"a\"\nt = ) u")),
        ["`lsit` i", "expected"]
    );
}

#[test]
fn what_unicode_hides_is_never_printed() {
    let (strict, lenient) = (slif("s ::= 'a'"), slif(r"s ::= [\s\S]"));
    for character in ['\u{e0041}', '\u{3164}', '\u{fe0f}', '\u{fff9}', '\u{2028}'] {
        let text = character.to_string();
        let forest = lenient.parse_all(&text).unwrap().shared().unwrap();
        let printed = [
            strict.parse(&text).unwrap_err().render("", false),
            lenient.parse(&text).unwrap().to_string(),
            forest.show_dot().to_string(),
            forest.show_html().to_string(),
        ];
        assert!(!printed.concat().contains(character), "{character:?}");
    }
}

#[test]
fn habits_from_other_notations_get_the_right_advice() {
    for (grammar, advice) in [
        ("s ::= 'a' => A", "`name => Word`"),
        ("s ::= 'a' EOF", "`:end`"),
        ("s ::= 'a'..'z'", "`[a-z]`"),
        ("s ::= '//' .*", "`/./`"),
        (r"s ::= 'it\'s'", "no escapes"),
        (r#"s ::= "abc"i"#, r#"`"abc":i`"#),
        ("s ::= w  w ~ /abc/i", r#"`"abc":i`"#),
        (r"s ::= w  w ~ \w+", r"`/\w+/`"),
        ("s ::= /a(?!b)/", "not-before => term"),
        ("s ::= /a(?=b)/", "not-before => [^"),
        ("s ::= /(?<!b)a/", "what comes before"),
        ("s ::= a - b  a ~ 'a'  b ~ 'b'", "`/[a-z--aeiou]/`"),
        ("s ::= [a-z]-[x]", "`/[a-z--aeiou]/`"),
    ] {
        let report = Grammar::from_slif(grammar).unwrap_err().render("", false);
        assert!(report.contains(advice), "{report}");
    }
}

#[test]
fn a_grammar_in_another_notation_is_told_so_once() {
    for (grammar, name) in [
        ("%token NUM\n%%\nstart: e ;\ne : e '+' NUM { $$ = $1 + $3; } | NUM ;\n%%", "yacc's"),
        ("?start: sum\nsum: NUMBER (\"+\" NUMBER)*\n%import common.NUMBER", "Lark's"),
        ("start: WORD+\nWORD: /\\w+/", "Lark's"),
        ("// Sums.\nsum = { num ~ (\"+\" ~ num)* }\nnum = @{ ASCII_DIGIT+ }", "pest's"),
        ("parser grammar P;\nstart: A\n ;", "ANTLR's"),
    ] {
        let error = Grammar::from_slif(grammar).unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error:?}") };
        assert_eq!(only.message(), format!("this is not SLIF, and looks like {name} notation"));
        assert!(only.span().is_some());
    }
    let slip = Grammar::from_slif("s ::= 'a'\nt = { 'b' }").unwrap_err();
    assert!(!slip.to_string().contains("not SLIF"), "{slip}");
}

#[test]
fn a_class_that_holds_more_than_was_meant_gets_a_warning() {
    check(
        &slif(r"s ::= [\Q\d] ['1'-'9'] [\u12]").warnings(),
        expect![[r#"
            `\Q` means nothing in a class, so `[\Q\d]` has a plain `Q`
            the characters of a class are not quoted, so the quotes of `['1'-'9']` are among them; a range is written `[a-z]`
            `\u` means nothing in a class, so `[\u12]` has a plain `u`
        "#]],
    );
    for quoted in [r#"["a"-"z"_]"#, "[^'a','b']", "[0-9'a'-'f']"] {
        assert_eq!(slif(&format!("s ::= {quoted}")).warnings().len(), 1, "{quoted}");
    }
    for harmless in [r#"["']"#, r"[^'\\]", r"[\.\-\_]", "[!-'(-~]", "['-]"] {
        assert_eq!(slif(&format!("s ::= {harmless}")).warnings(), [], "{harmless}");
    }
}

#[test]
fn a_catch_all_that_hides_a_lexeme_gets_a_warning() {
    let log = r"log ::= line+  line ::= stamp message nl | other nl
        stamp ~ /[0-9]{2}:/  message ~ [^\n]+  nl ~ [\n]";
    check(
        &slif(&format!(r"{log}  other ~ [^\n]+")).warnings(),
        expect![[r#"
            `other` hides `stamp` where both are expected
            "11:a" is one `other`, since the longest match wins
            keep `other` from beginning as `stamp` does, or make it a `::=` rule of single characters
        "#]],
    );
    for hiding in [
        r"s ::= directive | comment  directive ::= '#include' name  name ~ [a-z]+  comment ~ /#.*/  :discard ~ [ ]",
        r"s ::= (word | pair)+ % ' '  pair ::= key '=' key  key ~ [a-z]+  word ~ /\S+/",
    ] {
        let warnings = slif(hiding).warnings();
        assert!(warnings.iter().any(|warning| warning.message().contains("hides")), "{hiding}");
    }
    for harmless in [
        &format!(r"{log}  other ~ /[^0-9\n].*/"),
        &format!(r"{log}  other ::= [^\n]+"),
        "s ::= (text | '<' name '>')*  text ~ [^<]+  name ~ [a-z]+",
        "s ::= name | 'let' name  name ~ [a-z]+  :discard ~ [ ]",
    ] {
        assert_eq!(slif(harmless).warnings(), [], "{harmless}");
    }
}

#[test]
fn a_refused_lexeme_has_its_place_and_a_recipe() {
    let rules = "s ::= [a-z]*\n:discard ~ comment\n";
    let text = format!(r"{rules}comment ~ '/*' (comment | /(?s).*?/)* '*/'");
    let error = Grammar::from_slif(&text).unwrap_err();
    assert_eq!(error.span(), Some(rules.len()..rules.len() + "comment".len()));
    assert!(error.to_string().contains("`comment` is refused"), "{error}");

    let help = error.diagnostics()[0].remarks().last().unwrap();
    let grammar = slif(&format!("{rules}{}", help.split('`').nth(1).unwrap()));
    assert_eq!(grammar.warnings(), []);
    // Every short text of these characters, against a count of the open comments.
    for length in 0..=8 {
        for number in 0..3_usize.pow(length) {
            let body = (0..length).map(|place| ['/', '*', 'x'][number / 3_usize.pow(place) % 3]);
            let input = format!("/*{}", String::from_iter(body));
            assert_eq!(grammar.recognize(&input).is_ok(), is_well_nested(&input), "{input}");
        }
    }
}

fn is_well_nested(mut rest: &str) -> bool {
    let mut depth = 0;
    while !rest.is_empty() {
        let (length, change) = match rest.as_bytes() {
            [b'/', b'*', ..] => (2, 1),
            [b'*', b'/', ..] if depth > 0 => (2, -1),
            [b'/' | b'*', ..] if depth == 0 => return false,
            _ => (1, 0),
        };
        depth += change;
        rest = &rest[length..];
    }
    depth == 0
}
