//! Closes the gap between a packing and a lower bound, in rounds of growing work.
//!
//! In a round each lane works alone, and afterwards they share what they found. If lanes reach the goal,
//! the one that needed the least work wins. So timing never decides anything but when to give up.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::ThreadPool;

use crate::model::amount::Amount;
use crate::model::problem::Problem;
use crate::search::reduction::{Inventory, positive_count};
use crate::search::work::Meter;
use crate::search::worker::{Lane, Shares, Task};
use crate::solver::bounds::{Bounds, Goal};
use crate::solver::control::Control;

/// Rounds with less work than this run on the calling thread.
const PARALLEL_WORK: u64 = 2_000_000;

/// Rounds stop growing at this much work, unless the instance is so large that a tool needs more.
const LONG_ROUND: u64 = 500_000_000;

/// More lanes would only repeat each other.
const MOST_LANES: usize = 8;

/// Improves the bounds until they meet the goal or the run is stopped.
pub(crate) fn close<S: Amount>(problem: &Problem<S>, bounds: &mut Bounds, goal: &Goal, control: &Control) {
    if goal.is_met(bounds) {
        return;
    }
    if positive_count(problem) == 0 {
        return bounds.offer(Inventory::new(problem).packing(&[]));
    }
    let task = Task { problem, goal, control, inventory: OnceLock::new() };
    let mut lanes = vec![Lane::new(&task, bounds.clone(), control.seed)];
    let (mut pool, mut spent) = (None, 0);
    let mut work = 20_000 + 1_500 * problem.len() as u64;
    while !goal.is_met(bounds) && !control.stopped() {
        if lanes.len() == 1 && control.threads > 1 && work >= PARALLEL_WORK {
            let count = control.threads.min(MOST_LANES);
            let seed = |lane: usize| control.seed.wrapping_add((lane as u64) << 8);
            lanes.extend((1..count).map(|lane| Lane::new(&task, bounds.clone(), seed(lane))));
            pool = rayon::ThreadPoolBuilder::new().num_threads(count - 1).build().ok();
        }
        let shape = Shape::of(&task, bounds, spent);
        let shares: Vec<_> = (0..lanes.len()).map(|lane| shape.shares(work, lane, &lanes)).collect();
        let finishes = run_round(&mut lanes, &shares, pool.as_ref(), control);
        share_results(&mut lanes, &finishes, bounds);
        control.report(bounds.upper(), bounds.lower, lanes.iter().map(Lane::nodes).sum());
        spent = work.saturating_add(spent);
        work = (2 * work).min(LONG_ROUND.max(spent / 4));
    }
}

/// What decides which tools are worth their time.
struct Shape {
    /// Whether bins hold so many items that the LP is slow, and rarely better than the total size.
    is_crowded: bool,
    /// Whether the LP on all kinds may end within the work to come.
    is_within_reach: bool,
    /// Whether there are so many kinds that a bound on fewer classes is worth having first.
    is_varied: bool,
}

impl Shape {
    fn of<S: Amount>(task: &Task<S>, bounds: &Bounds, spent: u64) -> Self {
        let is_crowded = task.problem.len() > 8 * bounds.lower;
        // The first round is often enough for the local search, and then the kinds are never needed.
        let kinds = (spent > 0).then(|| task.inventory.get_or_init(|| Inventory::new(task.problem)).stock.len() as u64);
        Self {
            is_crowded,
            is_within_reach: kinds.is_some_and(|kinds| kinds <= 1200 || kinds.saturating_pow(3) / 16 <= spent),
            is_varied: kinds.is_some_and(|kinds| kinds > 1200 || kinds > 300 && task.problem.largest_group() > 1),
        }
    }

    /// The division of a lane's work. With several lanes, even ones prove and odd ones pack.
    fn shares<S: Amount>(&self, work: u64, lane: usize, lanes: &[Lane<S>]) -> Shares {
        let (repack, dive, proof) = match (lanes.len() > 1, lane % 2, self.is_crowded, lanes[lane].is_proving()) {
            _ if !self.is_within_reach => (8, 0, 0),
            (false, _, false, true) => (1, 3, 4),
            (false, _, false, false) => (1, 5, 2),
            (false, _, true, _) => (6, 1, 1),
            (true, 0, false, true) => (0, 0, 8),
            (true, 0, false, false) => (0, 5, 3),
            (true, 0, true, _) => (4, 2, 2),
            (true, _, false, _) => (1, 7, 0),
            (true, _, true, _) => (8, 0, 0),
        };
        let classes = if self.is_varied && lane == 0 && lanes[0].wants_classes() {
            if self.is_crowded { 1 } else { 4 }
        } else {
            0
        };
        let unit = work / (repack + dive + proof + classes);
        Shares { repack: repack * unit, classes: classes * unit, dive: dive * unit, proof: proof * unit }
    }
}

/// Runs all lanes, and returns for each the work with which it reached the goal, or `u64::MAX`.
fn run_round<S: Amount>(
    lanes: &mut [Lane<S>],
    shares: &[Shares],
    pool: Option<&ThreadPool>,
    control: &Control,
) -> Vec<u64> {
    let finish = AtomicU64::new(u64::MAX);
    let mut finishes = vec![u64::MAX; lanes.len()];
    let run = |((lane, shares), result): ((&mut Lane<S>, &Shares), &mut u64)| {
        let mut meter = Meter::new(control);
        meter.race(&finish);
        lane.run(*shares, &mut meter);
        if lane.is_done() {
            *result = meter.work();
            finish.fetch_min(*result, Ordering::Relaxed);
        }
    };
    let mut jobs = lanes.iter_mut().zip(shares).zip(&mut finishes);
    match pool {
        Some(pool) => pool.in_place_scope(|scope| {
            let own = jobs.next();
            jobs.for_each(|job| scope.spawn(|_| run(job)));
            own.map(run);
        }),
        None => jobs.for_each(run),
    }
    finishes
}

/// Takes the winner's bounds, or else gives every lane the best bounds and a solved LP.
fn share_results<S: Amount>(lanes: &mut [Lane<S>], finishes: &[u64], bounds: &mut Bounds) {
    // The other lanes were cut off at a point that depends on timing, so they must not count.
    if let Some(winner) = (0..lanes.len()).filter(|&lane| finishes[lane] < u64::MAX).min_by_key(|&lane| finishes[lane])
    {
        return std::mem::swap(bounds, &mut lanes[winner].bounds);
    }
    lanes.iter().for_each(|lane| adopt(bounds, &lane.bounds));
    let solved = lanes.iter().position(|lane| lane.root.as_ref().is_some_and(|root| root.1));
    for at in 0..lanes.len() {
        adopt(&mut lanes[at].bounds, bounds);
        if let Some(solved) = solved.filter(|_| !lanes[at].root.as_ref().is_some_and(|root| root.1)) {
            lanes[at].root = lanes[solved].root.clone();
        }
    }
}

/// Copies what is better in `other`.
fn adopt(own: &mut Bounds, other: &Bounds) {
    if other.upper() < own.upper() {
        own.packing.clone_from(&other.packing);
    }
    if other.lower > own.lower {
        own.raise(other.lower, other.proof.clone());
    }
}
