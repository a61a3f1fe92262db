//! Each phase that random inputs never reach, on an instance built to reach it at δ = 1/3.

use cliquepack::{Guess, Instance, Options, ReadOptions, phases, solve};
use serde_json::json;

use crate::runs::{Planted, chain, discarded, in_spare_type, int, list, options, record, round_entries};

/// 82 bins, so that groups with fewer than four large items are small.
fn pairs(third: impl Fn(usize) -> String) -> Planted {
    Planted::default().equal(27, "1:full").bins(55, |bin| format!("2/5:a{0} 2/5:b{0} {1}", bin / 3, third(bin)))
}

#[test]
fn shifting_in_a_large_group_rounds_up_and_drops_the_first_class() {
    let record = Planted::default().bins(1458, |bin| format!("{}/10000:wide", 9000 - bin)).record("1/3");
    assert_eq!(record["discards"]["group_shift"], json!([0, 1]));
    assert_eq!(record["slots"][0], json!({"group": 0, "size": "4499/5000", "count": 2}));
    assert_eq!(list(&record["slots"]).len(), 728);
}

#[test]
fn shift_and_swap_drops_the_first_and_the_last_class() {
    let record = Planted::default().bins(30, |bin| format!("{0}/100 {0}/100", 50 - bin / 2)).record("1/3");
    assert_eq!(record["slots"], json!([{"group": null, "size": "9/20", "count": 20}]));
    assert_eq!(record["discards"]["pool_shift"], json!((0..20).chain(40..60).collect::<Vec<_>>()));
}

#[test]
fn a_swap_parts_two_items_of_a_small_group() {
    // The middle class, items 54 to 107, is dealt across 27 bins: item i meets item i + 27.
    let planted = Planted::default()
        .bins(81, |bin| format!("2/5:g{} 2/5:g{}", 2 * bin % 27 + bin / 27 * 27, (2 * bin + 1) % 27 + bin / 27 * 27));
    let classified = phases::classify(&planted.instance(), "1/3".parse().unwrap(), 81).unwrap();
    let shifted = phases::shift_and_swap(phases::shift_large_groups(classified));
    let swapped = phases::swap(phases::read_patterns(shifted, &planted.packing()).unwrap()).unwrap();
    assert!(swapped.swaps() > 0);
    assert_eq!(discarded(&planted.record("1/3"), "unswapped"), 0);
}

#[test]
fn a_medium_item_of_a_small_group_is_discarded() {
    let record = pairs(|bin| if bin == 0 { "1/6".into() } else { String::new() }).record("1/3");
    assert_eq!(record["discards"]["medium"], json!([29]));
}

#[test]
fn a_significant_group_is_shifted_inside_recursive_enum() {
    let record = Planted::default().bins(54, |bin| format!("3/4:big {}/1000:side", 100 - bin)).record("1/3");
    let entry = round_entries(&record).next().unwrap();
    assert_eq!(entry["significant"], json!([{"group": 1, "items": 54}]));
    assert_eq!(entry["slots"][0], json!({"group": 1, "size": "49/500", "count": 2}));
    assert_eq!(list(&entry["slots"]).len(), 26);
}

#[test]
fn an_insignificant_item_is_placed_in_the_spare_type() {
    let record = Planted::default().equal(81, "3/4:big").equal(1, "3/4:big 1/10:rare").record("1/3");
    assert_eq!(round_entries(&record).next().unwrap()["significant"], json!([]));
    assert_eq!(in_spare_type(&record), [json!(82)]);
    assert_eq!(record["ledger"]["spare"], 1);
}

#[test]
fn eviction_shares_its_discards_among_groups() {
    let record = Planted::default().equal(20, &chain(8)).record("1/3");
    assert_eq!(discarded(&record, "evicted"), 20);
    let links = list(&record["discards"]["evicted"]).iter().map(|entry| int(&entry[0]) % 9);
    assert_eq!(links.collect::<std::collections::BTreeSet<_>>().len(), 3);
}

#[test]
fn an_item_that_fits_no_type_whole_is_fractional() {
    let record = Planted::default()
        .equal(1, "3/5:a 1/10 1/10 1/10 1/10")
        .equal(1, "3/5:b 2/25 2/25 2/25 2/25 2/25")
        .record("1/3");
    let split = list(&record["lp_vertex"]["split"]);
    assert_eq!(split.len(), 1);
    assert_eq!(split[0]["shares"], json!([[0, "1/2"], [1, "1/2"]]));
    assert_eq!(record["discards"]["fractional"], json!([split[0]["item"]]));
}

#[test]
fn the_packing_gives_the_partition_where_levelling_misses() {
    // Levelling pours the groups h into the roomy type, which alone admits the groups g. Those then need 48 spare bins.
    // There are too many items for the exact simplex to step in.
    let tiny: String = (0..9).map(|group| format!("3/100:h{group} ")).collect();
    let planted = Planted::default().equal(48, &format!("73/100:b {tiny}")).equal(48, "2/3:a 0.11:g0 0.11:g1 0.11:g2");
    let record = planted.record("1/3");
    let small = |items: std::ops::Range<usize>, each| items.filter(|item| item % each != 0).collect::<Vec<_>>();
    assert_eq!(record["lp_vertex"], json!({"whole": [small(0..480, 10), small(480..672, 4), []], "split": []}));
}

#[test]
fn each_phase_does_work_on_the_bundled_example() {
    let instance =
        Instance::read(include_bytes!("../../examples/phases.csv"), &ReadOptions::new().capacity(1)).unwrap();
    let solution = solve(&instance, &Options::new().delta("1/3".parse().unwrap())).unwrap();
    let record = record(&solution);
    for cause in ["group_shift", "pool_shift", "medium", "evicted", "enumerated_conflict", "greedy_conflict"] {
        assert!(discarded(&record, cause) > 0, "{cause}");
    }
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("explain_phases", solution.explain().unwrap());
    });
}

/// Some shift of the small items' groups against the large ones' must make two of one group meet.
pub fn enumerated_conflicts() -> usize {
    let at = |shift| pairs(|bin| format!("1/10:a{}", (bin / 3 + shift) % 19)).record("1/3");
    (1..19).map(|shift| discarded(&at(shift), "enumerated_conflict")).find(|&items| items > 0).unwrap_or(0)
}

#[test]
fn greedy_pack_discards_an_item_that_meets_its_group() {
    // The bins without slots cannot take all of this group's small items, so most of the others get one.
    let record = pairs(|bin| if bin / 3 == 10 { String::new() } else { "1/50:a10".into() }).record("1/3");
    assert_eq!(discarded(&record, "greedy_conflict"), 3);
}

#[test]
fn a_packing_that_is_not_feasible_is_refused_with_its_fault() {
    let instance = Planted::default().equal(2, "1/2:a 1/3").instance();
    let faults = [
        (vec![vec![0, 1], vec![2]], "item 3 is missing"),
        (vec![vec![0, 1], vec![2, 3], vec![1]], "item 1 is packed twice"),
        (vec![vec![0, 2], vec![1, 3]], "items 0 and 2 are of one group"),
        (vec![vec![0, 1, 3], vec![2]], "holds 7/6"),
        (vec![vec![0, 1], vec![2, 3, usize::MAX]], "does not have"),
    ];
    for (bins, cause) in faults {
        let error = solve(&instance, &options().guess(Guess::Packing(cliquepack::Packing::new(bins)))).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
