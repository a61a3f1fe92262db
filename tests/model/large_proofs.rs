//! Bounds that only instances too large for a brute force need, each followed by the checker.

use cliquepack::{BinKind, Instance, Item, Solution, Status, optimum};

use crate::{one_thread, read, size};

/// The optimal solution of an instance, whose certificate the library has had checked.
fn proven(instance: &Instance) -> Solution {
    let solution = optimum(instance, &one_thread().time_limit(std::time::Duration::from_secs(30))).unwrap();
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
    // The items need 2,476 of cpu and 5,967 of memory. One of the first kind and three of the second cost 43. For less,
    // four machines have at most 5,600 of memory, and three have at most 2,400 of cpu.
    let kind =
        |cpu: u64, memory: u64, cost: u64| BinKind::with_resources([("cpu", cpu), ("memory", memory)]).cost(cost);
    let item = |at: u64| Item::with_resources([("cpu", 1 + at % 19), ("memory", 1 + at * 7 % 47)]);
    let instance = Instance::builder().kind(kind(800, 800, 10)).kind(kind(600, 2000, 11));
    let solution = proven(&instance.build((0..250).map(item)).unwrap());
    assert_eq!(solution.cost(), size("43"));
    assert!(solution.certificate().contains("split") && !solution.certificate().contains("pivot"));
}
