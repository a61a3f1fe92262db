//! The restricted pattern LP: some patterns of the pool, with the duals confined to a box.
//!
//! The unit columns are the walls of the box. Costs are measured from its centre and in units of its
//! width, so that a box of a millionth is solved as precisely as a wide one.

use super::noise::noise;
use super::pool::Pool;
use super::simplex::Simplex;
use crate::search::dual_bound::{FULL, weigh};
use crate::search::types::{Part, Stock, is_within};
use crate::search::work::{Halt, Meter};

/// The columns of a basis: unit columns as the simplex numbers them, then the patterns of the pool.
#[derive(Clone, Debug)]
pub(in crate::search) struct Basis(Vec<u32>);

/// The LP over the patterns found so far.
#[derive(Clone)]
pub(super) struct Master {
    /// All known patterns.
    pub pool: Pool,
    /// The pattern and value of each basic pattern column, for the true counts.
    pub solution: Vec<(u32, f64)>,
    /// The rows whose counts that solution misses, since their duals are at a wall of the box.
    pub walled: Vec<usize>,
    /// The weights at the centre of the box.
    pub centre: Vec<i64>,
    /// How far each weight may move from there.
    pub widths: Vec<f64>,
    /// The weight that a cost of 1 stands for.
    pub unit: f64,
    /// Varies the perturbations.
    pub salt: u64,
    /// The program over the active patterns.
    simplex: Simplex,
    /// The pattern of each column after the unit columns.
    active: Vec<u32>,
    /// Whether each pattern of the pool is active.
    is_active: Vec<bool>,
    /// The patterns that the current counts can fill.
    live: Vec<u32>,
    /// The exchanges among the current items, which are always active.
    exchanges: Vec<u32>,
    /// Whether exchanges are allowed.
    allows_exchanges: bool,
    /// The bins of the latest solution, with a bin for each item that it misses.
    pub used: f64,
}

impl Master {
    /// An LP without patterns.
    pub fn new(stock: &Stock, salt: u64) -> Self {
        Self {
            pool: Pool::default(),
            solution: Vec::new(),
            walled: Vec::new(),
            centre: vec![0; stock.len()],
            widths: vec![0.0; stock.len()],
            unit: 1.0,
            salt,
            simplex: Simplex::new(stock.len()),
            active: Vec::new(),
            is_active: Vec::new(),
            live: Vec::new(),
            exchanges: Vec::new(),
            allows_exchanges: false,
            used: 0.0,
        }
    }

    /// The number of unit columns.
    fn units(&self) -> u32 {
        2 * self.centre.len() as u32
    }

    /// The current basis.
    pub fn basis(&self) -> Basis {
        let units = self.units();
        let name = |&column: &u32| column.checked_sub(units).map_or(column, |at| units + self.active[at as usize]);
        Basis(self.simplex.basis.iter().map(name).collect())
    }

    /// Turns to the items `counts`, from a basis that may hold patterns which they cannot fill.
    ///
    /// Returns the work that it took.
    pub fn load(&mut self, stock: &Stock, counts: &[u32], basis: &Basis, allows_exchanges: bool) -> u64 {
        self.allows_exchanges = allows_exchanges;
        self.exchanges.clear();
        if allows_exchanges {
            let pairs = stock.exchanges(counts).into_iter();
            self.exchanges.extend(pairs.map(|(giver, heir)| self.pool.insert_exchange(giver, heir)));
        }
        // What is left of a basic pattern is likely to take its place.
        for id in basis.0.iter().filter_map(|name| name.checked_sub(2 * counts.len() as u32)) {
            if self.pool.exchange(id).is_none() && !is_within(self.pool.get(id), counts) {
                let bin = stock.adapt(self.pool.get(id), counts);
                if !bin.is_empty() {
                    self.pool.insert(&bin);
                }
            }
        }
        self.live.clear();
        let is_live = |&id: &u32| is_within(self.pool.get(id), counts) && self.pool.exchange(id).is_none();
        self.live.extend((0..self.pool.len() as u32).filter(is_live));
        self.reselect(counts, basis, &self.centre.clone());
        // Distinct demands keep the primal method from stalling on a degenerate vertex.
        for (row, (demand, &count)) in (0..).zip(self.simplex.demands.iter_mut().zip(counts)) {
            *demand = f64::from(count) + 1e-6 * f64::from(count).sqrt() * (1.0 + noise(self.salt ^ row));
        }
        self.recost();
        8 * self.pool.len() as u64 + 100 * counts.len() as u64
    }

    /// Makes the basis and the heaviest live patterns the active ones.
    fn reselect(&mut self, counts: &[u32], basis: &Basis, weights: &[i64]) {
        self.is_active.resize(self.pool.len(), false);
        self.active.drain(..).for_each(|id| self.is_active[id as usize] = false);
        self.simplex.clear();
        let units = self.units();
        for (position, &name) in basis.0.iter().enumerate() {
            self.simplex.basis[position] = name.checked_sub(units).map_or(name, |id| {
                let column = self.activate(id);
                let is_void = |(giver, _)| !self.allows_exchanges || counts[giver] == 0;
                if !is_within(self.pool.get(id), counts) || self.pool.exchange(id).is_some_and(is_void) {
                    self.simplex.barred.push(column);
                }
                column
            });
        }
        for at in 0..self.exchanges.len() {
            if !self.is_active[self.exchanges[at] as usize] {
                self.activate(self.exchanges[at]);
            }
        }
        self.activate_heaviest(weights, i64::MIN, 20 + counts.iter().filter(|&&count| count > 0).count());
    }

    /// Drops the lighter patterns if too many are active.
    pub fn thin(&mut self, counts: &[u32], weights: &[i64]) {
        if self.active.len() > 60 + 3 * counts.len() + self.exchanges.len() {
            self.reselect(counts, &self.basis(), weights);
        }
    }

    /// Activates up to `most` live patterns that weigh more than `threshold`. Returns how many.
    pub fn activate_heaviest(&mut self, weights: &[i64], threshold: i64, most: usize) -> usize {
        let idle = self.live.iter().filter(|&&id| !self.is_active[id as usize]);
        let weighed = idle.map(|&id| (weigh(weights, self.pool.get(id)), id));
        let mut heavy: Vec<_> = weighed.filter(|entry| entry.0 > threshold).collect();
        if heavy.len() > most {
            heavy.select_nth_unstable_by(most, |a, b| b.cmp(a));
            heavy.truncate(most);
        }
        for &(_, id) in &heavy {
            self.activate(id);
        }
        heavy.len()
    }

    /// Activates a pattern of the current items. Returns whether it was not active before.
    pub fn add(&mut self, bin: &[Part]) -> bool {
        let id = self.pool.insert(bin);
        if id as usize == self.is_active.len() {
            self.is_active.push(false);
            self.live.push(id);
        }
        let is_new = !self.is_active[id as usize];
        if is_new {
            self.activate(id);
        }
        is_new
    }

    fn activate(&mut self, id: u32) -> u32 {
        self.is_active[id as usize] = true;
        self.active.push(id);
        let entry = |part: &Part| (part.kind, if part.copies == 0 { -1.0 } else { part.copies as f32 });
        self.simplex.push(self.pool.get(id).iter().map(entry), self.cost(id))
    }

    /// A pattern's cost, a little too low, so that the dual method does not stall and the duals stay feasible.
    fn cost(&self, id: u32) -> f64 {
        let trace = 5e-7 * noise(!self.salt ^ u64::from(id));
        match self.pool.exchange(id) {
            Some((giver, heir)) => (self.centre[giver] - self.centre[heir]) as f64 / self.unit + trace,
            None => (FULL - weigh(&self.centre, self.pool.get(id))) as f64 / self.unit - trace,
        }
    }

    /// Sets the costs after a change to the box.
    pub fn recost(&mut self) {
        let rows = self.centre.len();
        for (row, (&centre, &width)) in self.centre.iter().zip(&self.widths).enumerate() {
            self.simplex.costs[row] = width.min((FULL - centre) as f64 + self.unit * 1e-3) / self.unit;
            self.simplex.costs[rows + row] = width.min(centre as f64) / self.unit;
        }
        for at in 0..self.active.len() {
            self.simplex.costs[2 * rows + at] = self.cost(self.active[at]);
        }
    }

    /// Lowers the demands by a trace of a pattern, which favours duals under which it is light.
    pub fn lean_against(&mut self, id: u32, trace: f64) {
        for part in self.pool.get(id) {
            self.simplex.demands[part.kind as usize] -= trace * f64::from(part.copies);
        }
    }

    /// The live patterns that weigh at least so much.
    pub fn heavy(&self, weights: &[i64], least: i64) -> Vec<u32> {
        self.live.iter().copied().filter(|&id| weigh(weights, self.pool.get(id)) >= least).collect()
    }

    /// Solves the LP and returns its duals as weights.
    pub fn optimize(&mut self, counts: &[u32], meter: &mut Meter) -> Result<Vec<i64>, Halt> {
        // Unbounded means that some pattern is too heavy everywhere in the box.
        for _ in 0..30 {
            if self.simplex.optimize(meter)? {
                break;
            }
            self.widths.iter_mut().for_each(|width| *width *= 4.0);
            self.recost();
        }
        let (rows, units) = (counts.len(), self.units());
        let mut values: Vec<f64> = counts.iter().map(|&count| f64::from(count)).collect();
        self.simplex.express(&mut values);
        self.solution.clear();
        self.walled.clear();
        self.used = 0.0;
        for (&column, &value) in self.simplex.basis.iter().zip(&values) {
            let row = column as usize % rows;
            // No weight needs to go below 0 or above a full bin, so those are not walls of the box.
            let reach = if column as usize >= rows { self.centre[row] } else { FULL - self.centre[row] };
            let is_wall = self.widths[row] < reach as f64;
            if (column as usize) < rows && value > 1e-6 {
                self.used += value;
            }
            match column.checked_sub(units) {
                Some(_) if self.simplex.barred.contains(&column) => {}
                Some(at) if self.pool.exchange(self.active[at as usize]).is_some() => {}
                Some(at) => self.solution.push((self.active[at as usize], value)),
                None if value > 1e-6 && is_wall => self.walled.push(row),
                None => {}
            }
        }
        self.used += self.solution.iter().map(|entry| entry.1).sum::<f64>();
        meter.spend(40 * rows as u64 + 6 * self.live.len() as u64)?;
        let unit = self.unit;
        let weight = |((dual, &centre), &count): ((&f64, &i64), &u32)| {
            let weight = centre.saturating_add((dual * unit).floor() as i64).clamp(0, FULL);
            if count > 0 { weight } else { 0 }
        };
        Ok(self.simplex.duals().iter().zip(&self.centre).zip(counts).map(weight).collect())
    }

    /// Forgets all but a basis and the `most` heaviest patterns. Returns the basis in the new numbers.
    pub fn shrink_pool(&mut self, basis: &Basis, weights: &[i64], most: usize) -> Basis {
        let (old, units) = (std::mem::take(&mut self.pool), self.units());
        let rename = |&name: &u32| name.checked_sub(units).map_or(name, |id| units + self.pool.insert(old.get(id)));
        let basis = Basis(basis.0.iter().map(rename).collect());
        let mut ids: Vec<u32> = (0..old.len() as u32).filter(|&id| old.exchange(id).is_none()).collect();
        ids.sort_by_cached_key(|&id| -weigh(weights, old.get(id)));
        for &id in ids.iter().take(most) {
            self.pool.insert(old.get(id));
        }
        self.active.clear();
        self.exchanges.clear();
        self.is_active.clear();
        self.live.clear();
        self.reselect(&vec![0; weights.len()], &basis, weights);
        basis
    }
}
