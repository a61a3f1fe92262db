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

/// Expects node 0 to pass with the needed branches, and to fail without any one of some of them.
///
/// The nodes below it are false, but they are reported only if node 0 passes.
fn assert_needs_exactly(model: &Model, bins: usize, pivot: usize, table: (Value, Weights), tries: usize) -> usize {
    let case = model.case();
    let passes = |needed: &[Vec<usize>]| {
        let branches: Vec<_> = (1..).zip(needed).map(|(node, bin)| json!({"bin": bin, "node": node})).collect();
        let mut nodes = vec![json!({}); needed.len() + 1];
        nodes[0] = json!({"table": 0, "pivot": pivot, "branches": branches});
        match case.search(bins + 1, json!([table.0]), nodes.into()).verdict() {
            Err(error) if error.to_string().starts_with("rule branch: node 0: the candidate") => false,
            Err(error) if error.to_string().contains("node 0") || error.rule().is_none() => {
                panic!("{error}")
            }
            _ => true,
        }
    };
    let needed = model.needed(&model.all(), bins, pivot, &table.1);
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
    for _ in 0..400 {
        let (items, capacity) = (rng.random_range(2..=12), rng.random_range(6..=24));
        let largest = capacity * 2 / rng.random_range(3..=6);
        let model = Model::random(rng, items, capacity, largest);
        let all = model.all();
        let by_group = all.iter().map(|&item| model.kin(item, &all)).max().unwrap();
        let least = by_group.max(model.size(&all).div_ceil(model.capacity) as usize);
        let bins = least + usize::from(rng.random_ratio(1, 5));
        let table = random_table(rng, &model, &all);
        branches += assert_needs_exactly(&model, bins, rng.random_range(0..items), table, 8);
    }
    assert!(branches > 400, "only {branches} branches were tried");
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
        let table = (json!({"groups": [], "steps": [], "limit": 0}), Weights::none(&model));
        assert!(assert_needs_exactly(&model, bins as usize, 0, table, 4) > 0);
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
