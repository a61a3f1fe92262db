//! `optimum` finds and proves what brute force finds.

#![no_main]

use cliquepack_check::Demand;
use cliquepack_fuzz::small::Small;
use cliquepack_fuzz::{chooser, confirm, options, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choose = chooser(bytes);
    let (seed, most_items) = (choose(256) as u64, 7 + choose(5));
    let small = Small::draw(most_items, &mut choose);
    let instance = read(&small);
    let solution = cliquepack::optimum(&instance, &options().seed(seed))
        .unwrap_or_else(|error| panic!("{error}\nseed {seed}: {instance:?}"));
    confirm(&instance, &solution, Demand::optimal());
    assert_eq!(solution.bins(), small.optimum(), "{instance:?}");
    assert!(small.is_packed_by(solution.packing().bins()), "{instance:?}");
});
