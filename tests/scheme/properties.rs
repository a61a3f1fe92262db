//! What holds on every planted instance.

use std::collections::{BTreeMap, BTreeSet};

use cliquepack::{Guess, balanced_coloring, first_fit_decreasing, solve};
use rand::{Rng, SeedableRng};

use crate::planted::plant;
use crate::runs::{in_spare_type, int, list, options, record};

#[test]
fn no_phase_fails_on_guesses_from_a_packing_and_the_ledger_holds() {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let (mut reached, mut with_larger_k) = (BTreeMap::<String, usize>::new(), BTreeSet::new());
    for _ in 0..600 {
        let (instance, packing, delta) = plant(&mut |options| rng.random_range(0..options));
        let solution = solve(&instance, &options().delta(delta).guess(Guess::Packing(packing.clone()))).unwrap();
        let record = record(&solution);

        let d: usize = delta.to_string()[2..].parse().unwrap();
        let (m, t) = (packing.bins().len(), list(&record["types"]).len());
        let bins = solution.scheme_bins().unwrap();
        assert!(bins * d * d <= (d + 12) * d * m + 4 * t * t + (3 * t + 3) * d * d);
        let others = [bins, first_fit_decreasing(&instance).bins().len(), balanced_coloring(&instance).bins().len()];
        assert!(others.iter().all(|&other| solution.bins() <= other));
        let explanation = solution.explain().unwrap();
        assert!(!explanation.contains(" > "), "{explanation}");

        for (cause, items) in record["discards"].as_object().unwrap() {
            *reached.entry(cause.clone()).or_default() += list(items).len().min(1);
        }
        *reached.entry("spare".into()).or_default() += in_spare_type(&record).len().min(1);
        with_larger_k.extend((int(&record["k"]) > 1).then_some(d));
    }
    let missed: Vec<_> = reached.iter().filter(|(_, runs)| **runs == 0).map(|(cause, _)| cause).collect();
    assert_eq!(missed, ["overflow", "unswapped"], "{reached:?}");
    assert!(with_larger_k.into_iter().eq(3..=10));
}

#[test]
fn scaled_thresholds_meet_the_bound_with_the_schemes_own_bins() {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(2);
    for _ in 0..100 {
        let (instance, _, _) = plant(&mut |options| rng.random_range(0..options));
        let options = options().epsilon("1/20".parse().unwrap());
        let solution = solve(&instance, &options).unwrap();
        assert!(20 * solution.scheme_bins().unwrap() <= 21 * solution.lower_bound() + 20, "{solution}");
        assert_eq!(solve(&instance, &options).unwrap().certificate(), solution.certificate());
    }
}
