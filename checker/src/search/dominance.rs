//! Finds the changes that make a candidate needless.

use super::goal::Goal;
use super::listing::amount::Amount;
use super::listing::pieces::{Bin, Pieces, Request};
use super::types::fits;
use crate::error::Result;
use crate::natural::Natural;
use crate::work::Work;

/// What can dominate the candidates of one kind.
pub(super) struct Exchanges<'a> {
    /// The node's goal.
    goal: &'a Goal<'a>,
    /// For each cheaper kind that can take a candidate's place: the room that a candidate must leave to fit in it.
    cheaper: Vec<Vec<Natural>>,
}

impl<'a> Exchanges<'a> {
    /// Also narrows the request where a cheaper kind differs in one resource. `None` if one takes each candidate.
    pub fn new(goal: &'a Goal, pivot: usize, kind: usize, request: &mut Request) -> Option<Self> {
        let (types, supply) = (goal.types, goal.supply);
        let replaces = |&other: &usize| {
            supply.ranges[kind].allows_none()
                && supply.ranges[other].is_unlimited()
                && supply.kinds[other].cost < supply.kinds[kind].cost
                && fits(types.size(pivot), types.room(other))
        };
        let mut cheaper = Vec::new();
        for other in (0..supply.kinds.len()).filter(replaces) {
            let lack: Vec<_> = types.room(kind).iter().zip(types.room(other)).map(|(a, b)| a.minus(b)).collect();
            let mut smaller = lack.iter().zip(&mut request.waste).filter(|(lack, _)| !lack.is_zero());
            match (smaller.next()?, smaller.next()) {
                ((lack, waste), None) => *waste = lack.minus(&Natural::ONE).min(waste.clone()),
                _ => cheaper.push(lack),
            }
        }
        Some(Self { goal, cheaper })
    }

    /// Rule `dominance`: whether a bin that leaves `room` fits in a cheaper kind, or gains by an exchange.
    pub fn dominance<N: Amount>(&self, pieces: &Pieces<N>, bin: &Bin, room: &[N], work: &mut Work) -> Result<bool> {
        work.sizes(self.cheaper.len())?;
        let leaves = |lack: &Vec<Natural>| lack.iter().zip(pieces.resources(room)).all(|(a, b)| N::of(a) <= *b);
        if self.cheaper.iter().any(leaves) || self.replaced([None, None], pieces, bin, room, work)? {
            return Ok(true);
        }
        let positive = |at: &&usize| pieces.size(**at).iter().any(|size| *size > N::ZERO);
        let mut firsts = bin.chosen.iter().filter(positive);
        while let Some(&first) = firsts.next() {
            let again = (bin.copies[first] > 1).then_some(Some(first));
            for second in [None].into_iter().chain(again).chain(firsts.clone().copied().map(Some)) {
                if self.replaced([Some(first), second], pieces, bin, room, work)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether some item j from outside the bin can replace the set S of the pieces at these positions.
    #[inline]
    fn replaced<N: Amount>(
        &self,
        part: [Option<usize>; 2],
        pieces: &Pieces<N>,
        bin: &Bin,
        room: &[N],
        work: &mut Work,
    ) -> Result<bool> {
        work.sizes(4)?;
        let groups = part.map(|at| at.and_then(|at| pieces.list[at].group));
        let of_group = |group: usize| groups.iter().fold(0_u64, |n, it| n.saturating_add((*it == Some(group)).into()));
        // Whether X − B′ has at most the limit of a group. B has the limit, less what its quota has left.
        let harmless = |group: usize, added: u64| {
            let limit = self.goal.types.limits[group];
            let outside = self.goal.members[group].saturating_sub(limit.saturating_sub(bin.left[group]));
            outside.saturating_add(of_group(group)).saturating_sub(added) <= limit
        };
        let allowed = |group: Option<usize>| {
            let movable = |&moved: &usize| match group == Some(moved) {
                true => of_group(moved) == 1 || harmless(moved, 1),
                false => harmless(moved, 0),
            };
            group.is_none_or(|group| bin.left[group] > 0 || of_group(group) > 0) && groups.iter().flatten().all(movable)
        };
        let freed = |axis: usize| part.iter().flatten().fold(N::ZERO, |sum, &at| sum.plus(&pieces.size(at)[axis]));
        let (least, most) = (freed(0), freed(0).plus(&room[0]));
        let first = pieces.by_size.partition_point(|&at| pieces.size(at)[0] > most);
        for &at in pieces.by_size[first..].iter().take_while(|&&at| pieces.size(at)[0] >= least) {
            work.sizes(1)?;
            let (other, size) = (&pieces.list[at], pieces.size(at));
            let between = |axis: usize| size[axis] >= freed(axis) && size[axis].minus(&freed(axis)) <= room[axis];
            let equal = || matches!(part, [Some(only), None] if pieces.size(only) == size);
            if bin.copies[at] < other.count && (1..size.len()).all(between) && allowed(other.group) && !equal() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
