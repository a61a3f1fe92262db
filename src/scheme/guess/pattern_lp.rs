//! Patterns from the pattern LP on the rounded slots.

use std::cmp::Reverse;

use super::Guesses;
use crate::model::amount::Amount;
use crate::model::error::Error;
use crate::model::problem::{GroupId, ItemId, Problem};
use crate::scheme::classes::Classified;
use crate::scheme::patterns::{Pattern, tally};
use crate::scheme::rounding::round_pools;
use crate::scheme::shifting::{Shifted, Slot};
use crate::search::{self, Kind};
use crate::solver::control::Control;

/// The most groups whose small items get room of their own; any others get it together.
const RESERVED_GROUPS: usize = 8;

/// The classes that the small items of such a group are rounded into.
const RESERVED_CLASSES: usize = 4;

/// The LP's patterns, and empty bins up to the guess of OPT.
#[derive(Clone, Debug)]
pub(in crate::scheme) struct PatternLp {
    /// The slots of each pattern, and its count.
    patterns: Vec<(Vec<u32>, usize)>,
    /// The guess of OPT, at least the patterns' bins.
    pub guess: usize,
}

impl PatternLp {
    /// Solves the LP to within `slack` bins, and guesses the least OPT that has room for the small items.
    ///
    /// Gives `None` if time or `work` runs out.
    pub fn solve<S: Amount>(
        problem: &Problem<S>,
        classified: &Classified<S>,
        shifted: &Shifted<S>,
        slack: usize,
        work: u64,
        control: &Control,
    ) -> Option<Self> {
        let small = classified.small(problem);
        let reserved = if shifted.slots.is_empty() { Vec::new() } else { reservations(problem, small, slack) };
        let kind = |slot: &Slot<S>| Kind { size: slot.size.clone(), count: slot.count, group: slot.label };
        let kinds: Vec<_> = shifted.slots.iter().chain(&reserved).map(kind).collect();
        let mut patterns = search::cover(&problem.capacity, &kinds, slack, work, control)?;
        patterns.iter_mut().for_each(|(slots, _)| slots.retain(|&slot| (slot as usize) < shifted.slots.len()));

        let volume = shifted.slots.iter().fold(problem.load(small), |sum, slot| sum + &slot.size.times(slot.count));
        let bins: usize = patterns.iter().map(|pattern| pattern.1).sum();
        let guess = bins.max(volume.bins_of(&problem.capacity)).max(problem.largest_group());
        Some(Self { patterns, guess })
    }
}

/// Stand-in slots for the small items of groups that need more bins than all small items would fill.
///
/// Without them the LP may pack the large items so tightly that such a group has nowhere to go,
/// which is the paper's example of how group bin packing differs from bin packing.
fn reservations<S: Amount>(problem: &Problem<S>, small: &[ItemId], slack: usize) -> Vec<Slot<S>> {
    let wide_above = problem.load(small).bins_of(&problem.capacity).max(slack);
    let counts = problem.count_by_group(small);
    let items = problem
        .grouped(small.iter().copied().filter(|&item| counts[problem.group(item) as usize] as usize > wide_above));
    let mut pools: Vec<_> = problem.runs(&items).map(|(group, pool)| (Some(group), pool)).collect();
    pools.sort_by_key(|(_, pool)| Reverse(pool.len()));
    let (own, together) = pools.split_at(pools.len().min(RESERVED_GROUPS));
    let mut slots = round_pools(problem, own, RESERVED_CLASSES * own.len()).slots;
    if let Some((_, widest)) = together.first() {
        let load = together.iter().fold(S::zero(), |sum, (_, pool)| sum + &problem.load(pool));
        let label = Some(problem.group_sizes.len() as GroupId);
        slots.push(Slot { label, size: load.over_ceil(widest.len()), count: widest.len() });
    }
    slots
}

impl<S: Amount> Guesses<S> for PatternLp {
    fn source(&self) -> &'static str {
        "from the pattern LP"
    }

    fn patterns(&mut self, _: &Problem<S>, _: &Classified<S>, _: &Shifted<S>) -> Result<Vec<Pattern>, Error> {
        let bins: usize = self.patterns.iter().map(|pattern| pattern.1).sum();
        Ok(tally(self.patterns.iter().cloned().chain([(Vec::new(), self.guess - bins)])))
    }
}
