//! One test for each gap in the paper, numbered as in `proofs.md`.

use cliquepack::{Delta, phases};
use serde_json::json;

use crate::rare_phases::enumerated_conflicts;
use crate::runs::{Planted, chain, discarded, int, list, round_entries};

#[test]
fn gap_01_an_enumerated_item_blocks_its_group() {
    // The bin of 3/4, which is the second type, has more room, so the 1/100 would go there if it could.
    let record = Planted::default().equal(1, "3/4:a 1/10:g").equal(1, "9/10:a 1/100:g").record("1/3");
    assert_eq!(record["lp_vertex"]["whole"], json!([[3], [], []]));
}

#[test]
fn gap_02_enumerated_items_are_swept_for_conflicts() {
    assert!(enumerated_conflicts() > 0);
}

#[test]
fn gap_03_a_slot_takes_the_largest_item_that_fits_it() {
    let record = Planted::default().equal(1, "19/20:a 1/50:g").equal(1, "1/2:a 1/10:g").record("1/3");
    assert_eq!(record["bins"], json!([[0, 1], [2, 3]]));
}

#[test]
fn gap_04_small_types_are_not_padded() {
    let record = Planted::default().bins(729, |bin| format!("{}/1000000:a", 999_000 - bin)).record("1/3");
    let bins: Vec<_> = list(&record["types"]).iter().map(|entry| int(&entry["bins"])).collect();
    assert_eq!(bins, [vec![1; 729], vec![243]].concat());
    assert_eq!(record["ledger"]["total"], 729);
}

#[test]
fn gap_05_an_evicting_type_has_one_free_space() {
    let record = Planted::default().equal(3, &chain(8)).record("1/3");
    assert_eq!(record["discards"]["evicted"], json!([[8, 0], [16, 1], [24, 2]]));
    assert_eq!(record["types"][0], json!({"bins": 3, "free": "3/134217728", "extra": 2}));
}

#[test]
fn gap_06_greedy_pack_leaves_groups_out_of_a_bin() {
    let record = Planted::default().equal(2, "2/3:a 1/10 1/10").record("1/3");
    assert_eq!(record["lp_vertex"]["whole"][0], json!([1, 2, 4, 5]));
    assert_eq!(record["bins"], json!([[0, 1, 2, 4], [3, 5]]));
}

#[test]
fn gap_07_extra_bins_are_rounded_up() {
    // The eleventh item is insignificant where it was planted, and the two bins have the volume for it.
    let two = Planted::default().equal(2, &format!("4/5:a {}", "2/55 ".repeat(5)));
    let record = two.equal(625, "24/25:a").equal(1, "24/25:a 2/55").record("1/5");
    assert_eq!(record["types"][1], json!({"bins": 2, "free": "1/5", "extra": 1}));
    assert_eq!((list(&record["lp_vertex"]["whole"][1]).len(), int(&record["ledger"]["enlarged"])), (11, 1));
    assert_eq!(record["types"][2]["bins"], 126);
}

#[test]
fn gap_08_no_shifting_when_the_class_size_is_zero() {
    let record = Planted::default().bins(4000, |bin| format!("1:g{}", bin / 4)).record("1/10");
    assert_eq!((discarded(&record, "group_shift"), int(&record["ledger"]["total"])), (0, 4000));
}

#[test]
fn gap_09_the_largest_class_stays_for_the_partition() {
    let record = Planted::default().bins(27, |bin| format!("3/4:big {}/1000:side", 110 - bin)).record("1/3");
    let seats: usize =
        list(&round_entries(&record).next().unwrap()["slots"]).iter().map(|slot| int(&slot["count"])).sum();
    assert_eq!(seats, 26);
    assert_eq!(crate::runs::in_spare_type(&record), [json!(1)]);
}

#[test]
fn gap_10_delta_is_at_most_a_third() {
    for refused in ["1/2", "2/7", "0", "1", "1/1000001"] {
        assert!(refused.parse::<Delta>().is_err(), "{refused}");
    }
    assert_eq!("0.25".parse::<Delta>().unwrap().to_string(), "1/4");
}

#[test]
fn gap_11_there_are_alpha_rounds() {
    let record = Planted::default().equal(1, &chain(10)).record("1/3");
    assert_eq!((list(&record["rounds"]).len(), discarded(&record, "evicted")), (8, 1));
}

#[test]
fn gap_12_a_pattern_may_be_empty_and_has_a_label_once() {
    let record = Planted::default().equal(2, "1/2:a").equal(1, "1/10").record("1/3");
    assert_eq!(record["patterns"], json!([{"slots": [], "count": 1}, {"slots": [0], "count": 2}]));
    let planted = Planted::default().equal(1, "1/2:a").equal(1, "2/5:a").equal(1, "7/10");
    assert_eq!(crate::exhaustive::first_guess(&planted.instance(), "1/3"), 3);
}

#[test]
fn gap_13_guesses_start_at_the_trivial_bounds() {
    let by_size = Planted::default().equal(3, "1/4 1/4 1/4 1/4").instance();
    let by_group = Planted::default().equal(4, "1/100:a").instance();
    assert_eq!((*phases::guesses(&by_size).start(), *phases::guesses(&by_group).start()), (3, 4));
    assert!(phases::classify(&by_size, "1/3".parse().unwrap(), 2).is_err());
}

#[test]
fn gap_14_the_scheme_can_be_more_than_one_bin_above_its_factor() {
    // Twenty types of two full bins each need a third. The factor 1 + 12δ and the "+1" allow 57 bins.
    let small = "1/1000 ".repeat(30) + &"1/1200 ".repeat(4);
    let record = Planted::default().bins(40, |bin| format!("29/30:a{} {small}", bin / 2)).record("1/30");
    assert_eq!(record["ledger"]["total"], 60);
}
