//! Tokens of several lengths, which overlap and leave empty sets between them.

use earleme_tests::check;

use crate::{
    generate::{any_grammar, case, lattice, recursive_grammar},
    runner::for_all,
};

#[test]
fn mixed_grammars() {
    for_all(250, case(any_grammar(), lattice()), |(grammar, lattice)| check(&grammar, &lattice));
}

#[test]
fn right_recursion() {
    let cases = case(recursive_grammar(), lattice());
    for_all(250, cases, |(grammar, lattice)| check(&grammar, &lattice));
}
