//! The specification of tables and branches, written out with no thought for speed.

use std::collections::BTreeSet;

use rand::Rng;
use serde_json::{Value, json};

use crate::case::Case;

/// An instance whose sizes are positive. Sets of items are lists of their numbers.
pub struct Model {
    /// The capacity.
    pub capacity: u128,
    /// The size of each item.
    pub sizes: Vec<u128>,
    /// The group of each item.
    pub groups: Vec<usize>,
}

/// A weight for each item, and a limit for each bin.
pub struct Weights {
    /// The weights.
    pub of: Vec<u64>,
    /// The limit.
    pub limit: u64,
}

impl Model {
    /// Sizes from 1 to `largest`, in units that are small, large, or past a machine word.
    pub fn random(rng: &mut impl Rng, items: usize, capacity: u128, largest: u128) -> Self {
        let unit = [1, 1, 1001, 10_u128.pow(25)][rng.random_range(0..4)];
        let noise = (unit > 1 && rng.random()).into();
        let size = |_| rng.random_range(1..=largest) * unit - rng.random_range(0..=noise);
        let sizes = (0..items).map(size).collect();
        let (share, names) = (rng.random_range(0..=4), rng.random_range(1..=4));
        let group = |item| {
            if rng.random_ratio(share, 4) { items + rng.random_range(0..names) } else { item }
        };
        Self { capacity: capacity * unit, sizes, groups: (0..items).map(group).collect() }
    }

    pub fn case(&self) -> Case {
        let row = |(size, group): (&u128, _)| json!({"size": size.to_string(), "group": group});
        Case::new(self.capacity.to_string(), self.sizes.iter().zip(&self.groups).map(row).collect())
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.sizes.len()).collect()
    }

    pub fn size(&self, items: &[usize]) -> u128 {
        items.iter().map(|&item| self.sizes[item]).sum()
    }

    /// How many of `items` are in the group of `item`.
    pub fn kin(&self, item: usize, items: &[usize]) -> usize {
        items.iter().filter(|&&other| self.groups[other] == self.groups[item]).count()
    }

    fn feasible(&self, bin: &[usize]) -> bool {
        self.size(bin) <= self.capacity && bin.iter().all(|&item| self.kin(item, bin) == 1)
    }

    /// Each feasible bin that adds some of `items` to `bin`.
    pub fn bins(&self, bin: &[usize], items: &[usize]) -> Vec<Vec<usize>> {
        let mut bins = vec![bin.to_vec()];
        for (index, &item) in items.iter().enumerate() {
            if self.size(bin) + self.sizes[item] <= self.capacity && self.kin(item, bin) == 0 {
                bins.extend(self.bins(&[bin, &[item]].concat(), &items[index + 1..]));
            }
        }
        bins
    }

    pub fn fits(&self, items: &[usize], bins: usize) -> bool {
        let [first, rest @ ..] = items else {
            return true;
        };
        let then = |bin: &Vec<usize>| self.fits(&without(items, bin), bins - 1);
        bins > 0 && self.bins(&[*first], rest).iter().any(then)
    }

    fn dominated(&self, bin: &[usize], items: &[usize]) -> bool {
        let mut parts = vec![vec![]];
        for (index, &a) in bin.iter().enumerate().skip(1) {
            parts.push(vec![a]);
            parts.extend(bin[index + 1..].iter().map(|&b| vec![a, b]));
        }
        let replaces = |j: usize, part: &[usize]| {
            self.sizes[j] >= self.size(part) + u128::from(part.len() == 1)
                && part.iter().all(|&i| self.groups[i] == self.groups[j] || self.kin(i, items) == 1)
                && self.feasible(&[without(bin, part), vec![j]].concat())
        };
        without(items, bin).into_iter().any(|j| parts.iter().any(|part| replaces(j, part)))
    }

    /// The candidates that are not dominated, one for each multiset of kinds.
    pub fn needed(&self, items: &[usize], bins: usize, pivot: usize, weights: &Weights) -> Vec<Vec<usize>> {
        let all = self.all();
        let kind = |&item: &usize| (self.sizes[item], (self.kin(item, &all) > 1).then_some(self.groups[item]));
        let forced: Vec<_> = items.iter().filter(|&&item| self.kin(item, items) >= bins).collect();
        let (size, weight, others) = (self.size(items), weights.total(items), bins as u64 - 1);
        let mut seen = BTreeSet::new();
        let mut needed = self.bins(&[pivot], &without(items, &[pivot]));
        needed.retain(|bin| {
            weights.total(bin) + others * weights.limit >= weight
                && self.size(bin) + u128::from(others) * self.capacity >= size
                && forced.iter().all(|&&item| self.kin(item, bin) == 1)
                && seen.insert(sorted(bin.iter().map(kind).collect()))
                && !self.dominated(bin, items)
        });
        needed
    }

    /// A table with a step for each kind that keeps each group, so that its limit on `items` is exact.
    pub fn table(&self, items: &[usize], weight: impl Fn(u128, Option<usize>) -> u64) -> (Value, Weights) {
        let all = self.all();
        let pool = |item| (self.kin(item, &all) > 1).then_some(self.groups[item]);
        let of: Vec<_> = all.iter().map(|&item| weight(self.sizes[item], pool(item))).collect();
        let (mut pools, mut kinds) = (BTreeSet::from([None]), BTreeSet::new());
        let groups: Vec<_> = all.iter().filter(|&&item| pools.insert(pool(item))).collect();
        let steps = all.iter().filter(|&&item| kinds.insert((self.sizes[item], pool(item))));
        let steps: Vec<_> = steps.map(|&item| (item, of[item])).collect();
        let mut weights = Weights { of, limit: 0 };
        weights.limit = self.bins(&[], items).iter().map(|bin| weights.total(bin)).max().unwrap();
        (json!({"groups": groups, "steps": steps, "limit": weights.limit}), weights)
    }
}

impl Weights {
    pub fn none(model: &Model) -> Self {
        Self { of: vec![0; model.sizes.len()], limit: 0 }
    }

    pub fn total(&self, items: &[usize]) -> u64 {
        items.iter().map(|&item| self.of[item]).sum()
    }
}

pub fn without(items: &[usize], taken: &[usize]) -> Vec<usize> {
    items.iter().copied().filter(|item| !taken.contains(item)).collect()
}

fn sorted<T: Ord>(mut list: Vec<T>) -> Vec<T> {
    list.sort();
    list
}
