//! Parses of any symbol over any part of the input.

use earleme_tests::{Harness, Query, Reference};
use proptest::prelude::*;

use crate::{
    generate::{any_grammar, case, lattice, recursive_grammar, string},
    runner::for_all,
};

#[test]
fn every_symbol_over_every_span() {
    let grammar = prop_oneof![any_grammar(), recursive_grammar()];
    let cases = (case(grammar, prop_oneof![string(), lattice()]), any::<bool>());
    for_all(80, cases, |((grammar, lattice), top_rank_only)| {
        let Some(mut harness) = Harness::new(&grammar) else { return };
        let reference = Reference::new(&grammar, &lattice);
        while harness.check_step(&reference) {}
        for symbol in grammar.symbols() {
            let last = harness.earleme();
            for start in (0..=last).filter(|&it| !reference.expects_only_tighter(symbol, it)) {
                for span in (start..=last).map(|end| start..end) {
                    harness.check_parses(&reference, &Query { symbol, span, top_rank_only });
                }
            }
        }
    });
}
