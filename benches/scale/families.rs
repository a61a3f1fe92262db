//! Seeded instances of any size, written as CSV.

use std::fmt;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use clap::ValueEnum;
use rand::seq::{SliceRandom, index};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The size of a bin in every family.
pub const CAPACITY: u64 = 1_000_000_000;

const PERCENT: u64 = CAPACITY / 100;

/// A way to make instances.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Family {
    /// Three items fill each bin exactly; groups of three replicas
    Triplets,
    /// Large, medium and tiny items fill each bin exactly; five groups reach every bin
    Mixed,
    /// The paper's example on which first fit needs almost twice the optimum
    Trap,
    /// Sizes uniform between a quarter and half of a bin; groups of three
    Uniform,
    /// Eight rows with large counts
    Multiplicities,
    /// Sizes with distinct prime denominators; groups of three
    Primes,
    /// Three groups; one item of each fills a bin exactly
    Matching,
    /// Five groups; one item of each fills a bin to within 1%
    Layers,
    /// Six groups; sizes from 5% to 45% of a bin
    Few,
    /// A group for each tenth of a bin; sizes from 5% to 60%
    Bands,
    /// A few very large groups and many small ones; sizes from 10% to 50%
    Zipf,
    /// Large items without a group, and small ones in eight groups that reach most bins
    TwoSizes,
    /// Groups of ten; sizes from 20% to 35%
    Narrow,
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_possible_value().ok_or(fmt::Error)?;
        f.write_str(value.get_name())
    }
}

/// An item's size, and its group's name, which is empty for none.
type Row = (u64, String);

impl Family {
    /// Writes an instance of about that many items.
    pub fn write(self, items: usize, seed: u64, out: &mut impl Write) -> io::Result<()> {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut rows = match self {
            Self::Triplets => triplets(items, rng),
            Self::Mixed => mixed(items, rng),
            Self::Trap => trap(items),
            Self::Uniform => uniform(items, rng),
            Self::Matching => layers(items, 3, 0, rng),
            Self::Layers => layers(items, 5, PERCENT, rng),
            Self::Few => drawn(items, 5..=45, rng, |_, _, rng| rng.random_range(0..6)),
            Self::Bands => drawn(items, 5..=60, rng, |_, size, _| size / (10 * PERCENT)),
            Self::Zipf => drawn(items, 10..=50, rng, |_, _, rng| rng.random_range(0.002..1.0_f64).powi(-3) as u64),
            Self::TwoSizes => two_sizes(items, rng),
            Self::Narrow => drawn(items, 20..=35, rng, |item, _, _| item / 10),
            Self::Multiplicities => return write_multiplicities(items, out),
            Self::Primes => return write_primes(items, rng, out),
        };
        // The trap works only in its own order.
        if self != Self::Trap {
            rows.shuffle(rng);
        }
        writeln!(out, "id,size,group")?;
        for (item, (size, group)) in rows.iter().enumerate() {
            writeln!(out, "i{item},{size},{group}")?;
        }
        Ok(())
    }
}

fn triplets(items: usize, rng: &mut Pcg64Mcg) -> Vec<Row> {
    let mut rows = Vec::new();
    for bin in 0..items / 3 {
        let large = rng.random_range(38 * PERCENT..=49 * PERCENT);
        let small = rng.random_range(25 * PERCENT..=(CAPACITY - large) / 2);
        let sizes = vec![large, small, CAPACITY - large - small];
        rows.extend(replicas(bin, sizes, rng));
    }
    rows
}

fn mixed(items: usize, rng: &mut Pcg64Mcg) -> Vec<Row> {
    const TINY: usize = 36;
    let mut rows = Vec::new();
    for bin in 0..items / (TINY + 4) {
        let ranges = [(26, 32), (26, 32), (26, 32), (1, 3)];
        let mut sizes = Vec::from(ranges.map(|(a, b)| rng.random_range(a * PERCENT..=b * PERCENT)));
        let rest = CAPACITY - sizes.iter().sum::<u64>();
        let cuts = index::sample(rng, rest as usize - 1, TINY - 1);
        let mut cuts: Vec<_> = cuts.iter().map(|cut| cut as u64 + 1).collect();
        cuts.extend([0, rest]);
        cuts.sort_unstable();
        sizes.extend(cuts.windows(2).map(|ends| ends[1] - ends[0]));
        let agents = sizes.drain(4..8).enumerate();
        rows.extend(agents.map(|(agent, size)| (size, format!("agent{agent}"))));
        rows.push((sizes.swap_remove(0), "database".to_owned()));
        rows.extend(replicas(bin, sizes, rng));
    }
    rows
}

/// Groups each of a planted bin's items with one from each of two other bins, so that the bins stay feasible.
fn replicas(bin: usize, mut sizes: Vec<u64>, rng: &mut Pcg64Mcg) -> Vec<Row> {
    sizes.shuffle(rng);
    let row = |(slot, size)| (size, format!("r{}-{slot}", bin / 3));
    sizes.into_iter().enumerate().map(row).collect()
}

fn trap(items: usize) -> Vec<Row> {
    let kinds = [(4, 20 * PERCENT, ""), (19, PERCENT, ""), (1, PERCENT, "spread")];
    let copies = |(each, size, group): (usize, u64, &str)| vec![(size, group.to_owned()); items / 24 * each];
    kinds.into_iter().flat_map(copies).collect()
}

fn uniform(items: usize, rng: &mut Pcg64Mcg) -> Vec<Row> {
    let sizes = 25 * PERCENT + 1..=50 * PERCENT;
    let row = |item| (rng.random_range(sizes.clone()), format!("r{}", item / 3));
    (0..items).map(row).collect()
}

/// Bins with one item from each of some groups, which leave at most `most_room`.
fn layers(items: usize, groups: usize, most_room: u64, rng: &mut Pcg64Mcg) -> Vec<Row> {
    let mut rows = Vec::new();
    for _ in 0..items / groups {
        let shares: Vec<u64> = (0..groups).map(|_| rng.random_range(1 << 20..1 << 21)).collect();
        let (load, all) = (CAPACITY - rng.random_range(0..=most_room), shares.iter().sum::<u64>());
        let mut sizes: Vec<u64> = shares.iter().map(|share| load * share / all).collect();
        sizes[0] += load - sizes.iter().sum::<u64>();
        rows.extend(sizes.into_iter().enumerate().map(|(group, size)| (size, format!("g{group}"))));
    }
    rows
}

/// Sizes uniform in a range of percents. `group` gets each item's number and size.
fn drawn(
    items: usize,
    percents: RangeInclusive<u64>,
    rng: &mut Pcg64Mcg,
    group: impl Fn(u64, u64, &mut Pcg64Mcg) -> u64,
) -> Vec<Row> {
    let row = |item| {
        let size = rng.random_range(percents.start() * PERCENT..=percents.end() * PERCENT);
        (size, format!("g{}", group(item, size, rng)))
    };
    (0..items as u64).map(row).collect()
}

fn two_sizes(items: usize, rng: &mut Pcg64Mcg) -> Vec<Row> {
    let mut rows = drawn(items - items / 4, 1..=9, rng, |_, _, rng| rng.random_range(0..8));
    rows.extend((0..items / 4).map(|_| (rng.random_range(30 * PERCENT..=60 * PERCENT), String::new())));
    rows
}

/// Equally many bins of 51 + 26 + 23 percent and of 27 + 27 + 23 + 21 + 2, with a row for each place.
fn write_multiplicities(items: usize, out: &mut impl Write) -> io::Result<()> {
    let percents = [51, 26, 23, 27, 27, 23, 21, 2];
    let groups = ["", "web", "", "web", "", "cache", "", "agent"];
    writeln!(out, "size,count,group")?;
    for (percent, group) in percents.iter().zip(groups) {
        writeln!(out, "{},{},{group}", percent * PERCENT, items / percents.len())?;
    }
    Ok(())
}

/// Sizes from a tenth to six tenths of a bin.
fn write_primes(items: usize, rng: &mut Pcg64Mcg, out: &mut impl Write) -> io::Result<()> {
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    writeln!(out, "size,group")?;
    for (item, prime) in (100..).filter(is_prime).take(items).enumerate() {
        let share = rng.random_range(prime / 10..=prime * 6 / 10);
        writeln!(out, "{}/{prime},r{}", share * CAPACITY, item / 3)?;
    }
    Ok(())
}
