//! Bounds that only instances too large for a brute force need, each followed by the checker.

use cliquepack::{BinKind, Instance, Item, Solution, Status, optimum};

use crate::{one_thread, read, size};

/// The optimal solution of an instance, whose certificate the library has had checked.
fn proven(instance: &Instance) -> Solution {
    let solution = optimum(instance, &one_thread().time_limit(std::time::Duration::from_secs(120))).unwrap();
    assert_eq!(solution.status(), Status::Optimal);
    solution
}

#[test]
fn a_weight_of_a_third_is_exact_at_the_largest_count() {
    let solution = proven(&read(r#"{"capacity": 10, "items": [{"size": 3, "count": "1e15"}]}"#));
    assert_eq!(solution.cost(), size("333333333333334"));
}

#[test]
fn no_cheaper_mix_of_machines_has_the_room() {
    // The items need 25 cores and 66 of memory. One of the first kind and three of the second cost 43.
    // For less, four machines have at most 56 of memory, and three have at most 24 cores.
    let kind = |cores: u64, memory: u64, cost: u64| {
        BinKind::with_resources([("cpu", 100 * cores), ("memory", 100 * memory)]).cost(cost)
    };
    let item = |at: u64| Item::with_resources([("cpu", 13 + at), ("memory", 78 - at)]).count(4);
    let instance = Instance::builder().kind(kind(8, 8, 10)).kind(kind(6, 20, 11)).build((0..25).map(item)).unwrap();
    let solution = proven(&instance);
    assert_eq!(solution.cost(), size("43"));
}

#[test]
fn sizes_that_all_differ_are_bounded_by_few_classes() {
    let sizes = (0..1500_u64).map(|at| Item::new(200_000 + at * 7919 % 150_001));
    let solution = proven(&Instance::builder().kind(BinKind::new(1_000_000)).build(sizes).unwrap());
    let certificate: serde_json::Value = serde_json::from_str(solution.certificate()).unwrap();
    assert!(certificate.to_string().contains("\"grid\""), "the bound is not by classes");
}
