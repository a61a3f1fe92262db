//! `optimum` and `balance` find and prove what brute force finds.

#![no_main]

use cliquepack::{Options, Size, Status};
use cliquepack_check::Demand;
use cliquepack_fuzz::running::{chooser, confirm, options, read};
use cliquepack_fuzz::small::Small;
use cliquepack_fuzz::wide::{Stock, Wide};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choose = &mut chooser(bytes);
    let (options, most_items) = (options().seed(choose(256) as u64), 7 + choose(5));
    match choose(5) {
        0 => classic(&Small::draw(most_items, choose), &options),
        1 => spread(&Wide::draw_spreadable(7, choose), 1 + choose(4), options),
        stock => wide(&Wide::draw(Stock::ALL[stock - 2], most_items - 1, choose), &options),
    }
});

fn classic(small: &Small, options: &Options) {
    let instance = read(&small.to_json());
    let solution = cliquepack::optimum(&instance, options).unwrap_or_else(|error| panic!("{error}\n{instance:?}"));
    confirm(&instance, &solution, Demand::optimal());
    assert_eq!(solution.bins(), small.optimum(), "{instance:?}");
    assert!(small.is_packed_by(solution.packing().bins()), "{instance:?}");
}

fn wide(wide: &Wide, options: &Options) {
    let instance = read(&wide.to_json());
    let solution = cliquepack::optimum(&instance, options).unwrap_or_else(|error| panic!("{error}\n{instance:?}"));
    confirm(&instance, &solution, Demand::optimal());
    let truth = wide.optimum().map(|cost| size(format!("{cost}/{}", wide.denominator)));
    assert_eq!(solution.has_packing().then(|| solution.cost()), truth, "{instance:?}");
}

fn spread(wide: &Wide, bins: usize, options: Options) {
    let instance = read(&wide.to_json());
    let balance = cliquepack::balance(&instance, bins as u64, &options.epsilon("0".parse().unwrap()))
        .unwrap_or_else(|error| panic!("{error}\n{bins} bins: {instance:?}"));
    let truth = wide.lightest_load(bins).map(|load| size(load.to_string()));
    let status = if truth.is_some() { Status::Optimal } else { Status::Infeasible };
    let found = (balance.status(), balance.has_packing().then(|| balance.load()));
    assert_eq!(found, (status, truth), "{bins} bins: {instance:?}");
}

fn size(text: String) -> Size {
    text.parse().unwrap()
}
