//! Bounds a bin of several resources by a rent on each: it weighs at most the rent of its room, and what its items
//! weigh above their own rents. Nothing is rounded to cells, so this holds up where a bin takes dozens of items.

use super::amount::Amount;
use super::pieces::Pieces;
use super::tariff::{MAX_RESOURCES, Tariff};
use crate::error::Result;
use crate::work::Work;

/// Rents and weights are compared with this many bits after the point.
const POINT: u32 = 32;

/// The bound for each position.
pub(super) struct Rents {
    /// For each resource: the low bits of an amount that are dropped, and the rent of a unit of what is left.
    rates: Vec<(u32, u128)>,
    /// For each position and the end: the most that the pieces from there on weigh above their rents.
    surpluses: Vec<u128>,
}

impl Rents {
    /// Whether a listing has several resources, but few enough to find their rents.
    pub fn suit<N: Amount>(pieces: &Pieces<N>) -> bool {
        pieces.weight > 0 && (2..=MAX_RESOURCES).contains(&pieces.resources(&pieces.room).len())
    }

    /// The best rents that so many trials find, and whether more would find no better ones.
    pub fn new<N: Amount>(pieces: &Pieces<N>, trials: u64, work: &mut Work) -> Result<(Self, bool)> {
        let room = pieces.resources(&pieces.room);
        let shifts: Vec<u32> =
            room.iter().map(|room| u32::try_from(room.bits()).unwrap_or(u32::MAX).saturating_sub(31)).collect();
        let (whole, is_best) = Tariff::new(pieces, &shifts).lowest(trials, work)?;
        let rate = |((room, &shift), rent): ((&N, &u32), u64)| {
            (shift, u128::from(rent).unbounded_shl(POINT).checked_div(room.top(shift).into()).unwrap_or(0))
        };
        let mut rents = Self { rates: room.iter().zip(&shifts).zip(whole).map(rate).collect(), surpluses: vec![0] };
        // For each group: the surplus of all its items so far, that of the best, and what the total has for it.
        let (mut groups, mut total) = (vec![(0_u128, 0_u128, 0_u128); pieces.quotas.len()], 0_u128);
        for (at, piece) in pieces.list.iter().enumerate().rev() {
            let own = scaled(piece.weight).saturating_sub(rents.of(pieces.resources(pieces.size(at))));
            let mut added = own.saturating_mul(piece.count.into());
            if let Some(group) = piece.group {
                let (all, best, counted) = groups[group];
                let (all, best) = (all.saturating_add(added), best.max(own));
                groups[group] = (all, best, all.min(best.saturating_mul(pieces.quotas[group].most.into())));
                added = groups[group].2.saturating_sub(counted);
            }
            total = total.saturating_add(added);
            rents.surpluses.push(total);
        }
        rents.surpluses.reverse();
        Ok((rents, is_best))
    }

    /// False only if the pieces from `at` on cannot add `weight` within this room in each resource.
    #[inline]
    pub fn may_add<N: Amount>(&self, at: usize, room: &[N], weight: u64) -> bool {
        self.of(room).saturating_add(self.surpluses[at]) >= scaled(weight)
    }

    /// The rent of some amounts within the room. Those of two add up to at most that of their sum.
    #[inline]
    fn of<N: Amount>(&self, amounts: &[N]) -> u128 {
        let rent = |(amount, &(shift, rate)): (&N, &(u32, u128))| rate.saturating_mul(amount.top(shift).into());
        amounts.iter().zip(&self.rates).map(rent).fold(0, u128::saturating_add)
    }
}

fn scaled(weight: u64) -> u128 {
    u128::from(weight).unbounded_shl(POINT)
}
