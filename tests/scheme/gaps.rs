//! Tests for each gap in the paper, numbered as in `proofs.md`.

use cliquepack::{Delta, phases};
use serde_json::{Value, json};

use crate::rare_phases::enumerated_conflicts;
use crate::runs::{Planted, chain, discarded, in_spare_type, int, list, round_entries};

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
    let planted = Planted::default().bins(729, |bin| format!("{}/1000000:a 1/10:side", 850_000 - bin));
    let record = planted.record("1/3");
    let bins: Vec<_> = list(&record["types"]).iter().map(|entry| int(&entry["bins"])).collect();
    assert_eq!(bins, [vec![1; 729], vec![243]].concat());
    // The classes of a padded type would have three items, and the first of them would take this item's slot away.
    let seated = |entry: &&Value| entry["slots"] == json!([{"group": 1, "size": "1/10", "count": 1}]);
    assert_eq!(list(&record["rounds"][0]).iter().filter(seated).count(), 728);
    assert_eq!((in_spare_type(&record).len(), int(&record["ledger"]["total"])), (0, 729));
}

#[test]
fn gap_05_an_evicting_type_has_one_free_space() {
    let record = Planted::default().equal(3, &chain(8)).record("1/3");
    assert_eq!(record["discards"]["evicted"], json!([[8, 0], [16, 1], [24, 2]]));
    assert_eq!(record["types"][0], json!({"bins": 3, "free": "3/134217728", "extra": 2}));
}

#[test]
fn gap_05_the_slot_that_goes_is_at_least_the_new_free_space() {
    // The last round's item takes 7/10 of what is left, which is less than three times what remains.
    let last = format!("7/{}:last", 10 * 8u64.pow(8));
    let record = Planted::default().equal(1, &(chain(7) + &last)).record("1/3");
    assert_eq!(record["discards"]["evicted"], json!([[7, 0]]));
}

#[test]
fn gap_05_an_evicted_group_stays_blocked() {
    // The evicting type has more room than the full one, so the empty item would go there if it could.
    let record = Planted::default().equal(1, &chain(8)).equal(1, "1:full 0:chain8").record("1/3");
    assert_eq!(record["discards"]["evicted"], json!([[8, 0]]));
    assert_eq!(record["lp_vertex"]["whole"], json!([[], [10], []]));
}

#[test]
fn gap_06_a_group_is_padded_to_the_bins_of_its_type() {
    // The loose items fill 7 of the type's 15 bins to the brim, unless the seventh keeps room for the group.
    let nine = Planted::default().equal(9, &format!("3/5:a 1/100:g {}", "1/20 ".repeat(7)));
    let record = nine.equal(7, "1:full").record("1/3");
    let has_g = |bin: &&Value| list(bin).iter().any(|item| int(item) < 81 && int(item) % 9 == 1);
    let places = list(&record["bins"]).iter().zip(list(&record["places"])).filter(|(bin, _)| has_g(bin));
    assert_eq!(places.map(|(_, place)| int(place)).collect::<Vec<_>>(), [6, 7, 8, 22, 23, 24, 25, 26, 27]);
}

#[test]
fn gap_06_each_bin_chooses_afresh() {
    let record = Planted::default().equal(1, "1/2:a 1/10:g 1/20:h").equal(1, "1/2:a 1/30:g 1/40:h").record("1/3");
    assert_eq!(record["bins"], json!([[0, 1, 2], [3, 4, 5]]));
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
    assert_eq!(in_spare_type(&record), [json!(1)]);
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
fn gap_14_no_delta_brings_the_scheme_below_five_quarters() {
    for d in [3, 4, 5, 7] {
        // Each type of four full bins needs a fifth, as GreedyPack takes one larger item for the two smaller ones.
        let (guess, unit) = (4 * d * d * d, d * (3 * d + 4));
        let small = format!("3/{unit} ").repeat(d) + &format!("2/{unit} ").repeat(2);
        let planted = Planted::default().bins(guess, |bin| format!("{}/{d}:a{} {small}", d - 1, bin / 4));
        assert_eq!(int(&planted.record(&format!("1/{d}"))["ledger"]["total"]), guess / 4 * 5);
    }
}
