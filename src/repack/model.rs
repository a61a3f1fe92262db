//! Items and bins as the local search holds them: on machine integers, whatever the problem's own are.

use num_integer::Integer;

use crate::model::amount::Amount;
use crate::model::problem::{Bins, GroupId, ItemId, Problem};

/// Capacities stay below `2^CAPACITY_BITS`, which leaves room for tie-breaks and penalties in a word.
pub(super) const CAPACITY_BITS: u32 = 44;

/// The capacity when sizes must be rounded. Decimals and small denominators lose nothing on it.
const GRID: u64 = 7 * 9 * 11 * 13 * 1_000_000_000;

/// The group of an item that is alone in its own.
pub(super) const NO_GROUP: GroupId = GroupId::MAX;

/// An item.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// Its size in the model.
    pub size: i64,
    /// Its number.
    pub item: ItemId,
    /// Its group, or [`NO_GROUP`].
    pub group: GroupId,
}

/// Some items.
#[derive(Clone, Default)]
pub(super) struct Bin {
    /// Their total size.
    pub load: i64,
    /// The items, in no order.
    pub pieces: Vec<Piece>,
}

impl Bin {
    /// Adds an item.
    pub fn push(&mut self, piece: Piece) {
        self.load += piece.size;
        self.pieces.push(piece);
    }

    /// Takes out the item at an index, and moves the last one there.
    pub fn remove(&mut self, at: usize) -> Piece {
        self.load -= self.pieces[at].size;
        self.pieces.swap_remove(at)
    }
}

/// A problem's items. Sizes are exact or rounded up, so what fits here fits in the problem.
pub(super) struct Model {
    /// The size of a bin.
    pub capacity: i64,
    /// The items, by number.
    pub pieces: Vec<Piece>,
}

impl Model {
    /// Keeps the sizes exact if they are small enough once their common divisor is gone.
    pub fn new<S: Amount>(problem: &Problem<S>) -> Self {
        let (capacity, sizes) = exact_sizes(problem).unwrap_or_else(|| {
            let round = |size: &S| size.grid_ceil(&problem.capacity, GRID);
            (GRID, problem.sizes.iter().map(round).collect())
        });
        let piece = |(item, size): (ItemId, u64)| {
            let group = problem.group(item);
            let alone = problem.group_sizes[group as usize] == 1;
            Piece { size: size as i64, item, group: if alone { NO_GROUP } else { group } }
        };
        Self { capacity: capacity as i64, pieces: (0..).zip(sizes).map(piece).collect() }
    }

    /// A packing's bins. Rounding may make a feasible one look overfull.
    pub fn bins(&self, packing: &Bins) -> Vec<Bin> {
        let bin = |items: &Vec<ItemId>| {
            let pieces: Vec<_> = items.iter().map(|&at| self.pieces[at as usize]).collect();
            let load = pieces.iter().map(|piece| piece.size).sum();
            Bin { load, pieces }
        };
        packing.iter().map(bin).collect()
    }
}

/// The items of the bins that are not empty.
pub(super) fn packing_of(bins: &[Bin]) -> Bins {
    let used = bins.iter().filter(|bin| !bin.pieces.is_empty());
    used.map(|bin| bin.pieces.iter().map(|piece| piece.item).collect()).collect()
}

/// The capacity and the sizes over the sizes' greatest common divisor, if they are small enough.
fn exact_sizes<S: Amount>(problem: &Problem<S>) -> Option<(u64, Vec<u64>)> {
    let mut sizes: Vec<u64> = problem.sizes.iter().map(S::to_word).collect::<Option<_>>()?;
    let divisor = sizes.iter().fold(0, |divisor: u64, size| match divisor {
        1 => 1,
        _ => divisor.gcd(size),
    });
    if divisor > 1 {
        sizes.iter_mut().for_each(|size| *size /= divisor);
    }
    let capacity = problem.capacity.to_word()? / divisor.max(1);
    (capacity >> CAPACITY_BITS == 0).then_some((capacity, sizes))
}
