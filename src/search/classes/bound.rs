//! The LP on the classes, and its weights as a table.

use super::cells::merge_cells;
use super::line::merge_line;
use super::pools::{Class, distinct_sizes, large_groups, pool_of};
use crate::certificate::proof::{Node, Proof, Table};
use crate::model::allowance::Cost;
use crate::model::amount::Amount;
use crate::model::row_problem::{Kind, RowId, RowProblem};
use crate::search::axes::FINE_GRID;
use crate::search::lp::generation::{Aim, BIN, Lp};
use crate::search::selection::Selection;
use crate::search::types::{ItemType, Types};
use crate::search::work::Meter;

/// What is asked of a bound by classes.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Request {
    /// About how many classes to make.
    pub classes: usize,
    /// A bound that is known already.
    pub known: Cost,
    /// A bound that is enough.
    pub wanted: Cost,
    /// About the number of bins in a good packing.
    pub bins: u64,
    /// The source of the LP's perturbations.
    pub seed: u64,
}

/// A bound above 0 with a proof of one table. When the meter's budget ends, the best bound so far is returned.
pub(in crate::search) fn class_bound<S: Amount>(
    problem: &RowProblem<S>,
    selection: &Selection,
    request: Request,
    meter: &mut Meter,
) -> Option<(Cost, Proof)> {
    let kept = large_groups(problem, selection, request.bins, request.classes);
    let pools = distinct_sizes(problem, selection, &kept, meter).ok()?;
    let widest = |resource: usize| problem.kinds.iter().map(|kind| &kind.capacity[resource]).max().cloned();
    let widest: Vec<S> = (0..problem.resources).filter_map(widest).collect();
    let (mut classes, grid) = match &widest[..] {
        [capacity] => merge_line(problem, capacity, &pools, request.classes),
        _ => (merge_cells(problem, &widest, &pools, request.classes), None),
    };
    if classes.is_empty() {
        return None;
    }
    classes.sort_by(|a, b| b.size.cmp(&a.size));

    let on_grid = |size: &[S]| Vec::from_iter(grid.map(|grid| size[0].grid_floor(&widest[0], grid) as i64));
    let sizes: Vec<Vec<i64>> = classes.iter().map(|class| on_grid(&class.size)).collect();
    let kind = |kind: &Kind<S>| Kind { capacity: on_grid(&kind.capacity), cost: kind.cost, supply: kind.supply };
    let kinds: Vec<Kind<i64>> = problem.kinds.iter().map(kind).collect();
    let groups: Vec<_> = kept.iter().map(|&group| (group, problem.limits[group as usize])).collect();
    let types = match grid {
        Some(_) => Types::new(&kinds, &selection.allowance, &item_types(&classes, &groups, sizes.iter())),
        None => Types::new(
            &problem.kinds,
            &selection.allowance,
            &item_types(&classes, &groups, classes.iter().map(|class| &class.size)),
        ),
    };

    let mut lp = Lp::new(&types, request.seed);
    // Closer than rounding to classes has left the bound anyway is not worth the time.
    let is_rounded = classes.len() < pools.iter().map(Vec::len).sum();
    let tolerance = if is_rounded { u128::from(request.bins) * BIN / (20 * request.classes.max(1) as u128) } else { 0 };
    let aim = Aim { least: 0, enough: request.known, exchanges: true, tolerance };
    // A halted solve leaves weights that are valid all the same.
    let _ = lp.resume(&types.all.within(request.wanted.saturating_sub(1)), aim, meter);

    let bound = Some(lp.best.bound(&types.all)).filter(|&bound| bound > 0)?;
    let steps: Vec<&Class<S>> = types.origins.iter().map(|&origin| &classes[origin as usize]).collect();
    let table = Table {
        groups: pools[..kept.len()].iter().map(|runs| runs[0].row).collect(),
        steps: steps.iter().zip(&lp.best.of_item).map(|(class, &weight)| (class.runs[0].row, weight as u64)).collect(),
        members: members(problem, selection, &kept, &steps),
        grid: grid.or(lp.is_rounded().then_some(FINE_GRID)),
        limits: types.limits_by_origin(&lp.best.limits, problem.kinds.len()),
    };
    let nodes = vec![Node { table: Some(0), ..Node::default() }];
    Some((types.settle(bound), Proof::Search { omitted: selection.omitted.clone(), tables: vec![table], nodes }))
}

/// The classes as types of the given sizes.
fn item_types<'a, S, T>(
    classes: &[Class<S>],
    groups: &[(u32, u64)],
    sizes: impl Iterator<Item = &'a Vec<T>>,
) -> Vec<ItemType<'a, T>> {
    let item = |(class, size): (&Class<S>, &'a Vec<T>)| ItemType {
        size,
        count: class.runs.iter().map(|run| run.count).sum(),
        group: groups.get(class.pool).copied(),
    };
    classes.iter().zip(sizes).map(item).collect()
}

/// Each selected row with the index of its class.
fn members<S: Amount>(
    problem: &RowProblem<S>,
    selection: &Selection,
    kept: &[u32],
    classes: &[&Class<S>],
) -> Vec<(RowId, u32)> {
    let mut runs = vec![Vec::new(); kept.len() + 1];
    for (index, class) in (0..).zip(classes) {
        runs[class.pool].extend(class.runs.iter().map(|run| (run.until, index)));
    }
    runs.iter_mut().for_each(|runs| runs.sort_unstable_by(|a, b| b.cmp(a)));
    let member = |(position, &row): (u32, &RowId)| {
        let runs = &mut runs[pool_of(problem, kept, row)];
        runs.pop_if(|run| run.0 < position);
        Some((row, runs.last()?.1))
    };
    (0..).zip(&selection.rows).filter_map(member).collect()
}
