//! No phase of the scheme fails when its guesses are read off a feasible packing.

#![no_main]

#[path = "../../tests/scheme/planted.rs"]
mod planted;

use cliquepack::{Guess, solve};
use cliquepack_check::Demand;
use cliquepack_fuzz::running::{chooser, confirm, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (instance, packing, delta) = planted::plant(&mut chooser(bytes));
    let planted_bins = packing.bins().len();
    // At this ε the trivial bounds do, so that the time goes to the phases and not to a search.
    let options = options().epsilon("100".parse().unwrap()).delta(delta).guess(Guess::Packing(packing));
    let solution = solve(&instance, &options).unwrap_or_else(|error| panic!("δ = {delta}: {error}"));
    assert!(confirm(&instance, &solution, Demand::default()).has_record());
    assert!(solution.lower_bound() <= planted_bins);
});
