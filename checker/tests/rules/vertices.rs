//! The recorded point of the partition is feasible, and is a vertex.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use serde_json::{Value, json};

use crate::case::Case;
use crate::records::{attach, bin_type, evicting, ledger, pattern, scaled, slot, with_row};

#[test]
fn shares_are_proper_and_add_up_to_one() {
    let with = |shares| scaled().set("/scheme/lp_vertex/split/0/shares", shares);
    with(json!([[0, "0.5"], [1, "3/6"]])).accepted();
    with(json!([])).rejected("lp-feasible", "add up to 0");
    with(json!([[0, "1/2"], [1, "1/3"]])).rejected("lp-feasible", "add up to 5/6");
    with(json!([[1, "1"]])).rejected("lp-feasible", "a share of 1,");
    with(json!([[0, "1/2"], [1, "1/2"], [2, "0"]])).rejected("lp-feasible", "a share of 0,");
    with(json!([[1, "1/2"], [1, "1/2"]])).rejected("lp-feasible", "increasing type");
    with(json!([[0, "1/2"], [5, "1/2"]])).rejected("lp-feasible", "does not exist");
}

#[test]
fn an_infeasible_point_is_rejected() {
    let (case, whole) = (scaled(), "/scheme/lp_vertex/whole");
    let with = |lists| case.set(whole, lists);
    case.push(whole, json!([])).rejected("lp-feasible", "whole has 6 lists");
    for item in [0, 7, 10, 17] {
        case.push("/scheme/lp_vertex/whole/1", item).rejected("lp-feasible", "not a small item, or is listed twice");
    }
    with(json!([[15], [], [], [], []])).rejected("lp-feasible", "item 15 of size 29 is too large for type 0");
    with(json!([[], [11], [], [], []])).rejected("lp-feasible", "item 11 is blocked in type 1");
    with(json!([[], [], [], [12], [7]])).rejected("lp-feasible", "type 3 has 1 bins, but group 12 needs 3/2");
    with_row(&case, 7, "group", "a").rejected("lp-feasible", "item 7 is blocked in type 0");
    with_row(&case, 10, "group", "a").rejected("lp-feasible", "item 10 is blocked in type 0");
    let twins = with_row(&with_row(&case, 8, "group", "e"), 9, "group", "e");
    twins.set(whole, json!([[], [8, 9], [], [], [7]])).rejected("lp-feasible", "group 8 needs 2");
    with_row(&case, 9, "size", "4.000000000000000000000000000001")
        .rejected("lp-feasible", "type 0 has 2 bins, but the size");

    let case = evicting(36);
    with_row(&case, 9, "size", 13).rejected("lp-feasible", "item 18 of size 13 is too large");
}

#[test]
fn a_feasible_point_that_is_no_vertex_is_rejected() {
    let inside = json!([[0, "1/4"], [1, "3/4"]]);
    scaled().set("/scheme/lp_vertex/split/0/shares", inside.clone()).rejected("lp-vertex", "rank 5 in 6 shares");
    evicting(36).set("/scheme/lp_vertex/split/0/shares", inside).rejected("lp-vertex", "rank 1 in 2");
}

#[test]
fn too_many_split_items_are_rejected() {
    // With the spare type there are three types. Each item has a half in the first two.
    let halves = |groups| (0..groups).map(|group| Halved { size: 2, group, types: [0, 1] }).collect::<Vec<_>>();
    halved_record(&[true; 2], &halves(3)).rejected("lp-vertex", "rank 4 in 6");
    halved_record(&[true; 2], &halves(4)).rejected("few-fractional", "4 groups have split items, but there are 3");

    // One group of empty items, with a half in the guessed bins and a half in the spare ones.
    let one_group = |items: usize| {
        let split: Vec<_> = (0..items).map(|item| json!({"item": item, "shares": [[0, "1/2"], [1, "1/2"]]})).collect();
        attach(
            &Case::new(1, json!([{"size": 0, "count": items, "group": "a"}])),
            json!({
                "thresholds": "scaled", "guessed_opt": items, "k": 1, "large_group": 1, "delta": "1/2",
                "classes": {"large": 0, "medium": 0, "small": items},
                "slots": [], "patterns": [pattern(&[], items)], "rounds": [],
                "types": [bin_type(items, 1, 0), bin_type(items.div_ceil(2), 1, 0)],
                "lp_vertex": {"whole": [[], []], "split": split},
                "discards": {"fractional": (0..items).collect::<Vec<_>>()}, "places": [],
                "bins": (0..items).map(|item| [item]).collect::<Vec<_>>(), "ledger": ledger([0, 0, 0, items]),
            }),
        )
    };
    one_group(4).rejected("lp-vertex", "rank 5 in 8");
    one_group(5).rejected("few-fractional", "a group has 5 split items, but there are 2 types");
}

/// An item that has half of itself in each of two types.
struct Halved {
    /// Its size, which is even.
    size: u64,
    /// Its group.
    group: usize,
    /// The types, in order.
    types: [usize; 2],
}

/// A record with one bin of each type, whose size constraint is tight or not as `tight` says.
///
/// Each type has a large item, and a small one that makes its free space admit any split item.
fn halved_record(tight: &[bool], items: &[Halved]) -> Case {
    let count = tight.len();
    let load = |at| items.iter().filter(|it| it.types.contains(&at)).map(|it| it.size / 2).sum::<u64>();
    let free: Vec<_> = (0..count).map(|at| 20 + load(at) + u64::from(!tight[at])).collect();
    let mut rows: Vec<_> = free.iter().map(|free| json!(1000 - free)).collect();
    rows.extend((0..count).map(|_| json!(20)));
    rows.extend(items.iter().map(|it| json!({"size": it.size, "group": it.group})));

    let mut bins: Vec<_> = (0..count).map(|at| vec![at, count + at]).collect();
    let (mut split, mut fractional) = (Vec::new(), Vec::new());
    for (index, it) in items.iter().enumerate() {
        let item = 2 * count + index;
        let bin = count + items[..index].iter().filter(|other| other.group == it.group).count();
        bins.resize(bins.len().max(bin + 1), Vec::new());
        bins[bin].push(item);
        split.push(json!({"item": item, "shares": it.types.map(|at| (at, "1/2"))}));
        fractional.push(item);
    }
    let each = |make: &dyn Fn(usize) -> Value| (0..count).map(make).collect::<Vec<_>>();
    let types = [each(&|at| bin_type(1, free[at], 0)), vec![bin_type(0, 1000, 0)]].concat();
    let whole = [each(&|at| json!([count + at])), vec![json!([])]].concat();
    attach(
        &Case::new(1000, rows.into()),
        json!({
            "thresholds": "scaled", "guessed_opt": count, "k": 1, "large_group": 1, "delta": "1/2",
            "classes": {"large": count, "medium": 0, "small": count + items.len()},
            "slots": each(&|at| slot(at, 1000 - free[at], 1)), "patterns": each(&|at| pattern(&[at], 1)),
            "rounds": [], "types": types, "lp_vertex": {"whole": whole, "split": split},
            "discards": {"fractional": fractional}, "places": (0..count).collect::<Vec<_>>(),
            "ledger": ledger([count, 0, 0, bins.len() - count]), "bins": bins,
        }),
    )
}

/// The rank of a small matrix, by fraction-free elimination.
fn rank(mut rows: Vec<Vec<i128>>) -> usize {
    let (mut rank, mut previous) = (0, 1);
    for column in 0..rows[0].len() {
        let Some(found) = rows.iter().position(|row| row[column] != 0) else {
            continue;
        };
        let pivot = rows.swap_remove(found);
        for row in &mut rows {
            let factor = row[column];
            for (entry, other) in row.iter_mut().zip(&pivot) {
                *entry = (*entry * pivot[column] - other * factor) / previous;
            }
        }
        (rank, previous) = (rank + 1, pivot[column]);
    }
    rank
}

#[test]
fn vertices_are_told_from_other_points_as_by_dense_elimination() {
    let rng = &mut Pcg32::seed_from_u64(5);
    let mut vertices = 0;
    for _ in 0..120 {
        let count = rng.random_range(2..=5);
        let tight: Vec<_> = (0..count).map(|_| rng.random_ratio(9, 10)).collect();
        let mut items = Vec::new();
        for group in 0..rng.random_range(1..=count) {
            // The items of a group go round a cycle of types, which makes its constraints there tight.
            let mut cycle: Vec<_> = (0..count).collect();
            cycle.shuffle(rng);
            let length = rng.random_range(1..=count);
            for at in 0..length {
                let (a, b) = (cycle[at], cycle[(at + 1) % length.max(2)]);
                items.push(Halved { size: 2 * rng.random_range(0..7), group, types: [a.min(b), a.max(b)] });
            }
        }
        let shares = || items.iter().enumerate().flat_map(|(index, it)| it.types.map(|at| (index, it, at)));
        let mut rows: Vec<Vec<i128>> = Vec::new();
        rows.extend((0..items.len()).map(|item| shares().map(|share| (share.0 == item).into()).collect()));
        for (at, &tight) in tight.iter().enumerate() {
            if tight {
                rows.push(shares().map(|(_, it, t)| (it.size * u64::from(t == at)).into()).collect());
            }
            let of_group =
                |group| shares().map(|(_, it, t)| (t == at && it.group == group).into()).collect::<Vec<i128>>();
            rows.extend((0..count).map(of_group).filter(|row| row.iter().sum::<i128>() == 2));
        }
        let (rank, case) = (rank(rows), halved_record(&tight, &items));
        if rank == 2 * items.len() {
            case.accepted();
            vertices += 1;
        } else {
            case.rejected("lp-vertex", &format!("rank {rank} in"));
        }
    }
    assert!((30..90).contains(&vertices), "{vertices} of the points were vertices");
}
