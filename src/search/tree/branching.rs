//! Chooses the item to branch on: the one with the fewest bins that a packing could give it.

use std::sync::Arc;

use crate::search::dual_bound::Weights;
use crate::search::pricing::enumeration::{Demand, Step, Walk};
use crate::search::pricing::pricer::STEP_WORK;
use crate::search::pricing::table::Ceiling;
use crate::search::tree::dominance::Remainder;
use crate::search::types::{LONE, Part, Pattern, Stock, normalize};
use crate::search::work::{Halt, Meter};

/// A pivot with all its candidates that are not dominated.
#[derive(Clone)]
pub(in crate::search) struct Choice {
    /// The pivot's kind.
    pub pivot: u32,
    /// The candidates.
    pub bins: Vec<Pattern>,
}

/// Lists candidates, and keeps its knapsack table while that stays useful.
#[derive(Clone)]
pub(in crate::search) struct Chooser {
    /// Bounds for `built`, which hold for any part of those items too.
    ceiling: Ceiling,
    /// The weights and items that the table was built for.
    built: Option<(Arc<Weights>, Vec<u32>)>,
    /// The enumeration.
    walk: Walk,
}

/// What the rule `branch` asks of a candidate at one node.
struct Filters<'a> {
    /// The items.
    remainder: Remainder<'a>,
    /// Their weights.
    weights: &'a Weights,
    /// The least weight.
    weight: i64,
    /// The most room left.
    waste: u64,
    /// The groups that need an item in every bin.
    forced: Vec<u32>,
}

impl Chooser {
    /// A chooser for a stock.
    pub fn new(stock: &Stock) -> Self {
        Self { ceiling: Ceiling::new(stock), built: None, walk: Walk::default() }
    }

    /// Prepares for the items `counts` under some weights, with a table of so many cells.
    pub fn prepare(
        &mut self,
        stock: &Stock,
        counts: &[u32],
        weights: &Arc<Weights>,
        cells: u64,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let present = |counts: &[u32]| counts.iter().filter(|&&count| count > 0).count();
        let serves = |(old_weights, old): &(Arc<Weights>, Vec<u32>)| {
            Arc::ptr_eq(old_weights, weights)
                && counts.iter().zip(old).all(|(new, old)| new <= old)
                && 4 * present(counts) > 3 * present(old)
        };
        if !self.built.as_ref().is_some_and(serves) {
            self.built = None;
            self.ceiling.build(stock, counts, &weights.of_kind, 0, cells, meter)?;
            self.built = Some((Arc::clone(weights), counts.to_vec()));
        }
        Ok(())
    }

    /// A pivot with few candidates for a packing in `bins` bins, if one is found with at most `width`.
    ///
    /// The table must be prepared, and no leaf rule may apply.
    pub fn choose(
        &mut self,
        stock: &Stock,
        counts: &[u32],
        weights: &Weights,
        bins: usize,
        width: usize,
        meter: &mut Meter,
    ) -> Result<Option<Choice>, Halt> {
        let members = stock.group_counts(counts);
        let filters = Filters {
            weights,
            weight: weights.lightest(counts, bins),
            waste: stock.capacity.saturating_mul(bins as u64) - stock.volume(counts),
            forced: (0..).zip(&members).filter(|entry| *entry.1 as usize >= bins).map(|entry| entry.0).collect(),
            remainder: Remainder { stock, counts, members },
        };
        let mut available = counts.to_vec();
        // Short lists first, so that no time goes into a long one while a short one exists.
        let mut most = 1;
        loop {
            let fuel = (most as i64 + 2).saturating_mul(400 + 4 * self.ceiling.entries.len() as i64);
            let mut best: Option<Choice> = None;
            for pivot in (0..counts.len() as u32).filter(|&kind| counts[kind as usize] > 0) {
                let most = best.as_ref().map_or(most, |best| best.bins.len() - 1);
                if let Some(bins) = self.list(&filters, pivot, &mut available, most, fuel, meter)? {
                    let is_forced = bins.len() <= 1;
                    best = Some(Choice { pivot, bins });
                    if is_forced {
                        break;
                    }
                }
            }
            if best.is_some() || most >= width {
                return Ok(best);
            }
            most = most.saturating_mul(4).min(width);
        }
    }

    /// The candidates of a pivot, unless there are more than `most` or the fuel runs out.
    fn list(
        &mut self,
        filters: &Filters,
        pivot: u32,
        available: &mut [u32],
        most: usize,
        mut fuel: i64,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Pattern>>, Halt> {
        /// The steps between two reports to the meter.
        const SIP: i64 = 100_000;
        let Remainder { stock, counts, .. } = filters.remainder;
        let (group, weight) = (stock.groups[pivot as usize], filters.weights.of_kind[pivot as usize]);
        available.copy_from_slice(counts);
        available[pivot as usize] -= 1;
        if group != LONE {
            available.iter_mut().zip(&stock.groups).for_each(|(count, &other)| *count *= u32::from(other != group));
        }
        let demand = Demand { available, weight: filters.weight, maximal: true };
        self.walk.start(stock, Some((pivot, weight)), 0..self.ceiling.entries.len(), filters.waste);
        let (mut found, mut bin) = (Vec::new(), Pattern::new());
        let mut alone = Some(Step::Bin { weight, room: stock.capacity - stock.sizes[pivot as usize] });
        meter.spend(20 + counts.len() as u64 / 4)?;
        while fuel > 0 && found.len() <= most {
            self.walk.fuel = fuel.min(SIP);
            let step = alone.take().unwrap_or_else(|| self.walk.next(stock, &self.ceiling, &demand));
            let mut used = fuel.min(SIP) - self.walk.fuel;
            if let Step::Bin { weight, room } = step
                && weight >= filters.weight
            {
                bin.clone_from(&self.walk.bin);
                normalize(&mut bin);
                used += 10 * bin.len() as i64;
                if filters.admits(&bin, pivot, room) {
                    found.push(bin.clone());
                }
            }
            meter.spend(used as u64 * STEP_WORK)?;
            if step == Step::Done {
                return Ok(Some(found));
            }
            fuel -= used;
        }
        Ok(None)
    }
}

impl Filters<'_> {
    /// Whether a feasible bin that is heavy enough needs a branch.
    fn admits(&self, bin: &[Part], pivot: u32, room: u64) -> bool {
        let groups = &self.remainder.stock.groups;
        room <= self.waste
            && self.forced.iter().all(|&group| bin.iter().any(|part| groups[part.kind as usize] == group))
            && !self.remainder.is_dominated(bin, pivot, room)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::samples::{all_bins, for_stocks, unlimited};

    #[test]
    fn a_choice_has_every_candidate_that_is_not_dominated() {
        let mut wide = 0;
        for_stocks(3000, |stock, _| {
            let (counts, weights) = (&stock.counts, Arc::new(Weights::by_size(stock)));
            let members = stock.group_counts(counts);
            let fewest = stock.volume(counts).div_ceil(stock.capacity) as usize;
            let bins = members.iter().fold(fewest, |bins, &count| bins.max(count as usize));
            let (mut chooser, control) = (Chooser::new(stock), unlimited());
            let mut meter = Meter::new(&control);
            chooser.prepare(stock, counts, &weights, 64, &mut meter).unwrap();
            let mut choice = chooser.choose(stock, counts, &weights, bins, usize::MAX, &mut meter).unwrap().unwrap();

            let remainder = Remainder { stock, counts, members };
            let mut expected = all_bins(stock);
            expected.retain(|bin| {
                let mut rest = counts.clone();
                bin.iter().for_each(|part| rest[part.kind as usize] -= part.copies);
                let room = stock.capacity - (stock.volume(counts) - stock.volume(&rest));
                bin.iter().any(|part| part.kind == choice.pivot)
                    && weights.spare(&rest, bins - 1) >= 0
                    && stock.volume(&rest) <= stock.capacity * (bins as u64 - 1)
                    && stock.group_counts(&rest).iter().all(|&count| (count as usize) < bins)
                    && !remainder.is_dominated(bin, choice.pivot, room)
            });
            expected.sort();
            choice.bins.sort();
            assert_eq!(choice.bins, expected);
            wide += usize::from(expected.len() > 1);
        });
        assert!(wide > 50, "only {wide} had more than one candidate");
    }
}
