//! The pattern LP by column generation. Floats stay in here: what leaves is integer weights with an exact limit.

mod factor;
mod master;
mod pool;
mod simplex;

pub(super) use master::Basis;
use master::Master;

use super::meter::{Halt, Meter};
use super::pricing::Pricer;
use super::stock::{Part, Pattern, Stock};
use super::weights::{FULL, Weights};

/// One bin, in the fixed-point numbers that this module takes and gives.
pub(super) const BIN: u64 = 1 << 20;

pub(super) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
pub(super) static TRACE: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| knob("TRACE", 0.0));
pub(super) static K: std::sync::LazyLock<Vec<f64>> =
    std::sync::LazyLock::new(|| (0..16).map(|i| knob(&format!("K{i}"), f64::NAN)).collect());
pub(super) fn k(i: usize, default: f64) -> f64 {
    if K[i].is_nan() { default } else { K[i] }
}

/// When the LP is solved well enough.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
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
    pub fn decide(bins: usize) -> Self {
        Self { least: bins, most: bins, tolerance: 0, enough: 0, exchanges: false }
    }
}

/// The pattern LP of a stock, which keeps its patterns from one set of items to the next.
#[derive(Clone)]
pub(super) struct Lp<'a> {
    /// The kinds.
    pub stock: &'a Stock<'a>,
    /// The knapsack solver.
    pub pricer: Pricer,
    /// The weights with the best bound in the latest solve, even if it was halted.
    pub best: Weights,
    /// The LP over the known patterns.
    master: Master,
}

impl<'a> Lp<'a> {
    /// An LP without patterns, for a stock that is not empty.
    pub fn new(stock: &'a Stock<'a>, seed: u64) -> Self {
        Self { stock, pricer: Pricer::new(stock), best: Weights::by_size(stock), master: Master::new(stock, seed) }
    }

    /// Changes the perturbations, and with them the choice among equally good solutions.
    pub fn reseed(&mut self, seed: u64) {
        self.master.salt = seed;
    }

    /// Offers a normalized pattern to later solves.
    pub fn suggest(&mut self, bin: &[Part]) {
        self.master.pool.insert(bin);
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
    pub fn solve(
        &mut self,
        counts: &[u32],
        start: &Weights,
        basis: &Basis,
        aim: Aim,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.best.clone_from(start);
        self.open_box(counts, start, aim.least);
        self.master.load(self.stock, counts, basis, aim.exchanges, meter)?;
        self.master.recost();
        let mut centre_value = value(start, counts);
        loop {
            let (weights, is_settled) = self.optimize(counts, Some(aim), meter)?;
            if is_settled {
                return Ok(());
            }
            let (priced, heaviest, is_optimal) = self.generate(counts, weights, meter)?;
            let promised = priced.total(counts) as f64 / FULL as f64;
            let reached = promised * FULL as f64 / heaviest as f64;
            if *TRACE > 1.0 {
                eprintln!(
                    "  piv {:?} used {:.3} work {}M promised {promised:.7} reached {reached:.7} cert {:.7} walled {} pool {} cells {} dp {}",
                    self.master.simplex.count,
                    self.master.used,
                    meter.work() / 1000000,
                    value(&priced, counts),
                    self.master.walled.len(),
                    self.master.pool.len(),
                    self.pricer.cells,
                    self.pricer.ceiling.work
                );
            }
            let is_walled = !self.master.walled.is_empty();
            if is_walled && (is_optimal || reached - centre_value > k(0, 0.5) * (promised - centre_value)) {
                self.move_box(&priced.of_kind, heaviest);
                centre_value = reached;
            }
            if priced.limit < 2 * FULL && value(&priced, counts) > value(&self.best, counts) {
                self.best = priced;
            }
            if (is_optimal && !is_walled) || self.best.bound(counts) > aim.most {
                return Ok(());
            }
        }
    }

    /// Other nearly optimal weights for the items of the latest solve, under which few of the bins
    /// are heavy enough for a packing in `bins` bins that are so under `start`.
    pub fn contrast(
        &mut self,
        counts: &[u32],
        start: &Weights,
        bins: usize,
        meter: &mut Meter,
    ) -> Result<Weights, Halt> {
        self.master.salt = self.master.salt.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
        self.open_box(counts, start, bins);
        self.master.load(self.stock, counts, &self.basis(), false, meter)?;
        self.master.recost();
        let least = (i128::from(start.limit) - start.spare(counts, bins)).max(0) as i64;
        let heavy = self.master.heavy(&start.of_kind, least);
        let trace = k(1, 1e-3) * counts.len() as f64 / (counts.len() + heavy.len()) as f64;
        for id in heavy {
            self.master.lean_against(id, trace * noise(self.master.salt ^ u64::from(id) << 20));
        }
        loop {
            let (weights, _) = self.optimize(counts, None, meter)?;
            let (priced, heaviest, is_optimal) = self.generate(counts, weights, meter)?;
            if *TRACE > 1.0 {
                eprintln!(
                    "  contrast work {}M over {} pool {}",
                    meter.work() / 1000000,
                    (heaviest - FULL) as f64 / self.master.unit,
                    self.master.pool.len()
                );
            }
            if is_optimal {
                return Ok(if priced.limit < 2 * FULL { priced } else { start.clone() });
            }
        }
    }

    /// Centres the box on some weights. The closer they are to refuting `bins`, the less they need to move.
    fn open_box(&mut self, counts: &[u32], start: &Weights, bins: usize) {
        let capacity = self.stock.capacity as f64;
        let room = (bins as f64).max(value(start, counts).ceil()) - value(start, counts);
        let narrowest = (k(2, 1.0) / capacity).max(2e-6);
        let unit = (k(3, 4.0) * room).max(narrowest).min(k(4, 0.05)) * FULL as f64;
        self.master.unit = unit;
        self.centre_on(&start.of_kind, start.limit);
        for (width, &size) in self.master.widths.iter_mut().zip(&self.stock.sizes) {
            *width = unit * (size as f64 / capacity + k(5, 0.02));
        }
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
            self.master.widths[row] *= k(6, 2.0);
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
        used <= aim.enough as f64 || used - bound <= k(7, 0.1) * room + aim.tolerance as f64 / BIN as f64 + 1e-8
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

/// A number in `[0, 1)` that looks unrelated to its key.
fn noise(key: u64) -> f64 {
    let mixed = key.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (mixed >> 40) as f64 / (1 << 24) as f64
}
