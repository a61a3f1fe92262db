//! A guess that needs no LP: a large item with only one way to fill its bin with two more items gets that bin.
//!
//! Bins of more items are ignored, so this proves nothing. It keeps the small items, which fit almost anywhere, for
//! the search on what is left. A few items that belong in longer bins can mislead or stall it, so it tries again with
//! some set aside, likeliest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::search::dive::short_bins::{ShortBin, short_bins};
use crate::search::pattern::{Part, Plan, is_within, repeats};
use crate::search::residual::Residual;
use crate::search::types::Types;
use crate::search::work::{Halt, Meter};

/// A large item that has no bin left makes a peel as unlikely as so many that still have one.
const PENALTY: u64 = 5;

/// The most items set aside.
const MOST_ASIDE: usize = 6;

/// A small item is set aside only if it is in a bin of an item that has at most so many.
const FEW_BINS: u32 = 2;

/// A peel is worth a search if it leaves at most one part in so many of the bins, and one more.
const REMAINDER: u64 = 8;

/// The most peels that are varied. Those of the AI set that were tried needed under half as many.
const MOST_VARIED: usize = 1000;

/// Sets of items to set aside, the least unlikely first.
type Queue = BinaryHeap<Reverse<(u64, Vec<u32>)>>;

/// What the rule comes to.
#[derive(Clone)]
struct Peel {
    /// The bins taken, each with its repeats.
    taken: Vec<(u32, u64)>,
    /// The items that are neither in those nor set aside.
    counts: Vec<u64>,
    /// The waste that is left.
    waste: u64,
    /// Whether each bin can still be filled.
    is_live: Vec<bool>,
    /// How many such bins each large type has.
    degrees: Vec<u32>,
    /// The large types that have come to have one, in that order.
    forced: Vec<usize>,
}

/// The peels for one goal, likeliest first.
pub(in crate::search) struct Peeler {
    /// The bins that may be taken.
    bins: Vec<ShortBin>,
    /// Those of each type.
    holders: Vec<Vec<u32>>,
    /// The state before any is taken.
    start: Peel,
    /// The bins of the goal.
    most: u64,
    /// For each number of items set aside, the sets to come by how unlikely they are. The numbers take turns, since one
    /// wrong item makes all sets that have it look alike.
    queues: Vec<Queue>,
    /// The number whose turn it is.
    turn: usize,
    /// The variations of the latest peel that are not yet rated.
    unrated: Vec<Vec<u32>>,
    /// A hash of each set of items set aside, and of what each peel that was given out has left.
    seen: FxHashSet<u64>,
    /// The peels varied so far.
    varied: usize,
}

impl Peeler {
    /// A peeler for a packing within a goal, if most bins have a large item, and those have few ways to fill one.
    pub fn new(types: &Types, goal: &Residual, meter: &mut Meter) -> Result<Option<Self>, Halt> {
        let (space, most) = (types.space(&goal.allowance, 0), goal.most_bins());
        let waste = (space - types.volume(&goal.counts, 0)).clamp(0, u64::MAX.into()) as u64;
        let large = types.sizes.partition_point(|&size| size > types.widest(0) / 2);
        if !types.is_narrow || types.has_choice() || goal.counts[..large].iter().sum::<u64>() <= most / 2 {
            return Ok(None);
        }
        let Some(bins) = short_bins(types, &goal.counts, large, waste, meter)? else { return Ok(None) };
        let mut holders = vec![Vec::new(); types.len()];
        for (id, bin) in (0..).zip(&bins) {
            bin.pattern.parts.iter().for_each(|part| holders[part.item as usize].push(id));
        }
        let degrees: Vec<u32> = holders[..large].iter().map(|bins| bins.len() as u32).collect();
        let forced = (0..large).filter(|&item| degrees[item] == 1).collect();
        let (counts, is_live) = (goal.counts.clone(), vec![true; bins.len()]);
        let start = Peel { taken: Vec::new(), counts, waste, is_live, degrees, forced };
        let (queues, unrated) = (vec![BinaryHeap::new(); MOST_ASIDE + 1], vec![Vec::new()]);
        Ok(Some(Self { bins, holders, start, most, queues, turn: 0, unrated, seen: FxHashSet::default(), varied: 0 }))
    }

    /// Whether there is no further peel.
    pub fn is_spent(&self) -> bool {
        self.varied == MOST_VARIED || self.queues.iter().all(BinaryHeap::is_empty) && self.unrated.is_empty()
    }

    /// The bins of the next peel, if what it leaves is little and new. After a halt it may be called again.
    pub fn next(&mut self, meter: &mut Meter) -> Result<Option<Plan>, Halt> {
        while let Some(aside) = self.unrated.last() {
            meter.spend(200 + 6 * self.bins.len() as u64)?;
            let peel = self.peel(aside);
            let large = peel.counts.iter().zip(&peel.degrees);
            let doubt = large.map(|(count, &degree)| count * if degree == 0 { PENALTY } else { 1 }).sum::<u64>();
            self.queues[aside.len()].extend(self.unrated.pop().map(|aside| Reverse((doubt, aside))));
        }
        let next = self.queues[self.turn].pop();
        self.turn = (self.turn + 1) % self.queues.len();
        let Some(Reverse((_, aside))) = next else { return Ok(None) };
        let mut peel = self.peel(&aside);
        for item in self.suspects(&peel).into_iter().filter(|_| aside.len() < MOST_ASIDE) {
            let mut more = [&aside[..], &[item]].concat();
            more.sort_unstable();
            if self.seen.insert(FxBuildHasher.hash_one(&more)) {
                self.unrated.push(more);
            }
        }
        self.varied += 1;
        aside.iter().for_each(|&item| peel.counts[item as usize] += 1);
        let left = self.most.saturating_sub(peel.taken.iter().map(|entry| entry.1).sum());
        let is_little = left <= self.most / REMAINDER + 1;
        let bin = |&(id, times): &(u32, u64)| (self.bins[id as usize].pattern.clone(), times);
        Ok((is_little && self.seen.insert(FxBuildHasher.hash_one(&peel.counts)))
            .then(|| peel.taken.iter().map(bin).collect()))
    }

    /// The types that may have misled or stalled a peel.
    fn suspects(&self, peel: &Peel) -> Vec<u32> {
        let is_open = |&id: &u32| peel.is_live[id as usize] && peel.degrees[self.owner(id)] <= FEW_BINS;
        let stalling = (0..self.bins.len() as u32).filter(is_open).flat_map(|id| &self.parts(id)[1..]);
        peel.taken.iter().map(|&(id, _)| &self.parts(id)[0]).chain(stalling).map(|part| part.item).collect()
    }

    fn parts(&self, id: u32) -> &[Part] {
        &self.bins[id as usize].pattern.parts
    }

    /// The large type of a bin.
    fn owner(&self, id: u32) -> usize {
        self.parts(id)[0].item as usize
    }

    /// Sets some items aside, and takes forced bins for as long as there are any and the waste allows.
    fn peel(&self, aside: &[u32]) -> Peel {
        let (mut peel, mut next) = (self.start.clone(), 0);
        aside.iter().for_each(|&item| self.remove(&mut peel, item as usize, 1));
        while let Some(&item) = peel.forced.get(next) {
            next += 1;
            if let Some(&id) = self.holders[item].iter().find(|&&id| peel.is_live[id as usize]) {
                let room = self.bins[id as usize].room;
                let times = repeats(self.parts(id), &peel.counts).min(peel.waste.checked_div(room).unwrap_or(u64::MAX));
                peel.taken.extend(Some((id, times)).filter(|_| times > 0));
                peel.waste -= room * times;
                for part in self.parts(id) {
                    self.remove(&mut peel, part.item as usize, u64::from(part.copies) * times);
                }
            }
        }
        peel
    }

    /// Takes away some items of a type, and the bins that needed them.
    fn remove(&self, peel: &mut Peel, item: usize, count: u64) {
        peel.counts[item] -= count;
        let left = peel.counts[item];
        for &id in self.holders[item].iter().take_while(|_| left < 2) {
            if peel.is_live[id as usize] && (left == 0 || !is_within(self.parts(id), &peel.counts)) {
                let owner = self.owner(id);
                (peel.is_live[id as usize], peel.degrees[owner]) = (false, peel.degrees[owner] - 1);
                peel.forced.extend(Some(owner).filter(|_| peel.degrees[owner] == 1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::dual_bound::Weights;
    use crate::search::pattern::Pattern;
    use crate::search::samples::{all_bins, classic, for_types, unlimited};

    /// All peels of a goal.
    fn peels(types: &Types, goal: &Residual) -> Vec<Plan> {
        let control = unlimited();
        let mut meter = Meter::new(&control);
        let mut peeler = Peeler::new(types, goal, &mut meter).unwrap();
        let mut next =
            || peeler.as_mut().filter(|peeler| !peeler.is_spent()).map(|peeler| peeler.next(&mut meter).unwrap());
        std::iter::from_fn(&mut next).flatten().collect()
    }

    /// The peels of some sizes in bins of 100.
    fn peels_of(sizes: &[i64], bins: u128) -> Vec<Vec<Vec<u64>>> {
        classic(100, &Vec::from_iter(sizes.iter().map(|&size| (size, 1, None))), |types| {
            let sizes = |(bin, _): &(Pattern, u64)| {
                Vec::from_iter(bin.parts.iter().map(|part| types.sizes[part.item as usize]))
            };
            peels(types, &types.all.within(bins)).iter().map(|plan| plan.iter().map(sizes).collect()).collect()
        })
    }

    #[test]
    fn one_bin_leaves_the_next_item_no_choice() {
        // 90 could take 7 + 3 or 6 + 4, but 85 needs 11 + 4.
        assert_eq!(peels_of(&[90, 85, 48, 46, 11, 7, 6, 4, 3], 3)[0], [[85, 11, 4], [90, 7, 3]]);
    }

    #[test]
    fn an_item_that_gives_a_choice_is_set_aside() {
        // 90 takes 7 + 3 or 6 + 4, and 85 takes 11 + 4 or 8 + 7. Without the 8 each has one way.
        let peels = peels_of(&[90, 85, 48, 38, 11, 8, 7, 6, 4, 3], 3);
        assert!(peels.contains(&vec![vec![85, 11, 4], vec![90, 7, 3]]), "{peels:?}");
    }

    #[test]
    fn the_bins_are_feasible_and_use_no_item_twice() {
        let mut peeled = 0;
        for_types(10_000, |types, _| {
            let goal = types.all.within(Weights::by_size(types).bound(&types.all));
            for plan in peels(types, &goal) {
                let mut left = types.all.clone();
                for (bin, times) in plan {
                    assert!(all_bins(types).contains(&bin));
                    assert_eq!(left.take(bin, times, &mut Plan::new()), times);
                    peeled += 1;
                }
            }
        });
        assert!(peeled > 100, "only {peeled} bins");
    }
}
