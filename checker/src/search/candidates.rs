//! Lists the candidates for the pivot's bin, depth first, by decreasing size.

use super::ceiling::Ceiling;
use super::knapsack::Piece;
use crate::error::Result;
use crate::natural::Natural;
use crate::work::Work;

/// A kind of X that can share a bin with the pivot.
pub(super) struct Companion {
    /// The kind.
    pub kind: usize,
    /// The size and weight of one item.
    pub piece: Piece,
    /// Its group, or `None` if each item is the only one of its group in X.
    pub group: Option<usize>,
    /// How many a bin may take. With a group that is 1: a second copy could not even replace it.
    pub count: usize,
}

/// What the companions in a candidate must come to.
pub(super) struct Filters {
    /// The room beside the pivot.
    pub room: Natural,
    /// The most room that they may leave.
    pub waste: Natural,
    /// The least that they weigh.
    pub weight: u64,
    /// The groups that they must include.
    pub forced: Vec<usize>,
    /// Groups are numbered below this.
    pub groups: usize,
}

/// A feasible bin with the pivot.
pub(super) struct Bin {
    /// The positions of its companions, in non-decreasing order.
    pub chosen: Vec<usize>,
    /// How often each position is among them.
    pub copies: Vec<usize>,
    /// Whether each group is among them.
    pub has_group: Vec<bool>,
    /// The room that it leaves.
    pub room: Natural,
}

impl Bin {
    fn push(&mut self, companions: &[Companion], at: usize) {
        self.chosen.push(at);
        self.copies[at] = self.copies[at].saturating_add(1);
        companions[at].group.inspect(|&group| self.has_group[group] = true);
    }

    fn pop(&mut self, companions: &[Companion]) {
        if let Some(at) = self.chosen.pop() {
            self.copies[at] = self.copies[at].saturating_sub(1);
            companions[at].group.inspect(|&group| self.has_group[group] = false);
        }
    }
}

/// What is still to be filled.
pub(super) struct Gap {
    /// The room.
    pub room: Natural,
    /// The most room that may be left.
    pub waste: Natural,
    /// The weight that is missing.
    pub weight: u64,
}

/// Shows `visit` each candidate once, except some that are certain to be dominated.
pub(super) fn list(
    companions: &[Companion],
    filters: &Filters,
    work: &mut Work,
    mut visit: impl FnMut(&Bin, &mut Work) -> Result,
) -> Result {
    // The position after the last companion of each group.
    let mut group_ends = vec![0; filters.groups];
    for (end, companion) in (1..).zip(companions) {
        companion.group.inspect(|&group| group_ends[group] = end);
    }
    let mut ceiling = Ceiling::new(companions, filters, work);
    let mut bin = Bin {
        chosen: Vec::new(),
        copies: vec![0; companions.len()],
        has_group: vec![false; filters.groups],
        room: Natural::ZERO,
    };
    // For the bin and each bin that it grew from: its gap, and the positions that are still to try.
    let mut stack = Vec::new();
    let mut entered = Some(Gap { room: filters.room.clone(), waste: filters.waste.clone(), weight: filters.weight });
    loop {
        if let Some(gap) = entered.take() {
            work.sizes(filters.forced.len().saturating_add(6))?;
            let lacking = filters.forced.iter().filter(|&&group| !bin.has_group[group]);
            let deadline = lacking.map(|&group| group_ends[group]).min();
            if deadline.is_none() && gap.room <= gap.waste && gap.weight == 0 {
                bin.room = gap.room.clone();
                visit(&bin, work)?;
            }
            let fitting = companions.partition_point(|it| it.piece.size > gap.room);
            let first = fitting.max(bin.chosen.last().copied().unwrap_or(0));
            stack.push((gap, first..deadline.unwrap_or(companions.len())));
            ceiling.refine_if_due(work)?;
        }
        let Some((gap, untried)) = stack.last_mut() else {
            return Ok(());
        };
        work.sizes(2)?;
        let Some(at) = untried.next().filter(|&at| ceiling.may_fill(at, gap)) else {
            stack.pop();
            bin.pop(companions);
            continue;
        };
        let Companion { piece, group, count, .. } = &companions[at];
        if bin.copies[at] == *count || group.is_some_and(|group| bin.has_group[group]) {
            continue;
        }
        let narrower = Gap {
            room: gap.room.minus(&piece.size),
            waste: undominated_waste(companions, &bin, at, &gap.waste),
            weight: gap.weight.saturating_sub(piece.weight),
        };
        if ceiling.may_fill(at, &narrower) {
            bin.push(companions, at);
            entered = Some(narrower);
        }
    }
}

/// The most room that a bin can leave undominated, if it takes the companion `at` next.
///
/// It has then passed over the one before for good. If a copy of that is left and has no group to
/// mind, it must fit neither in the room that is left, nor in place of a smaller item like `at`.
fn undominated_waste(companions: &[Companion], bin: &Bin, at: usize, waste: &Natural) -> Natural {
    let Some(before) = at.checked_sub(1) else {
        return waste.clone();
    };
    let (passed, taken) = (&companions[before], &companions[at]);
    if passed.group.is_some() || bin.copies[before] == passed.count {
        return waste.clone();
    }
    let enough = if taken.group.is_none() && taken.piece.size < passed.piece.size {
        passed.piece.size.minus(&taken.piece.size)
    } else {
        passed.piece.size.clone()
    };
    enough.minus(&Natural::ONE).min(waste.clone())
}
