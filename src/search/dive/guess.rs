//! Guesses bins from an LP solution, and learns from failures which items to place early.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::search::lp::generation::BIN;
use crate::search::types::{Pattern, Plan, Stock, item_count};

/// An LP solution: patterns with their amounts in units of [`BIN`].
type Amounts = Vec<(Pattern, u64)>;

/// How guesses are made.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) enum Manner {
    /// All whole bins of the LP, and one of the largest fractions.
    Bold,
    /// Half of the whole bins, and a fraction only when there is no whole one.
    Gradual,
    /// A bin for the item most often left over. With more `caution`, items that the LP is sure of count more.
    Wary { caution: u64 },
}

/// The random choices and the memory of one search.
#[derive(Clone)]
pub(in crate::search) struct Guesser {
    /// The source of every random choice.
    pub rng: Pcg64Mcg,
    /// For each kind, how often and how late it was left when guesses failed.
    blame: Vec<u64>,
}

impl Guesser {
    /// A guesser that has seen no failure.
    pub fn new(stock: &Stock, seed: u64) -> Self {
        Self { rng: Pcg64Mcg::seed_from_u64(seed), blame: vec![0; stock.len()] }
    }

    /// Notes that the items `counts` did not fit in `bins` bins.
    pub fn blame(&mut self, counts: &[u32], bins: usize) {
        for (blame, _) in self.blame.iter_mut().zip(counts).filter(|entry| *entry.1 > 0) {
            *blame += BIN / (bins as u64 + 1);
        }
    }

    /// Lets earlier failures count for less.
    pub fn forgive(&mut self) {
        self.blame.iter_mut().for_each(|blame| *blame -= *blame / 4);
    }

    /// A few ways to go on from an LP solution that is not empty, for the items `counts` in `bins` bins.
    pub fn guesses(&mut self, manner: Manner, mut solution: Amounts, counts: &[u32], bins: usize) -> Vec<Plan> {
        let mut wholes: Plan = solution.iter().filter(|entry| entry.1 >= BIN).map(whole_bins).collect();
        match manner {
            Manner::Wary { caution } => {
                // Bins of many items use up the small ones, which the last bins need most.
                let items: u64 = counts.iter().map(|&count| u64::from(count)).sum();
                let is_short = |(bin, amount): &(Pattern, u64)| {
                    item_count(bin) * bins as u64 <= items + bins as u64 / 2 && *amount > BIN / 10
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
    fn for_most_blamed(&mut self, mut solution: Amounts, caution: u64) -> Vec<Plan> {
        let mut holders = vec![Vec::new(); self.blame.len()];
        for (at, (bin, _)) in solution.iter().enumerate() {
            bin.iter().for_each(|part| holders[part.kind as usize].push(at));
        }
        let most = self.blame.iter().copied().fold(1, u64::max);
        let mut order: Vec<usize> = (0..holders.len()).filter(|&kind| !holders[kind].is_empty()).collect();
        order.sort_by_cached_key(|&kind| {
            let surest = holders[kind].iter().map(|&at| solution[at].1.min(BIN)).fold(0, u64::max);
            Reverse(self.blame[kind] * BIN / most + caution * surest + self.rng.random_range(0..BIN / 10))
        });
        let mut wholes = Plan::new();
        for kind in order {
            for &at in &holders[kind] {
                wholes.extend((solution[at].1 >= BIN).then(|| whole_bins(&solution[at])));
                solution[at].1 %= BIN;
            }
            let fractions = holders[kind].iter().map(|&at| &solution[at]).filter(|entry| entry.1 > BIN / 20_000);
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
fn whole_bins((bin, amount): &(Pattern, u64)) -> (Pattern, u32) {
    (bin.clone(), (amount / BIN) as u32)
}
