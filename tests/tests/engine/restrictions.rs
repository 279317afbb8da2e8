//! `:end`, guards, `discard => 0` and counts each keep some of the parses of a plainer grammar. This
//! lists all of those parses, and keeps them by the definitions.

use std::collections::BTreeSet;

use earleme::{Grammar, Node, NodeKind, Order};
use fastrand::Rng;

use crate::runner::{for_all_seeds, pick};

const SYMBOLS: [&str; 4] = ["A", "B", "C", "D"];

#[derive(Clone, Debug)]
struct Rule {
    lhs: &'static str,
    /// `E` is the end of the input, `S` is `:same-line` and `N` is `:next-line`.
    rhs: Vec<&'static str>,
    /// If it is a sequence, its counts and its separator.
    counts: Option<(usize, Option<usize>, &'static str)>,
    discards: Option<bool>,
}

fn random_rules(rng: &mut Rng) -> Vec<Rule> {
    let tests = pick(rng, &[&["E"][..], &["S", "N"], &["E", "S", "N"]]);
    let terms = [&["A", "B", "C", "D", "D", "'a'", "'a'", "'b'"], tests].concat();
    let mut rules = Vec::new();
    for (index, lhs) in SYMBOLS.into_iter().enumerate() {
        for number in 0..rng.usize(1..=3) {
            // The first rule of each symbol uses only later ones, so all are productive.
            let terms = &terms[if number == 0 { index + 1 + usize::from(index == 3) } else { 0 }..];
            let counts = (rng.u8(..4) == 0).then(|| {
                let minimum = rng.usize(..3);
                (
                    minimum,
                    rng.bool().then(|| minimum + rng.usize(..3)),
                    pick(rng, &["", "", "% 'b'"]),
                )
            });
            let length = if counts.is_some() { 1 } else { rng.usize(..=3) };
            let terms = &terms[..terms.len() - counts.map_or(0, |_| tests.len())];
            let rhs = (0..length).map(|_| pick(rng, terms)).collect();
            rules.push(Rule {
                lhs,
                rhs,
                counts,
                discards: pick(rng, &[None, None, Some(false), Some(true)]),
            });
        }
    }
    rules
}

/// Each rule is named by its index.
fn grammar_text(rules: &[Rule], is_restricted: bool) -> String {
    let lines = rules.iter().enumerate().map(|(index, rule)| {
        let quantifier = rule.counts.map(|(minimum, maximum, separator)| match is_restricted {
            true => format!(
                "{{{minimum},{}}} {separator}",
                maximum.map(|it| it.to_string()).unwrap_or_default()
            ),
            false => format!("* {separator}"),
        });
        let discard = rule
            .discards
            .filter(|_| is_restricted)
            .map(|it| format!("discard => {}", u8::from(it)));
        let [quantifier, discard] = [quantifier, discard].map(Option::unwrap_or_default);
        format!("{} ::= {}{quantifier} {discard} name => r{index}\n", rule.lhs, rule.rhs.join(" "))
    });
    lines.collect::<String>()
        + match is_restricted {
            true => "E ::= :end\nS ::= :same-line\nN ::= :next-line\n",
            false => "E ::=\nS ::=\nN ::=\n",
        }
        + r":discard ~ [ \n]"
}

struct Judge<'a> {
    rules: &'a [Rule],
    input: &'a str,
    /// The symbols that can be empty within a line, at a line break, and at the end of the input.
    nullable: [BTreeSet<&'a str>; 3],
}

fn nullable<'a>(rules: &'a [Rule], holding: &[&'a str]) -> BTreeSet<&'a str> {
    let mut found = BTreeSet::from_iter(holding.iter().copied());
    let is_empty = |rule: &Rule, found: &BTreeSet<&str>| match rule.counts {
        Some((0, ..)) => true,
        Some((2.., _, "% 'b'")) => false,
        _ => rule.rhs.iter().all(|it| found.contains(it)),
    };
    while let Some(rule) = rules.iter().find(|it| !found.contains(it.lhs) && is_empty(it, &found)) {
        found.insert(rule.lhs);
    }
    found
}

impl Judge<'_> {
    fn rule(&self, node: Node<'_, '_>) -> Option<&Rule> {
        self.rules.get(node.rule()?.name()?[1..].parse::<usize>().ok()?)
    }

    fn may_be_empty(&self, symbol: &str, offset: usize) -> bool {
        let [within_line, at_break, at_end] = &self.nullable;
        let after = self.input[offset..].trim_start();
        let gap = self.input[..offset].trim_end().len()..self.input.len() - after.len();
        let nullable = match (after.is_empty(), self.input[gap].contains('\n')) {
            (true, _) => at_end,
            (false, true) => at_break,
            (false, false) => within_line,
        };
        nullable.contains(symbol)
    }

    fn admits(&self, node: Node<'_, '_>, inherited: bool) -> bool {
        let Some(rule) = self.rule(node) else {
            return node.kind() == NodeKind::Token
                || self.may_be_empty(node.symbol(), node.span().start);
        };
        let discards = rule.discards.unwrap_or(inherited);
        let filled: Vec<_> =
            node.concrete_children().map(|it| it.span()).filter(|it| !it.is_empty()).collect();
        let has_right_count = rule.counts.is_none_or(|(minimum, maximum, separator)| {
            let count = node.children().count();
            let is_padded = separator.is_empty() && self.may_be_empty(rule.rhs[0], node.span().end);
            (count >= minimum || is_padded) && maximum.is_none_or(|maximum| count <= maximum)
        });
        has_right_count
            && (discards || filled.windows(2).all(|pair| pair[0].end == pair[1].start))
            && node.concrete_children().all(|child| self.admits(child, discards))
    }

    /// The tree, without the null node that pads a sequence.
    fn outline(&self, node: Node<'_, '_>) -> String {
        let has_no_nulls = self.rule(node).is_some_and(|it| matches!(it.counts, Some((.., ""))));
        let children =
            node.concrete_children().filter(|it| !has_no_nulls || it.kind() != NodeKind::Null);
        let children: String = children.map(|child| self.outline(child)).collect();
        format!(
            "{}{:?}({children})",
            node.rule().and_then(|it| it.name()).unwrap_or(node.symbol()),
            node.span()
        )
    }
}

#[test]
fn restrictions_keep_just_the_parses_that_meet_them() {
    for_all_seeds(600, |rng| {
        let rules = random_rules(rng);
        let text = grammar_text(&rules, true);
        let plain = Grammar::from_slif(&grammar_text(&rules, false)).unwrap();
        let restricted = Grammar::from_slif(&text);
        for sentence in plain.sentences(rng.u64(..)).with_size(4).take(8) {
            let tokens = sentence.unwrap().replace([' ', '\n'], "");
            let input: String = tokens
                .chars()
                .flat_map(|it| [Some(it), pick(rng, &[None, None, None, Some(' '), Some('\n')])])
                .flatten()
                .collect();
            let judge = Judge {
                rules: &rules,
                input: &input,
                nullable: [&["S"][..], &["N"], &["E", "N"]].map(|it| nullable(&rules, it)),
            };
            let mut all = plain.parse_all(&input).unwrap();
            if all.count().unwrap().to_u64().is_none_or(|count| count > 200) {
                continue;
            }
            let admitted =
                all.trees().map(Result::unwrap).filter(|tree| judge.admits(tree.root(), true));
            let mut expected: Vec<String> =
                admitted.map(|tree| judge.outline(tree.root())).collect();
            expected.sort();
            let mut forest =
                restricted.as_ref().ok().and_then(|grammar| grammar.parse_all(&input).ok());
            for order in [Order::Local, Order::OrderedChoice] {
                let trees = forest.iter_mut().flat_map(|forest| forest.trees_in(order));
                let mut found: Vec<String> =
                    trees.map(|tree| judge.outline(tree.unwrap().root())).collect();
                found.sort();
                assert_eq!(found, expected, "{input:?} by\n{text}");
            }
            let count = forest.map_or(0.into(), |mut forest| forest.count().unwrap());
            assert_eq!(count, expected.len() as u64, "{input:?} by\n{text}");
            if let Ok(grammar) = &restricted {
                let is_valid = match grammar.recover(&input) {
                    Ok(recovery) => recovery.errors().is_empty(),
                    // Guards may leave a grammar no sentence to repair to.
                    Err(error) if error.to_string().contains("has no sentences") => false,
                    Err(error) => panic!("{error} on {input:?} by\n{text}"),
                };
                assert_eq!(is_valid, !expected.is_empty(), "{input:?} by\n{text}");
            }
        }
    });
}
