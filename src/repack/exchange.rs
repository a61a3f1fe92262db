//! The one move of the local search: refill a bin as well as possible from its own items and another's.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::knapsack::{Choice, Knapsack};
use super::model::{Bin, NO_GROUP, Piece};

/// The most trades that one knapsack decides.
pub(super) const WIDEST: usize = 26;

/// A size is worth more than the random tie-breaks of [`WIDEST`] trades together.
const TIE_BITS: u32 = 10;

/// The group is not in the keeper, and no trade brings it there.
const ABSENT: u32 = u32::MAX;

/// An item enters the keeper, one leaves it, or two of one group change places.
#[derive(Clone, Copy)]
struct Trade {
    /// The index in the keeper of the item that leaves.
    leaves: Option<u32>,
    /// The index in the donor of the item that enters.
    enters: Option<u32>,
    /// The change for the keeper.
    change: Choice,
}

/// Makes exchanges and counts their work.
pub(super) struct Exchanger {
    /// The source of every random choice.
    pub rng: Pcg64Mcg,
    /// The work so far.
    pub steps: u64,
    /// The size of a bin.
    pub capacity: i64,
    /// The index in `trades` of each group's trade; all [`ABSENT`] between calls.
    trade_of: Vec<u32>,
    /// The trades of the current exchange. Any subset of them keeps the keeper's groups distinct.
    trades: Vec<Trade>,
    /// Chooses among them.
    knapsack: Knapsack,
    /// The indices of the items that leave the keeper, and of those that leave the donor.
    moving: [Vec<u32>; 2],
}

impl Exchanger {
    /// For bins of the given capacity, and that many groups.
    pub fn new(capacity: i64, groups: usize, seed: u64) -> Self {
        Self {
            rng: Pcg64Mcg::seed_from_u64(seed),
            steps: 0,
            capacity,
            trade_of: vec![ABSENT; groups],
            trades: Vec::new(),
            knapsack: Knapsack::default(),
            moving: Default::default(),
        }
    }

    /// A random index below `count`.
    pub fn pick(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count as u32) as usize
    }

    /// Makes one bin as full as it can from another. Ties leave the donor the small, useful items.
    pub fn top_up(&mut self, bins: &mut [Bin], keeper: usize, donor: usize, width: usize) {
        let Ok([keeper, donor]) = bins.get_disjoint_mut([keeper, donor]) else {
            self.steps += 1;
            return;
        };
        let salt = self.rng.random::<u64>() | 1;
        self.exchange(keeper, donor, width, |piece| {
            let tie = (u64::from(piece.item + 1).wrapping_mul(salt) >> 59) as i64;
            ((piece.size << TIE_BITS) - tie).max(1)
        });
    }

    /// Raises the value in `keeper` by the best subset of `width` random trades, and then by any other
    /// trade that fits. Returns whether anything moved.
    ///
    /// The donor may be overfull. If its groups are distinct they stay so.
    pub fn exchange(&mut self, keeper: &mut Bin, donor: &mut Bin, width: usize, value: impl Fn(&Piece) -> i64) -> bool {
        self.steps += 3 + (keeper.pieces.len() + donor.pieces.len()) as u64 / 2;
        let mut room = self.capacity - keeper.load;
        if room < 0 || donor.pieces.is_empty() {
            return false;
        }
        self.list_trades(keeper, donor, value);
        let (sample, others) = if self.trades.len() > width {
            self.trades.partial_shuffle(&mut self.rng, width)
        } else {
            (&mut self.trades[..], &mut [][..])
        };
        let choices = sample.iter().map(|trade| trade.change);
        let best = self.knapsack.solve(choices, room, &mut self.steps);
        room -= best.size;
        let mut make = |trade: &Trade| {
            self.moving[0].extend(trade.leaves);
            self.moving[1].extend(trade.enters);
        };
        for (at, trade) in sample.iter().enumerate() {
            if best.chosen >> at & 1 == 1 {
                make(trade);
            }
        }
        for trade in others {
            if trade.change.value > 0 && trade.change.size <= room {
                room -= trade.change.size;
                make(trade);
            }
        }
        let moved = self.moving.iter().any(|side| !side.is_empty());
        self.move_items(keeper, donor);
        moved
    }

    /// Puts each group's first item into one bin and its second into the other. Fails on a third.
    pub fn deal(&mut self, pool: &Bin, bins: &mut [Bin; 2]) -> bool {
        self.steps += pool.pieces.len() as u64 / 2;
        for bin in bins.iter_mut() {
            bin.load = 0;
            bin.pieces.clear();
        }
        let dealt = pool.pieces.iter().all(|&piece| {
            let mut side = 0;
            if piece.group != NO_GROUP {
                let last = &mut self.trade_of[piece.group as usize];
                side = if *last == ABSENT { 0 } else { *last + 1 };
                *last = side;
            }
            let bin = bins.get_mut(side as usize);
            bin.map(|bin| bin.push(piece)).is_some()
        });
        self.forget(pool);
        dealt
    }

    /// Lists a trade for each group. Of several items of a group in the donor, a random one takes part.
    fn list_trades(&mut self, keeper: &Bin, donor: &Bin, value: impl Fn(&Piece) -> i64) {
        self.trades.clear();
        for (at, piece) in (0..).zip(&keeper.pieces) {
            if piece.group != NO_GROUP {
                self.trade_of[piece.group as usize] = at;
            }
            self.trades.push(Trade {
                leaves: Some(at),
                enters: None,
                change: Choice { size: -piece.size, value: -value(piece) },
            });
        }
        let first = self.pick(donor.pieces.len());
        for at in (first..donor.pieces.len()).chain(0..first) {
            let piece = &donor.pieces[at];
            let mut index = self.trades.len();
            if piece.group != NO_GROUP {
                let known = &mut self.trade_of[piece.group as usize];
                *known = (*known).min(index as u32);
                index = *known as usize;
            }
            if index == self.trades.len() {
                self.trades.push(Trade { leaves: None, enters: None, change: Choice { size: 0, value: 0 } });
            }
            let trade = &mut self.trades[index];
            if trade.enters.is_none() {
                trade.enters = Some(at as u32);
                trade.change.size += piece.size;
                trade.change.value += value(piece);
            }
        }
        self.forget(keeper);
        self.forget(donor);
    }

    /// Makes a bin's groups [`ABSENT`] again.
    fn forget(&mut self, bin: &Bin) {
        for piece in &bin.pieces {
            if piece.group != NO_GROUP {
                self.trade_of[piece.group as usize] = ABSENT;
            }
        }
    }

    /// Carries out `moving`. Higher indices go first, so that a removal never displaces a later one.
    fn move_items(&mut self, keeper: &mut Bin, donor: &mut Bin) {
        self.moving.iter_mut().for_each(|side| side.sort_unstable());
        while let Some(at) = self.moving[0].pop() {
            donor.push(keeper.remove(at as usize));
        }
        while let Some(at) = self.moving[1].pop() {
            keeper.push(donor.remove(at as usize));
        }
    }
}
