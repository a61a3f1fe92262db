//! Saves one bin: the items of three wait in a pool, and exchange with the others until they fit in two.

use std::cmp::Reverse;

use super::exchange::Exchanger;
use super::model::{Bin, CAPACITY_BITS, Model, Piece, packing_of};
use crate::model::problem::Bins;

/// The width of exchanges.
const WIDTH: usize = 14;

/// The sweeps after which the penalties fade, and their rise changes.
const SEASON: u64 = 100;

/// A sweep in the pool adds about `2^-GENTLEST_RISE` of an item's worth, which keeps the bins tight.
const GENTLEST_RISE: u64 = 13;

/// The rise doubles each season, for this many, because some instances need large penalties.
const RISES: u64 = 6;

/// The most that sweeps without a change double the rise.
const HIGHEST_BOOST: u32 = 8;

/// Feasible bins, and the items that they lack.
pub(super) struct Ejection {
    /// The bins.
    bins: Vec<Bin>,
    /// The items in no bin.
    pool: Bin,
    /// The last attempt to pack the pool.
    spare: [Bin; 2],
    /// Whether that succeeded.
    done: bool,
    /// What each item is worth beyond its size. It grows in the pool, so that awkward items get placed.
    penalties: Vec<i64>,
    /// Sizes are shifted by this many bits, so that a full bin is worth about `2^CAPACITY_BITS`.
    shift: u32,
    /// The bin to visit next.
    next: usize,
    /// The sweeps over all bins so far.
    sweeps: u64,
    /// Whether this sweep has changed the pool.
    moved: bool,
    /// How often the rise of the penalties is doubled, because sweeps changed nothing.
    boost: u32,
}

impl Ejection {
    /// Starts from a feasible packing, with its three lightest bins in the pool.
    pub fn new(model: &Model, packing: &Bins) -> Self {
        let mut bins = model.bins(packing);
        bins.sort_by_key(|bin| Reverse(bin.load));
        let mut pool = Bin::default();
        for bin in bins.drain(bins.len().saturating_sub(3)..) {
            bin.pieces.into_iter().for_each(|piece| pool.push(piece));
        }
        Self {
            bins,
            pool,
            spare: Default::default(),
            done: false,
            penalties: vec![1; model.pieces.len()],
            shift: model.capacity.leading_zeros() - (i64::BITS - CAPACITY_BITS),
            next: 0,
            sweeps: 0,
            moved: false,
            boost: 0,
        }
    }

    /// The number of bins that it tries to reach.
    pub fn count(&self) -> usize {
        self.bins.len() + self.spare.len()
    }

    /// The packing, once there is one.
    pub fn packing(&self) -> Option<Bins> {
        self.done.then(|| {
            let mut packing = packing_of(&self.bins);
            packing.extend(packing_of(&self.spare));
            packing
        })
    }

    /// Lets the next bin exchange with the pool. Returns false once there is a packing.
    pub fn step(&mut self, exchanger: &mut Exchanger) -> bool {
        if self.next == self.bins.len() {
            self.end_sweep(exchanger);
            self.done = self.split_pool(exchanger);
            return !self.done;
        }
        // The pool alone cannot move slack from bin to bin.
        if exchanger.pick(4) == 0 {
            let mut pair = [(); 2].map(|()| exchanger.pick(self.bins.len()));
            pair.sort_by_key(|&bin| self.bins[bin].load);
            exchanger.top_up(&mut self.bins, pair[1], pair[0], WIDTH);
        }
        let value = |piece: &Piece| (piece.size << self.shift) + self.penalties[piece.item as usize];
        if exchanger.exchange(&mut self.bins[self.next], &mut self.pool, WIDTH, value) {
            self.moved = true;
            self.done = self.split_pool(exchanger);
        }
        self.next += 1;
        !self.done
    }

    /// Tries to pack the pool into the two spare bins.
    fn split_pool(&mut self, exchanger: &mut Exchanger) -> bool {
        exchanger.steps += 1;
        if self.pool.load > 2 * exchanger.capacity || !exchanger.deal(&self.pool, &mut self.spare) {
            return false;
        }
        exchanger.top_up(&mut self.spare, 1, 0, WIDTH);
        self.spare.iter().all(|bin| bin.load <= exchanger.capacity)
    }

    /// Raises the penalties in the pool, and now and then lets all fade, which also bounds them.
    fn end_sweep(&mut self, exchanger: &mut Exchanger) {
        self.boost = match self.moved {
            true => self.boost.saturating_sub(2),
            false => HIGHEST_BOOST.min(self.boost + 1),
        };
        let level = GENTLEST_RISE - self.sweeps / SEASON % RISES;
        for piece in &self.pool.pieces {
            let worth = (piece.size << self.shift) + (1 << (CAPACITY_BITS - 2));
            let rise = (worth << self.boost) >> level;
            self.penalties[piece.item as usize] += (rise >> 6) * exchanger.pick(128) as i64;
        }
        (self.next, self.moved) = (0, false);
        self.sweeps += 1;
        if self.sweeps.is_multiple_of(SEASON) {
            for penalty in &mut self.penalties {
                *penalty -= *penalty / 8;
            }
        }
    }
}
