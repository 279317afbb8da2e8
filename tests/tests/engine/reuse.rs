//! What a recognizer and a tree builder learn from one input does not alter the next.

use earleme_tests::{Harness, Reference};
use proptest::{collection::vec, prelude::*};

use crate::{
    generate::{any_grammar, lattice, recursive_grammar, string},
    runner::for_all,
};

#[test]
fn a_reset_engine_is_as_good_as_a_new_one() {
    let grammar = prop_oneof![any_grammar(), recursive_grammar()];
    // Some inputs are abandoned early, perhaps with tokens still on offer.
    let inputs = vec((prop_oneof![string(), lattice()], 0..4_usize), 2..=4);
    for_all(80, (grammar, inputs), |(grammar, inputs)| {
        let Some(mut harness) = Harness::new(&grammar) else { return };
        for (input, false_start) in inputs {
            let reference = Reference::new(&grammar, &input.for_grammar(&grammar));
            while harness.earleme() < false_start && harness.check_step(&reference) {}
            harness.reset();
            harness.check_rest(&reference);
            harness.reset();
        }
    });
}
