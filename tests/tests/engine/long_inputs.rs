//! Inputs long enough for wide Earley sets and long Leo chains, which take paths of their own.

use earleme_tests::check;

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
