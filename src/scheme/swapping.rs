//! Swapping: filling the slots, and parting items of one small group that meet in a bin.

use num_integer::Integer;

use super::patterns::{Pattern, Place};
use super::shifting::Shifted;
use super::thresholds::Thresholds;
use crate::model::amount::Amount;
use crate::model::error::Error;
use crate::model::problem::{Bins, ItemId, Problem};

/// With scaled thresholds a partner need not exist, so the search for one ends after this many tries.
const SCALED_TRIES: usize = 256;

/// The m bins with their slots filled.
#[derive(Clone, Debug)]
pub(super) struct Swapped {
    /// The items in each place, free of conflicts.
    pub bins: Bins,
    /// The number of swaps made.
    pub swaps: usize,
    /// Items for which there was no good swap. With the paper's thresholds there is always one.
    pub unswapped: Vec<(ItemId, Place)>,
}

/// Where one slot stands, and where the search for a partner goes on.
#[derive(Clone, Default)]
struct Seats {
    /// Each place with the slot, and the position in its bin.
    seats: Vec<(u32, u32)>,
    /// The seat tried last.
    cursor: usize,
}

/// Fills the patterns' slots, then resolves each conflict by a good swap within a slot.
pub(super) fn swap<S: Amount>(
    problem: &Problem<S>,
    thresholds: &Thresholds<S>,
    shifted: &Shifted<S>,
    patterns: &[Pattern],
) -> Result<Swapped, Error> {
    let (mut bins, mut seats) = fill_slots(shifted, patterns);
    let tries = if thresholds.paper.is_some() { usize::MAX } else { SCALED_TRIES };
    let mut seen_in = vec![Place::MAX; problem.group_sizes.len()];
    let (mut swaps, mut stuck) = (0, Vec::new());
    let places = patterns.iter().flat_map(|pattern| std::iter::repeat_n(pattern, pattern.count));
    for (place, pattern) in places.enumerate() {
        for (position, &slot) in pattern.slots.iter().enumerate() {
            if seen_in[problem.group(bins[place][position]) as usize] == place {
                if good_swap(problem, &mut bins, (place, position), &mut seats[slot as usize], tries) {
                    swaps += 1;
                } else if stuck.last() != Some(&place) {
                    stuck.push(place);
                }
            }
            seen_in[problem.group(bins[place][position]) as usize] = place;
        }
    }

    // Only now is it known which conflicts stay, since a later swap may have taken one side away.
    let mut unswapped = Vec::new();
    seen_in.fill(Place::MAX);
    for place in stuck {
        let repeats =
            |item: &mut ItemId| std::mem::replace(&mut seen_in[problem.group(*item) as usize], place) == place;
        unswapped.extend(bins[place].extract_if(.., repeats).map(|item| (item, place)));
    }
    match unswapped.first() {
        Some((item, _)) if thresholds.paper.is_some() => Err(Error::guess(format!("item {item} has no good swap"))),
        _ => Ok(Swapped { bins, swaps, unswapped }),
    }
}

/// Deals each slot's items to its seats without regard to groups.
///
/// Neighbours in a slot are often replicas, so they are dealt across bins and not along one.
fn fill_slots<S: Amount>(shifted: &Shifted<S>, patterns: &[Pattern]) -> (Bins, Vec<Seats>) {
    let mut items: Vec<_> = shifted.ranges().map(|range| shifted.items[range].iter()).collect();
    let mut seats = vec![Seats::default(); items.len()];
    let mut bins = Bins::new();
    for pattern in patterns {
        let first = bins.len();
        bins.resize_with(first + pattern.count, || Vec::with_capacity(pattern.slots.len()));
        for (position, &slot) in (0..).zip(&pattern.slots) {
            for (place, &item) in (first..bins.len()).zip(&mut items[slot as usize]) {
                bins[place].push(item);
                if shifted.slots[slot as usize].label.is_none() {
                    seats[slot as usize].seats.push((place as u32, position));
                }
            }
        }
    }
    (bins, seats)
}

/// Exchanges an item with another of its slot, if some exchange makes no new conflict.
fn good_swap<S: Amount>(
    problem: &Problem<S>,
    bins: &mut Bins,
    (place, position): (Place, usize),
    slot: &mut Seats,
    tries: usize,
) -> bool {
    let meets = |bin: &[ItemId], item| bin.iter().any(|&other| problem.group(other) == problem.group(item));
    let item = bins[place][position];
    // A long stride visits every seat, and does not linger among one group's replicas.
    let count = slot.seats.len();
    let stride = (count * 5 / 8..).find(|stride| stride.gcd(&count) == 1).unwrap_or(1);
    for _ in 0..count.min(tries) {
        slot.cursor = (slot.cursor + stride) % count;
        let (other, seat) = slot.seats[slot.cursor];
        let (other, seat) = (other as usize, seat as usize);
        let partner = bins[other][seat];
        if !meets(&bins[place], partner) && !meets(&bins[other], item) {
            (bins[place][position], bins[other][seat]) = (partner, item);
            return true;
        }
    }
    false
}
