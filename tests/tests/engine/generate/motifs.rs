//! Small groups of rules, each known to be hard for some part of an Earley parser.
//!
//! Uniformly random rules seldom make a Leo chain or a CHAF piece. Motifs do, and since they draw on
//! the same few symbols, they get in each other's way.

use earleme_tests::{Associativity, Body, Rule, Separator, Symbol};
use proptest::{collection::vec, option, prelude::*, sample::select};

pub(crate) type Motif = BoxedStrategy<Vec<Rule>>;

/// A symbol that is listed twice is twice as likely.
fn one_of(symbols: &str) -> impl Strategy<Value = Symbol> + use<> {
    select(symbols.chars().collect::<Vec<_>>())
}

pub(super) fn nonterminal() -> impl Strategy<Value = Symbol> {
    one_of("AABBC")
}

pub(super) fn terminal() -> impl Strategy<Value = Symbol> {
    one_of("aaabbc")
}

/// Every grammar has rules that make `M` and `N` proper nullables and `Z` nulling. `U` has none.
fn symbol() -> impl Strategy<Value = Symbol> {
    prop_oneof![12 => terminal(), 12 => nonterminal(), 5 => one_of("MNNZ"), 1 => Just('U')]
}

fn word(
    symbol: impl Strategy<Value = Symbol>,
    lengths: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = String> {
    vec(symbol, lengths).prop_map(String::from_iter)
}

/// What comes before the recursive symbol of a right-recursive rule.
fn head() -> impl Strategy<Value = String> {
    prop_oneof![4 => word(terminal(), 1..=1), 1 => word(symbol(), 1..=2)]
}

/// What comes after it.
fn tail() -> impl Strategy<Value = &'static str> {
    select(&["", "", "", "", "", "", "Z", "ZZ", "N", "ZM", "NMN"][..])
}

pub(crate) fn any_motif() -> Motif {
    prop_oneof![
        6 => plain(),
        1 => empty(),
        1 => many_nullables(),
        1 => hidden_left_recursion(),
        2 => right_recursion(),
        1 => mutual_right_recursion(),
        1 => competing_waiters(),
        3 => sequence(),
        1 => precedence(),
        1 => cycle(),
    ]
    .boxed()
}

pub(crate) fn plain() -> Motif {
    let rule = |(lhs, rhs): (_, String)| vec![Rule::fixed(lhs, &rhs)];
    (nonterminal(), word(symbol(), 1..=3)).prop_map(rule).boxed()
}

fn empty() -> Motif {
    nonterminal().prop_map(|lhs| vec![Rule::fixed(lhs, "")]).boxed()
}

pub(crate) fn many_nullables() -> Motif {
    let others = vec((symbol(), any::<prop::sample::Index>()), 0..=2);
    (nonterminal(), word(one_of("MN"), 3..=6), others)
        .prop_map(|(lhs, mut rhs, others)| {
            others.into_iter().for_each(|(other, at)| rhs.insert(at.index(rhs.len() + 1), other));
            vec![Rule::fixed(lhs, &rhs)]
        })
        .boxed()
}

pub(crate) fn hidden_left_recursion() -> Motif {
    (nonterminal(), word(one_of("MNZ"), 1..=3), symbol())
        .prop_map(|(lhs, cover, last)| vec![Rule::fixed(lhs, &format!("{cover}{lhs}{last}"))])
        .boxed()
}

pub(crate) fn right_recursion() -> Motif {
    let head = prop_oneof![5 => head(), 1 => word(one_of("aMN"), 3..=5)];
    (nonterminal(), head, tail())
        .prop_map(|(lhs, head, tail)| vec![Rule::fixed(lhs, &format!("{head}{lhs}{tail}"))])
        .boxed()
}

/// A ring of symbols, each of which ends in the next. Most of the links are unit rules.
pub(crate) fn mutual_right_recursion() -> Motif {
    let ring = select(&["AB", "BA", "BC", "ABC", "ACB"][..]);
    (ring, head(), vec((option::weighted(0.3, head()), tail()), 3))
        .prop_map(|(ring, first_head, mut links)| {
            links[0].0 = Some(first_head);
            let pairs = ring.chars().zip(ring.chars().cycle().skip(1));
            let link = |((lhs, next), (head, tail)): (_, (Option<String>, _))| {
                Rule::fixed(lhs, &format!("{}{next}{tail}", head.unwrap_or_default()))
            };
            pairs.zip(links).map(link).collect()
        })
        .boxed()
}

/// A right recursion, and a second rule that awaits its symbol in some of the same sets: from the
/// same origin, from an earlier one, or as a prediction.
pub(crate) fn competing_waiters() -> Motif {
    let rival_head = select(&["", "a", "a", "aa", "ba", "ab", "b"][..]);
    (nonterminal(), nonterminal(), rival_head, word(terminal(), 0..=1), any::<bool>())
        .prop_map(|(lhs, other, head, tail, is_direct)| {
            let mut rules = vec![Rule::fixed(lhs, &format!("a{lhs}"))];
            let rival = format!("{head}{lhs}{tail}");
            if is_direct || other == lhs {
                rules.push(Rule::fixed(lhs, &rival));
            } else {
                rules.extend([Rule::fixed(lhs, &format!("b{other}")), Rule::fixed(other, &rival)]);
            }
            rules
        })
        .boxed()
}

pub(crate) fn sequence() -> Motif {
    let separator = (symbol(), any::<bool>(), any::<bool>())
        .prop_map(|(symbol, is_proper, is_kept)| Separator { symbol, is_proper, is_kept });
    let item = prop_oneof![3 => symbol(), 1 => one_of("MN")];
    (nonterminal(), item, any::<bool>(), option::weighted(0.6, separator))
        .prop_map(|(lhs, item, is_optional, separator)| {
            vec![Rule::new(lhs, Body::Sequence { item, is_optional, separator })]
        })
        .boxed()
}

pub(crate) fn precedence() -> Motif {
    // `E` stands for the left side.
    let shapes = ["EbE", "EbE", "EcE", "bE", "Ec", "bEc", "EE", "EbEcE", "ENE", "E", "a", "B", ""];
    let associativity =
        select(&[Associativity::Left, Associativity::Right, Associativity::Group][..]);
    (nonterminal(), vec((select(shapes.to_vec()), 0..3_u32, associativity), 1..=4), 0..4_u32)
        .prop_map(|(lhs, operators, operand_level)| {
            let operand = ("a", operand_level.max(2), Associativity::Left);
            let rule = |(shape, level, associativity): (&str, _, _)| {
                Rule::operator(lhs, &shape.replace('E', &lhs.to_string()), level, associativity)
            };
            operators.into_iter().chain([operand]).map(rule).collect()
        })
        .boxed()
}

pub(crate) fn cycle() -> Motif {
    (nonterminal(), nonterminal(), word(one_of("MNZ"), 0..=1), tail())
        .prop_map(|(lhs, other, head, tail)| {
            let mut rules = vec![Rule::fixed(lhs, &format!("{head}{other}{tail}"))];
            rules.extend((other != lhs).then(|| Rule::fixed(other, &lhs.to_string())));
            rules
        })
        .boxed()
}
