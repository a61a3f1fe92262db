//! The public phases give the values that `solve` records, and that the checker has therefore verified.

use cliquepack::{Guess, Instance, Options, Packing, ReadOptions, phases, solve};
use serde_json::{Value, json};

use crate::runs::{Planted, int, list, options, record};

fn shifted(instance: &Instance, packing: &Packing) -> phases::Shifted {
    let classified = phases::classify(instance, "1/3".parse().unwrap(), packing.bins().len()).unwrap();
    phases::shift_and_swap(phases::shift_large_groups(classified))
}

fn sorted(items: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}

#[test]
fn each_value_is_the_one_in_the_record() {
    let table = include_bytes!("../../examples/phases.csv");
    let (instance, delta) = (Instance::read(table, &ReadOptions::new().capacity(1)).unwrap(), "1/3".parse().unwrap());
    let packing = solve(&instance, &Options::new().delta(delta)).unwrap().packing().clone();
    let record = record(&solve(&instance, &options().delta(delta).guess(Guess::Packing(packing.clone()))).unwrap());
    let discards = &record["discards"];

    let classified = phases::classify(&instance, delta, 1458).unwrap();
    let (large, medium, small) = (classified.large_items(), classified.medium_items(), classified.small_items());
    assert_eq!(json!({"large": large.len(), "medium": medium.len(), "small": small.len()}), record["classes"]);
    assert_eq!((json!(medium), classified.large_groups()), (discards["medium"].clone(), vec![0]));

    let written = |slots: &[phases::Slot]| {
        let slot = |it: &phases::Slot| json!({"group": it.group, "size": it.size.to_string(), "count": it.items.len()});
        Vec::from_iter(slots.iter().map(slot))
    };
    let groups = phases::shift_large_groups(classified);
    assert_eq!(json!(groups.discarded()), discards["group_shift"]);
    assert_eq!(written(&groups.slots()), list(&record["slots"])[..2]);
    let shifted = phases::shift_and_swap(groups);
    assert_eq!((json!(shifted.discarded()), shifted.discarded_medium()), (discards["pool_shift"].clone(), medium));
    let slots = shifted.slots();
    assert_eq!(written(&slots), list(&record["slots"]));

    let patterned = phases::read_patterns(shifted, &packing).unwrap();
    let patterns = patterned.patterns().into_iter().map(|(slots, count)| json!({"slots": slots, "count": count}));
    assert_eq!(Value::from_iter(patterns), record["patterns"]);
    let swapped = phases::swap(patterned).unwrap();
    assert_eq!(sorted(swapped.bins().bins().concat()), sorted(slots.into_iter().flat_map(|slot| slot.items)));
    assert!(swapped.swaps() > 1);

    let enumerated = phases::recursive_enum(swapped).unwrap();
    let (placed, types) = (enumerated.placed(), enumerated.types());
    assert_eq!(enumerated.rounds(), list(&record["rounds"]).len());
    assert_eq!(sorted(placed.iter().map(|seat| seat.0).chain(enumerated.remaining())), sorted(small));
    for &(item, place) in &placed {
        let bin_type = types.iter().find(|it| it.places.contains(&place)).unwrap();
        assert!(bin_type.blocked_groups.iter().any(|&first| instance.group(first) == instance.group(item)));
    }
    let evicted = phases::evict(enumerated).unwrap();
    assert_eq!(json!(evicted.discarded()), discards["evicted"]);
    let types = evicted.types().into_iter().map(|it| json!([it.places.len(), it.free.to_string()]));
    let recorded = list(&record["types"]).split_last().unwrap().1;
    assert!(types.eq(recorded.iter().map(|it| json!([it["bins"], it["free"]]))));

    let partitioned = phases::partition(evicted).unwrap();
    assert_eq!(json!(partitioned.whole_items()), record["lp_vertex"]["whole"]);
    let filled = phases::greedy_pack(partitioned).unwrap();
    assert_eq!(
        json!(filled.discarded()),
        json!([list(&discards["enumerated_conflict"]), list(&discards["greedy_conflict"])].concat())
    );
    let lost: usize = discards.as_object().unwrap().values().map(|items| list(items).len()).sum();
    assert_eq!(filled.bins().bins().concat().len() + lost, instance.len());
    assert_eq!(json!(phases::pack_discards(filled).bins()), record["bins"]);
}

#[test]
fn a_fractional_item_has_its_shares() {
    let planted =
        Planted::default().equal(1, "3/5:a 1/10 1/10 1/10 1/10").equal(1, &format!("3/5:b {}", "2/25 ".repeat(5)));
    let patterned = phases::read_patterns(shifted(&planted.instance(), &planted.packing()), &planted.packing());
    let enumerated = phases::recursive_enum(phases::swap(patterned.unwrap()).unwrap()).unwrap();
    let partitioned = phases::partition(phases::evict(enumerated).unwrap()).unwrap();
    let item = int(&planted.record("1/3")["discards"]["fractional"][0]);
    let shares = [0, 1].map(|index| (index, "1/2".parse().unwrap()));
    assert_eq!(partitioned.fractional_items(), [(item, shares.to_vec())]);
}

#[test]
fn k_is_the_first_band_within_its_budget() {
    // One bin allows medium items of 1/9 in all.
    for (items, k) in [("1/9", 1), ("1/8", 2), ("1/8 1/10 1/10", 3)] {
        let instance = Planted::default().equal(1, items).instance();
        assert_eq!(phases::classify(&instance, "1/3".parse().unwrap(), 1).unwrap().k(), k, "{items}");
    }
}

#[test]
fn a_packing_may_have_fewer_bins_than_the_guess_but_no_more() {
    let (two, three) = (Packing::new(vec![vec![0, 1], vec![2]]), Packing::new(vec![vec![0], vec![1], vec![2]]));
    let instance = Planted::default().equal(3, "1/2").instance();
    assert!(phases::read_patterns(shifted(&instance, &two), &three).is_err());
    let patterns = phases::read_patterns(shifted(&instance, &three), &two).unwrap().patterns();
    assert_eq!(patterns.iter().map(|pattern| pattern.1).sum::<usize>(), 3);
}

#[test]
fn guesses_end_at_what_balanced_coloring_needs() {
    let by_size = Planted::default().equal(3, "1/4 1/4 1/4 1/4").instance();
    let by_group = Planted::default().equal(4, "1/100:a 1/100").instance();
    assert_eq!((phases::guesses(&by_size), phases::guesses(&by_group)), (3..=6, 4..=5));
}

#[test]
fn a_large_group_is_named_by_its_first_item() {
    let instance = Planted::default().equal(1, "1/1000 1/2:a").instance();
    assert_eq!(phases::classify(&instance, "1/3".parse().unwrap(), 1).unwrap().large_groups(), [1]);
}
