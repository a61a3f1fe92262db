//! `optimum` finds and proves what brute force finds.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cliquepack::{Demand, Instance, Item, Options, Status, first_fit_decreasing, optimum};

use crate::small::Small;
use crate::{chooser, one_thread, read};

#[test]
fn brute_force_knows_optima_that_are_plain_to_see() {
    let optimum = |capacity, items: &[_]| {
        let items = items.to_vec();
        Small { capacity, items }.optimum()
    };
    assert_eq!(optimum(1, &[]), 0);
    assert_eq!(optimum(1, &[(0, None), (0, None)]), 1);
    assert_eq!(optimum(1, &[(0, Some(0)), (0, Some(0)), (1, None)]), 2);
    assert_eq!(optimum(5, &[(3, None); 4]), 4);
    assert_eq!(optimum(7, &[3, 3, 2, 2, 2, 2].map(|size| (size, None))), 2);
    assert_eq!(optimum(5, &[(5, None), (1, Some(0)), (1, Some(0))]), 3);
}

#[test]
fn optimum_agrees_with_brute_force() {
    let mut choose = chooser(1);
    let (mut searched, mut improved, mut with_zero) = (0, 0, 0);
    for seed in 0..20_000 {
        let small = Small::draw(if seed % 20 == 0 { 12 } else { 9 }, &mut choose);
        let (json, instance, truth) = (small.to_json(), read(&small), small.optimum());
        let solution = optimum(&instance, &one_thread().seed(seed)).expect(&json);
        let found = (solution.status(), solution.bins(), solution.lower_bound());
        assert_eq!(found, (Status::Optimal, truth, truth), "seed {seed}: {json}");
        assert!(small.is_packed_by(solution.packing().bins()), "seed {seed}: {json}");

        let (certificate, demand) = (solution.certificate(), Demand::optimal().threads(1));
        let verdict = cliquepack_check::check(json.as_bytes(), certificate.as_bytes(), &demand);
        assert_eq!(verdict.expect(&json).bins(), truth);

        searched += usize::from(certificate.contains("\"search\""));
        improved += usize::from(first_fit_decreasing(&instance).bins().len() > truth);
        with_zero += usize::from(small.items.iter().any(|item| item.0 == 0));
    }
    assert!(searched > 1000, "only {searched} needed more than a trivial bound");
    assert!(improved > 200, "only {improved} needed more than first fit");
    assert!(with_zero > 1000, "only {with_zero} had an item of size 0");
}

/// Bins of 1000 that are each cut into three items, some of them in groups. First fit needs more bins.
fn triplets(bins: usize, scale: u64) -> Instance {
    let mut choose = chooser(2);
    let cut = |_| {
        let first = 380 + choose(110);
        let second = 250 + choose((1000 - first) / 2 - 250);
        let [first, second, third] = [first, second, 1000 - first - second].map(|size| Item::new(size as u64 * scale));
        [first.group(choose(4).to_string()), second, third]
    };
    Instance::new(1000 * scale, (0..bins).flat_map(cut)).unwrap()
}

#[test]
fn a_seed_gives_the_same_certificate_on_every_run() {
    let instance = triplets(50, 1);
    for threads in [1, 2, 3] {
        let run = || optimum(&instance, &Options::new().threads(threads).seed(7)).unwrap();
        let first = run();
        assert_eq!((first.status(), first.bins()), (Status::Optimal, 50));
        assert_eq!(first.certificate(), run().certificate());
    }
}

#[test]
fn exact_fits_are_found_at_huge_capacities() {
    for scale in [1_000_003, 10_u64.pow(16) + 1] {
        let solution = optimum(&triplets(30, scale), &one_thread()).unwrap();
        assert_eq!((solution.status(), solution.bins()), (Status::Optimal, 30));
    }
}

#[test]
fn a_cancelled_search_gives_its_best_true_certificate() {
    let flag = Arc::new(AtomicBool::new(false));
    let options = one_thread().cancel_on(Arc::clone(&flag)).on_progress(move |_| flag.store(true, Ordering::Relaxed));
    let solution = optimum(&triplets(200, 1), &options).unwrap();
    assert_eq!((solution.status(), solution.lower_bound()), (Status::Undecided, 200));
}
