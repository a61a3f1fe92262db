//! Spreads over a given number of bins, and forged bounds on their fullest.

use cliquepack_check::{Demand, ErrorKind};
use serde_json::{Value, json};

use super::build::{PROOF, leaf, packing, pivot, rows};
use crate::case::{Case, assert_fails, assert_rejected};

fn spread(instance: Value, bins: u64, packing: Value, load: &str) -> Case {
    let case = Case::packed(instance, packing).set("/lower_bound", json!({"load": load, "proof": leaf()}));
    case.edit("", |it| it["balance"] = bins.into())
}

/// The loads are 8 and 6, and no sum of sizes is 7.
fn shards(load: &str) -> Case {
    spread(json!({"items": [4, 4, 6]}), 2, packing(&[(0, &[(0, 1), (1, 1)]), (0, &[(2, 1)])]), load)
}

#[test]
fn a_bound_is_rounded_up_to_a_sum_of_sizes() {
    let verdict = shards("8").set("/epsilon", "0").under(&Demand::optimal()).unwrap();
    assert_eq!([verdict.load(), verdict.bound()], [Some("8".into()), Some("8".into())]);
    assert_eq!((verdict.balance(), verdict.bins(), verdict.lower_bound()), (Some(2), 2, 0));
    shards("0").set("/epsilon", "0").rejected("bound", "has a load of 8");
    shards("32/5").set("/epsilon", "1/4").accepted();
    shards("32/5").set("/epsilon", "0.249").rejected("bound", "has a load of 8");
    assert_rejected(shards("7").under(&Demand::optimal()), "demand", "not proven optimal");
}

#[test]
fn a_forged_bound_is_rejected() {
    shards("8.001").rejected("balance", "above the packing's load");
    let lopsided = |load| shards(load).set("/packing", packing(&[(0, &[(0, 1), (2, 1)]), (0, &[(1, 1)])]));
    lopsided("8").accepted();
    lopsided("8.001").rejected("total-size", "14 is not above the 16");
    lopsided("10").set(PROOF, json!({"nodes": [pivot(2, &[], 1)]})).rejected("branch", "has no branch");
    // Leaving out a row does not make the sums of the others the only ones.
    let odd =
        spread(json!({"items": [4, 4, 4, 1, 8]}), 3, packing(&[(0, &[(0, 1), (1, 1), (2, 1), (3, 1), (4, 1)])]), "8");
    odd.set("/lower_bound/load", "7").accepted();
    odd.set(PROOF, json!({"omit": [3], "nodes": [{}]})).rejected("total-size", "20 is not above the 21");
    spread(json!({"items": []}), 2, json!([]), "0").accepted();
    spread(json!({"items": []}), 2, json!([]), "1").rejected("balance", "above the packing's load");
}

#[test]
fn a_load_has_a_kerf_between_each_two_items() {
    let case = shards("9").given("kerf", 1).set(PROOF, json!({"nodes": [pivot(2, &[], 1)]}));
    assert!(case.accepted().is_optimal());
    let lopsided = case.set("/packing", packing(&[(0, &[(0, 1), (2, 1)]), (0, &[(1, 1)])]));
    assert_eq!(lopsided.accepted().load().unwrap(), "11");
    lopsided.set("/lower_bound/load", "9.01").rejected("branch", "has no branch");
}

#[test]
fn a_spread_keeps_the_other_rules() {
    shards("7").set("/balance", 1).rejected("supply", "only 1");
    shards("7").set("/balance", 0).rejected("balance", "there must be a bin");
    shards("7").given("items", rows("4a 4a 6")).rejected("group-limit", "bin 0");
    shards("7").given("items_per_bin", 1).rejected("capacity", "items_per_bin");
    shards("7").given("capacity", 1).accepted();
    shards("7").given("bins", json!([{"capacity": 9}])).rejected("balance", "no \"bins\"");
    let two = shards("7").given("items", rows("4,1 4,1 6,1")).given("capacity", json!({"x": 9, "y": 9}));
    two.rejected("balance", "one resource");
    let plain = Case::packed(json!({"items": [1]}), packing(&[(0, &[(0, 1)])]));
    assert_fails(plain.verdict(), ErrorKind::BadInstance, "missing key \"capacity\"");
}

#[test]
fn only_groups_and_counts_can_make_a_spread_impossible() {
    let claim = |items| Case::infeasible(json!({"items": rows(items)}), leaf()).edit("", |it| it["balance"] = 2.into());
    let verdict = claim("1a 2a 3a").accepted();
    assert!(verdict.is_infeasible() && verdict.balance() == Some(2));
    claim("1 2 3 4 5").given("items_per_bin", 2).accepted();
    claim("1 2 3 4").given("items_per_bin", 2).rejected("total-size", "node 0");
    claim("1a 2a 300").rejected("total-size", "node 0");
}
