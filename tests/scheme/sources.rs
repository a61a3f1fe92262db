//! A result says where the guess came from, and whose packing it has.

use cliquepack::{Guess, GuessSource, Instance, Item, Options, Packing, PackingSource, Solution, optimum, solve};

use crate::runs::{int, random, record};

fn sources(solution: &Solution) -> String {
    format!("{} {}", solution.guess_source().unwrap(), solution.packing_source())
}

#[test]
fn a_guess_from_the_lp_can_give_the_packing_itself() {
    let rows = [Item::new(25).count(3000), Item::new(2).count(1000).group("agent")];
    let solution = solve(&Instance::new(100, rows).unwrap(), &Options::new()).unwrap();
    assert_eq!(sources(&solution), "lp scheme");
    assert!(!solution.scheme_gave_up() && !solution.to_string().contains("above the best packing"));
}

#[test]
fn a_polished_packing_explains_the_guess_above_it() {
    let options = Options::new().threads(1).epsilon("1/20".parse().unwrap());
    let solution = solve(&random(3000, 250_001..420_000, 0), &options).unwrap();
    assert_eq!(sources(&solution), "lp polished");
    assert!(int(&record(&solution)["guessed_opt"]) > solution.bins());
    assert!(solution.to_string().contains("above the best packing, as it must hold the rounded-up sizes"));
}

#[test]
fn a_run_that_repeats_the_packing_of_its_guess_gets_no_credit() {
    let instance = Instance::new(10, [Item::new(4).count(4)]).unwrap();
    let solution = solve(&instance, &Options::new()).unwrap();
    assert_eq!((sources(&solution).as_str(), solution.scheme_bins()), ("packing search", Some(2)));

    let wasteful = Guess::Packing(Packing::new(vec![vec![0, 1], vec![2], vec![3]]));
    let solution = solve(&instance, &Options::new().guess(wasteful)).unwrap();
    assert_eq!(solution.guess_source(), Some(GuessSource::Packing));
    assert!(solution.to_string().contains("above the best packing, as it was read off a worse one"));
}

#[test]
fn the_exact_search_does_not_claim_the_scheme() {
    let solution = optimum(&Instance::new(10, [Item::new(4).count(4)]).unwrap(), &Options::new()).unwrap();
    assert_eq!((solution.guess_source(), solution.packing_source()), (None, PackingSource::Search));
    assert!(!solution.scheme_gave_up());
}
