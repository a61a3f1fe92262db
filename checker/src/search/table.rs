//! Tables: the weight of each kind, and the relaxed problem in which their limit is checked.

use std::collections::BTreeMap;

use super::kinds::Kinds;
use super::knapsack::{self, Piece};
use crate::certificate::Table;
use crate::error::{Result, broken, require};
use crate::natural::Natural::{self, Word};
use crate::work::Work;

/// Weights and limits are below this.
const WEIGHT_RANGE: u64 = 1 << 40;

/// A well-formed table.
pub(super) struct Weighting {
    /// The kept groups in increasing order. Each is the pool of its index, and the last pool follows.
    kept: Vec<usize>,
    /// The steps, by increasing size.
    steps: Vec<Step>,
    /// The capacity to which sizes are rounded down.
    grid: Option<Natural>,
    /// The most that a bin is claimed to weigh.
    pub limit: u64,
}

/// The items of a pool from one size up to the next step.
struct Step {
    /// The least size.
    size: Natural,
    /// The pool.
    pool: usize,
    /// The weight of each item.
    weight: u64,
}

impl Weighting {
    pub fn new(kinds: &Kinds, table: &Table) -> Result<Self> {
        let named = |item| kinds.named(item).map(|kind| &kinds.list[kind]);
        let limit = table.limit;
        require!("table-limit", limit < WEIGHT_RANGE, "the limit {limit} is not below 2^40");
        require!("table-limit", table.grid != Some(0), "the grid is 0");
        let mut kept = Vec::new();
        for &item in &table.groups {
            let alone = || broken!("table-limit", "item {item} is alone in its group");
            kept.push(named(item)?.group.ok_or_else(alone)?);
        }
        kept.sort_unstable();
        require!("table-limit", kept.is_sorted_by(|a, b| a < b), "a group is kept twice");

        let mut steps = Vec::new();
        for &(item, weight) in &table.steps {
            require!("table-limit", weight < WEIGHT_RANGE, "the weight {weight} is not below 2^40");
            let kind = named(item)?;
            let pool = kind.group.and_then(|group| kept.binary_search(&group).ok());
            steps.push(Step { size: kind.size.clone(), pool: pool.unwrap_or(kept.len()), weight });
        }
        steps.sort_unstable_by(|a, b| (&a.size, a.pool).cmp(&(&b.size, b.pool)));
        let distinct = steps.array_windows().all(|[a, b]| (&a.size, a.pool) != (&b.size, b.pool));
        require!("table-limit", distinct, "two steps of one pool have the same size");
        Ok(Self { kept, steps, grid: table.grid.map(Word), limit })
    }

    /// The step that each kind takes.
    pub fn steps_taken(&self, kinds: &Kinds) -> Vec<Option<usize>> {
        let last_pool = self.kept.len();
        let mut pools = vec![last_pool; kinds.groups];
        self.kept.iter().enumerate().for_each(|(pool, &group)| pools[group] = pool);
        let mut reached = vec![None; last_pool.saturating_add(1)];
        let mut steps = self.steps.iter().enumerate().peekable();
        let mut taken = vec![None; kinds.list.len()];
        for (kind, taken) in kinds.list.iter().zip(&mut taken).rev() {
            while let Some((index, step)) = steps.next_if(|(_, step)| step.size <= kind.size) {
                reached[step.pool] = Some(index);
            }
            *taken = reached[kind.group.map_or(last_pool, |group| pools[group])];
        }
        taken
    }

    pub fn weight(&self, step: Option<usize>) -> u64 {
        step.map_or(0, |step| self.steps[step].weight)
    }

    /// Rule `table-limit`: no bin of the relaxed problem on `counts` weighs more than the limit.
    pub fn table_limit(
        &self,
        capacity: &Natural,
        taken: &[Option<usize>],
        counts: &[usize],
        work: &mut Work,
    ) -> Result {
        let mut takers = vec![0_usize; self.steps.len()];
        for (&step, &count) in taken.iter().zip(counts) {
            if let Some(step) = step {
                takers[step] = takers[step].saturating_add(count);
            }
        }
        let room = self.grid.as_ref().unwrap_or(capacity);
        let (mut stages, mut groups) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (step, count) in self.steps.iter().zip(takers) {
            if count == 0 || step.weight == 0 {
                continue;
            }
            let on_grid = self.grid.as_ref().map(|grid| step.size.times(grid).over(capacity));
            let piece = Piece { size: on_grid.unwrap_or_else(|| step.size.clone()), weight: step.weight };
            if step.pool < self.kept.len() {
                groups.entry(step.pool).or_default().push(piece);
            } else {
                stages.extend(piece.bundles(count, room).map(|bundle| vec![bundle]));
            }
        }
        stages.extend(groups.into_values());
        match knapsack::heavier_than(self.limit, room, stages, work)? {
            Some(weight) => Err(broken!("table-limit", "a bin can weigh {weight}, above the limit {}", self.limit)),
            None => Ok(()),
        }
    }
}
