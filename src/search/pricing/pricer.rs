//! Finds many bins that weigh more than a threshold, and a limit on the weight of any bin.

use crate::search::pricing::enumeration::{Demand, Step, Walk};
use crate::search::pricing::table::Ceiling;
use crate::search::types::{Pattern, Stock, normalize};
use crate::search::work::{Halt, Meter};

/// The cells that a table starts with.
const FIRST_CELLS: u64 = 1 << 12;

/// The most cells in a row of the table.
const MOST_CELLS: u64 = 1 << 21;

/// The work of one step of a walk.
pub(in crate::search) const STEP_WORK: u64 = 3;

/// An item is put in this many new bins, so that one overrated item does not end up in all of them.
const USES: u32 = 3;

/// What one pass found.
pub(in crate::search) struct Priced {
    /// Bins above the threshold.
    pub bins: Vec<Pattern>,
    /// The weight of the heaviest of them, or the threshold.
    pub heaviest: i64,
    /// No feasible bin weighs more.
    pub limit: i64,
}

/// The knapsack solver, with its buffers.
#[derive(Clone)]
pub(in crate::search) struct Pricer {
    /// The latest table.
    pub ceiling: Ceiling,
    /// The enumeration over it.
    pub walk: Walk,
    /// The cells of a row; grows while walks cost more than tables.
    pub cells: u64,
    /// The work of a table beyond which it is not refined just to show that no bin is left.
    pub patience: u64,
}

impl Pricer {
    /// A solver for a stock.
    pub fn new(stock: &Stock) -> Self {
        Self { ceiling: Ceiling::new(stock), walk: Walk::default(), cells: FIRST_CELLS, patience: 2_000_000 }
    }

    /// Looks for bins of the items `counts` that weigh more than `threshold`.
    pub fn price(
        &mut self,
        stock: &Stock,
        counts: &[u32],
        weights: &[i64],
        threshold: i64,
        meter: &mut Meter,
    ) -> Result<Priced, Halt> {
        loop {
            self.ceiling.build(stock, counts, weights, 1, self.cells, meter)?;
            let began = meter.work();
            let priced = self.collect(stock, counts, threshold, meter)?;
            let undecided = priced.bins.is_empty() && priced.limit > threshold;
            let is_affordable = self.ceiling.work < self.patience;
            let is_costly = meter.work() - began > 2 * self.ceiling.work;
            let refines =
                (is_costly || undecided && is_affordable) && self.ceiling.shift > 0 && self.cells < MOST_CELLS;
            if refines {
                self.cells *= 2;
            }
            if !(refines && undecided) {
                return Ok(priced);
            }
        }
    }

    /// Takes a heavy bin for each first item that may have one.
    fn collect(&mut self, stock: &Stock, counts: &[u32], threshold: i64, meter: &mut Meter) -> Result<Priced, Halt> {
        let Self { ceiling, walk, .. } = self;
        let mut leaders: Vec<usize> = (0..ceiling.leads.len()).filter(|&at| ceiling.leads[at] > threshold).collect();
        leaders.sort_unstable_by_key(|&at| (-ceiling.leads[at], at));
        let mut priced = Priced { bins: Vec::new(), heaviest: threshold, limit: threshold };
        let mut available = counts.to_vec();
        let mut uses = vec![0; counts.len()];
        let share = 1000 + 12 * ceiling.entries.len() as i64;
        // Until a bin is found, the pass may have to show that there is none, which takes longer.
        let mut reserve = 2 * ceiling.work as i64 + 200_000;
        for at in leaders {
            let fuel = share + if priced.bins.is_empty() { reserve / 2 } else { 0 };
            walk.start(stock, None, at..at + 1, u64::MAX);
            walk.fuel = fuel;
            let mut demand = Demand { available: &available, weight: threshold + 1, maximal: false };
            let (mut best, mut cut) = (Pattern::new(), 0);
            let ending = loop {
                let Step::Bin { weight, .. } = walk.next(stock, ceiling, &demand) else {
                    break walk.fuel;
                };
                best.clone_from(&walk.bin);
                priced.heaviest = priced.heaviest.max(weight);
                demand.weight = weight + 1 + (ceiling.leads[at] - weight) / 8;
                cut += (walk.fuel - share).max(0);
                walk.fuel = walk.fuel.min(share);
            };
            let used = fuel - cut - ending;
            reserve -= (used - share).clamp(0, reserve);
            meter.spend(used as u64 * STEP_WORK)?;
            if ending < 0 || !best.is_empty() || !priced.bins.is_empty() {
                priced.limit = priced.limit.max(ceiling.leads[at]);
            }
            for part in &best {
                let kind = part.kind as usize;
                uses[kind] += part.copies;
                if uses[kind] >= counts[kind].saturating_mul(USES) {
                    available[kind] = 0;
                }
            }
            if !best.is_empty() {
                normalize(&mut best);
                priced.bins.push(best);
            }
        }
        Ok(priced)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::search::dual_bound::weigh;
    use crate::search::samples::{all_bins, for_stocks, unlimited};

    #[test]
    fn pricing_decides_whether_any_bin_is_above_the_threshold() {
        for_stocks(2000, |stock, rng| {
            let weights: Vec<i64> = (0..stock.len()).map(|_| rng.random_range(0..50)).collect();
            let (bins, control) = (all_bins(stock), unlimited());
            let heaviest = bins.iter().map(|bin| weigh(&weights, bin)).max().unwrap();
            for threshold in [heaviest / 2, (heaviest - 1).max(0), heaviest] {
                // So few cells leave most of the work to the walk.
                let mut pricer = Pricer { cells: 1 << rng.random_range(1..13), ..Pricer::new(stock) };
                let priced =
                    pricer.price(stock, &stock.counts, &weights, threshold, &mut Meter::new(&control)).unwrap();
                assert!(priced.bins.iter().all(|bin| bins.contains(bin) && weigh(&weights, bin) > threshold));
                assert_eq!(priced.bins.is_empty(), threshold == heaviest);
                assert!(priced.limit >= heaviest && (priced.limit == heaviest || threshold < heaviest));
            }
        });
    }
}
