//! Errors, recovery, completion and generation with modes.

use super::*;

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
