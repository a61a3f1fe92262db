//! Building an instance bin by bin, running the scheme on it, and reading the record.

use std::ops::Range;

use cliquepack::{Guess, Instance, Item, Options, Packing, Size, Solution, solve};
use rand::{Rng, SeedableRng};
use serde_json::Value;

/// An instance with bins of size 1, and the packing that it was built from.
#[derive(Default)]
pub struct Planted {
    rows: Vec<Item>,
    bins: Vec<Vec<usize>>,
}

impl Planted {
    /// Adds `count` bins. `items(i)` gives the i-th as `size:group` or `size`, separated by spaces.
    pub fn bins(mut self, count: usize, items: impl Fn(usize) -> String) -> Self {
        for index in 0..count {
            let first = self.rows.len();
            for item in items(index).split_whitespace() {
                let (size, group) = item.split_once(':').unwrap_or((item, ""));
                self.rows.push(Item::new(size.parse::<Size>().unwrap()).group(group));
            }
            self.bins.push((first..self.rows.len()).collect());
        }
        self
    }

    /// Adds `count` equal bins.
    pub fn equal(self, count: usize, items: &str) -> Self {
        self.bins(count, |_| items.into())
    }

    pub fn instance(&self) -> Instance {
        Instance::new(1, self.rows.clone()).unwrap()
    }

    pub fn packing(&self) -> Packing {
        Packing::new(self.bins.clone())
    }

    /// The record of the paper's scheme at δ, with guesses read off the packing.
    pub fn record(&self, delta: &str) -> Value {
        let options = options().delta(delta.parse().unwrap()).guess(Guess::Packing(self.packing()));
        record(&solve(&self.instance(), &options).unwrap())
    }
}

/// Items of bins of 1,000,000, with sizes in a range and in some groups, both at random. 0 groups means none.
pub fn random(items: usize, sizes: Range<u64>, groups: usize) -> Instance {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let item = |_| match Item::new(rng.random_range(sizes.clone())) {
        item if groups == 0 => item,
        item => item.group(format!("g{}", rng.random_range(0..groups))),
    };
    Instance::new(1_000_000, (0..items).map(item)).unwrap()
}

/// One thread, and an ε that any packing at hand meets, so that no time goes into a search.
pub fn options() -> Options {
    Options::new().threads(1).epsilon("1000".parse().unwrap())
}

pub fn record(solution: &Solution) -> Value {
    serde_json::from_str::<Value>(solution.certificate()).unwrap()["scheme"].take()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn int(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

pub fn discarded(record: &Value, cause: &str) -> usize {
    list(&record["discards"][cause]).len()
}

/// Every entry of every round.
pub fn round_entries(record: &Value) -> impl Iterator<Item = &Value> {
    list(&record["rounds"]).iter().flat_map(list)
}

/// The items that lie wholly in t′.
pub fn in_spare_type(record: &Value) -> &[Value] {
    list(list(&record["lp_vertex"]["whole"]).last().unwrap())
}

/// A bin that stays nearly full for `links` rounds at δ = 1/3: each item takes 7/8 of what is left.
pub fn chain(links: u32) -> String {
    (0..=links).map(|link| format!("7/{}:chain{link} ", 8u64.pow(link + 1))).collect()
}
