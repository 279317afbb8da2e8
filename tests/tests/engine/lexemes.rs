//! Assertions, lazy quantifiers and `not-before` against the regex crate.

use earleme::{Grammar, Limit, Limits, NodeKind};
use fastrand::Rng;
use regex::Regex;

use crate::runner::{for_all_seeds, pick};

fn random_regex(depth: u32, quantifiers: &[&str], rng: &mut Rng) -> String {
    let part = |rng: &mut Rng| random_regex(depth - 1, quantifiers, rng);
    match if depth == 0 { rng.u8(..4) } else { rng.u8(..12) } {
        0..3 => {
            pick(rng, &["a", "a", "b", "é", " ", r"\n", "[ab]", ".", r"\w", "(?s:.)", ""]).into()
        }
        3 => {
            let assertions = [
                r"\b",
                r"\B",
                "^",
                "$",
                r"\A",
                r"\z",
                "(?m:^)",
                "(?m:$)",
                r"(?-u:\b)",
                r"\<",
                "(?mR:$)",
            ];
            pick(rng, &assertions).into()
        }
        4..7 => part(rng) + &part(rng),
        7 | 8 => format!("(?:{}|{})", part(rng), part(rng)),
        _ => format!("(?:{}){}", part(rng), pick(rng, quantifiers)),
    }
}

fn random_text(rng: &mut Rng) -> String {
    let longest = pick(rng, &[4, 10, 10, 90]);
    (0..rng.usize(..longest))
        .map(|_| pick(rng, &['a', 'a', 'a', 'b', 'b', 'é', ' ', '\n', '\r']))
        .collect()
}

/// Whether `regex` can match from `start` to `end` of `text`, with all the text as its context.
fn spans(regex: &str, text: &str, start: usize, end: usize) -> bool {
    let [before, after] = [&text[..start], &text[end..]].map(|it| it.chars().count());
    Regex::new(&format!(r"\A(?s:.){{{before}}}(?:{regex})(?s:.){{{after}}}\z"))
        .unwrap()
        .is_match(text)
}

/// Checks that the lexeme `t` is read wherever `end_of_match` says, and one character elsewhere.
fn check(rules: &str, text: &str, rng: &mut Rng, end_of_match: impl Fn(usize) -> Option<usize>) {
    let rules =
        format!("s ::= (t | other)*  other ~ [\\s\\S]  :lexeme ~ other priority => -1  {rules}");
    // A cache with no room is flushed at every new state.
    let limits = Limits::new().with(Limit::Cache, pick(rng, &[0, 1 << 20, 1 << 20]));
    let grammar = Grammar::from_slif(&rules).and_then(|it| it.with_limits(limits)).unwrap();
    let (mut expected, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let end = end_of_match(start).filter(|&end| end > start);
        expected.extend(end.map(|end| start..end));
        start = end.unwrap_or(text.ceil_char_boundary(start + 1));
    }
    for _cold_and_warm in 0..2 {
        let tree = grammar.parse(text).unwrap();
        let tokens = tree
            .root()
            .descendants()
            .filter(|it| it.kind() == NodeKind::Token && it.symbol() == "t");
        assert_eq!(tokens.map(|it| it.span()).collect::<Vec<_>>(), expected, "{text:?} by {rules}");
    }
}

fn ends(text: &str, start: usize) -> impl Iterator<Item = usize> {
    (start..=text.len()).rev().filter(|&end| text.is_char_boundary(end))
}

#[test]
fn a_lazy_expression_matches_what_the_regex_crate_does() {
    for_all_seeds(500, |rng| {
        let quantifiers = ["*", "+", "?", "{1,2}", "*?", "*?", "+?", "??", "{2,}?", "{0,2}?"];
        let [before, after] = [(); 2].map(|()| random_regex(3, &quantifiers, rng));
        let source = format!("{before}{}{after}", pick(rng, &["a*?", ".*?", "(?s:.)+?", "b??"]));
        let regex = Regex::new(&source).unwrap();
        for _ in 0..4 {
            let text = random_text(rng);
            let end_of_match = |start| {
                regex.find_at(&text, start).filter(|it| it.start() == start).map(|it| it.end())
            };
            check(&format!("t ~ /{source}/"), &text, rng, end_of_match);
        }
    });
}

#[test]
fn an_expression_with_assertions_takes_its_longest_match_that_no_guard_follows() {
    for_all_seeds(120, |rng| {
        let [source, guard] = [3, 2]
            .map(|depth| format!("(?:{})", random_regex(depth, &["*", "+", "?", "{1,2}"], rng)));
        let guard = rng.bool().then(|| Regex::new(&guard).unwrap());
        let adverb = guard
            .as_ref()
            .map(|it| format!(":lexeme ~ t not-before => /{it}/"))
            .unwrap_or_default();
        let text: String = random_text(rng).chars().take(8).collect();
        let is_barred = |end| {
            guard.as_ref().and_then(|it| it.find_at(&text, end)).is_some_and(|it| it.start() == end)
        };
        let end_of_match = |start| {
            ends(&text, start).find(|&end| !is_barred(end) && spans(&source, &text, start, end))
        };
        check(&format!("t ~ /{source}/ {adverb}"), &text, rng, end_of_match);
    });
}

#[test]
fn remembered_failures_and_successes_change_no_token() {
    for_all_seeds(150, |rng| {
        let [source, guard] = [(); 2].map(|()| {
            format!(
                "{}{}",
                pick(rng, &["[ab]+", "[^é]*", "(?:aa|b| )+", "a", r"\w*"]),
                pick(rng, &["", "é", "b", "\\n", "aaab"])
            )
        });
        let text: String = (0..200)
            .map(|_| {
                if rng.u8(..50) == 0 {
                    pick(rng, &['é', '\n', ' '])
                } else {
                    pick(rng, &['a', 'a', 'b'])
                }
            })
            .collect();
        let [whole, barring] = [format!(r"\A(?:{source})\z"), format!(r"\A(?:{guard})")]
            .map(|it| Regex::new(&it).unwrap());
        let end_of_match = |start| {
            ends(&text, start)
                .find(|&end| !barring.is_match(&text[end..]) && whole.is_match(&text[start..end]))
        };
        check(
            &format!("t ~ /{source}/  :lexeme ~ t not-before => /{guard}/"),
            &text,
            rng,
            end_of_match,
        );
    });
}
