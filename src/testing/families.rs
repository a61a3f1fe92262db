//! Generators of classic instances on which solvers tend to go wrong. Each takes about how many items to make.

use super::case::{Case, Piece};
use super::dice::Dice;

/// Any sizes from 0 to the capacity, and any groups. Sometimes there are no items.
pub(super) fn random(dice: &mut Dice, items: usize) -> Case {
    let capacity = dice.between(1, 100);
    let largest = capacity.div_ceil(dice.between(1, 3));
    let groups = dice.between(0, items.div_ceil(3));
    let pieces = (0..dice.between(0, items))
        .map(|_| Piece::new(dice.between(0, largest), dice.between(0, groups).checked_sub(1)))
        .collect();
    Case::classic(0, capacity, pieces)
}

/// Cuts full bins into `parts` items or one more. Each of the first `full` items of a bin joins a group
/// that reaches every bin; the others may join one that reaches three. So the bins stay optimal.
fn plant(dice: &mut Dice, items: usize, capacity: usize, parts: usize, full: usize) -> Vec<Piece> {
    let (mut pieces, grouped) = (Vec::new(), dice.pick(&[false, true]));
    let wanted = dice.up_to(items);
    for bin in 0.. {
        let parts = parts + dice.between(0, 1);
        if bin > 0 && pieces.len() + parts > wanted {
            break;
        }
        let mut free = capacity;
        for part in 0..parts {
            let size = dice.part(free, parts - part, true);
            free -= size;
            let local = (grouped && dice.pick(&[false, true])).then_some(bin / 3 * 8 + part);
            pieces.push(Piece::new(size, if part < full { Some(part) } else { local }));
        }
    }
    dice.shuffle(&mut pieces);
    pieces
}

/// Every bin of an optimal packing is exactly full.
pub(super) fn exact_fit(dice: &mut Dice, items: usize) -> Case {
    let capacity = dice.pick(&[12, 30, 100, 1000, 1_000_000_000]);
    let parts = dice.between(2, 3);
    Case::classic(0, capacity, plant(dice, items, capacity, parts, 0))
}

/// Exact fits, with some items made larger or smaller by 10⁻²⁰.
pub(super) fn near_miss(dice: &mut Dice, items: usize) -> Case {
    const HUNDREDTH: u128 = 10_u128.pow(18);
    let mut case = Case::classic(20, 100, plant(dice, items, 100, 2, 0));
    let capacity = 100 * HUNDREDTH;
    case.kinds[0].capacity[0] = capacity;
    for piece in &mut case.pieces {
        let nudged = (piece.size[0] * HUNDREDTH).saturating_add_signed(dice.pick(&[0, 0, 1, -1]));
        piece.size[0] = nudged.min(capacity);
    }
    case
}

/// Exact fits in tenths or hundredths. In binary floats 0.1 + 0.2 is more than 0.3.
pub(super) fn decimals(dice: &mut Dice, items: usize) -> Case {
    let (places, capacity) = dice.pick(&[(1, 3), (1, 6), (1, 7), (1, 12), (2, 30), (2, 100)]);
    let parts = dice.between(2, 3);
    Case::classic(places, capacity, plant(dice, items, capacity, parts, 0))
}

/// Exact fits, with groups that have an item in every bin of an optimal packing.
pub(super) fn full_groups(dice: &mut Dice, items: usize) -> Case {
    let (capacity, full) = (dice.pick(&[20, 100, 1000]), dice.between(1, 3));
    Case::classic(0, capacity, plant(dice, items, capacity, 3, full))
}

/// The paper's example of how groups change the problem. Each optimal bin has one small item of one
/// group. Packed last, these find the bins full, and each opens a bin of its own.
pub(super) fn trap(dice: &mut Dice, items: usize) -> Case {
    let (large, fillers) = (dice.between(1, 4), dice.between(0, 3));
    let bins = (items / (large + fillers + 1)).max(1);
    let size = (fillers + 1) * dice.between(1, 5);
    let mut pieces = vec![Piece::new(size, None); large * bins];
    pieces.extend(vec![Piece::new(size / (fillers + 1), None); fillers * bins]);
    pieces.extend(vec![Piece::new(size / (fillers + 1), Some(0)); bins]);
    Case::classic(0, size * (large + 1), pieces)
}

/// The 15 items are the edges of the complete graph on 6 vertices, sized so that the edges at each
/// vertex fill a bin exactly. Half of each such bin covers every item, so the LP bound is 3. But any two
/// of these bins share an item, and barring coincidence no other set is exact, so the optimum is 4.
pub(super) fn above_lp(dice: &mut Dice, _: usize) -> Case {
    const MEAN: usize = 100_000_000;
    const SHIFTS: usize = 24;
    let mut sizes = [[MEAN; 6]; 6];
    let mut order = [0, 1, 2, 3, 4, 5];
    for _ in 0..SHIFTS {
        // Adding and taking away in turn around a cycle of four keeps each vertex's sum.
        dice.shuffle(&mut order);
        let ([a, b, c, d, ..], shift) = (order, dice.between(0, MEAN / SHIFTS));
        for (up, down) in [((a, b), (b, c)), ((c, d), (d, a))] {
            sizes[up.0.min(up.1)][up.0.max(up.1)] += shift;
            sizes[down.0.min(down.1)][down.0.max(down.1)] -= shift;
        }
    }
    // Edges without a common vertex share no such bin, so they can be a group.
    let grouped = dice.pick(&[false, true]);
    let edges = (0..6).flat_map(|a| (a + 1..6).map(move |b| (a, b)));
    let group = |a: usize, b: usize| (grouped && a + b == 5).then_some(0);
    let mut pieces: Vec<_> = edges.map(|(a, b)| Piece::new(sizes[a][b], group(a, b))).collect();
    dice.shuffle(&mut pieces);
    Case::classic(0, 5 * MEAN, pieces)
}
