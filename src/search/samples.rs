//! Small seeded stocks, and every bin of one, for the tests of the search.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::search::types::{Kind, LONE, Part, Pattern, Stock};
use crate::solver::control::Control;

/// A run without limits.
pub fn unlimited() -> Control {
    Control::unlimited()
}

/// A stock of `(size, count, group)`, by decreasing size.
pub fn stock_of<'a>(capacity: &'a i64, kinds: &'a [(i64, usize, Option<u32>)]) -> Stock<'a> {
    Stock::new(
        capacity,
        &Vec::from_iter(kinds.iter().map(|(size, count, group)| Kind { size, count: *count, group: *group })),
    )
}

/// Runs a test on stocks of up to 9 kinds, with copies, groups, and capacities of every scale.
pub fn for_stocks(count: u64, mut test: impl FnMut(&Stock, &mut Pcg64Mcg)) {
    for seed in 0..count {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let capacity = [12, 100, 1_000_000_007, 1 << 61][rng.random_range(0..4)];
        let (largest, len) = (capacity / rng.random_range(1..4), rng.random_range(1..=9));
        let kind = |_| {
            let size = rng.random_range(capacity / 12..=largest);
            (size, rng.random_range(1..=3), rng.random_range(0..6_u32).checked_sub(4))
        };
        let mut kinds: Vec<_> = (0..len).map(kind).collect();
        kinds.sort_unstable_by(|a, b| b.cmp(a));
        test(&stock_of(&capacity, &kinds), &mut rng);
    }
}

/// Every feasible bin, normalized, and the empty one.
pub fn all_bins(stock: &Stock) -> Vec<Pattern> {
    let mut bins = vec![(Pattern::new(), stock.capacity)];
    for (kind, (&size, &group)) in (0..).zip(stock.sizes.iter().zip(&stock.groups)) {
        for (bin, room) in bins.clone() {
            let has_group = bin.iter().any(|part| stock.groups[part.kind as usize] == group);
            let most = if group == LONE { stock.counts[kind as usize] } else { u32::from(!has_group) };
            for copies in (1..=most).filter(|&copies| size * u64::from(copies) <= room) {
                let (bin, room) = ([&bin[..], &[Part { kind, copies }]].concat(), room - size * u64::from(copies));
                bins.extend(stock.truly_fits(&bin, room).then_some((bin, room)));
            }
        }
    }
    bins.into_iter().map(|entry| entry.0).collect()
}
