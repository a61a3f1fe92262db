//! A guess that needs no LP: a large item with only one way to fill its bin with two more items gets that bin.
//!
//! Bins of more items are ignored, so this proves nothing. It keeps the small items, which fit almost
//! anywhere, for the search on what is left.

use crate::search::types::{LONE, Part, Pattern, Plan, Stock, bin_count, is_within, normalize, repeats};
use crate::search::work::{Halt, Meter};

/// Takes such bins for a packing of the whole stock in `bins` bins, for as long as there are any.
pub(in crate::search) fn peel(stock: &Stock, bins: usize, meter: &mut Meter) -> Result<Plan, Halt> {
    let (mut counts, mut plan) = (stock.counts.clone(), Plan::new());
    let mut waste = stock.capacity.saturating_mul(bins as u64).saturating_sub(stock.volume(&counts));
    // Each large kind keeps two of its bins, and is looked at again only when one of them is gone.
    let mut options = vec![Vec::<Pattern>::new(); stock.sizes.partition_point(|&size| size > stock.capacity / 2)];
    loop {
        let before = plan.len();
        for (kind, options) in options.iter_mut().enumerate() {
            let is_open = |bin: &Pattern| is_within(bin, &counts) && room(stock, bin) <= waste;
            meter.spend(20)?;
            if counts[kind] == 0 || (before > 0 && options.iter().all(is_open)) {
                continue;
            }
            *options = short_bins(stock, &counts, kind, waste, meter)?;
            if let [bin] = &options[..] {
                let room = room(stock, bin);
                let times = u64::from(repeats(bin, &counts)).min(waste.checked_div(room).unwrap_or(u64::MAX));
                waste -= times * room;
                stock.take(bin, times as u32, &mut counts, &mut plan);
            }
        }
        if plan.len() == before || bin_count(&plan) >= bins {
            return Ok(plan);
        }
    }
}

/// The room that a bin leaves.
fn room(stock: &Stock, bin: &[Part]) -> u64 {
    stock.capacity - bin.iter().map(|part| stock.sizes[part.kind as usize] * u64::from(part.copies)).sum::<u64>()
}

/// Up to two feasible bins of a large item and at most two more that leave no more room than `waste`.
fn short_bins(
    stock: &Stock,
    counts: &[u32],
    large: usize,
    waste: u64,
    meter: &mut Meter,
) -> Result<Vec<Pattern>, Halt> {
    let (sizes, free) = (&stock.sizes, stock.capacity - stock.sizes[large]);
    let mut found = Vec::new();
    let mut offer = |kinds: &[usize]| {
        let group = |at: usize| stock.groups[kinds[at]];
        if kinds.iter().all(|&kind| counts[kind] > 0)
            && (1..kinds.len()).all(|at| group(at) == LONE || (0..at).all(|other| group(other) != group(at)))
        {
            let mut bin: Pattern = kinds.iter().map(|&kind| Part { kind: kind as u32, copies: 1 }).collect();
            normalize(&mut bin);
            if is_within(&bin, counts) && stock.truly_fits(&bin, room(stock, &bin)) {
                found.push(bin);
            }
        }
        found.len() >= 2
    };
    if free <= waste {
        offer(&[large]);
    }
    // The third item's least position only moves towards the larger sizes.
    let mut fitting = sizes.len();
    for second in (sizes.partition_point(|&size| size > free)..sizes.len()).filter(|&kind| counts[kind] > 0) {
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
    use crate::search::samples::{all_bins, for_stocks, stock_of, unlimited};

    #[test]
    fn one_bin_leaves_the_next_item_no_choice() {
        // 90 could take 7 + 3 or 6 + 4, but 85 needs 11 + 4.
        let kinds = [90, 85, 48, 46, 11, 7, 6, 4, 3].map(|size| (size, 1, None));
        let (stock, control) = (stock_of(&100, &kinds), unlimited());
        let sizes = |(bin, _): &(Pattern, u32)| Vec::from_iter(bin.iter().map(|part| stock.sizes[part.kind as usize]));
        let plan = peel(&stock, 3, &mut Meter::new(&control)).unwrap();
        assert_eq!(Vec::from_iter(plan.iter().map(sizes)), [[85, 11, 4], [90, 7, 3]]);
    }

    #[test]
    fn the_bins_are_feasible_and_use_no_item_twice() {
        let mut peeled = 0;
        for_stocks(2000, |stock, _| {
            let bins = stock.volume(&stock.counts).div_ceil(stock.capacity) as usize;
            let (feasible, mut counts) = (all_bins(stock), stock.counts.clone());
            for (bin, times) in peel(stock, bins, &mut Meter::new(&unlimited())).unwrap() {
                assert!(feasible.contains(&bin) && times <= repeats(&bin, &counts));
                bin.iter().for_each(|part| counts[part.kind as usize] -= part.copies * times);
                peeled += 1;
            }
        });
        assert!(peeled > 200, "only {peeled} bins");
    }
}
