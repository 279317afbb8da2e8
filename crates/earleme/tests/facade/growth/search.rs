//! Searches generated grammars for work that grows faster than the input.
//!
//! Every run tries the same cases. `PROPTEST_RNG_SEED` chooses others, and `PROPTEST_CASES` (256 by
//! default) scales their number.

use earleme::{Grammar, Notation, Options, Order};

use super::{cases::Case, work::Route};
use crate::{
    seeded,
    streams::{described, outermost, streamed},
};

/// How often the shorter input repeats its part.
const SHORT: usize = 40;

/// The steps a byte that count for nothing, since some work is charged only now and then.
const NOISE: f64 = 80.0;

/// The work for each byte of `count` repetitions and of ten times as many. It leaves out the work of
/// `warm_up` more that come before them, which is mostly for tables.
fn rates(case: &Case, route: Route, warm_up: Option<usize>, count: usize) -> Option<[f64; 2]> {
    let definition = route.compile(&case.grammar());
    let measure = |count| {
        let text = case.input(warm_up.unwrap_or(0) + count);
        Some((route.work(&definition, &text)? as f64, text.len() as f64))
    };
    let base = warm_up.map_or(Some((0.0, 0.0)), |_| measure(0))?;
    let rate = |(work, length): (f64, f64)| (work - base.0) / (length - base.1);
    Some([rate(measure(count)?), rate(measure(10 * count)?)])
}

/// The rate may rise once, where a stream falls back on the chart, or the GLR parser begins to prune a long
/// stretch. So a rise has to show again in inputs that are so long that neither that nor the tables matter.
fn grows(case: &Case, route: Route) -> bool {
    let longer = if matches!(route, Route::ParseFirst(_) | Route::Stream(Some(_))) {
        50 * SHORT
    } else {
        10 * SHORT
    };
    [(Some(SHORT / 2), SHORT), (None, longer)].into_iter().all(|(warm_up, count)| {
        rates(case, route, warm_up, count)
            .is_some_and(|[short, long]| long > 2.0 * short.max(0.0) + NOISE)
    })
}

#[track_caller]
fn assert_linear(mut case: Case) {
    let Some(route) = Route::ALL.into_iter().find(|&it| grows(&case, it)) else { return };
    for at in (0..case.rules.len()).rev() {
        let mut smaller = case.clone();
        smaller.rules.remove(at);
        if smaller.is_valid() && grows(&smaller, route) {
            case = smaller;
        }
    }
    let (rates, parts) = (rates(&case, route, None, 10 * SHORT).unwrap(), &case.parts);
    panic!("{route:?} takes {rates:.0?} steps a byte on {parts:?} by\n{}", case.grammar());
}

fn case(rules: &str, parts: [&str; 4]) -> Case {
    Case { rules: rules.lines().map(String::from).collect(), parts: parts.map(String::from) }
}

#[test]
fn generated_grammars_are_linear() {
    let (mut rng, cases) = seeded(24);
    (0..cases).for_each(|_| assert_linear(Case::new(&mut rng)));
}

/// Long recursions take paths in the chart that short ones do not, and the GLR parser shares none of them.
#[test]
fn generated_grammars_give_one_tree_by_every_route() {
    let (mut rng, cases) = seeded(64);
    for case in (0..cases).map(|_| Case::new(&mut rng)) {
        let (source, text) = (case.grammar(), case.input(20));
        for order in [Order::Local, Order::OrderedChoice] {
            let options = Options::new().with_order(order);
            let grammar = Grammar::new(&source, Notation::Slif, &options).unwrap();
            let mut resumed = grammar.reader(&text);
            resumed.resume().unwrap();
            let tree = grammar.parse_first(&text).unwrap();
            for reader in [resumed, grammar.reader(&text)] {
                let other = reader.finish().unwrap().first_tree().unwrap();
                assert_eq!(described(other.root()), described(tree.root()), "{order:?} {case:?}");
            }
            let mut stream = grammar.stream().each("item").unwrap();
            let (items, error) = streamed(&mut stream, text.as_bytes(), || 7);
            assert_eq!(error.map(|it| it.to_string()), None, "{order:?} {case:?}");
            assert_eq!(items, outermost(tree.root(), "item"), "{order:?} {case:?}");
        }
    }
}

#[test]
fn the_search_notices_quadratic_work() {
    let halves =
        case("all ::= list list\nlist ::= item*\nitem ::= 'a' | 'a' 'a'", ["a", "", "", ""]);
    assert!(grows(&halves, Route::Chart(Order::Local)));
}

#[test]
fn a_right_recursive_rule_may_have_many_nullables() {
    let rules = "all ::= list\nlist ::= item | item '_'? ',' list\nitem ::= '_'?";
    assert_linear(case(rules, ["_,__,", "_", "", ""]));
}

/// The next token does not tell that the recursion goes on, and it has no Leo items.
#[test]
fn ambiguous_right_recursion_may_be_followed_by_its_own_delimiter() {
    let list = "list ::= item | item ',' '_'? list\nitem ::= '_'? 'a'";
    assert_linear(case(&format!("all ::= list ',' ';'\n{list}"), ["a,_", "a", "", ",;"]));
    assert_linear(case(&format!("all ::= list | 'u' list ','\n{list}"), ["a,_", "a", "", ""]));
}
