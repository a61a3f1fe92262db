//! Gathers the slack of a feasible packing in ever fewer bins, until some are empty.

use super::exchange::Exchanger;
use super::model::{Bin, Model, packing_of};
use crate::model::problem::Bins;

/// The width of exchanges.
const WIDTH: usize = 14;

/// A feasible packing without empty bins.
pub(super) struct Gathering {
    /// The bins.
    bins: Vec<Bin>,
}

impl Gathering {
    /// Starts from a feasible packing.
    pub fn new(model: &Model, packing: &Bins) -> Self {
        let bins = model.bins(packing);
        Self { bins }
    }

    /// The number of bins.
    pub fn count(&self) -> usize {
        self.bins.len()
    }

    /// The current packing.
    pub fn packing(&self) -> Bins {
        packing_of(&self.bins)
    }

    /// Tops up one light bin from a lighter one, which never lowers the sum of the squared loads.
    pub fn step(&mut self, exchanger: &mut Exchanger) {
        let mut pair = [2, 6].map(|draws| {
            let drawn = (0..draws).map(|_| exchanger.pick(self.bins.len()));
            drawn.min_by_key(|&bin| self.bins[bin].load).unwrap_or(0)
        });
        exchanger.steps += 3;
        pair.sort_by_key(|&bin| self.bins[bin].load);
        let [donor, keeper] = pair;
        exchanger.top_up(&mut self.bins, keeper, donor, WIDTH);
        if self.bins[donor].pieces.is_empty() {
            self.bins.swap_remove(donor);
        }
    }
}
