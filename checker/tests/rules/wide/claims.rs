//! Packings by rows, bounds on the cost, and proofs that there is no packing.

use cliquepack_check::Demand;
use serde_json::{Value, json};

use super::build::{PROOF, leaf, packing, pivot, rows};
use crate::case::{Case, assert_rejected};

/// Two bins of kind 0 and one of kind 1, at a cost of 4.
fn services() -> Case {
    let instance = json!({
        "bins": [{"capacity": {"cpu": 4, "memory": "8Gi"}, "cost": 1.5}, {"capacity": {"cpu": 2}, "count": 1}],
        "limits": {"web": 2}, "items_per_bin": 3,
        "items": [
            {"size": {"cpu": "500m", "memory": "1Gi"}, "count": 4, "group": "web"},
            {"size": {"cpu": 2, "memory": "6Gi"}, "count": 2},
            {"size": {"cpu": 2}},
        ],
    });
    Case::packed(
        instance,
        json!([{"kind": 0, "times": 2, "items": [[0, 2], [1, 1]]}, {"kind": 1, "times": 1, "items": [[2, 1]]}]),
    )
}

#[test]
fn each_item_is_packed_once() {
    let case = services();
    let edits = [
        ("/packing/0/kind", json!(2), "only 2 kinds"),
        ("/packing/0/times", json!(0), "used 0 times"),
        ("/packing/0/times", json!(1), "row 0 has 4 items, but 2 are packed"),
        ("/packing/0/times", json!((1_u64 << 63) + 2), "but 18446744073709551620 are packed"),
        ("/packing/0/items", json!([]), "bin 0 is empty"),
        ("/packing/0/items", json!([[0, 1], [1, 1], [0, 1]]), "row 0 twice"),
        ("/packing/1/items", json!([[2, 1], [1, 0]]), "0 copies of row 1"),
        ("/packing/1/items", json!([[2, 1], [3, 1]]), "only 3 rows"),
    ];
    for (pointer, value, words) in edits {
        case.set(pointer, value).rejected("each-item-once", words);
    }
}

#[test]
fn each_resource_limit_and_supply_is_kept() {
    let case = services();
    case.set("/packing/1/kind", 0).accepted();
    case.set("/packing/0/kind", 1).rejected("capacity", "holds 3 of \"cpu\", which is 1 above the capacity 2");
    case.given("items_per_bin", 2).rejected("capacity", "holds 3 of items_per_bin");
    case.given("limits", Value::Null).rejected("group-limit", "2 items of the group of row 0, whose limit is 1");
    let bins =
        |memory, count| json!([{"capacity": {"cpu": 4, "memory": memory}, "count": count}, {"capacity": {"cpu": 2}}]);
    case.given("bins", bins("8Gi", 2)).accepted();
    case.given("bins", bins("8589934591", 2)).rejected("capacity", "of \"memory\", which is 1 above");
    case.given("bins", bins("8Gi", 1)).rejected("supply", "2 bins of kind 0, but there are only 1");

    let spread = json!({"capacity": 9, "limits": {"a": 2}, "items": rows("0a 1 1a 2a")});
    Case::packed(spread, packing(&[(0, &[(0, 1), (2, 1), (1, 1), (3, 1)])])).rejected("group-limit", "holds 3 items");
}

#[test]
fn three_items_take_two_kerfs() {
    let case = Case::packed(json!({"capacity": 10, "items": [{"size": 3, "count": 3}]}), packing(&[(0, &[(0, 3)])]));
    case.given("kerf", "1/2").accepted();
    case.given("kerf", "0.51").rejected("capacity", "holds 501/50, which is 1/50 above the capacity 10");
    let apart = case.set("/packing", packing(&[(0, &[(0, 2)]), (0, &[(0, 1)])])).costs(2, leaf());
    assert!(apart.given("kerf", "0.51").accepted().is_optimal());
    apart.given("kerf", "1/2").rejected("total-size", "node 0");
}

#[test]
fn the_bound_allows_the_dearest_kind() {
    let case = services().costs("2", leaf()).set("/epsilon", "1/4");
    let verdict = case.accepted();
    assert_eq!((verdict.bins(), verdict.lower_bound(), verdict.is_optimal()), (3, 2, false));
    assert_eq!([verdict.cost(), verdict.bound()], [Some("4".into()), Some("2".into())]);
    case.set("/epsilon", "0.249").rejected("bound", "the packing costs 4");
    assert_rejected(case.under(&Demand::epsilon("0.249").unwrap()), "demand", "the packing costs 4");
    assert_rejected(case.under(&Demand::optimal()), "demand", "not proven optimal");
    case.costs("1e40", leaf()).rejected("bound", "above the packing's cost");
}

#[test]
fn a_bound_is_rounded_up_to_the_unit_of_cost() {
    let instance = json!({"bins": [{"capacity": 6, "cost": "5/2"}], "items": [{"size": 6, "count": 3}]});
    let case = Case::packed(instance, json!([{"kind": 0, "times": 3, "items": [[0, 1]]}]));
    assert!(case.costs("7.5", leaf()).accepted().is_optimal());
    assert!(!case.costs("7.4", leaf()).accepted().is_optimal());
    case.costs("7.500000000000000000001", leaf()).rejected("total-size", "18 is not above the 18");
}

#[test]
fn free_bins_cost_nothing() {
    let instance = json!({"bins": [{"capacity": 6, "cost": 0, "count": 1}], "items": [6]});
    let case = Case::packed(instance, packing(&[(0, &[(0, 1)])]));
    assert!(case.costs(0, leaf()).accepted().is_optimal());
    case.rejected("total-size", "node 0");
}

#[test]
fn nothing_is_done_for_each_copy() {
    let (many, bins) = (10_u64.pow(15), 10_u64.pow(15) / 2);
    let instance = json!({"capacity": 5, "items": [{"size": 2, "count": many}, {"size": 0, "count": many}]});
    let case = Case::packed(instance, json!([{"kind": 0, "times": bins, "items": [[0, 2], [1, 2]]}]));
    let table = json!({"groups": [], "steps": [[[0], 1]], "limits": [2]});
    let nodes = json!([pivot(0, &[(0, &[(0, 2), (1, many)])], 1), {"table": 0}]);
    let proof = json!({"tables": [table], "nodes": nodes});
    let cheaply = Demand::optimal().work_limit(10_000);
    assert_eq!(case.costs(bins, proof.clone()).under(&cheaply).unwrap().lower_bound() as u64, bins);
    case.costs(bins + 1, proof).rejected("weights", "node 1");
}

#[test]
fn a_forged_proof_of_infeasibility_is_rejected() {
    let stock = |count| json!({"bins": [{"capacity": 10, "count": count}], "items": [{"size": 6, "count": 3}]});
    let table = |limit| json!([{"groups": [], "steps": [[[0], 1]], "limits": [limit]}]);
    let weighed =
        |count, limit| Case::infeasible(stock(count), json!({"tables": table(limit), "nodes": [{"table": 0}]}));
    let verdict = weighed(json!(2), 1).under(&Demand::optimal()).unwrap();
    assert!(verdict.is_infeasible() && !verdict.is_optimal() && verdict.cost().is_none() && verdict.bins() == 0);
    weighed(json!(3), 1).rejected("weights", "3 is not above the 3");
    weighed(json!(3), 0).rejected("table-limit", "a bin can weigh 1");
    // The budget pays for a bin for each item.
    weighed(Value::Null, 1).rejected("weights", "3 is not above the 3");
    Case::infeasible(stock(json!(2)), leaf()).rejected("total-size", "18 is not above the 20");
    Case::infeasible(stock(json!(3)), json!({"nodes": [pivot(0, &[], 1)]})).rejected("branch", "has no branch");
    Case::infeasible(json!({"capacity": 1, "items": []}), leaf()).rejected("total-size", "node 0");
}

#[test]
fn too_many_replicas_for_the_bins_are_infeasible() {
    let replicas = |count| {
        let items = json!([{"size": 0, "count": count, "group": "web"}]);
        Case::infeasible(json!({"bins": [{"capacity": 1, "count": 3}], "limits": {"web": 2}, "items": items}), leaf())
    };
    replicas(7).accepted();
    replicas(6).rejected("total-size", "node 0");
    Case::infeasible(json!({"bins": [{"capacity": 1, "count": 0}], "items": [0]}), leaf()).accepted();
}

#[test]
fn a_certificate_makes_one_claim() {
    let case = services();
    let with = |key: &str, value: Value| case.edit("", |it| it[key] = value);
    with("infeasible", leaf()).rejected("format", "either");
    for key in ["epsilon", "packing", "lower_bound"] {
        case.edit("", |it| drop(it.as_object_mut().unwrap().remove(key))).rejected("format", "either");
    }
    with("balance", json!(3)).rejected("format", "unknown key \"cost\"");
    case.set("/lower_bound", json!({"load": "1", "proof": leaf()})).rejected("format", "unknown key \"load\"");
    case.set("/packing", json!([[0]])).rejected("format", "expected '{'");
    case.set(PROOF, json!({"rule": "total-size"})).rejected("format", "unknown key \"rule\"");
}

#[test]
fn a_record_needs_an_instance_that_is_classic_but_for_its_kerf() {
    let classic = crate::records::scaled();
    let rows = classic.instance["items"].as_array().unwrap().iter().enumerate();
    let row_of: Vec<_> = rows.flat_map(|(row, it)| vec![row; it["count"].as_u64().unwrap_or(1) as usize]).collect();
    let entry = |bin: &Value| {
        let mut items = std::collections::BTreeMap::<usize, u64>::new();
        bin.as_array()
            .unwrap()
            .iter()
            .for_each(|it| *items.entry(row_of[it.as_u64().unwrap() as usize]).or_default() += 1);
        json!({"kind": 0, "times": 1, "items": items.into_iter().collect::<Vec<_>>()})
    };
    let bins = classic.certificate["packing"].as_array().unwrap().iter().map(entry).collect();
    let case = Case::packed(classic.instance.clone(), bins)
        .edit("", |it| it["scheme"] = classic.certificate["scheme"].clone());
    assert!(case.accepted().has_record());
    case.set("/scheme/bins/0", json!([])).rejected("scheme-packing", "bin 0 is empty");
    case.given("items_per_bin", 999).rejected("format", "the scheme cannot cover");
}
