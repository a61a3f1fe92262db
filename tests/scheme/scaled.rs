//! `solve` with thresholds from the data, on the inputs that it is made for.

use cliquepack::{Instance, Item, Options, ReadOptions, Size, Solution, Status, first_fit_decreasing, optimum, solve};
use rand::{Rng, SeedableRng};

use crate::runs::{discarded, int, list, record};

fn solved(instance: &Instance) -> Solution {
    let solution = solve(instance, &Options::new().threads(1)).unwrap();
    assert!(100 * solution.scheme_bins().unwrap() <= 101 * solution.lower_bound() + 100, "{solution}");
    solution
}

#[test]
fn the_papers_example_defeats_first_fit_but_not_the_scheme() {
    // With the example's ε = 1/20: bins of 100, items of 20 and of 1, and one group with an item in each bin.
    let (opt, inverse) = (400, 20);
    let rows = [
        Item::new(20).count(4 * opt),
        Item::new(1).count((inverse - 1) * opt),
        Item::new(1).count(opt).group("spread"),
    ];
    let instance = Instance::new(100, rows).unwrap();

    // The paper starts from the large items as an optimal packing has them, and adds the rest by first fit.
    let mut bins = vec![(80, false); opt];
    for spread in (0..inverse * opt).map(|item| item >= (inverse - 1) * opt) {
        match bins.iter_mut().find(|(load, has_spread)| *load < 100 && !(spread && *has_spread)) {
            Some(bin) => *bin = (bin.0 + 1, bin.1 || spread),
            None => bins.push((1, spread)),
        }
    }
    assert_eq!(bins.len(), 2 * opt - opt / inverse);
    assert!(first_fit_decreasing(&instance).bins().len() >= bins.len());

    let solution = solved(&instance);
    assert_eq!((solution.scheme_bins(), solution.lower_bound()), (Some(opt), opt));
}

#[test]
fn many_sizes_are_rounded_into_few_slots_and_bounded_by_weights() {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(5);
    let sizes: Vec<u64> = (0..6000).map(|_| rng.random_range(250_001..=500_000)).collect();
    let rows = sizes.iter().enumerate().map(|(item, &size)| Item::new(size).group(format!("r{}", item / 3)));
    let solution = solved(&Instance::new(1_000_000, rows).unwrap());
    assert!(list(&record(&solution)["slots"]).len() < 600);
    assert!(solution.lower_bound() as u64 > sizes.iter().sum::<u64>() / 1_000_000 + 20);
}

#[test]
fn the_pattern_lp_leaves_room_for_a_wide_group_of_small_items() {
    // Large items alone pack four to a bin, which would leave the agents nowhere to go.
    let rows = [Item::new(25).count(3000), Item::new(2).count(1000).group("agent")];
    let record = record(&solved(&Instance::new(100, rows).unwrap()));
    assert_eq!((int(&record["classes"]["small"]), int(&record["ledger"]["total"])), (1000, 1000));
}

#[test]
fn a_local_search_takes_over_where_the_lp_is_slow() {
    // Forty groups reach every bin, and their items leave it almost no room.
    let mut rng = rand_pcg::Pcg64::seed_from_u64(7);
    let rows = (0..4000).map(|item| Item::new(rng.random_range(1..50_000)).group(format!("g{}", item % 40)));
    assert!(solved(&Instance::new(1_000_000, rows).unwrap()).bins() <= 102);
}

#[test]
fn a_sample_gives_the_patterns_where_groups_bind() {
    // Coarse sizes end classes in the middle of equal items.
    for (sizes, unit) in [(50_000..450_000, 1), (50..450, 1000)] {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(8);
        let item = |item| Item::new(unit * rng.random_range(sizes.clone())).group(format!("g{}", item % 6));
        let solution = solved(&Instance::new(1_000_000, (0..12_000).map(item)).unwrap());
        assert!(solution.to_string().contains("local search on classes of 3"), "{solution}");
        assert!(list(&record(&solution)["slots"]).len() <= 6 * 2000_usize.div_ceil(3));
    }
}

#[test]
fn the_bundled_example_has_patterns_a_vertex_and_discards() {
    let table = include_bytes!("../../examples/replicas.csv");
    let instance = Instance::read(table, &ReadOptions::new().capacity(64)).unwrap();
    for threads in [1, 2] {
        let record = record(&solve(&instance, &Options::new().threads(threads)).unwrap());
        assert!(list(&record["patterns"]).len() > 1);
        assert!(!list(&record["lp_vertex"]["split"]).is_empty());
        assert!(discarded(&record, "fractional") > 0);
    }
}

#[test]
fn high_multiplicities_stay_a_few_slots() {
    let rows = [(51, 40_000, "a"), (27, 30_000, "b"), (33, 50_000, ""), (4, 20_000, "c")];
    let rows = rows.map(|(size, count, group)| Item::new(size).count(count).group(group));
    assert_eq!(list(&record(&solved(&Instance::new(100, rows).unwrap()))["slots"]).len(), 3);
}

#[test]
fn machine_and_big_integers_agree() {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(6);
    for items in [30, 120, 2500] {
        let rows: Vec<_> =
            (0..items).map(|item| Item::new(rng.random_range(1..600)).group(format!("g{}", item / 3))).collect();
        // Sums of whole sizes fit a bin of 1000 + 10⁻³⁰ exactly when they fit one of 1000.
        let big: Size = format!("1000.{}1", "0".repeat(29)).parse().unwrap();
        let [machine, big] = [Size::from(1000), big].map(|capacity| Instance::new(capacity, rows.clone()).unwrap());
        assert_eq!(first_fit_decreasing(&machine), first_fit_decreasing(&big));
        assert_eq!(solved(&machine).lower_bound(), solved(&big).lower_bound());
        let [machine, big] = [machine, big].map(|instance| optimum(&instance, &Options::new().threads(1)).unwrap());
        assert_eq!((machine.bins(), machine.status(), big.status()), (big.bins(), Status::Optimal, Status::Optimal));
    }
}

#[test]
fn an_empty_instance_needs_no_bin() {
    let solution = solved(&Instance::new(1, []).unwrap());
    assert_eq!((solution.bins(), solution.status()), (0, Status::Optimal));
}

#[test]
fn without_time_the_certificate_claims_what_is_proven() {
    let instance = Instance::new(100, [Item::new(34).count(600)]).unwrap();
    let solution = solve(&instance, &Options::new().time_limit(std::time::Duration::ZERO)).unwrap();
    assert_eq!((solution.status(), solution.bins(), solution.lower_bound()), (Status::Undecided, 300, 204));
    assert_eq!(solution.epsilon().to_string(), "95/204");
}
