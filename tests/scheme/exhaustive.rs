//! The paper's enumeration, against brute force.

use std::time::Duration;

use cliquepack::{Guess, GuessSource, Instance, Item, Status, solve};
use rand::{Rng, SeedableRng};
use serde_json::json;

use crate::runs::{Planted, int, options, record, round_entries};

/// The smallest guess of OPT for which the enumeration succeeds.
pub fn first_guess(instance: &Instance, delta: &str) -> usize {
    let solution = solve(instance, &options().delta(delta.parse().unwrap()).guess(Guess::Exhaustive)).unwrap();
    int(&record(&solution)["guessed_opt"])
}

/// The fewest bins of size 1000 for `items`, given some that are filled already. Group 0 is none.
fn fewest_bins(items: &[(u64, u8)], bins: &mut Vec<Vec<(u64, u8)>>) -> usize {
    let Some((&item, rest)) = items.split_first() else { return bins.len() };
    bins.push(vec![item]);
    let mut best = fewest_bins(rest, bins);
    bins.pop();
    for index in 0..bins.len() {
        let fits = bins[index].iter().map(|other| other.0).sum::<u64>() + item.0 <= 1000;
        if fits && bins[index].iter().all(|other| item.1 == 0 || other.1 != item.1) {
            bins[index].push(item);
            best = best.min(fewest_bins(rest, bins));
            bins[index].pop();
        }
    }
    best
}

#[test]
fn succeeds_with_a_guess_of_at_most_the_optimum() {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(3);
    let mut enumerated = 0;
    for _ in 0..5000 {
        // Two or three nearly full bins and small items that t′ cannot take alone need RecursiveEnum.
        let nearly_full = rng.random_range(0..4);
        let mut item = |index| {
            let sort = match index {
                _ if nearly_full < 2 => rng.random_range(0..4),
                _ if index < nearly_full => 3,
                _ => 1,
            };
            let range = [0..=1000, 0..=110, 0..=30, 670..=990][sort].clone();
            (rng.random_range(range), rng.random_range(0..3))
        };
        let items: Vec<_> = (0..8).map(&mut item).collect();
        let items = &items[..rng.random_range(0..=10).min(8)];
        let rows = items.iter().map(|&(size, group)| Item::new(size).group(["", "a", "b"][usize::from(group)]));
        let instance = Instance::new(1000, rows).unwrap();
        let delta = ["1/3", "1/4", "1/10"][rng.random_range(0..3)];
        let solution = solve(&instance, &options().delta(delta.parse().unwrap()).guess(Guess::Exhaustive)).unwrap();
        let record = record(&solution);
        assert!(int(&record["guessed_opt"]) <= fewest_bins(items, &mut Vec::new()), "{items:?} at {delta}");
        enumerated += round_entries(&record).filter(|entry| entry["significant"] != json!([])).count();
    }
    assert!(enumerated > 20, "only {enumerated} guesses had a significant group");
}

#[test]
fn takes_its_delta_from_epsilon() {
    let instance = Planted::default().equal(2, "1/2:a 1/3").instance();
    let solution = solve(&instance, &options().epsilon("1/10".parse().unwrap()).guess(Guess::Exhaustive)).unwrap();
    assert_eq!(record(&solution)["delta"], "1/120");
}

#[test]
fn a_pattern_of_a_round_has_a_label_once() {
    // Two of g's items need slots, as t′ has two bins. The first bin has the room for both.
    let instance = Planted::default().equal(4, "3/4:a 1/10:g").instance();
    let solution = solve(&instance, &options().delta("1/3".parse().unwrap()).guess(Guess::Exhaustive)).unwrap();
    let patterns = json!([{"slots": [], "count": 2}, {"slots": [0], "count": 2}]);
    assert_eq!(record(&solution)["rounds"][0][0]["patterns"], patterns);
    assert_eq!(solution.guess_source(), Some(GuessSource::Exhaustive));
}

#[test]
fn says_that_it_gave_up_when_time_runs_out() {
    let instance = Planted::default().equal(2, "1/2:a 1/2").instance();
    let hurried = options().guess(Guess::Exhaustive).time_limit(Duration::ZERO);
    for (scheme_only, status) in [(false, Status::Optimal), (true, Status::Undecided)] {
        let solution = solve(&instance, &hurried.clone().scheme_only(scheme_only)).unwrap();
        assert_eq!((solution.scheme_bins(), solution.guess_source(), solution.status()), (None, None, status));
        assert!(solution.scheme_gave_up() && solution.to_string().contains("gave up"), "{solution}");
    }
}
