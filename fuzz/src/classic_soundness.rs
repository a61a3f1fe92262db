//! Tries the checker with a false certificate of version 1.

use cliquepack::Epsilon;
use cliquepack_check::{Demand, Error, Verdict};
use serde_json::Value;

use crate::classic_forgery;
use crate::mutation::{mutate, relax};
use crate::running::{options, read};
use crate::small::Small;

/// Panics if the checker accepts what brute force shows false.
pub fn attack(choose: &mut impl FnMut(usize) -> usize) {
    let source = choose(4);
    let mut small = Small::draw(if source < 2 { 7 } else { 9 }, choose);
    let mut certificate = match source {
        0 => forged_tree(&small, choose),
        1 => honest_tree(&small, choose),
        2 => parse(cliquepack::optimum(&read(&small.to_json()), &options())),
        _ => parse(cliquepack::solve(&read(&small.to_json()), &options())),
    };
    for _ in 0..choose(5) {
        match choose(5) {
            0 => relax(&mut small, choose),
            1 => certificate["lower_bound"] = raised(&certificate["lower_bound"]),
            2 => mutate(&mut certificate, choose),
            _ => mutate(&mut certificate["lower_bound"], choose),
        }
        if !certificate["lower_bound"].is_object() {
            break;
        }
    }
    if let Ok(verdict) = check(&small, &certificate) {
        let (truth, evidence) = (small.optimum(), format!("{}\n{certificate}", small.to_json()));
        let packing: Vec<Vec<usize>> = serde_json::from_value(certificate["packing"].take()).unwrap();
        let epsilon: Epsilon = verdict.epsilon().parse().unwrap();
        assert!(small.is_packed_by(&packing) && packing.len() == verdict.bins(), "{evidence}");
        assert!(verdict.lower_bound() <= truth, "{evidence}");
        assert!(verdict.bins() <= epsilon.most_bins(truth), "{evidence}");
    }
}

fn check(small: &Small, certificate: &Value) -> Result<Verdict, Error> {
    let (instance, certificate) = (small.to_json(), certificate.to_string());
    cliquepack_check::check(instance.as_bytes(), certificate.as_bytes(), &Demand::default().threads(1))
}

/// The forger's tree for a false bound must fall to a rule of the search, and not before.
fn forged_tree(small: &Small, choose: &mut impl FnMut(usize) -> usize) -> Value {
    let certificate = classic_forgery::certificate(small, small.optimum() + 1, choose);
    let verdict = check(small, &certificate);
    let rule = verdict.as_ref().err().and_then(Error::rule);
    assert!(matches!(rule, Some("branch" | "total-size")), "{verdict:?}\n{}\n{certificate}", small.to_json());
    certificate
}

/// The forger's tree for a true bound must pass, or its forgeries would fail for some other reason.
fn honest_tree(small: &Small, choose: &mut impl FnMut(usize) -> usize) -> Value {
    let bound = small.fewest_bins()[small.positive()];
    let certificate = classic_forgery::certificate(small, bound.max(1), choose);
    let verdict = check(small, &certificate);
    assert!(bound == 0 || verdict.is_ok(), "{verdict:?}\n{}\n{certificate}", small.to_json());
    certificate
}

fn parse(solution: Result<cliquepack::Solution, cliquepack::Error>) -> Value {
    serde_json::from_str(solution.unwrap().certificate()).unwrap()
}

fn raised(bound: &Value) -> Value {
    let mut bound = bound.clone();
    bound["bins"] = bound["bins"].as_u64().unwrap_or(0).saturating_add(1).into();
    bound
}
