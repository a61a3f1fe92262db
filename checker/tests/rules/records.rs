//! True records, written out in full, which between them reach each phase and each discard set.

use serde_json::{Value, json};

use crate::case::Case;

/// Completes a record with empty lists for the discard sets that it leaves out, and attaches it.
pub fn attach(case: &Case, mut record: Value) -> Case {
    let sets = "group_shift pool_shift medium fractional overflow unswapped evicted \
                enumerated_conflict greedy_conflict";
    for set in sets.split(' ') {
        record["discards"].as_object_mut().unwrap().entry(set).or_insert(json!([]));
    }
    let case = case.set("/packing", record["bins"].clone());
    case.edit("", |certificate| certificate["scheme"] = record)
}

pub fn slot(group: impl Into<Value>, size: u64, count: usize) -> Value {
    json!({"group": group.into(), "size": size.to_string(), "count": count})
}

pub fn pattern(slots: &[usize], count: usize) -> Value {
    json!({"slots": slots, "count": count})
}

pub fn bin_type(bins: usize, free: u64, extra: usize) -> Value {
    json!({"bins": bins, "free": free.to_string(), "extra": extra})
}

pub fn ledger([guessed, spare, enlarged, coloring]: [usize; 4]) -> Value {
    let total = guessed + spare + enlarged + coloring;
    json!({"guessed": guessed, "spare": spare, "enlarged": enlarged, "coloring": coloring, "total": total})
}

/// Scaled thresholds. Items 0 to 2 are a large group, 3 to 6 the shared pool, and the rest small.
///
/// Item 10 is split by the size of type 0, and items 13 and 14 by their group and the size of type 2.
pub fn scaled() -> Case {
    let items = "50a 45a 40a 40b 35b 30c 30  10c 20 4 12  20a  8d 16d 12d 29 6";
    attach(
        &Case::of(100, items),
        json!({
            "thresholds": "scaled", "guessed_opt": 5, "k": 1, "large_group": 3, "delta": "59/200",
            "classes": {"large": 7, "medium": 0, "small": 10},
            "slots": [slot(0, 50, 2), slot(0, 40, 1), slot(Value::Null, 40, 2), slot(Value::Null, 30, 2)],
            "patterns": [pattern(&[0, 3], 2), pattern(&[1], 1), pattern(&[2, 2], 1), pattern(&[], 1)],
            "rounds": [],
            "types": [bin_type(2, 20, 0), bin_type(1, 60, 0), bin_type(1, 20, 0), bin_type(1, 100, 0), bin_type(1, 100, 0)],
            "lp_vertex": {
                "whole": [[7, 8, 9], [15], [16], [11], [12]],
                "split": [
                    {"item": 10, "shares": [[0, "1/2"], [1, "1/2"]]},
                    {"item": 13, "shares": [[1, "1/2"], [2, "1/2"]]},
                    {"item": 14, "shares": [[2, "1/2"], [3, "1/2"]]},
                ],
            },
            "discards": {"fractional": [10, 13, 14], "overflow": [9], "unswapped": [[4, 3]], "greedy_conflict": [[7, 0]]},
            "bins": [[0, 5], [1, 6, 8], [2, 15, 14], [3, 16], [11], [12], [4, 7, 9, 10, 13]],
            "places": [0, 1, 2, 3, 4, 5],
            "ledger": ledger([5, 1, 0, 1]),
        }),
    )
}

/// The paper's thresholds at δ = 1/3: two bins whose free space shrinks in each of the 8 rounds.
///
/// Round r places the items 2r + 2 and 2r + 3. The last one leaves a free space of 48 − `last`.
pub fn evicting(last: u64) -> Case {
    let capacity = 12 << 20;
    let sizes: Vec<u64> = (0..8).map(|round| if round < 7 { 36 << (14 - 2 * round) } else { last }).collect();
    let mut rows = vec![json!({"size": capacity - (12 << 16), "count": 2, "group": "large"})];
    rows.extend(sizes.iter().map(|size| json!({"size": size, "count": 2, "group": size})));
    rows.extend([json!({"size": 12, "count": 6}), json!(8), json!(1000)]);
    let round = |(round, &size): (usize, &u64)| {
        let group = 2 * round + 2;
        json!([{
            "type": 0, "significant": [{"group": group, "items": 2}],
            "slots": [slot(group, size, 2)], "patterns": [pattern(&[0], 2)],
        }])
    };
    let free = 3 * (48 - last);
    let share = 2 * free - 68;
    attach(
        &Case::new(capacity, rows.into()),
        json!({
            "thresholds": "paper", "guessed_opt": 3, "k": 1, "large_group": 1, "delta": "1/3",
            "classes": {"large": 2, "medium": 0, "small": 24},
            "slots": [slot(0, capacity - (12 << 16), 2)],
            "patterns": [pattern(&[0], 2), pattern(&[], 1)],
            "rounds": sizes.iter().enumerate().map(round).collect::<Value>(),
            "types": [bin_type(2, free, 2), bin_type(1, capacity, 1), bin_type(1, capacity, 1)],
            "lp_vertex": {
                "whole": [[18, 19, 20, 21, 22, 24], [], [25]],
                "split": [{"item": 23, "shares": [[0, format!("{share}/12")], [1, format!("{}/12", 12 - share)]]}],
            },
            "discards": {"fractional": [23], "evicted": [[16, 0], [15, 1]]},
            "bins": [[0, 2, 4, 6, 8, 10, 12, 14, 18, 19, 20], [1, 3, 5, 7, 9, 11, 13, 17, 21, 22], [25], [24], [15, 16, 23]],
            "places": [0, 1, 3, 4],
            "ledger": ledger([2, 1, 1, 1]),
        }),
    )
}

/// The paper's thresholds at δ = 1/3 and m = 729, where all three sorts of shifting drop items.
///
/// | Items | Role |
/// |---|---|
/// | 0 to 26 | a large group, which drops item 0 |
/// | 27 to 512, 999 and 1000 | dropped from the shared pool |
/// | 513 to 998 | its one slot; 513 and 514 are of one group |
/// | 1001 | medium |
/// | 1002 to 1031 | small, in the group of 515, and significant in type 2 |
/// | 1032 | small, in the group of 517 |
pub fn shifting() -> Case {
    let row = |size: u64, count: usize, group: &str| json!({"size": size, "count": count, "group": group});
    let rows = json!([
        row(810, 1, "g"),
        row(800, 25, "g"),
        row(100, 1, "g"),
        row(310, 486, ""),
        row(305, 1, "pair"),
        row(300, 1, "pair"),
        row(300, 1, "h"),
        row(300, 1, ""),
        row(300, 1, "i"),
        row(300, 483, ""),
        row(299, 1, ""),
        row(99, 27, "h"),
        row(90, 3, "h"),
        row(60, 1, "i"),
    ]);
    // Places 26 to 268 have two shared slots each: 18 with a slot of 99, 3 with one of 90, then none.
    let mut bins: Vec<Vec<usize>> = (1..=26).map(|item| vec![item]).collect();
    bins.push(vec![515, 516]);
    bins.extend((0..20).map(|at| vec![519 + 2 * at, 520 + 2 * at, 1012 + at]));
    bins.extend([vec![513, 559], vec![517, 518], vec![514, 560]]);
    bins.extend((561..999).step_by(2).map(|item| vec![item, item + 1]));
    bins.extend((1002..1011).map(|item| vec![item]));
    let places: Vec<_> = (0..269).chain(729..738).collect();
    let pool_shift: Vec<_> = (27..513).chain([999, 1000]).collect();
    bins.extend(pool_shift.chunks(2).map(<[_]>::to_vec));
    bins.extend([vec![0], vec![1001, 1011, 1032]]);
    attach(
        &Case::new(900, rows),
        json!({
            "thresholds": "paper", "guessed_opt": 729, "k": 1, "large_group": 27, "delta": "1/3",
            "classes": {"large": 1000, "medium": 2, "small": 31},
            "slots": [slot(0, 800, 25), slot(0, 100, 1), slot(Value::Null, 305, 486)],
            "patterns": [pattern(&[0], 25), pattern(&[1], 1), pattern(&[2, 2], 243), pattern(&[], 460)],
            "rounds": [[
                {"type": 0, "significant": [], "slots": [], "patterns": [pattern(&[], 25)]},
                {
                    "type": 2, "significant": [{"group": 515, "items": 30}],
                    "slots": [slot(515, 99, 18), slot(515, 90, 3)],
                    "patterns": [pattern(&[0], 18), pattern(&[1], 3), pattern(&[], 222)],
                },
            ]],
            "types": [
                bin_type(25, 100, 17), bin_type(1, 800, 1), bin_type(18, 191, 12), bin_type(3, 200, 2),
                bin_type(222, 290, 148), bin_type(460, 900, 307), bin_type(243, 900, 162),
            ],
            "lp_vertex": {"whole": [[], [], [], [], [1032], [], (1002..1011).collect::<Vec<_>>()], "split": []},
            "discards": {
                "group_shift": [0], "pool_shift": pool_shift, "medium": [1001],
                "enumerated_conflict": [[1011, 26]], "greedy_conflict": [[1032, 48]],
            },
            "bins": bins,
            "places": places,
            "ledger": ledger([269, 9, 0, 246]),
        }),
    )
}

/// Changes the size or the group of a row, and packs each item alone so that part 1 still holds.
pub fn with_row(case: &Case, row: usize, key: &str, value: impl Into<Value>) -> Case {
    let mut case = case.clone();
    case.instance["items"][row][key] = value.into();
    let alone = Case::new(1, case.instance["items"].clone());
    case.set("/packing", alone.certificate["packing"].clone())
}

#[test]
fn true_records_are_accepted() {
    for case in [scaled(), evicting(36), shifting()] {
        assert!(case.accepted().has_record());
    }
}

#[test]
fn an_empty_instance_has_a_record() {
    let case = attach(
        &Case::of(1, ""),
        json!({
            "thresholds": "paper", "guessed_opt": 0, "k": 1, "large_group": 1, "delta": "1/1000000",
            "classes": {"large": 0, "medium": 0, "small": 0},
            "slots": [], "patterns": [], "rounds": [], "types": [bin_type(0, 1, 0)],
            "lp_vertex": {"whole": [[]], "split": []},
            "discards": {}, "bins": [], "places": [], "ledger": ledger([0; 4]),
        }),
    );
    case.accepted();
    for delta in ["0", "1"] {
        case.set("/scheme/thresholds", "scaled").set("/scheme/delta", delta).accepted();
    }
}

#[test]
fn a_high_guess_does_not_excuse_a_bad_packing() {
    let case = shifting().set("/epsilon", "1/100");
    case.claim(351, "total-size").rejected("bound", "the packing has 524 bins");
    case.claim(729, "total-size").rejected("total-size", "not above 728 bins");
}
