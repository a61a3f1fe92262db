//! Generators of instances on which solvers tend to go wrong.

use super::case::{Case, Piece};

/// Builds a case of about the given number of items.
type Generator = fn(&mut Dice, usize) -> Case;

/// The generators, by name.
pub(super) const FAMILIES: [(&str, Generator); 7] = [
    ("random", random),
    ("exact-fit", exact_fit),
    ("near-miss", near_miss),
    ("decimals", decimals),
    ("full-groups", full_groups),
    ("trap", trap),
    ("above-lp", above_lp),
];

/// The most items that a generator is asked for.
const MOST_ITEMS: usize = 1 << 16;

/// A case of one of the [`FAMILIES`], where `choose(n)` is any number below n.
pub(super) fn build(family: usize, items: usize, choose: &mut dyn FnMut(usize) -> usize) -> Case {
    let (family, generator) = FAMILIES[family];
    let case = generator(&mut Dice(choose), items.clamp(1, MOST_ITEMS));
    Case { family, ..case }
}

/// The source of a generator's choices: a random number generator, or a fuzzer's bytes.
pub(super) struct Dice<'a>(&'a mut dyn FnMut(usize) -> usize);

impl Dice<'_> {
    fn between(&mut self, least: usize, most: usize) -> usize {
        least + (self.0)(most - least + 1)
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[(self.0)(options.len())]
    }

    fn shuffle<T>(&mut self, members: &mut [T]) {
        for last in (1..members.len()).rev() {
            members.swap(last, self.between(0, last));
        }
    }

    /// From half of the given number of items to all of it.
    fn up_to(&mut self, items: usize) -> usize {
        self.between(items.div_ceil(2), items)
    }
}

fn case(places: u32, capacity: usize, pieces: Vec<Piece>) -> Case {
    Case { family: "", places, capacity: capacity as u128, pieces }
}

fn piece(size: usize, group: Option<usize>) -> Piece {
    let size = size as u128;
    Piece { size, group }
}

/// Any sizes from 0 to the capacity, and any groups. Sometimes there are no items.
fn random(dice: &mut Dice, items: usize) -> Case {
    let capacity = dice.between(1, 100);
    let largest = capacity.div_ceil(dice.between(1, 3));
    let groups = dice.between(0, items.div_ceil(3));
    let pieces = (0..dice.between(0, items))
        .map(|_| piece(dice.between(0, largest), dice.between(0, groups).checked_sub(1)))
        .collect();
    case(0, capacity, pieces)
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
            let share = free / (parts - part);
            let size = if part + 1 == parts { free } else { dice.between(share.div_ceil(2), share + share / 2) };
            free -= size;
            let local = (grouped && dice.pick(&[false, true])).then_some(bin / 3 * 8 + part);
            pieces.push(piece(size, if part < full { Some(part) } else { local }));
        }
    }
    dice.shuffle(&mut pieces);
    pieces
}

/// Every bin of an optimal packing is exactly full.
fn exact_fit(dice: &mut Dice, items: usize) -> Case {
    let capacity = dice.pick(&[12, 30, 100, 1000, 1_000_000_000]);
    let parts = dice.between(2, 3);
    case(0, capacity, plant(dice, items, capacity, parts, 0))
}

/// Exact fits, with some items made larger or smaller by 10⁻²⁰.
fn near_miss(dice: &mut Dice, items: usize) -> Case {
    const HUNDREDTH: u128 = 10_u128.pow(18);
    let mut case = case(20, 100, plant(dice, items, 100, 2, 0));
    case.capacity *= HUNDREDTH;
    for piece in &mut case.pieces {
        let nudged = (piece.size * HUNDREDTH).saturating_add_signed(dice.pick(&[0, 0, 1, -1]));
        piece.size = nudged.min(case.capacity);
    }
    case
}

/// Exact fits in tenths or hundredths. In binary floats 0.1 + 0.2 is more than 0.3.
fn decimals(dice: &mut Dice, items: usize) -> Case {
    let (places, capacity) = dice.pick(&[(1, 3), (1, 6), (1, 7), (1, 12), (2, 30), (2, 100)]);
    let parts = dice.between(2, 3);
    case(places, capacity, plant(dice, items, capacity, parts, 0))
}

/// Exact fits, with groups that have an item in every bin of an optimal packing.
fn full_groups(dice: &mut Dice, items: usize) -> Case {
    let (capacity, full) = (dice.pick(&[20, 100, 1000]), dice.between(1, 3));
    case(0, capacity, plant(dice, items, capacity, 3, full))
}

/// The paper's example of how groups change the problem. Each optimal bin has one small item of one
/// group. Packed last, these find the bins full, and each opens a bin of its own.
fn trap(dice: &mut Dice, items: usize) -> Case {
    let (large, fillers) = (dice.between(1, 4), dice.between(0, 3));
    let bins = (items / (large + fillers + 1)).max(1);
    let size = (fillers + 1) * dice.between(1, 5);
    let mut pieces = vec![piece(size, None); large * bins];
    pieces.extend(vec![piece(size / (fillers + 1), None); fillers * bins]);
    pieces.extend(vec![piece(size / (fillers + 1), Some(0)); bins]);
    case(0, size * (large + 1), pieces)
}

/// The 15 items are the edges of the complete graph on 6 vertices, sized so that the edges at each
/// vertex fill a bin exactly. Half of each such bin covers every item, so the LP bound is 3. But any two
/// of these bins share an item, and barring coincidence no other set is exact, so the optimum is 4.
fn above_lp(dice: &mut Dice, _: usize) -> Case {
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
    let mut pieces: Vec<_> = edges.map(|(a, b)| piece(sizes[a][b], group(a, b))).collect();
    dice.shuffle(&mut pieces);
    case(0, 5 * MEAN, pieces)
}
