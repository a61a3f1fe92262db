//! Seeded problems, and the test of feasibility, for the tests of the heuristics.

use std::collections::HashSet;

use num_bigint::BigInt;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::model::amount::Amount;
use crate::model::problem::{Bins, ItemId, Problem};

pub fn seeded(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

/// Up to `most` items, with sizes from 0, and groups of all sizes.
pub fn random_problem(rng: &mut Pcg64Mcg, most: usize) -> Problem<i64> {
    let capacity = [1, 10, 150, 1_000_000_007][rng.random_range(0..4)];
    let largest = (capacity / rng.random_range(1..8)).max(1);
    let count = rng.random_range(0..=most);
    let labels = rng.random_range(0..=count as u32);
    let item = |_| {
        let labels = labels >> rng.random_range(0..8);
        (rng.random_range(0..=largest), rng.random_range(0..=labels))
    };
    Problem::of(capacity, &(0..count).map(item).collect::<Vec<_>>())
}

/// The same problem in units too small for machine integers.
pub fn widened(problem: &Problem<i64>) -> Problem<BigInt> {
    let widen = |size: &i64| size.to_big() * BigInt::from(3).pow(70);
    let sizes = problem.sizes.iter().map(widen).collect();
    let (groups, unit) = (problem.groups.clone(), problem.unit.clone());
    Problem::new(widen(&problem.capacity), sizes, groups, unit)
}

/// Asserts that the bins are feasible, not empty, and hold exactly the given items.
pub fn assert_packs<S: Amount>(problem: &Problem<S>, bins: &Bins, items: &[ItemId]) {
    for bin in bins {
        assert!(!bin.is_empty());
        assert!(problem.load(bin) <= problem.capacity);
        let groups: HashSet<_> = bin.iter().map(|&item| problem.group(item)).collect();
        assert_eq!(groups.len(), bin.len());
    }
    let (mut packed, mut expected) = (bins.concat(), items.to_vec());
    packed.sort_unstable();
    expected.sort_unstable();
    assert_eq!(packed, expected);
}
