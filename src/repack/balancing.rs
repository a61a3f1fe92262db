//! Pushes the overload of a fixed number of bins into their slack.

use super::exchange::{Exchanger, WIDEST};
use super::model::{Bin, packing_of};
use super::{fill, first_fit};
use crate::model::amount::Amount;
use crate::model::problem::{Bins, Problem};

/// The width of exchanges until they stop paying.
const NARROWEST: usize = 14;

/// A packing that respects the groups but not yet the capacity.
pub(super) struct Balancing {
    /// The bins.
    bins: Vec<Bin>,
    /// Those that are overfull.
    overfull: Vec<usize>,
    /// All that have slack, and some that had.
    slack: Vec<usize>,
    /// Whether each bin is in `slack`.
    listed: Vec<bool>,
    /// How often it has stalled.
    stalls: usize,
    /// The overload when it was last settled.
    settled: i128,
}

impl Balancing {
    /// Starts from bins in which no group is twice.
    pub fn new(bins: Vec<Bin>, capacity: i64) -> Self {
        let count = bins.len();
        let listed: Vec<_> = bins.iter().map(|bin| bin.load < capacity).collect();
        let is_overfull = |&bin: &usize| bins[bin].load > capacity;
        Self {
            overfull: (0..count).filter(is_overfull).collect(),
            slack: (0..count).filter(|&bin| listed[bin]).collect(),
            listed,
            bins,
            stalls: 0,
            settled: i128::MAX,
        }
    }

    /// The number of bins.
    pub fn count(&self) -> usize {
        self.bins.len()
    }

    /// The total size above the capacity.
    pub fn overload(&self, capacity: i64) -> i128 {
        let excess = |&bin: &usize| i128::from(self.bins[bin].load - capacity);
        self.overfull.iter().map(excess).sum()
    }

    /// Notes that the overload hardly fell, and makes later exchanges more thorough.
    pub fn stall(&mut self) {
        self.stalls += 1;
    }

    /// How often it has stalled.
    pub fn stalls(&self) -> usize {
        self.stalls
    }

    /// Makes one exchange, which never adds to the overload. Returns false if there is none to remove.
    pub fn step(&mut self, exchanger: &mut Exchanger) -> bool {
        if self.overfull.is_empty() {
            return false;
        }
        let at = exchanger.pick(self.overfull.len());
        let heavy = self.overfull[at];
        let any = exchanger.pick(self.bins.len());
        let roomy = self.roomy_bin(exchanger).unwrap_or(any);
        // A full bin has no slack to give, but other items, which may be the ones that are missing.
        let (keeper, donor) = match exchanger.pick(8) {
            0 => (any, heavy),
            1 if self.bins[any].load <= exchanger.capacity => (roomy, any),
            _ => (roomy, heavy),
        };
        let width = NARROWEST + exchanger.pick((2 * self.stalls).min(WIDEST - NARROWEST) + 1);
        exchanger.top_up(&mut self.bins, keeper, donor, width);
        if self.bins[heavy].load <= exchanger.capacity {
            self.overfull.swap_remove(at);
        }
        if self.bins[donor].load < exchanger.capacity && !self.listed[donor] {
            self.listed[donor] = true;
            self.slack.push(donor);
        }
        true
    }

    /// The lighter of two random bins with slack.
    fn roomy_bin(&mut self, exchanger: &mut Exchanger) -> Option<usize> {
        let mut draw = || loop {
            if self.slack.is_empty() {
                return None;
            }
            let at = exchanger.pick(self.slack.len());
            if self.bins[self.slack[at]].load < exchanger.capacity {
                return Some(self.slack[at]);
            }
            self.listed[self.slack.swap_remove(at)] = false;
        };
        let drawn = [draw()?, draw()?];
        drawn.into_iter().min_by_key(|&bin| self.bins[bin].load)
    }

    /// Whether the overload has halved since this last said so, which makes it worth settling again.
    pub fn has_halved(&mut self, capacity: i64) -> bool {
        let overload = self.overload(capacity);
        let halved = overload <= self.settled / 2;
        if halved {
            self.settled = overload;
        }
        halved
    }

    /// A feasible packing: overfull bins shed items, which first fit then places.
    pub fn settle<S: Amount>(&self, problem: &Problem<S>) -> Bins {
        let mut packing = packing_of(&self.bins);
        let mut shed = Vec::new();
        for bin in &mut packing {
            let mut load = problem.load(bin);
            if load > problem.capacity {
                problem.sort_decreasing(bin);
            }
            while load > problem.capacity {
                // The smallest item that is enough alone, or else the largest.
                let excess = load.clone() - &problem.capacity;
                let enough = bin.partition_point(|&item| *problem.size(item) >= excess);
                let item = bin.remove(enough.saturating_sub(1));
                load -= problem.size(item);
                shed.push(item);
            }
        }
        problem.sort_decreasing(&mut shed);
        let left = fill(problem, &mut packing, &shed);
        packing.extend(first_fit(problem, &left));
        packing
    }
}
