//! Worst-fit decreasing into a fixed number of bins, which respects the groups but not the capacity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::exchange::Exchanger;
use super::model::{Bin, Model, NO_GROUP, Piece};
use crate::model::amount::Amount;
use crate::model::problem::Problem;
use crate::solver::control::Control;

/// How many of the lightest bins an item tries before it takes any bin without its group.
const LIGHTEST_TRIED: usize = 12;

/// The items placed between two looks at the clock.
const POLL_ITEMS: usize = 4096;

/// Spreads all items over `count` bins, at least as many as any group has items. `None` if stopped.
pub(super) fn worst_fit<S: Amount>(
    problem: &Problem<S>,
    model: &Model,
    count: usize,
    exchanger: &mut Exchanger,
    control: &Control,
) -> Option<Vec<Bin>> {
    let decreasing = problem.by_size.iter().map(|&at| model.pieces[at as usize]);
    // The last items of a group that reaches most bins have little choice, so such groups go first.
    let (mut crowded, others): (Vec<_>, Vec<_>) = decreasing
        .partition(|piece| piece.group != NO_GROUP && problem.group_sizes[piece.group as usize] as usize > count / 2);
    crowded.sort_by_key(|piece| piece.group);
    let mut groups: Vec<_> = crowded.chunk_by(|a, b| a.group == b.group).collect();
    groups.sort_by_key(|group| Reverse(group[0].size));

    let mut spread = Spread {
        bins: vec![Bin::default(); count],
        lightest: (0..count).map(|bin| Reverse((0, bin))).collect(),
        drawn: Vec::new(),
        taken: FxHashSet::default(),
    };
    exchanger.steps += 4 * problem.len() as u64;
    for group in groups {
        for chunk in group.chunks(POLL_ITEMS) {
            if chunk.len() == POLL_ITEMS && control.stopped() {
                return None;
            }
            for &piece in chunk {
                let bin = spread.draw()?;
                spread.bins[bin].push(piece);
            }
        }
        spread.put_back();
    }
    for chunk in others.chunks(POLL_ITEMS) {
        if control.stopped() {
            return None;
        }
        for &piece in chunk {
            spread.place(piece, exchanger);
        }
    }
    Some(spread.bins)
}

/// Bins that are being filled.
struct Spread {
    /// The bins.
    bins: Vec<Bin>,
    /// Those not drawn, by load. A key may be too low, and is put right when it comes up.
    lightest: BinaryHeap<Reverse<(i64, usize)>>,
    /// The others.
    drawn: Vec<usize>,
    /// The pairs of group and bin that [`Spread::place`] has used.
    taken: FxHashSet<(u32, u32)>,
}

impl Spread {
    /// The lightest bin that is not drawn yet.
    fn draw(&mut self) -> Option<usize> {
        loop {
            let Reverse((key, bin)) = self.lightest.pop()?;
            if key == self.bins[bin].load {
                self.drawn.push(bin);
                return Some(bin);
            }
            self.lightest.push(Reverse((self.bins[bin].load, bin)));
        }
    }

    /// Lets all bins be drawn again.
    fn put_back(&mut self) {
        let keyed = |bin: usize| Reverse((self.bins[bin].load, bin));
        self.lightest.extend(self.drawn.drain(..).map(keyed));
    }

    /// Places an item whose group reaches at most half the bins, so that random tries soon succeed.
    fn place(&mut self, piece: Piece, exchanger: &mut Exchanger) {
        loop {
            let light = (self.drawn.len() < LIGHTEST_TRIED).then(|| self.draw());
            let bin = light.flatten().unwrap_or_else(|| exchanger.pick(self.bins.len()));
            if piece.group == NO_GROUP || self.taken.insert((piece.group, bin as u32)) {
                self.bins[bin].push(piece);
                return self.put_back();
            }
            exchanger.steps += 2;
        }
    }
}
