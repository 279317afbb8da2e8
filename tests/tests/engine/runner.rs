//! Runs a property on a repeatable series of cases.

use proptest::{
    strategy::Strategy,
    test_runner::{Config, RngSeed, TestRunner},
};

/// What `PROPTEST_CASES` is if it is not set.
const USUAL_CASES: u64 = 256;

/// Calls `property` with `cases` sources of random choices in a usual run.
pub(crate) fn for_all_seeds(cases: u64, property: impl Fn(&mut fastrand::Rng)) {
    let seeds = proptest::num::u64::ANY.no_shrink();
    for_all(cases, seeds, |seed| property(&mut fastrand::Rng::with_seed(seed)));
}

/// One of `options`.
pub(crate) fn pick<T: Copy>(rng: &mut fastrand::Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

/// Calls `property`, which panics if it does not hold, on `cases` values in a usual run.
pub(crate) fn for_all<S: Strategy>(cases: u64, strategy: S, property: impl Fn(S::Value)) {
    let from_environment = Config::default();
    let config = Config {
        cases: (cases * u64::from(from_environment.cases)).div_ceil(USUAL_CASES) as u32,
        rng_seed: match from_environment.rng_seed {
            RngSeed::Random => RngSeed::Fixed(0),
            chosen => chosen,
        },
        failure_persistence: None,
        max_shrink_iters: 4000,
        ..from_environment
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}
