//! Carries the weights of coarse classes over to finer ones, which regains most of what rounding down had lost.
//!
//! The result only proposes: a knapsack has yet to find its limits.

/// A class as a point on the graph of its pool's weights.
#[derive(Clone, Copy, Debug)]
pub(super) struct Knot {
    /// Its pool.
    pub pool: usize,
    /// Its size, as a part of the widest bin.
    pub size: f64,
    /// Its weight.
    pub weight: i64,
}

/// The weights of all pools as a function of the size.
pub(super) struct Curve {
    /// The knots by pool and then size, each with the slope that follows it.
    knots: Vec<(Knot, f64)>,
}

impl Curve {
    /// Each knot goes on with the gentler of the slopes on its two sides, so that a jump stays a jump.
    pub fn new(mut knots: Vec<Knot>) -> Self {
        knots.sort_by(|a, b| a.pool.cmp(&b.pool).then(a.size.total_cmp(&b.size)));
        let between = |first: usize| {
            let (low, high) = (knots.get(first)?, knots.get(first + 1)?);
            (low.pool == high.pool && low.size < high.size)
                .then(|| (high.weight - low.weight) as f64 / (high.size - low.size))
        };
        let slope = |at: usize| {
            let sides = [at.checked_sub(1).and_then(between), between(at)];
            sides.into_iter().flatten().reduce(f64::min).unwrap_or(0.0).max(0.0)
        };
        Self { knots: (0..knots.len()).map(|at| (knots[at], slope(at))).collect() }
    }

    /// The weight of a size in a pool.
    pub fn weight(&self, pool: usize, size: f64) -> i64 {
        let below = self.knots.partition_point(|(knot, _)| (knot.pool, knot.size) <= (pool, size));
        let knot = self.knots[..below].last().filter(|(knot, _)| knot.pool == pool);
        knot.map_or(0, |(knot, slope)| knot.weight.saturating_add((slope * (size - knot.size)) as i64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_filled_in_and_a_jump_is_kept() {
        let points = [(0, 0.125, 100), (0, 0.25, 200), (0, 0.5, 900), (1, 0.25, 7)];
        let curve = Curve::new(points.map(|(pool, size, weight)| Knot { pool, size, weight }).into());
        assert_eq!([0.0625, 0.1875, 0.375, 0.5].map(|size| curve.weight(0, size)), [0, 150, 300, 900]);
        assert_eq!([0.125, 0.75].map(|size| curve.weight(1, size)), [0, 7]);
    }
}
