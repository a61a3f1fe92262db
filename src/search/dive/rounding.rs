//! Packs kinds by rounding the pattern LP, and solving it again for what is left.

use crate::model::amount::Amount;
use crate::search::lp::generation::{Aim, BIN, Lp};
use crate::search::types::{Kind, Part, Plan, Stock, bin_count, is_within, normalize, repeats};
use crate::search::work::{Halt, Meter};
use crate::solver::control::Control;

/// Patterns of kind indices with their numbers of bins, which use each kind exactly `count` times.
///
/// It may stop once it is within `slack` bins of the LP bound. Returns `None` if time or `work` runs out.
pub(crate) fn cover<S: Amount>(
    capacity: &S,
    kinds: &[Kind<S>],
    slack: usize,
    work: u64,
    control: &Control,
) -> Option<Vec<(Vec<u32>, usize)>> {
    let mut order: Vec<usize> = (0..kinds.len()).filter(|&at| kinds[at].count > 0).collect();
    if order.is_empty() {
        return Some(Vec::new());
    }
    order.sort_by(|&a, &b| (&kinds[b].size, kinds[b].group).cmp(&(&kinds[a].size, kinds[a].group)));
    let borrow = |&at: &usize| Kind { size: &kinds[at].size, count: kinds[at].count, group: kinds[at].group };
    let stock = Stock::new(capacity, &order.iter().map(borrow).collect::<Vec<_>>());
    let (mut lp, mut meter) = (Lp::new(&stock, control.seed), Meter::new(control));
    meter.allow(work);
    let mut plan = first_fit(&stock, stock.counts.clone(), Plan::new(), &mut meter).ok()?;
    if bin_count(&plan) > lp.best.bound(&stock.counts) + slack {
        plan.iter().for_each(|(bin, _)| lp.suggest(bin));
        let aim = Aim {
            least: 0,
            enough: 0,
            exchanges: true,
            most: bin_count(&plan).saturating_sub(slack + 1),
            tolerance: slack as u64 * BIN / 2 + BIN / 4,
        };
        lp.solve(&stock.counts, &lp.best.clone(), &lp.basis(), aim, &mut meter).ok()?;
        let wanted = lp.best.bound(&stock.counts) + slack;
        round(&mut lp, wanted, &mut plan, &mut meter).ok()?;
    }
    let items = |part: &Part| std::iter::repeat_n(order[part.kind as usize] as u32, part.copies as usize);
    Some(plan.iter().map(|(bin, bins)| (bin.iter().flat_map(items).collect(), *bins as usize)).collect())
}

/// Rounds the solved LP of the whole stock into plans, and keeps in `best` the one with the fewest
/// bins, until it has `wanted` bins or cannot be improved this way.
fn round(lp: &mut Lp, wanted: usize, best: &mut Plan, meter: &mut Meter) -> Result<(), Halt> {
    let stock = lp.stock;
    let (mut counts, mut fixed) = (stock.counts.clone(), Plan::new());
    while bin_count(best) > wanted {
        let before = fixed.len();
        let mut solution = lp.solution();
        let whole = solution.iter().map(|(bin, amount)| (bin.clone(), (amount / BIN) as u32));
        fixed.extend(seat(stock, whole.collect(), &mut counts));
        solution.iter_mut().for_each(|(_, amount)| *amount %= BIN);
        solution.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        // Rounding up a third of what is left at a time takes few solves and loses little.
        let mut batch = 1 + lp.best.bound(&counts) / 3;
        for (bin, amount) in &solution {
            if batch > 0 && (*amount > BIN / 2 || fixed.len() == before) && is_within(bin, &counts) {
                stock.take(bin, 1, &mut counts, &mut fixed);
                batch -= 1;
            }
        }
        if fixed.len() == before {
            stock.take(&stock.greedy_bin(&counts), 1, &mut counts, &mut fixed);
        }
        let plan = first_fit(stock, counts.clone(), fixed.clone(), meter)?;
        if bin_count(&plan) < bin_count(best) {
            *best = plan;
        }
        let (used, bound) = (bin_count(&fixed), lp.best.bound(&counts));
        if bin_count(best) <= wanted.max(used + bound) {
            break;
        }
        let tolerance = wanted.saturating_sub(used + bound) as u64 * BIN / 3 + BIN / 8;
        let aim = Aim { least: 0, enough: 0, exchanges: true, most: bin_count(best) - used - 1, tolerance };
        lp.solve(&counts, &lp.best.clone(), &lp.basis(), aim, meter)?;
    }
    Ok(())
}

/// Fills the places of a plan from `counts`. A place that its own kind does not need goes to the largest item
/// that can take it.
///
/// Items of the place's group come first, as no other place can take them.
pub(in crate::search) fn seat(stock: &Stock, mut plan: Plan, counts: &mut [u32]) -> Plan {
    plan.retain(|(_, bins)| *bins > 0);
    let mut places = vec![0; counts.len()];
    for (bin, bins) in &plan {
        bin.iter().for_each(|part| places[part.kind as usize] += part.copies * bins);
    }
    // For each group, and last for the lone items: the kinds that have items left, by increasing size.
    let mut waiting = vec![Vec::<usize>::new(); stock.group_count + 1];
    for kind in (0..counts.len()).rev() {
        let pool = (stock.groups[kind] as usize).min(stock.group_count);
        waiting[pool].push(kind);
        let mut open = places[kind];
        for pool in [pool, stock.group_count] {
            while let Some(&heir) = waiting[pool].last().filter(|_| open > 0) {
                let seated = open.min(counts[heir]);
                if heir != kind {
                    reassign(&mut plan, kind, Some(heir), seated);
                }
                (open, counts[heir]) = (open - seated, counts[heir] - seated);
                waiting[pool].pop_if(|_| counts[heir] == 0);
            }
        }
        reassign(&mut plan, kind, None, open);
    }
    plan.retain(|(bin, _)| !bin.is_empty());
    plan
}

/// Hands so many places of a kind to another kind, or leaves them empty.
fn reassign(plan: &mut Plan, kind: usize, heir: Option<usize>, mut places: u32) {
    let mut at = 0;
    while places > 0 {
        let (bin, bins) = &mut plan[at];
        let Some(part) = bin.iter().position(|part| part.kind as usize == kind) else {
            at += 1;
            continue;
        };
        let unchanged = (*bins > places).then(|| (bin.clone(), *bins - places));
        *bins = places.min(*bins);
        places -= *bins;
        bin[part].copies -= 1;
        bin.retain(|part| part.copies > 0);
        bin.extend(heir.map(|heir| Part { kind: heir as u32, copies: 1 }));
        normalize(bin);
        plan.extend(unchanged);
    }
}

/// Completes a plan with first-fit decreasing on the items `counts`, taking equal bins at once.
pub(in crate::search) fn first_fit(
    stock: &Stock,
    mut counts: Vec<u32>,
    mut plan: Plan,
    meter: &mut Meter,
) -> Result<Plan, Halt> {
    loop {
        let bin = stock.greedy_bin(&counts);
        if bin.is_empty() {
            return Ok(plan);
        }
        stock.take(&bin, repeats(&bin, &counts), &mut counts, &mut plan);
        meter.spend(100 + 2 * counts.len() as u64)?;
    }
}
