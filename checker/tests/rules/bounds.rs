//! Part 2 without branching: the bound, the caller's demand, and leaves.

use cliquepack_check::Demand;
use serde_json::json;

use crate::case::{Case, assert_rejected};

/// Six bins, and a proof that three are needed.
fn six_for_three() -> Case {
    Case::of(2, "1 1 1 1 1 1").claim(3, "total-size")
}

#[test]
fn the_bound_is_exact() {
    let verdict = six_for_three().set("/epsilon", "4/6").accepted();
    assert_eq!((verdict.bins(), verdict.lower_bound(), verdict.epsilon()), (6, 3, "4/6"));
    assert!(!verdict.is_optimal());
    let just_below = format!("0.{}", "6".repeat(40));
    six_for_three().set("/epsilon", just_below).rejected("bound", "allows only 5");
    Case::of(1, "0").claim(0, "total-size").accepted();
    Case::of(1, "0 0").claim(0, "total-size").rejected("bound", "allows only 1");
}

#[test]
fn a_demand_adds_to_the_claim() {
    let within = |epsilon| Demand::epsilon(epsilon).unwrap().threads(1).work_limit(9);
    six_for_three().under(&within("2/3")).unwrap();
    assert_rejected(six_for_three().under(&within("0.66")), "demand", "allows only 5");
    assert_rejected(six_for_three().set("/epsilon", "0").under(&within("9")), "bound", "only 4");
    let pack = |bins| six_for_three().set("/packing", bins).under(&Demand::optimal());
    assert!(pack(json!([[0, 1], [2, 3], [4, 5]])).unwrap().is_optimal());
    assert_rejected(pack(json!([[0, 1], [2, 3], [4], [5]])), "demand", "not proven optimal");
    assert!(Demand::epsilon("tiny").unwrap_err().to_string().contains("is not a number"));
}

#[test]
fn a_lower_bound_raised_by_one_is_rejected() {
    six_for_three().claim(4, "total-size").rejected("total-size", "6 is not above 3 bins");
    Case::new(1, json!([1, "1e-30"])).claim(2, "total-size").accepted();
    Case::of(1, "0").claim(1, "total-size").rejected("total-size", "0 is not above 0 bins");
    let replicas = Case::of(9, "0a 1b 1a 1b 2a 1");
    replicas.claim(3, "largest-group").accepted();
    replicas.claim(4, "largest-group").rejected("largest-group", "has 3 items");
    replicas.claim(usize::MAX, "total-size").rejected("total-size", "is not above");
}

#[test]
fn a_leaf_needs_one_strict_inequality() {
    let leaf = |items, bins| Case::of(4, items).search(bins, json!([]), json!([{}]));
    leaf("4 4 1", 3).accepted();
    leaf("4 3 1", 3).rejected("total-size", "node 0: the total size 8");
    leaf("1a 2a 1a 1b 1b", 3).accepted();
    leaf("1a 2a 0a 1b 1b", 3).rejected("total-size", "node 0");

    let weighed = |limit| {
        let table = json!([{"groups": [], "steps": [[0, 2]], "limit": limit}]);
        Case::of(5, "3 3 3").search(3, table, json!([{"table": 0}]))
    };
    weighed(2).accepted();
    weighed(3).rejected("weights", "the total weight 6 is not above the 6 that the bins carry");
    weighed(1).rejected("table-limit", "a bin can weigh 2, above the limit 1");
}
