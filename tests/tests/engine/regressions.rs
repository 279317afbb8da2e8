//! Cases on which the engine was once wrong, shrunk.

use earleme_tests::{Associativity, Body, Grammar, Rule, Separator, check};

#[test]
fn a_terminal_that_has_rules_is_never_spliced() {
    let mut grammar =
        Grammar::new([Rule::fixed('A', "bb"), Rule::fixed('b', "c"), Rule::fixed('b', "")]);
    grammar.spliced.insert('b');
    check(&grammar, &"c".into());
}

#[test]
fn an_empty_last_item_that_ranks_high_comes_after_a_lone_item() {
    let separator = Some(Separator { symbol: 'b', is_proper: true, is_kept: false });
    let sequence = Rule::new('A', Body::Sequence { item: 'M', is_optional: false, separator });
    let sequence = Rule { ranks_nulls_high: Some(true), ..sequence };
    check(&Grammar::new([sequence, Rule::fixed('M', "b"), Rule::fixed('M', "")]), &"b".into());
}

#[test]
fn only_the_outermost_level_of_a_spliced_start_symbol_is_the_root() {
    let rules = [
        ("AA", 0, Associativity::Right),
        ("", 0, Associativity::Left),
        ("a", 1, Associativity::Left),
    ];
    let mut grammar =
        Grammar::new(rules.map(|(rhs, level, side)| Rule::operator('A', rhs, level, side)));
    grammar.spliced.insert('A');
    check(&grammar, &"a".into());
}

/// The two ways to the last `A` differ in which symbols are nulled, and so in their dotted rules.
#[test]
fn rival_children_after_different_nullings_are_both_found() {
    let rules = [('A', "aMNaA"), ('A', "b"), ('M', "b"), ('M', ""), ('N', "a"), ('N', "")];
    let grammar = Grammar::new(rules.map(|(lhs, rhs)| Rule::fixed(lhs, rhs)));
    check(&grammar, &"abaaaaab".into());
}
