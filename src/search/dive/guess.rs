//! Guesses bins from an LP solution, and learns from failures which items to place early.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::search::lp::generation::{Amounts, BIN};
use crate::search::pattern::{Pattern, Plan, item_count};
use crate::search::residual::Residual;
use crate::search::types::Types;

/// How guesses are made.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) enum Manner {
    /// All whole bins of the LP, and one of the largest fractions.
    Bold,
    /// Half of the whole bins, and a fraction only when there is no whole one.
    Gradual,
    /// A bin for the item most often left over. With more `caution`, items that the LP is sure of count more.
    Wary { caution: u128 },
}

/// The random choices and the memory of one search.
#[derive(Clone)]
pub(in crate::search) struct Guesser {
    /// The source of every random choice.
    pub rng: Pcg64Mcg,
    /// For each type, how often and how late it was left when guesses failed.
    blame: Vec<u128>,
}

impl Guesser {
    /// A guesser that has seen no failure.
    pub fn new(types: &Types, seed: u64) -> Self {
        Self { rng: Pcg64Mcg::seed_from_u64(seed), blame: vec![0; types.len()] }
    }

    /// Notes that a goal's items did not fit.
    pub fn blame(&mut self, goal: &Residual) {
        let bins = goal.most_bins();
        for (blame, _) in self.blame.iter_mut().zip(&goal.counts).filter(|entry| *entry.1 > 0) {
            *blame += BIN / (u128::from(bins) + 1);
        }
    }

    /// Lets earlier failures count for less.
    pub fn forgive(&mut self) {
        self.blame.iter_mut().for_each(|blame| *blame -= *blame / 4);
    }

    /// A few ways to go on from a goal's LP solution that is not empty.
    pub fn guesses(&mut self, manner: Manner, mut solution: Amounts, goal: &Residual) -> Vec<Plan> {
        let mut wholes: Plan = solution.iter().filter(|entry| entry.1 >= BIN).map(whole_bins).collect();
        match manner {
            Manner::Wary { caution } => {
                // Bins of many items use up the small ones, which the last bins need most.
                let used = solution.iter().map(|entry| entry.1).sum::<u128>().div_ceil(BIN);
                let (items, bins) = (u128::from(goal.items()), used.min(goal.most_bins().into()));
                let is_short = |(bin, amount): &(Pattern, u128)| {
                    u128::from(item_count(&bin.parts)) * bins <= items + bins / 2 && *amount > BIN / 10
                };
                if solution.iter().any(is_short) {
                    solution.retain(is_short);
                }
                self.for_most_blamed(solution, caution)
            }
            Manner::Gradual if !wholes.is_empty() => {
                wholes.shuffle(&mut self.rng);
                wholes.truncate(wholes.len().div_ceil(2));
                wholes.iter_mut().for_each(|entry| entry.1 = entry.1.saturating_sub(1).max(1));
                vec![wholes]
            }
            Manner::Bold | Manner::Gradual => {
                solution.iter_mut().for_each(|entry| entry.1 %= BIN);
                self.largest_fractions(&wholes, solution, 2)
            }
        }
    }

    /// Takes the whole bins of the most blamed items, up to the first item that is in a fraction of a bin.
    fn for_most_blamed(&mut self, mut solution: Amounts, caution: u128) -> Vec<Plan> {
        let mut holders = vec![Vec::new(); self.blame.len()];
        for (at, (bin, _)) in solution.iter().enumerate() {
            bin.parts.iter().for_each(|part| holders[part.item as usize].push(at));
        }
        let most = self.blame.iter().copied().fold(1, u128::max);
        let mut order: Vec<usize> = (0..holders.len()).filter(|&item| !holders[item].is_empty()).collect();
        order.sort_by_cached_key(|&item| {
            let surest = holders[item].iter().map(|&at| solution[at].1.min(BIN)).fold(0, u128::max);
            Reverse(self.blame[item] * BIN / most + caution * surest + self.rng.random_range(0..BIN / 10))
        });
        let mut wholes = Plan::new();
        for item in order {
            for &at in &holders[item] {
                wholes.extend((solution[at].1 >= BIN).then(|| whole_bins(&solution[at])));
                solution[at].1 %= BIN;
            }
            let fractions = holders[item].iter().map(|&at| &solution[at]).filter(|entry| entry.1 > BIN / 20_000);
            let plans = self.largest_fractions(&wholes, fractions.cloned().collect(), 3);
            if !plans.is_empty() {
                return plans;
            }
        }
        vec![wholes]
    }

    /// For each of the `most` roughly largest fractions, the whole bins and one bin more.
    fn largest_fractions(&mut self, wholes: &Plan, mut fractions: Amounts, most: usize) -> Vec<Plan> {
        fractions.sort_by_cached_key(|entry| Reverse(entry.1 + self.rng.random_range(0..BIN / 8)));
        fractions.into_iter().take(most).map(|(bin, _)| [&wholes[..], &[(bin, 1)]].concat()).collect()
    }
}

/// A pattern with its amount rounded down.
fn whole_bins((bin, amount): &(Pattern, u128)) -> (Pattern, u64) {
    (bin.clone(), (amount / BIN) as u64)
}
