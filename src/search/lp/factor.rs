//! The inverse of a basis: sparse elimination, a dense inverse of what is left, and one eta per pivot.

use multiversion::multiversion;

use crate::search::vector::vectorized;
use crate::search::work::{Halt, Meter};

/// A pivot is at least this share of the largest entry in its column.
const STABLE: f64 = 0.1;

/// Smaller entries count as zero.
const NEGLIGIBLE: f64 = 1e-9;

/// Marks a column without a row.
pub(super) const UNPLACED: u32 = u32::MAX;

/// `v[to] -= factor · v[from]`. A flat list of these runs without a branch to mispredict.
#[derive(Clone, Copy)]
struct Update {
    /// The entry that changes.
    to: u32,
    /// The entry that is read.
    from: u32,
    /// The multiple.
    factor: f64,
}

/// A factorised basis in which each column has the position of its pivot's row.
#[derive(Clone, Default)]
pub(super) struct Factor {
    /// The row of each column given to [`Factor::build`], or [`UNPLACED`] if it depends on others.
    pub places: Vec<u32>,
    /// The forward eliminations.
    lower: Vec<Update>,
    /// The reciprocal of each row's pivot.
    scales: Vec<f64>,
    /// The back substitutions, last first.
    upper: Vec<Update>,
    /// The rows of the dense part.
    core: Vec<u32>,
    /// Its inverse, by rows.
    inverse: Vec<f64>,
    /// The position of each pivot since the factorisation.
    pivots: Vec<u32>,
    /// A dense column for each of those pivots.
    etas: Vec<f64>,
    /// The entries that are not yet eliminated, by row.
    rows: Vec<Vec<(u32, f64)>>,
    /// The rows that have such an entry, by column.
    columns: Vec<Vec<u32>>,
    /// Two vectors over the dense part.
    scratch: Vec<f64>,
    /// The work that the factorisation took.
    build_work: u64,
}

impl Factor {
    /// Whether the etas have cost as much as a new factorisation would.
    pub fn is_due(&self) -> bool {
        let age = self.pivots.len();
        age >= 100 || (age * self.etas.len()) as u64 > 4 * self.build_work
    }

    /// The work of one solve.
    pub fn work(&self) -> u64 {
        (self.lower.len() + self.upper.len() + (self.inverse.len() + self.etas.len()) / 8) as u64
    }

    /// Factorises the square matrix with the given `(row, column, value)` entries.
    ///
    /// The factors may be used only if every column found a place.
    pub fn build(
        &mut self,
        size: usize,
        entries: impl Iterator<Item = (u32, u32, f64)>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.rows.resize_with(size, Vec::new);
        self.columns.resize_with(size, Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        self.columns.iter_mut().for_each(Vec::clear);
        for (row, column, value) in entries {
            self.rows[row as usize].push((column, value));
            self.columns[column as usize].push(row);
        }
        self.places.clear();
        self.places.resize(size, UNPLACED);
        self.scales.clear();
        self.scales.resize(size, 0.0);
        self.lower.clear();
        self.upper.clear();
        self.pivots.clear();
        self.etas.clear();
        let began = meter.work();
        meter.spend(60 * size as u64)?;
        let open = self.eliminate_sparse(meter)?;
        self.invert_core(&open, meter)?;
        self.build_work = meter.work() - began;
        for update in &mut self.upper {
            update.from = self.places[update.from as usize];
        }
        Ok(())
    }

    /// Pivots on singletons, then on short columns while that is cheap. Returns the columns left.
    fn eliminate_sparse(&mut self, meter: &mut Meter) -> Result<Vec<u32>, Halt> {
        let size = self.rows.len();
        let mut slots = vec![0; size];
        let mut open: Vec<u32> = (0..size as u32).collect();
        let mut queue = open.clone();
        while let Some(column) = queue.pop() {
            if let [row] = self.columns[column as usize][..] {
                queue.extend(self.rows[row as usize].iter().map(|entry| entry.0));
                self.pivot(row, column, &mut slots);
            }
        }
        queue.clone_from(&open);
        while let Some(row) = queue.pop() {
            if let [(column, _)] = self.rows[row as usize][..] {
                queue.extend(&self.columns[column as usize]);
                self.pivot(row, column, &mut slots);
            }
        }
        // Each sweep takes the columns up to some length, which spares a priority queue.
        let mut longest = 2;
        loop {
            open.retain(|&column| self.places[column as usize] == UNPLACED);
            if longest * 6 > open.len() {
                return Ok(open);
            }
            let mut work = 0;
            for &column in &open {
                if self.columns[column as usize].len() <= longest
                    && let Some(row) = self.best_row(column)
                {
                    let spent = self.pivot(row, column, &mut slots);
                    meter.spend(spent)?;
                    work += spent;
                }
            }
            longest += usize::from(work == 0);
        }
    }

    /// The shortest row with a stable pivot in a column.
    fn best_row(&self, column: u32) -> Option<u32> {
        let rows = &self.columns[column as usize];
        let size = |row: u32| {
            self.rows[row as usize].iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1.abs())
        };
        let least = rows.iter().map(|&row| STABLE * size(row)).fold(NEGLIGIBLE, f64::max);
        rows.iter().copied().filter(|&row| size(row) >= least).min_by_key(|&row| self.rows[row as usize].len())
    }

    /// Eliminates a column with a row, and returns the work. `slots` is all zeros before and after.
    fn pivot(&mut self, row: u32, column: u32, slots: &mut [u32]) -> u64 {
        let mut source = std::mem::take(&mut self.rows[row as usize]);
        let scale = 1.0 / remove_entry(&mut source, column);
        (self.scales[row as usize], self.places[column as usize]) = (scale, row);
        for &(other, value) in &source {
            self.upper.push(Update { to: row, from: other, factor: value * scale });
            self.columns[other as usize].retain(|&listed| listed != row);
        }
        let mut targets = std::mem::take(&mut self.columns[column as usize]);
        let mut work = 20;
        for target in targets.drain(..).filter(|&target| target != row) {
            let entries = &mut self.rows[target as usize];
            let factor = remove_entry(entries, column) * scale;
            if factor == 0.0 {
                continue;
            }
            self.lower.push(Update { to: target, from: row, factor });
            if source.is_empty() {
                continue;
            }
            for (slot, entry) in (1..).zip(entries.iter()) {
                slots[entry.0 as usize] = slot;
            }
            for &(other, value) in &source {
                match slots[other as usize] {
                    0 => {
                        entries.push((other, -factor * value));
                        self.columns[other as usize].push(target);
                    }
                    slot => entries[slot as usize - 1].1 -= factor * value,
                }
            }
            entries.iter().for_each(|entry| slots[entry.0 as usize] = 0);
            work += 20 + 4 * entries.len() as u64;
        }
        source.clear();
        (self.rows[row as usize], self.columns[column as usize]) = (source, targets);
        work
    }

    /// Inverts the rest in place by Gauss-Jordan elimination with row exchanges.
    fn invert_core(&mut self, open: &[u32], meter: &mut Meter) -> Result<(), Halt> {
        self.core.clear();
        self.core.extend((0..self.rows.len() as u32).filter(|&row| self.scales[row as usize] == 0.0));
        let size = open.len();
        self.inverse.clear();
        self.inverse.resize(size * size, 0.0);
        self.scratch.resize(2 * size, 0.0);
        for (at, &row) in self.core.iter().enumerate() {
            self.scales[row as usize] = 1.0;
            for &(column, value) in &self.rows[row as usize] {
                self.inverse[at * size + open.partition_point(|&other| other < column)] = value;
            }
        }
        for (step, &column) in open.iter().enumerate() {
            let magnitude = |at: usize| self.inverse[at * size + step].abs();
            let used = |at: &usize| *at < step && self.places[open[*at] as usize] != UNPLACED;
            let best = (0..size).filter(|at| !used(at)).max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)));
            let Some(best) = best.filter(|&best| magnitude(best) > NEGLIGIBLE) else {
                continue;
            };
            if let Ok([one, other]) =
                self.inverse.get_disjoint_mut([step * size..(step + 1) * size, best * size..(best + 1) * size])
            {
                one.swap_with_slice(other);
            }
            self.core.swap(step, best);
            self.places[column as usize] = self.core[step];
            eliminate_dense(&mut self.inverse, step, &mut self.scratch[..size]);
            meter.spend((size * (size + 40) / 8) as u64)?;
        }
        Ok(())
    }

    /// Records that the column whose solve gave `column` replaces the one at `position`.
    pub fn replace(&mut self, position: usize, column: &[f64]) {
        let (start, scale) = (self.etas.len(), 1.0 / column[position]);
        self.etas.extend(column.iter().map(|value| value * scale));
        self.etas[start + position] = 1.0 - scale;
        self.pivots.push(position as u32);
    }

    /// Replaces `vector` by `B⁻¹ · vector`.
    pub fn solve(&mut self, vector: &mut [f64]) {
        for update in &self.lower {
            vector[update.to as usize] -= update.factor * vector[update.from as usize];
        }
        vector.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
        self.through_core(vector, multiply);
        for update in self.upper.iter().rev() {
            vector[update.to as usize] -= update.factor * vector[update.from as usize];
        }
        apply_etas(&self.pivots, &self.etas, vector);
    }

    /// Replaces `vector` by `vector · B⁻¹`.
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        apply_etas_transposed(&self.pivots, &self.etas, vector);
        for update in &self.upper {
            vector[update.from as usize] -= update.factor * vector[update.to as usize];
        }
        self.through_core(vector, multiply_transposed);
        vector.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
        for update in self.lower.iter().rev() {
            vector[update.from as usize] -= update.factor * vector[update.to as usize];
        }
    }

    /// Applies a product with the dense inverse to the entries of its rows.
    fn through_core(&mut self, vector: &mut [f64], product: fn(&[f64], &[f64], &mut [f64])) {
        if self.core.is_empty() {
            return;
        }
        let (input, output) = self.scratch.split_at_mut(self.core.len());
        input.iter_mut().zip(&self.core).for_each(|(value, &row)| *value = vector[row as usize]);
        product(&self.inverse, input, output);
        output.iter().zip(&self.core).for_each(|(value, &row)| vector[row as usize] = *value);
    }
}

/// Takes a column's entry out of a row.
fn remove_entry(row: &mut Vec<(u32, f64)>, column: u32) -> f64 {
    row.iter().position(|entry| entry.0 == column).map_or(0.0, |at| row.swap_remove(at).1)
}

/// `target -= factor · source`.
#[inline(always)]
pub(super) fn subtract(target: &mut [f64], source: &[f64], factor: f64) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(value, from)| *value -= factor * from);
    }
}

/// A dot product in sixteen interleaved sums, which the compiler may keep in vector registers.
#[inline(always)]
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<16>(), right.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..16 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    for (sum, (left, right)) in sums.iter_mut().zip(left_rest.iter().zip(right_rest)) {
        *sum += left * right;
    }
    for width in [8, 4, 2, 1] {
        for lane in 0..width {
            sums[lane] += sums[lane + width];
        }
    }
    sums[0]
}

vectorized! {
    /// One step of an inversion in place, on the diagonal entry `step`.
    fn eliminate_dense(matrix: &mut [f64], step: usize, source: &mut [f64]) {
        let size = source.len();
        source.copy_from_slice(&matrix[step * size..][..size]);
        let scale = 1.0 / std::mem::replace(&mut source[step], 1.0);
        source.iter_mut().for_each(|value| *value *= scale);
        for row in matrix.chunks_exact_mut(size) {
            let factor = std::mem::take(&mut row[step]);
            subtract(row, source, factor);
        }
        matrix[step * size..][..size].copy_from_slice(source);
    }

    fn multiply(matrix: &[f64], input: &[f64], output: &mut [f64]) {
        for (value, row) in output.iter_mut().zip(matrix.chunks_exact(input.len())) {
            *value = dot(row, input);
        }
    }

    fn multiply_transposed(matrix: &[f64], input: &[f64], output: &mut [f64]) {
        output.fill(0.0);
        for (value, row) in input.iter().zip(matrix.chunks_exact(input.len())) {
            subtract(output, row, -value);
        }
    }

    fn apply_etas(pivots: &[u32], etas: &[f64], vector: &mut [f64]) {
        for (&position, eta) in pivots.iter().zip(etas.chunks_exact(vector.len())) {
            let factor = vector[position as usize];
            subtract(vector, eta, factor);
        }
    }

    fn apply_etas_transposed(pivots: &[u32], etas: &[f64], vector: &mut [f64]) {
        for (&position, eta) in pivots.iter().zip(etas.chunks_exact(vector.len())).rev() {
            vector[position as usize] -= dot(eta, vector);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::search::samples::unlimited;

    fn factorize(columns: &[Vec<f64>]) -> Factor {
        let entries =
            (0..).zip(columns).flat_map(|(at, column)| (0..).zip(column).map(move |(row, &value)| (row, at, value)));
        let mut factor = Factor::default();
        factor.build(columns.len(), entries.filter(|entry| entry.2 != 0.0), &mut Meter::new(&unlimited())).unwrap();
        factor
    }

    #[test]
    fn both_solves_invert_the_basis_after_each_replacement() {
        let mut rng = Pcg64Mcg::seed_from_u64(0);
        for size in 1..50 {
            // A dominant entry for each row keeps the matrix regular.
            let mut draw = |own: usize| {
                let mut column = vec![0.0; size];
                (0..size % 5).for_each(|_| column[rng.random_range(0..size)] += 1.0);
                column[own] += 5.0;
                column
            };
            let columns: Vec<_> = (0..size).map(&mut draw).collect();
            let mut factor = factorize(&columns);
            let mut basis = columns.clone();
            columns.into_iter().zip(&factor.places).for_each(|(column, &place)| basis[place as usize] = column);
            for own in 0..size.min(4) {
                let (mut column, position) = (draw(own), factor.places[own] as usize);
                basis[position].clone_from(&column);
                factor.solve(&mut column);
                factor.replace(position, &column);
                let costs = draw(0);
                let mut duals = costs.clone();
                factor.solve_transposed(&mut duals);
                for (at, column) in basis.iter().enumerate() {
                    assert!((dot(&duals, column) - costs[at]).abs() < 1e-9);
                    let mut unit = column.clone();
                    factor.solve(&mut unit);
                    unit[at] -= 1.0;
                    assert!(dot(&unit, &unit) < 1e-18);
                }
            }
        }
    }

    #[test]
    fn a_dependent_column_finds_no_place() {
        let factor = factorize(&[vec![1.0, 1.0, 0.0], vec![0.0, 1.0, 1.0], vec![1.0, 2.0, 1.0]]);
        assert_eq!(factor.places.iter().filter(|&&place| place == UNPLACED).count(), 1);
    }
}
