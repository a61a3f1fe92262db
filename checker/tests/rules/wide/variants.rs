//! Each instance here has a packing within the budget, which a tempting variant of a rule would refute.

use serde_json::{Value, json};

use super::build::{Bin, packing, pivot, rows};
use crate::case::Case;

/// Expects the packing to pass, and a search for a bound above its cost to lack `missing` at node 0.
///
/// The variant would not demand that branch, and no goal that the others leave can be packed.
#[track_caller]
fn assert_not_refuted(instance: Value, bins: &[Bin], (row, branches): (usize, &[Bin]), missing: &str) {
    let case = Case::packed(instance, packing(bins));
    let cost: u64 = case.accepted().cost().unwrap().parse().unwrap();
    let mut nodes = vec![json!({}); branches.len() + 1];
    nodes[0] = pivot(row, branches, 1);
    case.costs(cost + 1, json!({"nodes": nodes})).rejected("branch", &format!("node 0: the candidate {missing}"));
}

#[test]
fn a_cheaper_kind_of_limited_supply_does_not_dominate() {
    let bins = json!([{"capacity": 5, "cost": 3}, {"capacity": 3, "cost": 3, "count": 1}, {"capacity": 7, "cost": 1, "count": 1}]);
    let instance = json!({"bins": bins, "items": rows("2a 2b 3a 4 1")});
    let bins: &[Bin] = &[(0, &[(1, 1), (2, 1)]), (2, &[(0, 1), (3, 1), (4, 1)])];
    let branches: &[Bin] = &[(2, &[(1, 1), (3, 1), (4, 1)])];
    assert_not_refuted(instance, bins, (1, branches), "[[2, 1], [1, 1]] of kind 0");
}

#[test]
fn a_cheaper_kind_does_not_dominate_a_bin_that_must_be_bought() {
    let instance = json!({"bins": [{"capacity": 4, "cost": 2}, {"capacity": 6, "cost": 3}], "items": rows("6 4")});
    let case = Case::packed(instance, packing(&[(1, &[(0, 1)]), (0, &[(1, 1)])]));
    // Node 1 has no bin of kind 1, and node 2 has one at least. Its pivot would fit in kind 0 as well.
    let split = json!({"split": {"kind": 1, "at": 0, "nodes": [1, 2]}});
    let nodes = json!([split, pivot(0, &[], 3), pivot(1, &[(0, &[(1, 1)])], 3), {}]);
    case.costs(7, json!({"nodes": nodes})).rejected("branch", "node 2: the candidate [[1, 1]] of kind 1");
}

#[test]
fn an_item_of_size_0_is_not_exchanged() {
    let instance = json!({"capacity": 7, "limits": {"a": 2}, "items": rows("2 2a 4 0a")});
    let bins: &[Bin] = &[(0, &[(0, 1), (2, 1), (3, 1)]), (0, &[(1, 1)])];
    assert_not_refuted(instance, bins, (2, &[]), "[[2, 1], [0, 1], [3, 1]]");
}

#[test]
fn two_items_of_a_group_do_not_give_way_to_one() {
    let instance = json!({"capacity": 6, "limits": {"a": 2}, "items": rows("3 3a 1a 1a 1a")});
    let bins: &[Bin] = &[(0, &[(0, 1), (2, 1), (3, 1)]), (0, &[(1, 1), (4, 1)])];
    assert_not_refuted(instance, bins, (0, &[]), "[[0, 1], [2, 2]]");
}

#[test]
fn a_group_is_counted_after_the_exchange() {
    let instance = json!({"capacity": 6, "limits": {"a": 2}, "items": rows("3 3a 1a 1a 1a")});
    let bins: &[Bin] = &[(0, &[(0, 1), (2, 1), (3, 1)]), (0, &[(1, 1), (4, 1)])];
    assert_not_refuted(instance, bins, (1, &[]), "[[1, 1], [2, 1]]");
}

#[test]
fn sizes_are_not_compared_by_their_sums() {
    let instance = json!({"capacity": {"x": 7, "y": 7}, "items": rows("2,1 4,2 3,4 4,0")});
    let bins: &[Bin] = &[(0, &[(0, 1), (1, 1)]), (0, &[(2, 1), (3, 1)])];
    assert_not_refuted(instance, bins, (0, &[]), "[[1, 1], [0, 1]]");
}

#[test]
fn sizes_are_not_compared_by_their_largest_part() {
    let instance = json!({"capacity": {"x": 10, "y": 7}, "items": rows("3,2 6,5 3,5 7,2")});
    let bins: &[Bin] = &[(0, &[(0, 1), (1, 1)]), (0, &[(2, 1), (3, 1)])];
    assert_not_refuted(instance, bins, (0, &[]), "[[1, 1], [0, 1]]");
}

#[test]
fn an_item_does_not_give_way_to_its_equal() {
    let instance = json!({"capacity": {"x": 4, "y": 6}, "items": rows("1,2 2,0 2,0")});
    let bins: &[Bin] = &[(0, &[(0, 1), (1, 1)]), (0, &[(2, 1)])];
    assert_not_refuted(instance, bins, (0, &[]), "[[1, 1], [0, 1]]");
}

#[test]
fn a_group_of_limit_3_is_not_three_groups_of_limit_1() {
    // Dealt out in turn, 6 and 3 would be of one group, and 6 could have no companion.
    let instance = json!({"capacity": 9, "limits": {"a": 3}, "items": rows("6a 5a 4a 3a")});
    let bins: &[Bin] = &[(0, &[(0, 1), (3, 1)]), (0, &[(1, 1), (2, 1)])];
    assert_not_refuted(instance.clone(), bins, (0, &[]), "[[0, 1], [3, 1]]");
    let table = json!({"groups": [0], "steps": [[[0], 2], [[1, 2, 3], 1]], "limits": [2]});
    let case = Case::packed(instance, packing(bins)).costs(3, json!({"tables": [table], "nodes": [{"table": 0}]}));
    case.rejected("table-limit", "a bin can weigh 3");
}

#[test]
fn a_group_with_as_many_items_as_bins_is_not_forced_into_each() {
    let instance = json!({"capacity": 6, "limits": {"a": 2}, "items": rows("6 2a 2a 2 2a 2 2")});
    let bins: &[Bin] = &[(0, &[(0, 1)]), (0, &[(1, 1), (2, 1), (3, 1)]), (0, &[(4, 1), (5, 1), (6, 1)])];
    assert_not_refuted(instance, bins, (0, &[]), "[[0, 1]]");
}
