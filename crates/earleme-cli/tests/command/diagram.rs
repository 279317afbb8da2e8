//! The page of railroad diagrams. It is well-formed XML, which is how these tests read it.

use std::collections::HashSet;

use expect_test::{Expect, expect};
use roxmltree::{Document, Node};

use crate::run_with;

fn page(words: &str, grammar: (&str, &str)) -> String {
    let outcome = run_with(words, grammar, "");
    assert_eq!((outcome.status, &*outcome.messages), (0, ""));
    outcome.out.replacen("<!DOCTYPE html>", "", 1)
}

/// The words of a diagram, with a bracket for each construct and a star for each link.
fn outline(node: Node<'_, '_>) -> String {
    let parts = node.children().map(outline).filter(|it| !it.is_empty()).collect::<Vec<_>>();
    match (node.tag_name().name(), node.attribute("class")) {
        ("text", _) => node.text().unwrap().trim().into(),
        ("a", _) => format!("*{}", parts.join(" ")),
        (_, Some("choice")) => format!("({})", parts.join(" | ")),
        (_, Some("optional")) => format!("[{}]", parts.join(" ")),
        (_, Some("repeat")) => {
            format!("{{{}}}", parts.into_iter().rev().collect::<Vec<_>>().join(" % "))
        }
        (_, Some("labeledbox")) => format!("<{}>", parts.join(": ")),
        _ => parts.join(" "),
    }
}

fn assert_links_lead_somewhere(document: &Document<'_>) {
    let ids: HashSet<&str> = document.descendants().filter_map(|it| it.attribute("id")).collect();
    let attributes = document.descendants().flat_map(|it| it.attributes());
    for link in attributes.filter(|it| it.name() == "href") {
        assert!(ids.contains(link.value().strip_prefix('#').unwrap()), "{link:?}");
    }
}

#[track_caller]
fn check(words: &str, grammar: (&str, &str), expected: Expect) {
    let page = page(words, grammar);
    let document = Document::parse(&page).unwrap();
    assert_links_lead_somewhere(&document);
    let rules = document.descendants().filter(|it| it.has_tag_name("section")).map(|section| {
        let first = |tag| section.descendants().find(|it| it.tag_name().name() == tag).unwrap();
        format!("{} = {}\n", first("a").text().unwrap(), outline(first("svg")))
    });
    expected.assert_eq(&rules.collect::<String>());
}

#[test]
fn slif() {
    let grammar = "
        list ::= ('[') e* % ',' (']') | <two words>{2,3} OUTSIDE?
        <two words> ::= e+ separator => ';'
        e ::= n > e '^' e assoc => right
        list ::= :end
        n ~ [0-9]+ ('.' | /x/)
        :discard ~ [\\s]";
    check(
        "diagram --terminal OUTSIDE",
        ("drawn.bnf", grammar),
        expect![[r#"
            list = ('[' [{*e % ','}] ']' | <2 to 3 times: {*two words}> [OUTSIDE] | :end)
            two words = <a separator may follow: {*e % ';'}>
            e = (<level 1: *n> | <level 2, right: *e '^' *e>)
            n = {[0-9]} ('.' | /x/)
            :discard = [\s]
        "#]],
    );
}

#[test]
fn abnf_with_the_core_rules_that_it_needs() {
    let grammar = "Top = 2*hexdig [\"ab\" / top] 1#%x41-5A\ntop =/ 4( \"x\" <prose> )\n";
    check(
        "diagram",
        ("drawn.abnf", grammar),
        expect![[r#"
            Top = (<2 or more times: {*HEXDIG}> [("ab" | *Top)] {%x41-5A % ","} | <4 times: {"x" <prose>}>)
            HEXDIG = (*DIGIT | "A" | "B" | "C" | "D" | "E" | "F")
            DIGIT = %x30-39
        "#]],
    );
}

#[test]
fn antlr_with_its_imports() {
    run_with("check", ("Drawn.g4", "grammar Drawn; s : 'overridden' ; t : 'a'+? ;"), "");
    let grammar =
        "grammar G; import Drawn; s : (t | N)* ~N EOF | ; N : '0'..'9' . -> channel(HIDDEN) ;";
    check(
        "diagram",
        ("drawn-main.g4", grammar),
        expect![[r#"
        s = ([{(*t | *N)}] <any but: *N> EOF)
        t = <as few as possible: {'a'}>
        N = <-> channel(HIDDEN): '0'..'9' .>
    "#]],
    );
}

#[test]
fn ixml() {
    let grammar = "-s: @a>b++(',', -' '), ('x'; ), [L]*, +'i', a?. a: .";
    check(
        "diagram",
        ("drawn.ixml", grammar),
        expect![[r#"
            s = {*a % ',' -' '} ('x') [{[L]}] +'i' [*a]
            a = 
        "#]],
    );
}

#[test]
fn text_cannot_become_markup() {
    let grammar = "<a b> ::= '</svg><script>&amp;\u{202e}\"' | <a b> <a b>";
    check(
        "diagram",
        ("a&b.bnf", grammar),
        expect![[r#"
        a b = ('</svg><script>&amp;\u{202e}"' | *a b *a b)
    "#]],
    );
}

#[test]
fn deep_nesting_is_drawn_in_parts() {
    let depth = 20_000;
    let grammar = format!("s = {}\"x\"{}\n", "[\"a\" ".repeat(depth), "]".repeat(depth));
    let page = page("diagram --max nesting=1M", ("deep.abnf", &grammar));
    let document = Document::parse(&page).unwrap();
    assert_links_lead_somewhere(&document);
    let drawn = document.descendants().filter(|it| it.attribute("class") == Some("optional"));
    assert_eq!(drawn.count(), depth);
}
