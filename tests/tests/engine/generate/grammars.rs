//! Puts motifs together into grammars.

use earleme_tests::{Body, Grammar, Rule};
use proptest::{
    bool::weighted,
    collection::vec,
    prelude::*,
    sample::{select, subsequence},
};

use super::motifs::{self, Motif};

/// More than any grammar has rules.
const MOST_RULES: usize = 40;

pub(crate) fn any_grammar() -> impl Strategy<Value = Grammar> {
    grammar_around(motifs::any_motif())
}

/// A grammar whose start symbol has a rule of `theme`, among motifs of all kinds.
pub(crate) fn grammar_around(theme: Motif) -> impl Strategy<Value = Grammar> {
    assemble(theme, vec(motifs::any_motif(), 0..=4))
}

/// A grammar with long sentences, and little in it to break a chain of completions.
pub(crate) fn recursive_grammar() -> impl Strategy<Value = Grammar> {
    let recursion = prop_oneof![
        motifs::right_recursion(),
        motifs::mutual_right_recursion(),
        motifs::competing_waiters(),
    ]
    .boxed();
    let other = prop_oneof![recursion.clone(), motifs::plain(), motifs::any_motif()];
    assemble(recursion, vec(other, 0..=2))
}

fn assemble(
    theme: Motif,
    others: impl Strategy<Value = Vec<Vec<Rule>>>,
) -> impl Strategy<Value = Grammar> {
    let roles = (some_of("ABNZ", 0.15), some_of("ABCMNZa", 0.3));
    (theme, others, groundwork(), vec(adornment(), MOST_RULES), roles).prop_map(
        |(theme, others, groundwork, adornments, (terminals, spliced))| {
            let mut grammar = Grammar::new([theme, others.concat(), groundwork].concat());
            grammar.terminals.extend(terminals.into_iter().chain("abc".chars()));
            grammar.spliced.extend(spliced);
            let mut rules: Vec<_> = adornments.into_iter().zip(grammar.rules).collect();
            rules.sort_by_key(|(adornment, _)| adornment.place);
            grammar.rules = rules.into_iter().map(|(adornment, it)| adornment.apply(it)).collect();
            grammar
        },
    )
}

/// Rules that end most recursions, and those of the nullable symbols.
fn groundwork() -> impl Strategy<Value = Vec<Rule>> {
    let exit = || proptest::option::weighted(0.85, motifs::terminal());
    let solid = || select(&["a", "a", "b", "b", "c", "ab", "A", "aN"][..]);
    ([exit(), exit(), exit()], solid(), solid(), select(&["", "", "Z"][..])).prop_map(
        |(exits, m, n, null)| {
            let exits = "ABC".chars().zip(exits);
            let exits = exits.filter_map(|(lhs, it)| Some(Rule::fixed(lhs, &it?.to_string())));
            let nullables = [('M', m), ('M', null), ('N', n), ('N', ""), ('Z', "")];
            exits.chain(nullables.map(|(lhs, rhs)| Rule::fixed(lhs, rhs))).collect()
        },
    )
}

/// With the given probability a few of `symbols`, and otherwise none.
fn some_of(symbols: &str, probability: f64) -> impl Strategy<Value = Vec<char>> + use<> {
    let few = subsequence(symbols.chars().collect::<Vec<_>>(), 1..=3);
    proptest::option::weighted(probability, few).prop_map(Option::unwrap_or_default)
}

/// What any rule may have, whatever its motif.
#[derive(Clone, Debug)]
struct Adornment {
    /// Rules are sorted by this.
    place: u8,
    rank: i32,
    ranks_nulls_high: Option<bool>,
    hidden: usize,
}

fn adornment() -> impl Strategy<Value = Adornment> {
    let rank = select(&[0, 0, 0, 0, 0, 0, 1, -1][..]);
    (
        0..4_u8,
        rank,
        proptest::option::weighted(0.3, weighted(0.6)),
        (0..12_usize).prop_map(|it| 11 - it),
    )
        .prop_map(|(place, rank, ranks_nulls_high, hidden)| Adornment {
            place,
            rank,
            ranks_nulls_high,
            hidden,
        })
}

impl Adornment {
    fn apply(self, mut rule: Rule) -> Rule {
        if let Body::Fixed { rhs, hidden, .. } = &mut rule.body {
            hidden.extend((self.hidden < rhs.len()).then_some(self.hidden));
        }
        Rule { rank: self.rank, ranks_nulls_high: self.ranks_nulls_high, ..rule }
    }
}
