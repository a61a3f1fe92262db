//! Input past a limit is refused, and is never accepted.

use std::collections::BTreeMap;

use cliquepack_check::{Demand, ErrorKind, check};
use serde_json::{Value, json};

use crate::case::{Case, assert_fails};

/// Expects an instance to be refused, whatever the certificate is.
#[track_caller]
fn refused(capacity: &str, rows: Value, words: &str) {
    let instance = json!({"capacity": capacity, "items": rows}).to_string();
    let outcome = check(instance.as_bytes(), b"", &Demand::default());
    assert_fails(outcome, ErrorKind::BadInstance, words);
}

/// Sizes whose denominators have about 3,000 bits each, and next to no common factor.
fn coprime_sizes(count: usize) -> Value {
    (0..count).map(|index| format!("1/1{:0900}", 2 * index + 1)).collect()
}

#[test]
fn instances_past_a_limit_are_refused() {
    refused("1", json!([1, {"size": 1, "count": 1_000_000_000_000_001_u64}]), "is not from 0 to 10^15");
    refused("1", json!([1, {"size": 1, "count": "1e30"}]), "is not from 0 to 10^15");
    refused("1", vec![json!({"size": 1, "count": "1e15"}); 1001].into(), "more than 10^18 items");
    refused("1", coprime_sizes(23), "more than 65536 bits");
    Case::new(1, coprime_sizes(3)).accepted();
    // The first limit that the growing denominator passes is the one that is named.
    let mut rows = coprime_sizes(30);
    rows.as_array_mut().unwrap().resize(100_000, json!(0));
    refused("1", rows, "more than 2^32 bits");
    refused(&"1".repeat(1001), json!([]), "...\" is longer than 1000 characters");
    Case::new("1".repeat(1000), json!([])).accepted();
}

#[test]
fn instances_at_a_limit_get_as_far_as_their_next_fault() {
    let mut rows = vec![json!({"size": 1, "count": "1e15"}); 1000];
    rows.push(json!("x"));
    refused("1", rows.into(), "is not a number");
}

#[test]
fn an_overlong_rational_is_rejected() {
    let zeros = |length| Case::of(1, "1").set("/epsilon", "0".repeat(length));
    zeros(200_000).accepted();
    zeros(200_001).rejected("format", "longer than 200000 characters");
}

/// Even sizes with no pattern to them, which never fill an odd capacity exactly.
///
/// A last item fills a bin by itself, and keeps the sizes from having a common divisor.
fn awkward(items: u64, capacity: u64) -> (Case, Vec<u64>) {
    let scrambled = |item: u64| item.pow(5).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 8;
    let sizes: Vec<_> = (1..=items).map(|item| 2 * (1 + scrambled(item) % (capacity / 20))).collect();
    (Case::new(capacity, json!([&sizes[..], &[capacity]].concat())), sizes)
}

#[track_caller]
fn assert_undecided(case: &Case, limit: u64) {
    let outcome = case.under(&Demand::default().work_limit(limit));
    assert_fails(outcome, ErrorKind::WorkLimit, &format!("more than {limit} steps"));
}

#[test]
fn a_hard_knapsack_runs_out_of_work() {
    for capacity in [100_001, (1 << 39) + 1] {
        let (case, sizes) = awkward(60, capacity);
        let steps: Vec<_> = sizes.iter().chain([&0]).enumerate().collect();
        let table = json!([{"groups": [], "steps": steps, "limit": capacity - 1}]);
        assert_undecided(&case.search(1, table, json!([{"table": 0}])), 400_000);
    }
}

#[test]
fn a_table_costs_about_its_capacity_for_each_step() {
    let (case, sizes) = awkward(60, 20_001);
    let steps: BTreeMap<_, _> = sizes.iter().zip(0..).collect();
    let steps: Vec<_> = steps.into_iter().map(|(size, item)| (item, size)).collect();
    let case = case.search(1, json!([{"groups": [], "steps": steps, "limit": 20_000}]), json!([{"table": 0}]));
    case.under(&Demand::default().work_limit(60 * 20_001)).unwrap();
}

#[test]
fn a_table_of_few_steps_is_cheap_at_any_capacity() {
    let table = json!([{"groups": [], "steps": [[0, 1], [1, 2]], "limit": 3}]);
    let case = Case::of(10_000_000, "1 2").search(1, table, json!([{"table": 0}]));
    case.under(&Demand::default().work_limit(1000)).unwrap();
}

#[test]
fn a_list_of_bins_runs_out_of_memory() {
    // Each set of these items has a size of its own, and is counted as if that were as long as the capacity.
    let sizes: Vec<_> = (0..20).map(|bit| 1_u64 << bit).collect();
    let table = json!([{"groups": [], "steps": sizes.iter().enumerate().collect::<Vec<_>>(), "limit": 1 << 20}]);
    let case = Case::new("9".repeat(990) + "e1000", json!(sizes)).search(1, table, json!([{"table": 0}]));
    assert_fails(case.verdict(), ErrorKind::WorkLimit, "more than 128 MiB");
}

/// A true proof that the pivot's bin cannot be filled exactly, though no bin may have room left.
fn unfillable(capacity: u64) -> Case {
    let (_, mut sizes) = awkward(200, capacity);
    // With an even number of bins the last item is even too.
    let bins = (sizes.iter().sum::<u64>() / capacity + 2).next_multiple_of(2);
    while sizes.iter().sum::<u64>() < bins * capacity {
        sizes.push((bins * capacity - sizes.iter().sum::<u64>()).min(capacity - 1));
    }
    let nodes = json!([{"pivot": 0, "branches": []}]);
    sizes.push(capacity);
    Case::new(capacity, json!(sizes)).search(bins as usize + 2, json!([]), nodes)
}

#[test]
fn a_hard_listing_runs_out_of_work() {
    assert_undecided(&unfillable((1 << 50) + 1), 400_000);
}

#[test]
fn a_listing_at_a_small_capacity_is_cut_short() {
    unfillable(4001).under(&Demand::default().work_limit(2_000_000)).unwrap();
}

#[test]
fn a_record_runs_out_of_work() {
    assert_undecided(&crate::records::scaled(), 1000);
}

#[test]
fn sizes_with_many_prime_denominators_stay_exact() {
    let primes = (2_u64..).filter(|n| (2..*n).take_while(|d| d * d <= *n).all(|d| n % d != 0));
    let halves = primes.take(100).flat_map(|p| [format!("1/{p}"), format!("{}/{p}", p - 1)]);
    let pairs: Vec<_> = (0..100).map(|pair| [2 * pair, 2 * pair + 1]).collect();
    let case = Case::new(1, halves.collect()).set("/packing", json!(pairs));
    assert!(case.claim(100, "total-size").accepted().is_optimal());
    case.claim(101, "total-size").rejected("total-size", "the total size 100 is");
}
