//! Compares the lexer of ANTLR's token rules with a naive one, on random rules and inputs.

use std::{fmt::Write, ops::Range};

use earleme::Grammar;
use fastrand::Rng;

const MODES: [&str; 2] = ["DEFAULT_MODE", "M"];

/// How each is written, and what it matches.
const CLASSES: [(&str, &str); 5] =
    [("'a'", "a"), ("'b'", "b"), ("[a-b]", "ab"), ("~'a'", "bc"), (".", "abc")];

const COMMANDS: [&str; 7] = [
    "skip",
    "more",
    "channel(HIDDEN)",
    "popMode",
    "pushMode(M)",
    "pushMode(DEFAULT_MODE)",
    "mode(M)",
];

struct Rule {
    mode: usize,
    /// Each is an index into `CLASSES`, and a quantifier.
    parts: Vec<(usize, &'static str)>,
    command: Option<&'static str>,
}

/// The rule of a token, or `None` if it is discarded; and its span.
type Piece = (Option<String>, Range<usize>);

fn random_rule(rng: &mut Rng, mode: usize) -> Rule {
    let mut parts = Vec::new();
    for index in 0..rng.usize(1..4) {
        // The first part takes something, so that no match is empty.
        let quantifiers = &["", "+", "", "*", "?"][..if index == 0 { 2 } else { 5 }];
        parts.push((rng.usize(..CLASSES.len()), quantifiers[rng.usize(..quantifiers.len())]));
    }
    Rule { mode, parts, command: COMMANDS.get(rng.usize(..2 * COMMANDS.len())).copied() }
}

fn written(rules: &[Rule]) -> String {
    let mut text = String::from("lexer grammar L;");
    for (index, rule) in rules.iter().enumerate() {
        if index > 0 && rules[index - 1].mode != rule.mode {
            write!(text, " mode {};", MODES[rule.mode]).unwrap();
        }
        let body: String =
            rule.parts.iter().map(|it| format!(" {}{}", CLASSES[it.0].0, it.1)).collect();
        let command = rule.command.map(|it| format!(" -> {it}")).unwrap_or_default();
        write!(text, " T{index}:{body}{command};").unwrap();
    }
    text
}

fn matches(parts: &[(usize, &str)], text: &str) -> bool {
    let Some((&(class, quantifier), rest)) = parts.split_first() else { return text.is_empty() };
    let least = usize::from(matches!(quantifier, "" | "+"));
    let most = if matches!(quantifier, "*" | "+") { usize::MAX } else { 1 };
    let run = text.chars().take(most).take_while(|&it| CLASSES[class].1.contains(it)).count();
    (least..=run).any(|length| matches(rest, &text[length..]))
}

/// The pieces up to the first error, and whether there is none.
fn naive_tokens(rules: &[Rule], text: &str) -> (Vec<Piece>, bool) {
    let (mut pieces, mut modes, mut start, mut offset) = (Vec::new(), vec![0], 0, 0);
    while offset < text.len() {
        let longest = (offset + 1..=text.len()).rev().find_map(|end| {
            let is_match = |it: &Rule| {
                Some(&it.mode) == modes.last() && matches(&it.parts, &text[offset..end])
            };
            Some((rules.iter().position(is_match)?, end))
        });
        let Some((index, end)) = longest else { break };
        offset = end;
        match rules[index].command {
            Some("more") => continue,
            Some("popMode") if modes.len() == 1 => break,
            Some("popMode") => _ = modes.pop(),
            Some("pushMode(M)") => modes.push(1),
            Some("pushMode(DEFAULT_MODE)") => modes.push(0),
            Some("mode(M)") => *modes.last_mut().unwrap() = 1,
            _ => {}
        }
        let is_kept = !matches!(rules[index].command, Some("skip" | "channel(HIDDEN)"));
        pieces.push((is_kept.then(|| format!("T{index}")), start..end));
        start = end;
    }
    (pieces, start == text.len())
}

#[test]
fn the_lexer_agrees_with_a_naive_one() {
    let (mut rng, mut whole) = (Rng::with_seed(4), 0);
    for _ in 0..300 {
        let rules: Vec<_> = (0..8).map(|index| random_rule(&mut rng, index / 4)).collect();
        let source = written(&rules);
        let grammar = Grammar::from_antlr(&source).unwrap();
        for _ in 0..20 {
            let text: String = (0..rng.usize(..10)).map(|_| rng.char('a'..='c')).collect();
            let tokens: Vec<_> = grammar.tokens(&text).collect();
            let pieces = tokens
                .iter()
                .flatten()
                .map(|it| ((!it.is_discarded()).then(|| it.symbol().to_owned()), it.span()));
            let found = (pieces.collect(), tokens.iter().all(Result::is_ok));
            assert_eq!(found, naive_tokens(&rules, &text), "{source} on {text:?}");
            whole += usize::from(found.1 && found.0.len() > 1);
        }
    }
    assert!(whole > 500, "only {whole} inputs had several tokens and no error");
}
