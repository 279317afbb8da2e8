//! Inputs long enough for wide Earley sets and long Leo chains, which take paths of their own.

use earleme_tests::{Grammar, Rule, check};

use crate::{
    generate::{any_grammar, case, long_input, recursive_grammar},
    runner::for_all,
};

#[test]
fn mixed_grammars() {
    for_all(20, case(any_grammar(), long_input()), |(grammar, lattice)| check(&grammar, &lattice));
}

#[test]
fn right_recursion() {
    let cases = case(recursive_grammar(), long_input());
    for_all(40, cases, |(grammar, lattice)| check(&grammar, &lattice));
}

/// Random grammars seldom make a wide set in which all the rivals are at one place of one rule.
#[test]
fn one_rule_is_its_own_rival_from_many_origins() {
    let rules = [('S', "LA"), ('S', "c"), ('A', "LbS"), ('L', "La"), ('L', "a")];
    let grammar = Grammar::new(rules.map(|(lhs, rhs)| Rule::fixed(lhs, rhs)));
    let run = "a".repeat(30);
    check(&grammar, &format!("{run}b{run}bc").as_str().into());
}

/// A `c` may end one level or begin the next, so the completions branch and have no Leo items.
#[test]
fn right_recursion_whose_levels_are_ambiguous() {
    let list = [('L', "I"), ('L', "IbML"), ('I', "Ma"), ('M', ""), ('M', "c")];
    for (top, input) in [
        ("L", format!("{}a", "abc".repeat(18))),
        ("MLbb", format!("c{}abb", "abcabab".repeat(10))),
        ("LbL", format!("{}a", "abc".repeat(15))),
    ] {
        let rules = [('S', top)].into_iter().chain(list).map(|(lhs, rhs)| Rule::fixed(lhs, rhs));
        check(&Grammar::new(rules), &input.as_str().into());
    }
}
