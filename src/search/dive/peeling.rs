//! A guess that needs no LP: a large item with only one way to fill its bin with two more items gets that bin.
//!
//! Bins of more items are ignored, so this proves nothing. It keeps the small items, which fit almost
//! anywhere, for the search on what is left.

use crate::search::pattern::{Part, Pattern, Plan, is_within, normalize};
use crate::search::residual::Residual;
use crate::search::types::{LONE, Types};
use crate::search::work::{Halt, Meter};

/// Takes such bins for a packing within a goal, for as long as there are any. Only narrow types of one kind have any.
pub(in crate::search) fn peel(types: &Types, mut left: Residual, meter: &mut Meter) -> Result<Plan, Halt> {
    let mut plan = Plan::new();
    if !types.is_narrow || types.has_choice() {
        return Ok(plan);
    }
    let mut waste = (types.space(&left.allowance, 0) - types.volume(&left.counts, 0)).clamp(0, u64::MAX.into()) as u64;
    // Each large type keeps two of its bins, and is looked at again only when one of them is gone.
    let mut options = vec![Vec::<Vec<Part>>::new(); types.sizes.partition_point(|&size| size > types.widest(0) / 2)];
    loop {
        let before = plan.len();
        for (item, options) in options.iter_mut().enumerate() {
            let is_open = |parts: &Vec<Part>| is_within(parts, &left.counts) && room(types, parts) <= waste;
            meter.spend(20)?;
            if left.counts[item] == 0 || (before > 0 && options.iter().all(is_open)) {
                continue;
            }
            *options = short_bins(types, &left.counts, item, waste, meter)?;
            if let [parts] = &options[..] {
                let (room, bin) = (room(types, parts), Pattern { kind: 0, parts: parts.clone() });
                waste -= room * left.take(bin, waste.checked_div(room).unwrap_or(u64::MAX), &mut plan);
            }
        }
        if plan.len() == before {
            return Ok(plan);
        }
    }
}

/// The room that a bin leaves.
fn room(types: &Types, parts: &[Part]) -> u64 {
    types.widest(0) - parts.iter().map(|part| types.sizes[part.item as usize] * u64::from(part.copies)).sum::<u64>()
}

/// Up to two feasible bins of a large item and at most two more that leave no more room than `waste`.
fn short_bins(
    types: &Types,
    counts: &[u64],
    large: usize,
    waste: u64,
    meter: &mut Meter,
) -> Result<Vec<Vec<Part>>, Halt> {
    let (sizes, free) = (&types.sizes, types.widest(0) - types.sizes[large]);
    let mut found = Vec::new();
    let mut offer = |items: &[usize]| {
        let group = |at: usize| types.groups[items[at]];
        if items.iter().all(|&item| counts[item] > 0)
            && (1..items.len()).all(|at| group(at) == LONE || (0..at).all(|other| group(other) != group(at)))
        {
            let mut parts: Vec<Part> = items.iter().map(|&item| Part { item: item as u32, copies: 1 }).collect();
            normalize(&mut parts);
            if is_within(&parts, counts) && types.holds(0, &parts) {
                found.push(parts);
            }
        }
        found.len() >= 2
    };
    if free <= waste {
        offer(&[large]);
    }
    // The third item's least position only moves towards the larger sizes.
    let mut fitting = sizes.len();
    for second in (sizes.partition_point(|&size| size > free)..sizes.len()).filter(|&item| counts[item] > 0) {
        let left = free - sizes[second];
        while fitting > 0 && sizes[fitting - 1] <= left {
            fitting -= 1;
        }
        let mut thirds = (fitting.max(second)..sizes.len()).take_while(|&third| left - sizes[third] <= waste);
        let mut work = 4;
        let is_enough = (left <= waste && offer(&[large, second]))
            || thirds.any(|third| {
                work += 4;
                offer(&[large, second, third])
            });
        meter.spend(work)?;
        if is_enough {
            break;
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::dual_bound::Weights;
    use crate::search::samples::{all_bins, classic, for_types, unlimited};

    #[test]
    fn one_bin_leaves_the_next_item_no_choice() {
        // 90 could take 7 + 3 or 6 + 4, but 85 needs 11 + 4.
        classic(100, &[90, 85, 48, 46, 11, 7, 6, 4, 3].map(|size| (size, 1, None)), |types| {
            let sizes = |(bin, _): &(Pattern, u64)| {
                Vec::from_iter(bin.parts.iter().map(|part| types.sizes[part.item as usize]))
            };
            let plan = peel(types, types.all.within(3), &mut Meter::new(&unlimited())).unwrap();
            assert_eq!(Vec::from_iter(plan.iter().map(sizes)), [[85, 11, 4], [90, 7, 3]]);
        });
    }

    #[test]
    fn the_bins_are_feasible_and_use_no_item_twice() {
        let mut peeled = 0;
        for_types(10_000, |types, _| {
            let mut left = types.all.within(Weights::by_size(types).bound(&types.all));
            for (bin, times) in peel(types, left.clone(), &mut Meter::new(&unlimited())).unwrap() {
                assert!(all_bins(types).contains(&bin));
                assert_eq!(left.take(bin, times, &mut Plan::new()), times);
                peeled += 1;
            }
        });
        assert!(peeled > 200, "only {peeled} bins");
    }
}
