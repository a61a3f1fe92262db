//! A resumable local search for a packing with fewer bins.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::first_fit;
use crate::amount::Amount;
use crate::control::Control;
use crate::problem::{Bins, Problem};

/// Improves a feasible packing, a number of steps at a time.
pub(crate) struct Repacker<'a, S> {
    /// The best packing so far.
    best: Bins,
    /// The source of every random choice.
    rng: Pcg64Mcg,
    /// What is packed.
    problem: &'a Problem<S>,
}

impl<'a, S: Amount> Repacker<'a, S> {
    /// Starts from a feasible packing of all items.
    pub fn new(problem: &'a Problem<S>, start: &Bins, seed: u64) -> Self {
        Self {
            best: start.clone(),
            rng: Pcg64Mcg::seed_from_u64(seed),
            problem,
        }
    }

    /// Searches for about `steps` steps or until `target` bins suffice. Returns a new best packing.
    pub fn run(&mut self, target: usize, steps: u64, control: &Control) -> Option<Bins> {
        let before = self.best.len();
        for _ in 0..steps.div_ceil(4 * self.problem.len() as u64 + 1) {
            if self.best.len() <= target || control.stopped() {
                break;
            }
            // First fit, bin after bin, never needs more bins.
            self.best.shuffle(&mut self.rng);
            self.best = first_fit(self.problem, &self.best.concat());
        }
        (self.best.len() < before).then(|| self.best.clone())
    }
}
