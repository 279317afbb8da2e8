//! After a rollback, it is as if the rest had never been read.

use earleme_tests::{Checkpoint, Grammar, Harness, Lattice, Reference, Rule};
use proptest::{collection::vec, prelude::*, sample::Index};

use crate::{
    generate::{any_grammar, lattice, long_input, recursive_grammar, string},
    runner::for_all,
};

struct Mark {
    checkpoint: Checkpoint,
    earleme: usize,
    /// Whether a rollback has gone back past it.
    is_stale: bool,
}

/// Reads each of `inputs` in turn from a checkpoint made earlier, where it replaces what was there.
fn check_revisions(grammar: &Grammar, inputs: impl Iterator<Item = (Lattice, Index)>) {
    let Some(mut harness) = Harness::new(grammar) else { return };
    let (mut lattice, mut marks) = (Lattice::default(), Vec::new());
    for (input, choice) in inputs {
        let kept = lattice.tokens().filter(|token| token.start < harness.earleme());
        lattice = kept.chain(input.tokens().filter(|it| it.start >= harness.earleme())).collect();
        let reference = Reference::new(grammar, &lattice);
        loop {
            let (checkpoint, earleme) = (harness.checkpoint(), harness.earleme());
            marks.push(Mark { checkpoint, earleme, is_stale: false });
            if !harness.check_step(&reference) {
                break;
            }
        }
        harness.check_rest(&reference);

        let (stale, valid): (Vec<&Mark>, Vec<&Mark>) = marks.iter().partition(|mark| mark.is_stale);
        assert!(stale.iter().all(|mark| !harness.rollback(&mark.checkpoint)));
        let target = choice.get(&valid);
        assert!(harness.rollback(&target.checkpoint));
        assert_eq!(harness.earleme(), target.earleme);
        marks.iter_mut().for_each(|mark| mark.is_stale |= mark.earleme > harness.earleme());
    }
}

#[test]
fn short_inputs_can_be_revised() {
    let grammar = prop_oneof![any_grammar(), recursive_grammar()];
    let inputs = vec((prop_oneof![string(), lattice()], any::<Index>()), 2..=4);
    for_all(120, (grammar, inputs), |(grammar, inputs)| {
        check_revisions(&grammar, inputs.iter().map(|(it, at)| (it.for_grammar(&grammar), *at)));
    });
}

#[test]
fn long_inputs_can_be_revised() {
    let inputs = vec((long_input(), any::<Index>()), 2);
    for_all(10, (recursive_grammar(), inputs), |(grammar, inputs)| {
        check_revisions(&grammar, inputs.iter().map(|(it, at)| (it.for_grammar(&grammar), *at)));
    });
}

#[test]
fn a_checkpoint_of_another_parse_is_refused() {
    let grammar = Grammar::new([Rule::fixed('A', "a")]);
    let [mut harness, mut other] = [(); 2].map(|()| Harness::new(&grammar).unwrap());
    let (own, foreign) = (harness.checkpoint(), other.checkpoint());
    assert!(harness.rollback(&own));
    assert!(!harness.rollback(&foreign));
    harness.reset();
    assert!(!harness.rollback(&own));
}
