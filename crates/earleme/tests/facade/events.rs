use earleme::{EventKind, Reader, Stop};

use crate::slif;

/// Resumes to the end, and lists the events as `name@position`.
fn events(reader: &mut Reader<'_, '_>) -> String {
    let mut seen = Vec::new();
    while reader.resume().unwrap() == Stop::Events {
        seen.extend(
            reader.events().iter().map(|event| format!("{}@{}", event.name(), reader.offset())),
        );
    }
    seen.join(" ")
}

#[test]
fn symbols_are_predicted_nulled_and_completed() {
    let grammar = slif(
        "s ::= a gap b  a ::= 'a'  b ::= 'b'  gap ::= inner  inner ::=
         event '^a' = predicted a  event '^b' = predicted b  event 'a$' = completed a
         event 's$' = completed s  event 'inner[]' = nulled inner",
    );
    assert_eq!(events(&mut grammar.reader("ab")), "^a@0 ^b@1 a$@1 inner[]@1 s$@2");
    assert!(grammar.parse("ab").is_ok(), "parsing pays no heed to events");
}

#[test]
fn completions_inside_a_leo_chain_are_events_too() {
    let grammar = slif(
        "a ::= 'a' a | 'm' m  m ::= 'b' a | 'z' z  z ::= 'z' z | 'z' | 'y' a  event m = completed m",
    );
    let input = format!("{}m{}", "a".repeat(30), "z".repeat(40));
    assert_eq!(events(&mut grammar.reader(&input)).split(' ').count(), 39);
}

#[test]
fn pauses_and_discards() {
    let grammar = slif(
        "s ::= a b  a ~ 'aa'  b ~ 'b'  :lexeme ~ a pause => before event => 'before a'  :lexeme ~ b pause => after
         :discard ~ space  space ~ [ ]+  :discard ~ [_] event => low  discard default = event => :symbol",
    );
    assert_eq!(events(&mut grammar.reader(" aa_b")), "space@1 before a@1 low@4 b@5");

    let mut reader = grammar.reader("aab");
    reader.resume().unwrap();
    let event = &reader.events()[0];
    assert_eq!((event.kind(), event.symbol(), event.span()), (EventKind::Before, "a", 0..2));
}

#[test]
fn events_can_be_switched() {
    let grammar = slif("s ::= a+  a ::= 'a'  event a=off = completed a  event s=on = completed s");
    assert_eq!(events(&mut grammar.reader("aa")), "s@1 s@2");
    let mut reader = grammar.reader("aa");
    reader.switch_event("a", true).unwrap();
    reader.switch_event("s", false).unwrap();
    assert_eq!(events(&mut reader), "a@1 a@2");
    assert!(reader.switch_event("nope", true).is_err());
}

#[test]
fn the_caller_scans_a_lexeme_that_no_pattern_could() {
    let grammar = slif(
        r"s ::= field+  field ::= (size ':') body  size ~ [0-9]+  body ~ [^\s\S]  event body = predicted body",
    );
    let (text, mut start) = ("3:a:b2:12", 0);
    let mut reader = grammar.reader(text);
    while reader.resume().unwrap() == Stop::Events {
        reader.supply("body", text[start..reader.offset() - 1].parse().unwrap()).unwrap();
        start = reader.offset();
    }
    assert_eq!(
        reader.finish().unwrap().only_tree().unwrap().to_string(),
        r#"s(field("a:b") field("12"))"#
    );
}
