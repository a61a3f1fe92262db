//! A lower bound for large inputs: the pattern LP on size classes that are rounded down.

use std::cmp::Reverse;

use crate::certificate::proof::{Node, Proof, Table};
use crate::model::amount::Amount;
use crate::model::problem::{GroupId, ItemId, Problem, in_batches};
use crate::search::lp::generation::{Aim, BIN, Lp};
use crate::search::reduction::positive_members;
use crate::search::types::{FINE_GRID, Kind, Stock};
use crate::search::work::Meter;
use crate::solver::control::Control;

/// The cells of the grid for each class.
const CELLS_PER_CLASS: u64 = 24;

/// A class ends at `C/k` for `k` up to this, since there a bin starts to take one item more.
const THRESHOLDS: u64 = 8;

/// A group is kept if it has an item for one bin in this many.
const LARGE_GROUP: usize = 16;

/// So few distinct sizes are checked quickly without a grid.
const FEW_SIZES: usize = 40;

/// Items of one pool that count as the smallest of them.
#[derive(Clone, Copy, Debug)]
struct Class {
    /// The smallest item.
    item: ItemId,
    /// The number of items.
    count: usize,
    /// The smallest item's size on [`FINE_GRID`].
    size: u64,
    /// The number of such items that fit in a bin, up to [`THRESHOLDS`].
    share: u64,
}

/// A lower bound with a proof of one table, from about `classes` size classes.
///
/// It may stop once the bound reaches `wanted` or `work` is spent. Returns `None` if it has no bound above 0.
pub(crate) fn class_bound<S: Amount>(
    problem: &Problem<S>,
    classes: usize,
    wanted: usize,
    work: u64,
    control: &Control,
) -> Option<(usize, Proof)> {
    let mut meter = Meter::new(control);
    meter.allow(work);
    metered_class_bound(problem, classes, wanted, control.seed, &mut meter)
}

/// [`class_bound`] on a given meter. When its budget ends, the best bound so far is returned.
pub(super) fn metered_class_bound<S: Amount>(
    problem: &Problem<S>,
    classes: usize,
    wanted: usize,
    seed: u64,
    meter: &mut Meter,
) -> Option<(usize, Proof)> {
    let kept = large_groups(problem, classes);
    let pools = distinct_sizes(problem, &kept, meter)?;
    let grid = choose_grid(problem, &pools, classes);
    let mut merged: Vec<(Class, usize)> = Vec::new();
    for (pool, sizes) in merge_pools(&pools, classes, grid).into_iter().enumerate() {
        merged.extend(sizes.into_iter().map(|class| (class, pool)));
    }
    if merged.is_empty() {
        return None;
    }
    merged.sort_by(|a, b| problem.size(b.0.item).cmp(problem.size(a.0.item)));
    let on_grid = |size: &S| grid.map_or(0, |grid| size.grid_floor(&problem.capacity, grid) as i64);
    let cells: Vec<i64> = merged.iter().map(|(class, _)| on_grid(problem.size(class.item))).collect();
    let whole = on_grid(&problem.capacity);
    let stock = match grid {
        Some(_) => Stock::new(&whole, &kinds(&merged, &kept, cells.iter())),
        None => Stock::new(
            &problem.capacity,
            &kinds(&merged, &kept, merged.iter().map(|(class, _)| problem.size(class.item))),
        ),
    };
    let mut lp = Lp::new(&stock, seed);
    // Closer than rounding to classes has left the bound anyway is not worth the time.
    let is_rounded = merged.len() < pools.iter().map(Vec::len).sum();
    let volume = problem.total.bins_of(&problem.capacity) as u64;
    let tolerance = if is_rounded { volume * BIN / (20 * classes.max(1) as u64) } else { 0 };
    let aim = Aim {
        least: 0,
        enough: (volume as usize).max(problem.largest_group()),
        exchanges: true,
        most: wanted.saturating_sub(1),
        tolerance,
    };
    // A halted solve leaves weights that are valid all the same.
    let _ = lp.solve(&stock.counts, &lp.best.clone(), &lp.basis(), aim, meter);
    let table = Table {
        groups: kept.iter().map(|&group| first_positive(problem, group, &merged)).collect(),
        steps: merged.iter().zip(&lp.best.of_kind).map(|((class, _), &weight)| (class.item, weight as u64)).collect(),
        grid: grid.or(lp.is_rounded().then_some(FINE_GRID)),
        members: Vec::new(),
        limits: vec![lp.best.limit as u64],
    };
    let nodes = vec![Node { table: Some(0), ..Node::default() }];
    let bound = lp.best.bound(&stock.counts);
    (bound > 0).then_some((bound, Proof::Search { omitted: Vec::new(), tables: vec![table], nodes }))
}

/// The classes as kinds of the given sizes.
fn kinds<'a, T>(classes: &[(Class, usize)], kept: &[GroupId], sizes: impl Iterator<Item = &'a T>) -> Vec<Kind<&'a T>> {
    let kind = |((class, pool), size): (&(Class, usize), _)| Kind {
        size,
        count: class.count,
        group: kept.get(*pool).copied(),
    };
    classes.iter().zip(sizes).map(kind).collect()
}

/// An item of positive size that names a kept group.
fn first_positive<S: Amount>(problem: &Problem<S>, group: GroupId, classes: &[(Class, usize)]) -> ItemId {
    let mut items = classes.iter().map(|(class, _)| class.item);
    items.find(|&item| problem.group(item) == group).unwrap_or(problem.first_items[group as usize])
}

/// The largest groups, if they reach a good share of the bins; in increasing order.
fn large_groups<S: Amount>(problem: &Problem<S>, classes: usize) -> Vec<GroupId> {
    let positive = positive_members(problem);
    let bins = problem.total.bins_of(&problem.capacity).max(problem.largest_group());
    let least = (bins / LARGE_GROUP).max(4) as u32;
    let mut groups: Vec<GroupId> =
        (0..).zip(&positive).filter(|entry| *entry.1 >= least).map(|entry| entry.0).collect();
    groups.sort_by_key(|&group| Reverse(positive[group as usize]));
    groups.truncate(1 + classes / 12);
    groups.sort_unstable();
    groups
}

/// The distinct positive sizes of each kept group and then of all other items, by decreasing size.
fn distinct_sizes<S: Amount>(problem: &Problem<S>, kept: &[GroupId], meter: &mut Meter) -> Option<Vec<Vec<Class>>> {
    let mut pools = vec![Vec::<Class>::new(); kept.len() + 1];
    let mut share = 1;
    for (item, size) in in_batches(&problem.by_size, |item| (item, problem.size(item).clone())) {
        if size.is_zero() {
            break;
        }
        let pool = if kept.is_empty() { 0 } else { kept.binary_search(&problem.group(item)).unwrap_or(kept.len()) };
        match pools[pool].last_mut() {
            Some(class) if *problem.size(class.item) == size => class.count += 1,
            _ => {
                while share < THRESHOLDS && size.times(share as usize + 1) <= problem.capacity {
                    share += 1;
                }
                pools[pool].push(Class { item, count: 1, size: size.grid_floor(&problem.capacity, FINE_GRID), share });
            }
        }
        meter.spend(20).ok()?;
    }
    Some(pools)
}

/// The grid that keeps the knapsack small, unless none is needed or it would let many items cross a threshold.
fn choose_grid<S: Amount>(problem: &Problem<S>, pools: &[Vec<Class>], classes: usize) -> Option<u64> {
    let all = || pools.iter().flatten();
    let grid = (CELLS_PER_CLASS * classes as u64).clamp(4096, 1 << 20).next_multiple_of(840);
    if problem.capacity.to_word().is_some_and(|capacity| capacity <= 4 * grid) || all().count() <= FEW_SIZES {
        return None;
    }
    let crossing: usize = all().filter(|class| crosses(class, Some(grid))).map(|class| class.count).sum();
    (crossing * 50 <= problem.len()).then_some(grid)
}

/// Whether a bin takes more of these items on the grid than it truly does.
fn crosses(class: &Class, grid: Option<u64>) -> bool {
    class.share < THRESHOLDS
        && grid.is_some_and(|grid| ((class.size + 1) * grid / FINE_GRID) * (class.share + 1) <= grid)
}

/// Merges neighbouring sizes until about `classes` are left, losing about the same size in each class.
fn merge_pools(pools: &[Vec<Class>], classes: usize, grid: Option<u64>) -> Vec<Vec<Class>> {
    let count = |pools: &[Vec<Class>]| pools.iter().map(Vec::len).sum::<usize>();
    if count(pools) <= classes {
        return pools.to_vec();
    }
    let merge_all =
        |pools: &[Vec<Class>], loss, width| pools.iter().map(|pool| merge(pool, loss, width, grid)).collect::<Vec<_>>();
    // One pass over all sizes leaves few enough for the bisection to cost nothing.
    let fine = merge_all(pools, u64::MAX, FINE_GRID / (256 * classes.max(1) as u64));
    let (mut low, mut high) = (0, 1 << 62);
    while high - low > 1 + low / 64 {
        let loss = (u128::from(low.max(1)) * u128::from(high)).isqrt().max(u128::from(low) + 1) as u64;
        if count(&merge_all(&fine, loss, u64::MAX)) <= classes {
            high = loss;
        } else {
            low = loss;
        }
    }
    merge_all(&fine, high, u64::MAX)
}

/// Merges a pool's sizes into classes that each lose at most `most_loss` and span at most `width`.
fn merge(pool: &[Class], most_loss: u64, width: u64, grid: Option<u64>) -> Vec<Class> {
    let mut merged: Vec<Class> = Vec::new();
    let (mut loss, mut top) = (0, 0);
    for next in pool {
        if let Some(class) = merged.last_mut() {
            loss += (class.size - next.size) * class.count as u64;
            let is_alike = class.share == next.share && crosses(class, grid) == crosses(next, grid);
            if is_alike && loss <= most_loss && top - next.size <= width {
                *class = Class { count: class.count + next.count, ..*next };
                continue;
            }
        }
        merged.push(*next);
        (loss, top) = (0, next.size);
    }
    merged
}
