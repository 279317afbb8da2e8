//! Cases on which the engine was once wrong, shrunk.

use earleme_tests::{Grammar, Rule, check};

#[test]
fn a_terminal_that_has_rules_is_never_spliced() {
    let mut grammar =
        Grammar::new([Rule::fixed('A', "bb"), Rule::fixed('b', "c"), Rule::fixed('b', "")]);
    grammar.spliced.insert('b');
    check(&grammar, &"c".into());
}
