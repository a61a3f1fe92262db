//! A result says where the guess came from, and whose packing it has.

use cliquepack::{
    Guess, GuessSource, Instance, Item, Options, Packing, PackingSource, ReadOptions, Solution, optimum, solve,
};

use crate::runs::{Planted, discarded, int, options, random, record};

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

#[test]
fn the_summary_says_when_the_guess_was_the_whole_problem() {
    let summary = |planted: Planted| {
        let options = options().delta("1/3".parse().unwrap()).guess(Guess::Packing(planted.packing()));
        solve(&planted.instance(), &options).unwrap().to_string()
    };
    let whole = summary(Planted::default().equal(2, "1/2:a"));
    assert!(whole.contains("2 bins; guess 2 read off a packing; the paper's thresholds, δ = 1/3"), "{whole}");
    assert!(whole.contains("the whole problem") && whole.contains("from a search, not from the scheme"), "{whole}");
    let rounded = Planted::default().bins(30, |bin| format!("{0}/100 {0}/100", 50 - bin / 2));
    for planted in [Planted::default().equal(2, "1/2:a 1/100"), rounded] {
        assert!(!summary(planted).contains("the whole problem"));
    }
}

#[test]
fn the_explanation_does_not_count_a_fractional_item_as_placed() {
    let planted =
        Planted::default().equal(1, "3/5:a 1/10 1/10 1/10 1/10").equal(1, &format!("3/5:b {}", "2/25 ".repeat(5)));
    let options = options().delta("1/3".parse().unwrap()).guess(Guess::Packing(planted.packing()));
    let explanation = solve(&planted.instance(), &options).unwrap().explain().unwrap();
    assert!(
        explanation.contains("GreedyPack: 8 items placed") && explanation.contains("2 large groups"),
        "{explanation}"
    );
}

#[test]
fn the_explanation_does_not_count_an_overflowing_item_as_placed() {
    let table = include_bytes!("../../examples/replicas.csv");
    let solution = solve(&Instance::read(table, &ReadOptions::new().capacity(64)).unwrap(), &Options::new()).unwrap();
    let record = record(&solution);
    let (fractional, overflow) = (discarded(&record, "fractional"), discarded(&record, "overflow"));
    let placed = int(&record["classes"]["small"]) - fractional - overflow;
    let (explanation, line) = (solution.explain().unwrap(), format!("{placed} items placed, {overflow} without room"));
    assert!(overflow > 0 && explanation.contains(&line), "{explanation}");
}

#[test]
fn guesses_are_read_off_with_finer_thresholds_until_the_bins_meet_the_bound() {
    let solution = solve(&random(600, 50_000..450_000, 6), &Options::new().epsilon("0".parse().unwrap())).unwrap();
    assert_eq!(solution.guess_source(), Some(GuessSource::Packing));
    assert_ne!(record(&solution)["delta"], "1/4");
    assert!(solution.scheme_bins().unwrap() <= solution.lower_bound() + 1);
}

#[test]
fn the_report_says_where_the_guess_came_from() {
    let instance = Planted::default().equal(2, "1/2:a 1/3").instance();
    let page = |options: Options| solve(&instance, &options).unwrap().to_html(&instance);
    assert!(page(Options::new()).contains("The guess was read off a finished packing."));
    assert!(page(options().scheme_only(true)).contains("The guess was made on the rounded slots."));
    assert!(page(options().guess(Guess::Exhaustive)).contains("The guess was found by enumeration."));
}
