//! Chooses the bins that a cheaper packing is to have: which of the present ones go, and which kinds come.

use super::exchange::Exchanger;
use super::load::Load;
use super::model::{Bin, Model, Piece};
use crate::model::row_problem::Cost;

/// The most bins that a draw gives up beyond those that it must, and the most that it adds.
const CHANGES: usize = 6;

/// Up to two to this power of draws compete. Few give variety, and many give room.
const DRAW_BITS: usize = 8;

/// The draws that may fail for each that is wanted.
const FAILURES: usize = 8;

/// Bins within the supply and a budget, which have the capacity for all items and enough places for each group.
pub(super) struct Mix<const N: usize> {
    /// The bins by increasing room. New ones are empty.
    pub bins: Vec<Bin<N>>,
    /// The items of the bins that went.
    pub homeless: Vec<Piece<N>>,
}

/// Bins by their numbers alone.
#[derive(Clone)]
struct Tally {
    /// The bins of each kind.
    counts: Vec<u64>,
    /// The bins in all.
    bins: usize,
    /// Their cost.
    cost: Cost,
    /// Their capacity in each resource, less the total size.
    spare: Vec<i128>,
}

impl Tally {
    /// Adds a bin of a kind, or with a `sign` of −1 takes one away.
    fn change<const N: usize>(&mut self, model: &Model<N>, kind: u32, sign: i8) {
        let (count, kind) = (&mut self.counts[kind as usize], &model.kinds[kind as usize]);
        *count = count.wrapping_add_signed(sign.into());
        self.bins = self.bins.wrapping_add_signed(sign.into());
        self.cost = self.cost.wrapping_add_signed(i128::from(sign) * i128::from(kind.cost));
        self.spare.iter_mut().zip(&kind.capacity).for_each(|(spare, &one)| *spare += i128::from(one * i64::from(sign)));
    }

    /// The least share by which a resource's capacity exceeds its total size, unless the bins cannot suffice.
    fn margin<const N: usize>(&self, model: &Model<N>) -> Option<i128> {
        let suffices = self.bins >= model.least_bins && self.spare.iter().all(|&spare| spare >= 0);
        suffices
            .then(|| self.spare.iter().zip(&model.totals).map(|(spare, total)| (spare << 20) / (total + 1)).min())?
    }
}

impl<const N: usize> Mix<N> {
    /// Changes some bins so that they cost at most `budget`, if it finds a way. Of each kind the emptiest go.
    pub fn new(model: &Model<N>, mut bins: Vec<Bin<N>>, budget: Cost, exchanger: &mut Exchanger<N>) -> Option<Self> {
        exchanger.steps += model.pieces.len() as u64 * Load::<N>::STEPS;
        bins.sort_by_key(|bin| bin.room.bulk());
        let spare = model.totals.iter().map(|total| -total).collect();
        let mut tally = Tally { counts: vec![0; model.kinds.len()], bins: 0, cost: 0, spare };
        bins.iter().for_each(|bin| tally.change(model, bin.kind, 1));
        // With a choice of kinds, the last few bins are left to the draws.
        let mut kept = bins.len();
        let reserve = |kind| if model.has_kinds() { 2 * model.cost(kind) } else { 0 };
        while kept > 0 && tally.cost > budget + reserve(bins[kept - 1].kind) {
            kept -= 1;
            tally.change(model, bins[kept].kind, -1);
        }
        if model.has_kinds() {
            tally = best_draw(model, &bins[..kept], &tally, budget, exchanger)?;
        }
        let mut homeless = Vec::new();
        bins.retain_mut(|bin| {
            let count = &mut tally.counts[bin.kind as usize];
            let stays = *count > 0;
            if stays {
                *count -= 1;
            } else {
                homeless.append(&mut bin.pieces);
            }
            stays
        });
        for (kind, count) in (0..).zip(tally.counts) {
            bins.extend((0..count).map(|_| model.empty(kind)));
        }
        Some(Self { bins, homeless })
    }
}

/// The roomiest of some random changes to the kinds of `bins`.
fn best_draw<const N: usize>(
    model: &Model<N>,
    bins: &[Bin<N>],
    start: &Tally,
    budget: Cost,
    exchanger: &mut Exchanger<N>,
) -> Option<Tally> {
    let wanted = 1 << exchanger.pick(DRAW_BITS + 1);
    let draws = (0..FAILURES * wanted).filter_map(|_| {
        let mut tally = start.clone();
        exchanger.steps += 4 + model.kinds.len() as u64 / 16;
        let mut extra = exchanger.pick(CHANGES);
        while tally.bins > 0 && (tally.cost > budget || extra > 0) {
            extra -= usize::from(tally.cost <= budget);
            let kind = bins[exchanger.pick(bins.len())].kind;
            if tally.counts[kind as usize] > 0 {
                tally.change(model, kind, -1);
            }
            exchanger.steps += 1;
        }
        let mut kind = 0;
        for round in 0..3 * CHANGES {
            // Several bins of one kind often replace a large one.
            if round == 0 || exchanger.pick(3) > 0 {
                kind = exchanger.pick(model.kinds.len());
            }
            let is_left = model.kinds[kind].supply.is_none_or(|supply| tally.counts[kind] < supply);
            if is_left && tally.cost + model.cost(kind as u32) <= budget {
                tally.change(model, kind as u32, 1);
            }
        }
        exchanger.steps += CHANGES as u64;
        Some((tally.margin(model)?, tally))
    });
    draws.take(wanted).max_by_key(|draw| draw.0).map(|draw| draw.1)
}
