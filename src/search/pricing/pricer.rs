//! Finds many bins that weigh more than a threshold, and a limit on the weight of any bin.

use crate::search::dual_bound::{NO_LIMIT, Weights};
use crate::search::pattern::Pattern;
use crate::search::pricing::enumeration::{Demand, Enumeration, STEP_WORK, Step};
use crate::search::pricing::table::Table;
use crate::search::residual::Residual;
use crate::search::types::Types;
use crate::search::work::{Halt, Meter};

/// The cells that a table starts with. Such a row stays in the first cache.
const FIRST_CELLS: u64 = 1 << 12;

/// The most cells in a row of the table: over one resource, over a plane, and over a mix, which more would not sharpen.
const MOST_CELLS: [u64; 3] = [1 << 21, 1 << 18, FIRST_CELLS];

/// An item is put in this many new bins, so that one overrated item does not end up in all of them.
const USES: u64 = 3;

/// The work of a table beyond which it is not refined just to show that no bin is left.
const PATIENCE: u64 = 2_000_000;

/// The steps granted to show that no bin is left: with one axis, where the table does most of that, and with more.
const STAMINA: [i64; 2] = [200_000, 10_000_000];

/// The steps between two reports to the meter.
const SIP: i64 = 1_000_000;

/// What one pass found.
pub(in crate::search) struct Priced {
    /// Bins above the threshold of their kind.
    pub bins: Vec<Pattern>,
    /// For each kind, the weight of the heaviest of them, or the threshold.
    pub heaviest: Vec<i64>,
    /// For each kind, no feasible bin weighs more.
    pub limits: Vec<i64>,
}

/// The knapsack solver, with its buffers.
#[derive(Clone)]
pub(in crate::search) struct Pricer {
    /// The enumeration over the table.
    pub enumeration: Enumeration,
    /// The cells of a row; grows while enumerations cost more than tables.
    pub cells: u64,
    /// The steps that a pass may take to show that there is no bin.
    pub stamina: i64,
    /// The latest table.
    table: Table,
}

impl Pricer {
    /// A solver for some types.
    pub fn new(types: &Types) -> Self {
        let stamina = STAMINA[usize::from(types.axes > 1)];
        Self { table: Table::new(types), enumeration: Enumeration::default(), cells: FIRST_CELLS, stamina }
    }

    /// Looks for bins of the goal's items that are above the limits of some weights.
    pub fn price(
        &mut self,
        types: &Types,
        goal: &Residual,
        duals: &Weights,
        meter: &mut Meter,
    ) -> Result<Priced, Halt> {
        let most_cells = MOST_CELLS[usize::from(types.is_plane) + 2 * types.first_resource];
        loop {
            self.table.build(types, &goal.counts, &duals.of_item, 1, self.cells, meter)?;
            let began = meter.work();
            let mut priced = Priced { bins: Vec::new(), heaviest: duals.limits.clone(), limits: duals.limits.clone() };
            let mut undecided = false;
            for kind in 0..types.kinds.len() {
                if goal.is_open(kind) {
                    self.collect(types, &goal.counts, kind, &mut priced, meter)?;
                    undecided |= priced.limits[kind] > duals.limits[kind];
                } else {
                    priced.limits[kind] = NO_LIMIT;
                }
            }
            undecided &= priced.bins.is_empty();
            let is_costly = meter.work() - began > 2 * self.table.work;
            let refines = (is_costly || undecided && self.table.work < PATIENCE)
                && self.table.is_coarse()
                && self.cells < most_cells;
            if refines {
                self.cells *= 2;
            }
            if !(refines && undecided) {
                return Ok(priced);
            }
        }
    }

    /// Takes a heavy bin of a kind for each first item that may have one.
    fn collect(
        &mut self,
        types: &Types,
        counts: &[u64],
        kind: usize,
        priced: &mut Priced,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let Self { table, enumeration, .. } = self;
        let (leads, threshold) = (table.leads(kind), priced.limits[kind]);
        let mut leaders: Vec<usize> = (0..leads.len()).filter(|&at| leads[at] > threshold).collect();
        leaders.sort_unstable_by_key(|&at| (-leads[at], at));
        let mut available = counts.to_vec();
        let mut uses = vec![0; counts.len()];
        let share = 1000 + 12 * table.entries.len() as i64;
        // Until a bin is found, the pass may have to show that there is none, which takes longer.
        let mut reserve = self.stamina.saturating_add(2 * table.work as i64);
        let found_before = priced.bins.len();
        for at in leaders {
            let mut extra = if priced.bins.is_empty() { reserve / 2 } else { 0 };
            enumeration.start(types, kind, None, at..at + 1, u64::MAX);
            enumeration.fuel = share;
            let mut demand = Demand { available: &available, weight: threshold + 1, maximal: false };
            let (mut best, mut granted) = (Vec::new(), share);
            let is_done = loop {
                match enumeration.next(types, table, &demand) {
                    Step::Bin { weight } => {
                        best.clone_from(&enumeration.parts);
                        priced.heaviest[kind] = priced.heaviest[kind].max(weight);
                        demand.weight = weight + 1 + (leads[at] - weight) / 8;
                        let cut = (enumeration.fuel - share).max(0);
                        (granted, enumeration.fuel, extra) = (granted - cut, enumeration.fuel - cut, 0);
                    }
                    Step::Spent if extra > 0 => {
                        meter.spend((granted - enumeration.fuel) as u64 * STEP_WORK)?;
                        granted = extra.min(SIP);
                        (enumeration.fuel, extra, reserve) = (granted, extra - granted, reserve - granted);
                    }
                    step => break step == Step::Done,
                }
            };
            if granted != share {
                reserve += enumeration.fuel.max(0);
            }
            meter.spend((granted - enumeration.fuel) as u64 * STEP_WORK)?;
            if !is_done || !best.is_empty() || priced.bins.len() > found_before {
                priced.limits[kind] = priced.limits[kind].max(leads[at]);
            }
            for part in &best {
                let item = part.item as usize;
                uses[item] += u64::from(part.copies);
                if uses[item] >= counts[item] * USES {
                    available[item] = 0;
                }
            }
            if !best.is_empty() {
                priced.bins.push(Pattern::new(kind as u32, best));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::search::samples::{all_bins, for_types, unlimited};

    #[test]
    fn pricing_decides_whether_any_bin_is_above_the_threshold() {
        for_types(3000, |types, rng| {
            let mut duals =
                Weights { of_item: (0..types.len()).map(|_| rng.random_range(0..50)).collect(), limits: Vec::new() };
            let (bins, control) = (all_bins(types), unlimited());
            let of_kind = |kind: u32| bins.iter().filter(|bin| bin.kind == kind).map(|bin| duals.of(&bin.parts)).max();
            let heaviest: Vec<i64> = (0..).map_while(of_kind).collect();
            for lower in [|most| most / 2, |most: i64| (most - 1).max(0), |most| most] {
                duals.limits = heaviest.iter().copied().map(lower).collect();
                // So few cells leave most of the work to the enumeration.
                let mut pricer = Pricer { cells: 1 << rng.random_range(1..13), ..Pricer::new(types) };
                let priced = pricer.price(types, &types.all, &duals, &mut Meter::new(&control)).unwrap();
                assert!(priced.bins.iter().all(|bin| bins.contains(bin) && duals.excess(bin.kind, &bin.parts) > 0));
                assert_eq!(priced.bins.is_empty(), duals.limits == heaviest);
                assert!(priced.limits.iter().zip(&heaviest).all(|(limit, most)| limit >= most));
                assert!(priced.limits == heaviest || duals.limits != heaviest);
            }
        });
    }
}
