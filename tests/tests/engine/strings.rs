//! Short inputs of one token an earleme, with each kind of grammar in turn.

use earleme_tests::{Grammar, check};
use proptest::strategy::Strategy;

use crate::{
    generate::{any_grammar, case, grammar_around, motifs, recursive_grammar, string},
    runner::for_all,
};

fn check_strings(cases: u64, grammar: impl Strategy<Value = Grammar>) {
    for_all(cases, case(grammar, string()), |(grammar, lattice)| check(&grammar, &lattice));
}

#[test]
fn mixed_grammars() {
    check_strings(300, any_grammar());
}

#[test]
fn rules_with_many_nullables() {
    check_strings(150, grammar_around(motifs::many_nullables()));
}

#[test]
fn hidden_left_recursion() {
    check_strings(100, grammar_around(motifs::hidden_left_recursion()));
}

#[test]
fn right_recursion() {
    check_strings(500, recursive_grammar());
}

#[test]
fn sequences() {
    check_strings(300, grammar_around(motifs::sequence()));
}

#[test]
fn precedence() {
    check_strings(200, grammar_around(motifs::precedence()));
}

#[test]
fn cycles() {
    check_strings(150, grammar_around(motifs::cycle()));
}
