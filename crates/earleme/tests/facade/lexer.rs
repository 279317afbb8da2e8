use earleme::{Grammar, Limit, Limits, Notation, Options};
use fastrand::Rng;

use crate::{check, check_language, outcome, slif};

#[test]
fn only_expected_lexemes_take_part() {
    let rules = "s ::= 'a' 'b' | 'z' long  long ~ 'ab'";
    check(&slif(rules), &[("ab", r#"s("a" "b")"#)]);
    check(
        &slif(&format!("{rules}  :lexeme ~ long latm => 0")),
        &[("ab", "rejected at 0"), ("zab", r#"s("z" "ab")"#)],
    );
}

#[test]
fn priority_chooses_among_the_longest_acceptable() {
    let grammar = slif(
        "s ::= k | w | '!' w  k ::= kw  w ::= word  kw ~ 'if'  word ~ [a-z]+  :lexeme ~ kw priority => 1",
    );
    check(
        &grammar,
        &[("if", r#"s(k("if"))"#), ("iff", r#"s(w("iff"))"#), ("!if", r#"s("!" w("if"))"#)],
    );
}

#[test]
fn a_lexeme_beats_a_discard_of_equal_length_only() {
    let grammar = slif(r"s ::= 'a' [\n] 'b'  :discard ~ [\s]+");
    check(&grammar, &[("a\nb ", r#"s("a" "\n" "b")"#), ("a \nb", "rejected at 3")]);
}

#[test]
fn a_long_attempt_that_fails_falls_back_each_time() {
    let grammar = slif("s ::= (short | long)+  short ~ [aé]  long ~ [aé]+ 'z'");
    let count = |text: &str| grammar.parse(text).unwrap().root().children().count();
    let limited = grammar.with_limits(Limits::new().with(Limit::Work, 5_000_000)).unwrap();
    assert_eq!(count(&format!("{0}z{0}", "aé".repeat(200))), 401);
    assert!(limited.recognize(&"aé".repeat(20_000)).is_ok(), "rescanning must not be quadratic");
}

#[test]
fn lexical_rules_may_recur_in_any_way() {
    check_language(&slif("s ::= t  t ~ t 'b' | u  u ~ t 'c' | 'a'"), &["a", "abcb"], &["b", "aa"]);
    check_language(&slif("s ::= t  t ~ 'a' u | 'c'  u ~ 'b' t"), &["c", "ababc"], &["ac", "ab"]);
    let comments = slif("s ::= 'x'+  :discard ~ comment  comment ~ '(' (comment | [a-z])* ')'");
    check_language(&comments, &["x(a(b)())x", "(x)x"], &["x(()", "x())"]);
}

#[test]
fn bytes_are_code_points_on_request() {
    let grammar = Grammar::from_abnf("record = %xFF.00 *%x80-FE").unwrap();
    let tree = grammar.byte_reader(b"\xff\0\xc3\xa9").finish().unwrap().only_tree().unwrap();
    assert_eq!(
        tree.root().children().map(|it| it.bytes()).collect::<Vec<_>>(),
        [b"\xff", b"\0", b"\xc3", b"\xa9"]
    );
    assert_eq!(grammar.byte_reader(b"\xff\0\xff").finish().unwrap_err().span(), Some(2..3));
}

/// A random right side of a lexical rule over `a`, `b`, `é` and the patterns `p0` and `p1`.
fn random_rhs(rng: &mut Rng) -> String {
    let atoms = ["'a'", "'b'", "'ab'", "[aé]", "[^a]", "p0", "p1", "('a' | 'b' 'b')"];
    let term = |rng: &mut Rng| {
        format!(
            "{}{}",
            rng.choice(atoms).unwrap(),
            rng.choice(["", "", "", "?", "*", "+"]).unwrap()
        )
    };
    let alternative =
        |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| term(rng)).collect::<Vec<_>>().join(" ");
    format!("{} | {}", alternative(rng), alternative(rng))
}

/// The oracle has the same rules at the structural level, where no lexer automaton sees them.
#[test]
fn random_lexemes_take_the_longest_match_of_their_language() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let rules = format!(
            "t ~ {}  p0 ~ {} | 'a'  p1 ~ {} | 'b'",
            random_rhs(&mut rng),
            random_rhs(&mut rng),
            random_rhs(&mut rng)
        );
        let oracle = slif(&rules.replace('~', "::=").replace("'ab'", "('a' 'b' | 'a' 'b')"));
        // With no room in the automaton everything is nested, and with none in the cache it is rebuilt all the time.
        let grammars = [
            Limits::new(),
            Limits::new().with(Limit::LexerSize, 0),
            Limits::new().with(Limit::Cache, 0),
        ]
        .map(|limits| {
            Grammar::new(
                &format!("s ::= t*  {rules}"),
                Notation::Slif,
                &Options::new().with_limits(limits),
            )
            .unwrap()
        });
        for _ in 0..12 {
            let input: String =
                (0..rng.usize(1..9)).map(|_| rng.choice(['a', 'a', 'b', 'é']).unwrap()).collect();
            let (mut rest, mut tokens) = (&*input, Vec::new());
            while let Some(token) = (1..=rest.len())
                .rev()
                .filter_map(|end| rest.get(..end))
                .find(|it| oracle.recognize(it).is_ok())
            {
                tokens.push(format!("{token:?}"));
                rest = &rest[token.len()..];
            }
            let expected = if rest.is_empty() {
                format!("s({})", tokens.join(" "))
            } else {
                format!("rejected at {}", input.len() - rest.len())
            };
            grammars.iter().for_each(|grammar| {
                assert_eq!(outcome(grammar, &input), expected, "{rules} on {input:?}")
            });
        }
    }
}

#[test]
fn a_reserved_word_is_never_a_name() {
    let rules = "s ::= 'let' name | name  name ~ [a-z]+  :discard ~ [ ]";
    check_language(&slif(rules), &["let let", "let x"], &[]);
    let reserved = slif(&format!("{rules}  :lexeme ~ 'let' reserved => 1"));
    check_language(&reserved, &["let x", "let letter", "letter"], &["let let", "let"]);
}

#[test]
fn a_negated_class_may_have_ranges_that_meet_across_the_surrogates() {
    let grammars = [
        Grammar::from_slif(r"s ::= [^\x{20}-\x{d7ff}\x{e000}-\x{fffd}]"),
        Grammar::from_slif(r"s ::= /[^\x{20}-\x{d7ff}\x{e000}-\x{fffd}]/"),
        Grammar::from_slif(r"s ::= /(x|[y[^ -\uD7FF\uE000-\uFFFD]]+)/:i"),
        Grammar::from_slif(r"s ::= /[^[^\x00-\x1f\x{fffe}-\x{10ffff}]--[^ -\uD7FF\uE000-\uFFFD]]/"),
        Grammar::from_antlr(r"grammar G; s : A ; A : ~[ -\uD7FF\uE000-\uFFFD] ;"),
        Grammar::from_ixml("s: ~[#20-#d7ff; #e000-#fdcf]."),
    ];
    for grammar in grammars {
        check_language(&grammar.unwrap(), &["\t", "😀"], &["\u{d7ff}", "\u{e000}", "a"]);
    }
    let only_those = slif(r"s ::= /[^\x00-\x{d7fe}\x{e001}-\x{10ffff}]/");
    check_language(&only_those, &["\u{d7ff}", "\u{e000}"], &["a", "\u{e001}"]);
    check_language(&slif(r"s ::= /[^ké]/:i"), &["a"], &["K", "É", "\u{212a}"]);
}
