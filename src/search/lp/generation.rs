//! Column generation: the master LP and pricing in turn, with the duals in a moving box.

use super::master::{Basis, Master};
use super::noise::noise;
use crate::search::dual_bound::{FULL, Weights};
use crate::search::pricing::pricer::Pricer;
use crate::search::types::{Part, Pattern, Stock};
use crate::search::work::{Halt, Meter};

/// One bin, in the fixed-point numbers that this module takes and gives.
pub(in crate::search) const BIN: u64 = 1 << 20;

/// When the LP is solved well enough.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Aim {
    /// Bounds up to this many bins are of no interest.
    pub least: usize,
    /// A bound above this many bins is enough.
    pub most: usize,
    /// The solution may use this much more than the bound, in units of [`BIN`].
    pub tolerance: u64,
    /// A solution within this many bins is enough.
    pub enough: usize,
    /// Whether a smaller item may take the place of a larger one.
    pub exchanges: bool,
}

impl Aim {
    /// To refute this many bins, or else to fit them with nearly all the room that there is.
    pub fn decide(bins: usize, exchanges: bool) -> Self {
        Self { least: bins, most: bins, tolerance: 0, enough: 0, exchanges }
    }
}

/// The pattern LP of a stock, which keeps its patterns from one set of items to the next.
#[derive(Clone)]
pub(in crate::search) struct Lp<'a> {
    /// The kinds.
    pub stock: &'a Stock<'a>,
    /// The knapsack solver.
    pub pricer: Pricer,
    /// The weights with the best bound in the latest solve, even if it was halted.
    pub best: Weights,
    /// The LP over the known patterns.
    pub(super) master: Master,
    /// The bound at the centre of the box, while a solve or a contrast is under way.
    centre_value: Option<f64>,
}

impl<'a> Lp<'a> {
    /// An LP without patterns, for a stock that is not empty.
    pub fn new(stock: &'a Stock<'a>, seed: u64) -> Self {
        let (pricer, master) = (Pricer::new(stock), Master::new(stock, seed));
        Self { stock, pricer, best: Weights::by_size(stock), master, centre_value: None }
    }

    /// Gives up a halted call, and changes the perturbations, which choose among equally good solutions.
    pub fn restart(&mut self, seed: u64) {
        (self.master.salt, self.centre_value) = (seed, None);
    }

    /// Offers a normalized pattern to later solves.
    pub fn suggest(&mut self, bin: &[Part]) {
        self.master.pool.insert(bin);
    }

    /// Offers all patterns of another LP to later solves.
    pub fn adopt(&mut self, other: &Self) {
        let pool = &other.master.pool;
        (0..pool.len() as u32).filter(|&id| pool.exchange(id).is_none()).for_each(|id| self.suggest(pool.get(id)));
    }

    /// Whether the sizes are rounded and all limits so far hold for the rounded ones, which is quicker to check.
    pub fn is_rounded(&self) -> bool {
        self.stock.blur() > 0 && !self.pricer.walk.refused
    }

    /// The latest basis.
    pub fn basis(&self) -> Basis {
        self.master.basis()
    }

    /// Keeps the pool from growing for ever. All bases but the given one become invalid.
    pub fn tidy(&mut self, basis: &mut Basis, weights: &Weights) {
        let most = 1000 + 20 * self.stock.len();
        if self.master.pool.len() > 2 * most {
            *basis = self.master.shrink_pool(basis, &weights.of_kind, most);
        }
    }

    /// The patterns of the latest solution with their amounts in units of [`BIN`], largest first.
    pub fn solution(&self) -> Vec<(Pattern, u64)> {
        let used = self.master.solution.iter().filter(|entry| entry.1 > 1e-4);
        let mut used: Vec<_> = used
            .map(|&(id, value)| (self.master.pool.get(id).to_vec(), ((value + 1e-5) * BIN as f64) as u64))
            .collect();
        used.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        used
    }

    /// Solves the LP for the items `counts`, from weights that are valid for them, and sets [`Lp::best`].
    ///
    /// After a halt, the next call must be for the same items, and goes on where this one was.
    pub fn solve(
        &mut self,
        counts: &[u32],
        start: &Weights,
        basis: &Basis,
        aim: Aim,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if self.centre_value.is_none() {
            self.best.clone_from(start);
            let work = self.open(counts, start, basis, aim.least, aim.exchanges);
            meter.spend(work)?;
        }
        while let Some(centre_value) = self.centre_value {
            let (weights, is_settled) = self.optimize(counts, Some(aim), meter)?;
            if is_settled {
                break;
            }
            let (priced, heaviest, is_optimal) = self.generate(counts, weights, meter)?;
            let promised = priced.total(counts) as f64 / FULL as f64;
            let reached = promised * FULL as f64 / heaviest as f64;
            let is_walled = !self.master.walled.is_empty();
            if is_walled && (is_optimal || reached - centre_value > 0.5 * (promised - centre_value)) {
                self.move_box(&priced.of_kind, heaviest);
                self.centre_value = Some(reached);
            }
            if priced.limit < 2 * FULL && value(&priced, counts) > value(&self.best, counts) {
                self.best = priced;
            }
            if (is_optimal && !is_walled) || self.best.bound(counts) > aim.most {
                break;
            }
            if self.unit(value(&self.best, counts), aim.least) > 8.0 * self.master.unit {
                let work = self.open(counts, &self.best.clone(), &self.basis(), aim.least, aim.exchanges);
                meter.spend(work)?;
            }
        }
        self.centre_value = None;
        Ok(())
    }

    /// Other nearly optimal weights for the items of the latest solve, under which few of the bins
    /// are heavy enough for a packing in `bins` bins that are so under `start`.
    ///
    /// After a halt, the next call must be the same, and goes on where this one was.
    pub fn contrast(
        &mut self,
        counts: &[u32],
        start: &Weights,
        bins: usize,
        meter: &mut Meter,
    ) -> Result<Weights, Halt> {
        if self.centre_value.is_none() {
            self.master.salt = self.master.salt.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
            let work = self.open(counts, start, &self.basis(), bins, false);
            let heavy = self.master.heavy(&start.of_kind, start.lightest(counts, bins));
            let trace = 1e-3 * counts.len() as f64 / (counts.len() + heavy.len()) as f64;
            for id in heavy {
                self.master.lean_against(id, trace * noise(self.master.salt ^ u64::from(id) << 20));
            }
            meter.spend(work)?;
        }
        loop {
            let (weights, _) = self.optimize(counts, None, meter)?;
            let (priced, _, is_optimal) = self.generate(counts, weights, meter)?;
            if is_optimal {
                self.centre_value = None;
                return Ok(if priced.limit < 2 * FULL { priced } else { start.clone() });
            }
        }
    }

    /// The width of a box around weights with some bound. The closer they are to refuting `bins`, the less they
    /// need to move.
    fn unit(&self, bound: f64, bins: usize) -> f64 {
        let room = (bins as f64).max(bound.ceil()) - bound;
        (4.0 * room).max(1.0 / self.stock.capacity as f64).clamp(2e-6, 0.05) * FULL as f64
    }

    /// Turns to the items `counts`, with the box centred on some weights. Returns the work that it took.
    fn open(&mut self, counts: &[u32], start: &Weights, basis: &Basis, bins: usize, exchanges: bool) -> u64 {
        let (capacity, bound) = (self.stock.capacity as f64, value(start, counts));
        let unit = self.unit(bound, bins);
        (self.master.unit, self.centre_value) = (unit, Some(bound));
        self.centre_on(&start.of_kind, start.limit);
        for (width, &size) in self.master.widths.iter_mut().zip(&self.stock.sizes) {
            *width = unit * (size as f64 / capacity + 0.02);
        }
        self.master.load(self.stock, counts, basis, exchanges)
    }

    fn centre_on(&mut self, weights: &[i64], limit: i64) {
        let scale = FULL as f64 / limit as f64;
        for (centre, &weight) in self.master.centre.iter_mut().zip(weights) {
            *centre = ((weight as f64 * scale) as i64).min(FULL);
        }
    }

    /// Moves the box to better weights, and widens it where they are at a wall.
    fn move_box(&mut self, weights: &[i64], limit: i64) {
        self.centre_on(weights, limit);
        for &row in &self.master.walled {
            self.master.widths[row] *= 2.0;
        }
        self.master.recost();
    }

    /// The weight above which a pattern improves the LP.
    fn threshold(&self) -> i64 {
        FULL + 2 + (self.master.unit * 1e-8) as i64
    }

    /// Solves the LP over the whole pool, unless the aim is met before. Returns the duals, and whether it is.
    fn optimize(&mut self, counts: &[u32], aim: Option<Aim>, meter: &mut Meter) -> Result<(Vec<i64>, bool), Halt> {
        loop {
            let weights = self.master.optimize(counts, meter)?;
            if aim.is_some_and(|aim| self.is_settled(counts, aim)) {
                return Ok((weights, true));
            }
            self.master.thin(counts, &weights);
            let found = self.master.activate_heaviest(&weights, self.threshold(), 20 + counts.len() / 2);
            if found == 0 {
                return Ok((weights, false));
            }
        }
    }

    /// Whether the latest solution is so close to the best bound that going on would gain little.
    fn is_settled(&self, counts: &[u32], aim: Aim) -> bool {
        let used = self.master.used;
        let bound = value(&self.best, counts);
        let room = bound.ceil().max(aim.least as f64) - bound;
        used <= aim.enough as f64 || used - bound <= 0.1 * room + aim.tolerance as f64 / BIN as f64 + 1e-8
    }

    /// Adds patterns that are too heavy. Returns the weights with their limit, the weight of the
    /// heaviest bin found, and whether none was added.
    fn generate(&mut self, counts: &[u32], weights: Vec<i64>, meter: &mut Meter) -> Result<(Weights, i64, bool), Halt> {
        let priced = self.pricer.price(self.stock, counts, &weights, self.threshold(), meter)?;
        let added = priced.bins.iter().filter(|bin| self.master.add(bin)).count();
        Ok((Weights { of_kind: weights, limit: priced.limit }, priced.heaviest, added == 0))
    }
}

/// The bound of some weights before it is rounded up.
fn value(weights: &Weights, counts: &[u32]) -> f64 {
    weights.total(counts) as f64 / weights.limit as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::samples::{all_bins, for_stocks, stock_of, unlimited};

    /// Solves the LP of all items, with a halt after each `budget` of work. Also returns the halts.
    fn solved<'a>(stock: &'a Stock, exchanges: bool, budget: u64) -> (Lp<'a>, usize) {
        let (mut lp, control) = (Lp::new(stock, 1), unlimited());
        let (mut meter, mut halts) = (Meter::new(&control), 0);
        let aim = Aim { least: 0, most: usize::MAX, tolerance: 0, enough: 0, exchanges };
        loop {
            meter.allow(budget.saturating_mul(1 + halts as u64));
            if lp.solve(&stock.counts, &lp.best.clone(), &lp.basis(), aim, &mut meter).is_ok() {
                return (lp, halts);
            }
            halts += 1;
        }
    }

    fn assert_valid(weights: &Weights, stock: &Stock) {
        assert!(weights.of_kind.iter().all(|&weight| weight >= 0));
        assert!(all_bins(stock).iter().all(|bin| weights.of(bin) <= weights.limit));
    }

    /// Valid weights, and feasible patterns that cover the items within the same whole bins, prove each other.
    fn assert_solved(lp: &Lp) {
        let (stock, bins) = (lp.stock, all_bins(lp.stock));
        assert_valid(&lp.best, stock);
        let (mut covered, mut used) = (vec![0; stock.len()], 0);
        for (bin, amount) in lp.solution() {
            assert!(bins.contains(&bin));
            bin.iter().for_each(|part| covered[part.kind as usize] += amount * u64::from(part.copies));
            used += amount;
        }
        let missed = stock.counts.iter().zip(covered).map(|(&count, own)| (u64::from(count) * BIN).saturating_sub(own));
        assert!(used + missed.sum::<u64>() <= lp.best.bound(&stock.counts) as u64 * BIN + BIN / 100);
    }

    #[test]
    fn the_weights_and_the_solution_meet() {
        for_stocks(1000, |stock, _| assert_solved(&solved(stock, false, u64::MAX).0));
    }

    #[test]
    fn a_halted_solve_goes_on_where_it_was() {
        let mut halts = 0;
        for_stocks(300, |stock, _| {
            let (lp, count) = solved(stock, false, 5_000);
            assert_solved(&lp);
            halts += count;
        });
        assert!(halts > 100, "only {halts} halts");
    }

    #[test]
    fn exchanges_and_contrasts_keep_the_weights_valid() {
        for_stocks(500, |stock, _| {
            let (mut lp, control) = (solved(stock, true, u64::MAX).0, unlimited());
            let best = lp.best.clone();
            let other =
                lp.contrast(&stock.counts, &best, best.bound(&stock.counts), &mut Meter::new(&control)).unwrap();
            for weights in [&best, &other, &best.blend(2, &other)] {
                assert_valid(weights, stock);
            }
        });
    }

    #[test]
    fn a_group_raises_the_bound_above_its_count_and_the_total_size() {
        let bound = |group| {
            let kinds = [(9, 2, None), (2, 3, group)];
            let stock = stock_of(&10, &kinds);
            solved(&stock, false, u64::MAX).0.best.bound(&stock.counts)
        };
        assert_eq!((bound(None), bound(Some(0))), (3, 5));
    }
}
