//! First fit with groups: each item goes into the first bin that has room and none of its group.

use std::iter::successors;

use super::free_space::{Ceilings, FreeSpace};
use crate::amount::Amount;
use crate::problem::{Bins, GroupId, ItemId, Problem};

/// A group of up to this many items steps over its own bins one by one.
const SMALL_GROUP: u32 = 8;

/// First fit of all items by decreasing size.
pub(crate) fn first_fit_decreasing<S: Amount>(problem: &Problem<S>) -> Bins {
    first_fit(problem, &problem.by_size)
}

/// First fit of the given items, in their order, into new bins.
pub(crate) fn first_fit<S: Amount>(problem: &Problem<S>, order: &[ItemId]) -> Bins {
    let mut shelf = Shelf::new(problem);
    let mut homes = Vec::with_capacity(order.len());
    let mut counts = Vec::new();
    for_each_item(problem, order, |_, size, group| {
        let bin = shelf.find(size, group).unwrap_or_else(|| {
            counts.push(0u32);
            shelf.space.open(problem.capacity.clone())
        });
        shelf.place(bin, size, group);
        counts[bin] += 1;
        homes.push(bin as u32);
    });
    drop(shelf);
    let mut bins: Bins = counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
    for (&item, &bin) in order.iter().zip(&homes) {
        bins[bin as usize].push(item);
    }
    bins
}

/// First fit of `items` into the free space of feasible `bins`. Returns those that did not fit.
pub(crate) fn fill<S: Amount>(problem: &Problem<S>, bins: &mut Bins, items: &[ItemId]) -> Vec<ItemId> {
    if items.is_empty() || bins.is_empty() {
        return items.to_vec();
    }
    let mut arriving = vec![false; problem.group_sizes.len()];
    for &item in items {
        arriving[problem.group(item) as usize] = true;
    }
    let mut shelf = Shelf::new(problem);
    for contents in bins.iter() {
        let free = problem.capacity.clone() - &problem.load(contents);
        let bin = shelf.space.open(free);
        for &item in contents {
            if arriving[problem.group(item) as usize] {
                shelf.bar(bin, Group::of(problem, item));
            }
        }
    }
    let mut left = Vec::new();
    for_each_item(problem, items, |item, size, group| match shelf.find(size, group) {
        Some(bin) => {
            shelf.place(bin, size, group);
            bins[bin].push(item);
        }
        None => left.push(item),
    });
    left
}

/// Visits items in order. Looking up a batch at a time lets the cache misses overlap.
fn for_each_item<S: Amount>(problem: &Problem<S>, items: &[ItemId], mut visit: impl FnMut(ItemId, &S, Group)) {
    let mut batch = Vec::new();
    for chunk in items.chunks(256) {
        let look_up = |&item| (item, problem.size(item).clone(), Group::of(problem, item));
        batch.extend(chunk.iter().map(look_up));
        for (item, size, group) in batch.drain(..) {
            visit(item, &size, group);
        }
    }
}

/// An item's group.
#[derive(Clone, Copy)]
struct Group {
    /// Which one.
    id: GroupId,
    /// How many items it has.
    items: u32,
}

impl Group {
    fn of<S: Amount>(problem: &Problem<S>, item: ItemId) -> Self {
        let id = problem.group(item);
        let items = problem.group_sizes[id as usize];
        Self { id, items }
    }
}

/// Bins, as far as first fit needs to know them.
struct Shelf<S> {
    /// Their free space.
    space: FreeSpace<S>,
    /// For each group, 0 if it is in no bin, else 1 + its index in `links` (small) or `ceilings` (large).
    heads: Vec<u32>,
    /// The bins of small groups, as linked lists: a bin, and the group's head before it.
    links: Vec<(u32, u32)>,
    /// What each large group knows of the bins.
    ceilings: Vec<Ceilings<S>>,
}

impl<S: Amount> Shelf<S> {
    fn new(problem: &Problem<S>) -> Self {
        Self {
            space: FreeSpace::new(&problem.capacity),
            heads: vec![0; problem.group_sizes.len()],
            links: Vec::new(),
            ceilings: Vec::new(),
        }
    }

    /// The first bin that can take an item.
    fn find(&mut self, size: &S, group: Group) -> Option<usize> {
        if group.items == 1 {
            return self.space.first(size);
        }
        let head = self.heads[group.id as usize];
        if group.items > SMALL_GROUP && head != 0 {
            let ceilings = &mut self.ceilings[head as usize - 1];
            return self.space.first_under(ceilings, size);
        }
        let link = |head: u32| head.checked_sub(1).map(|at| self.links[at as usize]);
        let mut bin = self.space.first(size)?;
        while successors(link(head), |last| link(last.1)).any(|own| own.0 as usize == bin) {
            bin = self.space.next(bin, size)?;
        }
        Some(bin)
    }

    fn place(&mut self, bin: usize, size: &S, group: Group) {
        self.space.take(bin, size);
        self.bar(bin, group);
    }

    /// Keeps the rest of a group out of a bin.
    fn bar(&mut self, bin: usize, group: Group) {
        if group.items == 1 {
            return;
        }
        let head = &mut self.heads[group.id as usize];
        if group.items <= SMALL_GROUP {
            self.links.push((bin as u32, *head));
            *head = self.links.len() as u32;
            return;
        }
        if *head == 0 {
            self.ceilings.push(Ceilings::new());
            *head = self.ceilings.len() as u32;
        }
        self.ceilings[*head as usize - 1].bar(&self.space, bin);
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;

    use super::*;
    use crate::repack::samples::{random_problem, seeded, widened};

    fn naive_fill(problem: &Problem<i64>, bins: &mut Bins, items: &[ItemId]) -> Vec<ItemId> {
        let mut left = Vec::new();
        for &item in items {
            let takes = |bin: &&mut Vec<ItemId>| {
                problem.load(bin) + problem.size(item) <= problem.capacity
                    && bin.iter().all(|&i| problem.group(i) != problem.group(item))
            };
            bins.iter_mut().find(takes).unwrap_or(&mut left).push(item);
        }
        left
    }

    #[test]
    fn first_fit_equals_a_scan_of_all_bins() {
        for seed in 0..200 {
            let mut rng = seeded(seed);
            let problem = random_problem(&mut rng, if seed % 20 == 0 { 2000 } else { 200 });
            let mut order = problem.by_size.clone();
            if seed % 3 == 0 {
                order.shuffle(&mut rng);
            }
            let mut expected = vec![Vec::new(); order.len()];
            naive_fill(&problem, &mut expected, &order);
            expected.retain(|bin| !bin.is_empty());
            assert_eq!(first_fit(&problem, &order), expected, "seed {seed}");
            assert_eq!(first_fit(&widened(&problem), &order), expected);
        }
    }

    #[test]
    fn fill_equals_a_scan_of_all_bins() {
        for seed in 0..200 {
            let mut rng = seeded(seed);
            let problem = random_problem(&mut rng, 400);
            let mut order = problem.by_size.clone();
            order.shuffle(&mut rng);
            let (packed, arriving) = order.split_at(order.len() / 2);
            let mut bins = first_fit(&problem, packed);
            bins.resize(bins.len() + seed as usize % 4, Vec::new());
            bins.shuffle(&mut rng);
            let mut expected = bins.clone();
            let left = naive_fill(&problem, &mut expected, arriving);
            assert_eq!(fill(&problem, &mut bins, arriving), left, "seed {seed}");
            assert_eq!(bins, expected, "seed {seed}");
        }
    }

    #[test]
    fn interleaved_large_groups_share_their_bins() {
        let items: Vec<_> = (0..200_000).map(|i| (i, 1 + i as u32 % 2)).collect();
        let bins = first_fit_decreasing(&Problem::of(1_000_000, &items));
        assert_eq!(bins.len(), 100_000);
    }
}
