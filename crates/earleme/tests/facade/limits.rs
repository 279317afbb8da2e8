use std::{
    fmt::Write,
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use earleme::{Error, ErrorKind, Grammar, Limit, Limits};

use crate::{JSON, check_language, slif};

#[track_caller]
fn limit_of<T>(outcome: Result<T, Error>) -> Option<Limit> {
    let error = outcome.err().expect("a limit should have been reached");
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    error.limit().unwrap().limit()
}

fn limited(grammar: &str, limit: Limit, value: u64) -> Grammar {
    slif(grammar).with_limits(Limits::new().with(limit, value)).unwrap()
}

#[test]
fn runaway_ambiguity_is_refused_by_name() {
    let error = limited("s ::= e  e ::= e e | 'x'", Limit::Work, 2_000_000)
        .parse_all(&"x".repeat(5_000))
        .unwrap_err();
    assert_eq!(error.limit().unwrap().ambiguous_symbol(), Some("e"));
    assert!(error.to_string().contains("Limit::Work"), "{error}");
}

#[test]
fn memory_bounds_the_chart_the_tree_and_the_forest() {
    let text = format!("[{}1]", "1,".repeat(100_000));
    assert_eq!(
        limit_of(limited(JSON, Limit::Memory, 1 << 20).parse_all(&text).map(drop)),
        Some(Limit::Memory)
    );
    let grammar = limited(JSON, Limit::Memory, 1 << 18);
    assert!(grammar.recognize(&text).is_ok(), "flat input takes constant memory");
    assert_eq!(limit_of(grammar.recognize(&"[".repeat(100_000))), Some(Limit::Memory));
    assert_eq!(limit_of(grammar.parse(&text)), Some(Limit::Memory));
    let grammar = limited("e ::= e e | 'x'", Limit::Memory, 2 << 20);
    assert_eq!(limit_of(grammar.parse_all(&"x".repeat(150)).unwrap().count()), Some(Limit::Memory));
}

#[test]
fn the_input_length_is_exact_and_a_refused_token_changes_nothing() {
    let grammar = limited("s ::= 'x'*", Limit::InputLength, 300);
    assert!(grammar.parse(&"x".repeat(300)).is_ok());
    assert_eq!(limit_of(grammar.parse(&"x".repeat(301))), Some(Limit::InputLength));

    let mut reader = grammar.token_reader();
    assert_eq!(limit_of(reader.offer("'x'", usize::MAX)), Some(Limit::InputLength));
    assert_eq!(limit_of((0..400).try_for_each(|_| reader.read("'x'"))), Some(Limit::InputLength));
    assert_eq!(reader.finish().unwrap().only_tree().unwrap().root().span(), 0..300);
}

#[test]
fn a_parse_can_be_cancelled_or_given_a_deadline() {
    let (grammar, text, seen) =
        (slif("s ::= 'x'*"), "x".repeat(100_000), Arc::new(AtomicUsize::new(0)));
    let (mut reader, shared) = (grammar.reader(&text), Arc::clone(&seen));
    reader.set_limits(Limits::new().with_monitor(move |tokens| {
        shared.store(tokens, Ordering::Relaxed);
        if tokens > 1_000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }));
    assert_eq!(limit_of(reader.finish()), None);
    assert!((1_000..20_000).contains(&seen.load(Ordering::Relaxed)));
    assert!(
        grammar.recognize(&text).is_ok(),
        "the limits of one parse must not stay with the grammar"
    );
    assert_eq!(limit_of(limited("s ::= 'x'*", Limit::Time, 0).recognize(&text)), Some(Limit::Time));
}

#[test]
fn hostile_grammars_are_refused() {
    let nested =
        |open: &str, core: &str| format!("{}{core}{}", open.repeat(100_000), ")".repeat(100_000));
    assert_eq!(
        limit_of(Grammar::from_slif(&format!("s ::= {}", nested("(", "'x'")))),
        Some(Limit::Nesting)
    );
    assert_eq!(
        limit_of(Grammar::from_abnf(&format!("s = {}", nested("(", "ALPHA")))),
        Some(Limit::Nesting)
    );
    assert_eq!(
        limit_of(Grammar::from_abnf("s = 4000000000(1*99999999999999999999ALPHA)")),
        Some(Limit::GrammarSize)
    );
    let noise: String = (0..20_000_u32)
        .filter_map(|it| char::from_u32(it.wrapping_mul(2_654_435_761) >> 24))
        .collect();
    assert_eq!(Grammar::from_slif(&noise).unwrap_err().kind(), ErrorKind::Grammar);
}

#[test]
fn what_is_exponential_only_in_full_simply_works() {
    check_language(
        &Grammar::from_abnf("s = 1*1000(1*1000(1*1000ALPHA))").unwrap(),
        &["abc"],
        &[""],
    );

    let mut doubling = String::from("s ::= d60 | 'b'  d0 ~ 'a' |");
    (0..60).for_each(|it| write!(doubling, " d{} ~ d{it} d{it}", it + 1).unwrap());
    check_language(&slif(&doubling), &["b", "aaaaa"], &["ab"]);

    let (a, b) = ("a".repeat(40), "b".repeat(40));
    check_language(&slif("s ::= /[ab]*a[ab]{40}/"), &[&format!("bba{b}")], &[&format!("b{a}")]);

    // Ukkonen's family: an LR(0) state for each subset of the letters.
    let mut subsets = String::new();
    for own in 'a'..='t' {
        write!(subsets, "top ::= {own}  {own} ::= '.' ").unwrap();
        ('a'..='t')
            .filter(|&it| it != own)
            .for_each(|other| write!(subsets, "| '{other}' {own} ").unwrap());
    }
    check_language(&slif(&subsets), &["abcdefghijklmnopqrs."], &["abcdefghijklmnopqrst."]);
    assert_eq!(limit_of(limited(&subsets, Limit::States, 2_000).show_ahfa()), Some(Limit::States));
}

#[test]
fn dropping_the_caches_changes_no_result() {
    let (grammar, forgetful) =
        (slif(crate::STATEMENTS), limited(crate::STATEMENTS, Limit::Cache, 0));
    for sentence in grammar.sentences(3).take(30).map(Result::unwrap) {
        assert_eq!(
            forgetful.parse_first(&sentence).unwrap().to_string(),
            grammar.parse_first(&sentence).unwrap().to_string()
        );
    }
}

#[test]
fn a_long_run_of_optional_symbols_is_not_cubic_in_the_run() {
    let grammar = crate::slif(&format!("s ::= {}", "'x'? ".repeat(2000)));
    let grammar = grammar.with_limits(Limits::new().with(Limit::Memory, 200 << 20)).unwrap();
    assert!(grammar.parse_first(&"x".repeat(14)).unwrap().is_ambiguous());
}
