//! Rule `branch` needs exactly the bins that the specification does, on random inputs.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use serde_json::{Value, json};

use crate::naive::{Model, Weights, without};

/// Weights that are close to proportional to the sizes, as strong ones are.
fn random_table(rng: &mut Pcg32, model: &Model, items: &[usize]) -> (Value, Weights) {
    let (slope, noise, salt) = (rng.random_range(0..60), rng.random_range(1..4), rng.random::<u8>());
    model.table(items, |size, group| {
        let scrambled = (size % 101 + group.unwrap_or(0) as u128) * u128::from(salt) % 13;
        (size * slope / model.capacity + scrambled % noise) as u64
    })
}

/// Expects the goal (`left`, `bins`) to pass with the needed branches, and to fail without any one of some of them.
///
/// It is that of node 1: a further item fills a bin, and a needless branch takes it with all that is
/// not left. The later nodes are false, but they are reported only if node 1 passes.
fn assert_needs_exactly(
    model: &Model,
    (left, bins): (&[usize], usize),
    pivot: usize,
    table: (Value, Weights),
    tries: usize,
) -> usize {
    let full = model.sizes.len();
    let larger = Model {
        capacity: model.capacity,
        sizes: [&model.sizes[..], &[model.capacity]].concat(),
        groups: [&model.groups[..], &[usize::MAX]].concat(),
    };
    let (case, taken) = (larger.case(), without(&larger.all(), left));
    let passes = |needed: &[Vec<usize>]| {
        let branches: Vec<_> = (2..).zip(needed).map(|(node, bin)| json!({"bin": bin, "node": node})).collect();
        let mut nodes = vec![json!({}); needed.len() + 2];
        let mut first = vec![json!({"bin": taken, "node": 1})];
        if taken != [full] {
            first.push(json!({"bin": [full], "node": nodes.len()}));
            nodes.push(json!({}));
        }
        nodes[0] = json!({"pivot": full, "branches": first});
        nodes[1] = json!({"table": 0, "pivot": pivot, "branches": branches});
        let Err(error) = case.search(bins + 2, json!([table.0]), nodes.into()).verdict() else {
            return true;
        };
        let message = error.to_string();
        let missing = message.starts_with("rule branch: node 1: the candidate");
        let later = error.rule().is_some() && !message.contains("node 0:") && !message.contains("node 1:");
        assert!(missing || later, "{error}");
        later
    };
    let needed = model.needed(left, bins, pivot, &table.1);
    assert!(passes(&needed), "{} with {needed:?}", case.instance);
    for index in (0..needed.len()).rev().step_by(needed.len() / tries + 1) {
        let mut fewer = needed.clone();
        let missing = fewer.remove(index);
        assert!(!passes(&fewer), "{} without {missing:?}", case.instance);
    }
    needed.len()
}

#[test]
fn each_needed_candidate_is_listed_and_no_other() {
    let rng = &mut Pcg32::seed_from_u64(2);
    let mut branches = 0;
    for round in 0..800 {
        let (items, capacity) = (rng.random_range(2..=12), rng.random_range(6..=24));
        let largest = capacity * 2 / rng.random_range(3..=6);
        let model = Model::random(rng, items, capacity, largest);
        // Below the root, kinds run out and groups shrink to one item.
        let (mut left, pivot) = (model.all(), rng.random_range(0..items));
        left.retain(|&item| item == pivot || round % 2 == 0 || rng.random_ratio(2, 3));
        let by_group = left.iter().map(|&item| model.kin(item, &left)).max().unwrap();
        let least = by_group.max(model.size(&left).div_ceil(model.capacity) as usize);
        let bins = least + usize::from(rng.random_ratio(1, 5));
        let table = random_table(rng, &model, &left);
        branches += assert_needs_exactly(&model, (&left, bins), pivot, table, 8);
    }
    assert!(branches > 800, "only {branches} branches were tried");
}

#[test]
fn the_last_item_of_a_group_does_not_replace_its_equal() {
    // Items 1 and 2 are of two kinds, and either can go with the pivot.
    let model = Model { capacity: 10, sizes: vec![5, 3, 3, 1], groups: vec![0, 1, 2, 2] };
    assert_eq!(assert_needs_exactly(&model, (&[0, 1, 2], 2), 0, no_table(&model), 8), 2);
}

fn no_table(model: &Model) -> (Value, Weights) {
    (json!({"groups": [], "steps": [], "limit": 0}), Weights::none(model))
}

/// A listing that is long enough for exact rows, for coarse ones, and for rows that positions share.
#[test]
fn long_listings_without_waste_miss_nothing() {
    let rng = &mut Pcg32::seed_from_u64(3);
    for (items, capacity) in [(24, 200), (40, 2000), (40, 9000), (132, 20_000)] {
        let mut sizes: Vec<u128> = (0..items).map(|_| rng.random_range(capacity / 5..capacity * 3 / 10)).collect();
        let bins = sizes.iter().sum::<u128>() / capacity + 1;
        sizes.push(bins * capacity - sizes.iter().sum::<u128>());
        let model = Model { capacity, sizes, groups: (0..=items).collect() };
        assert!(assert_needs_exactly(&model, (&model.all(), bins as usize), 0, no_table(&model), 4) > 0);
    }
}

/// A search as the specification describes it, whether or not its claim is true.
#[derive(Default)]
struct Prover {
    /// The tables so far.
    tables: Vec<Value>,
    /// The nodes so far.
    nodes: Vec<Value>,
}

impl Prover {
    fn refute(&mut self, rng: &mut Pcg32, model: &Model, items: &[usize], bins: usize, inherited: &Weights) -> usize {
        let index = self.nodes.len();
        self.nodes.push(json!({}));
        let own;
        let mut weights = inherited;
        if rng.random_ratio(1, 4) {
            own = random_table(rng, model, items);
            self.nodes[index]["table"] = self.tables.len().into();
            self.tables.push(own.0);
            weights = &own.1;
        }
        if let Some(&pivot) = items.choose(rng).filter(|_| bins > 0) {
            let branch = |bin: Vec<usize>| {
                let node = self.refute(rng, model, &without(items, &bin), bins - 1, weights);
                json!({"bin": bin, "node": node})
            };
            let branches = model.needed(items, bins, pivot, weights).into_iter().map(branch).collect();
            self.nodes[index]["branches"] = branches;
            self.nodes[index]["pivot"] = pivot.into();
        }
        index
    }
}

#[test]
fn a_whole_search_is_accepted_exactly_if_its_claim_is_true() {
    let rng = &mut Pcg32::seed_from_u64(4);
    for _ in 0..100 {
        let items = rng.random_range(1..=7);
        let model = Model::random(rng, items, 10, 7);
        let all = model.all();
        let optimum = (1..).find(|&bins| model.fits(&all, bins)).unwrap();
        for claim in [optimum, optimum + 1] {
            let mut prover = Prover::default();
            prover.refute(rng, &model, &all, claim - 1, &Weights::none(&model));
            let case = model.case().search(claim, prover.tables.into(), prover.nodes.into());
            assert_eq!(case.verdict().is_ok(), claim == optimum, "{} {}", case.instance, case.certificate);
        }
    }
}
