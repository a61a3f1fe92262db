//! Runs the library in a way that repeats.

use std::time::Duration;

use arbitrary::Unstructured;
use cliquepack::{Instance, Options, ReadOptions, Solution};
use cliquepack_check::{Demand, Verdict};

/// Turns a fuzzer's bytes into choices: `choose(n)` is below n, and 0 once the bytes run out.
pub fn chooser(bytes: &[u8]) -> impl FnMut(usize) -> usize {
    let mut bytes = Unstructured::new(bytes);
    move |count| bytes.int_in_range(0..=count - 1).unwrap_or(0)
}

/// One thread, so that a finding repeats, and ample time for a small instance.
pub fn options() -> Options {
    Options::new().threads(1).time_limit(Duration::from_secs(20))
}

/// A generated instance as the library has it.
pub fn read(json: &str) -> Instance {
    Instance::read(json.as_bytes(), &ReadOptions::new()).expect(json)
}

/// Has the checker, on its own, confirm what a solution says of itself.
pub fn confirm(instance: &Instance, solution: &Solution, demand: Demand) -> Verdict {
    let (json, certificate) = (instance.to_json(), solution.certificate());
    let verdict = cliquepack_check::check(json.as_bytes(), certificate.as_bytes(), &demand.threads(1))
        .unwrap_or_else(|error| panic!("{error}\n{json}\n{certificate}"));
    assert_eq!(verdict.is_infeasible(), !solution.has_packing(), "{json}");
    if let Some((cost, bound)) = verdict.cost().zip(verdict.bound()) {
        let proven = (verdict.bins(), cost.parse(), bound.parse());
        assert_eq!(proven, (solution.bins(), Ok(solution.cost()), Ok(solution.cost_bound())), "{json}");
    }
    verdict
}
