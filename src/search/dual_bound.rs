//! Integer weights with a limit on the weight of a bin: a lower bound in exact form.

use crate::search::types::{Part, Stock};

/// The weight of a full bin. It leaves a factor of two below the certificate's limit of 2⁴⁰.
pub(super) const FULL: i64 = 1 << 39;

/// A weight for each kind, such that no feasible bin weighs more than the limit.
#[derive(Clone, Debug)]
pub(super) struct Weights {
    /// The weight of one item of each kind.
    pub of_kind: Vec<i64>,
    /// No bin weighs more; it is positive.
    pub limit: i64,
}

impl Weights {
    /// Weights in proportion to size, which restate the bound by total size.
    pub fn by_size(stock: &Stock) -> Self {
        let scaled = |&size: &u64| (u128::from(size) * FULL as u128 / u128::from(stock.capacity)) as i64;
        Self { of_kind: stock.sizes.iter().map(scaled).collect(), limit: FULL }
    }

    /// The weight of a bin.
    pub fn of(&self, bin: &[Part]) -> i64 {
        weigh(&self.of_kind, bin)
    }

    /// The weight of so many items of each kind.
    pub fn total(&self, counts: &[u32]) -> i128 {
        let product = |(&weight, &count): (&i64, &u32)| i128::from(weight) * i128::from(count);
        self.of_kind.iter().zip(counts).map(product).sum()
    }

    /// The fewest bins that can carry the items' weight.
    pub fn bound(&self, counts: &[u32]) -> usize {
        (self.total(counts) as u128).div_ceil(self.limit as u128) as usize
    }

    /// The weight that `bins` bins can carry beyond the items'; negative if they are too few.
    pub fn spare(&self, counts: &[u32], bins: usize) -> i128 {
        i128::from(self.limit) * bins as i128 - self.total(counts)
    }

    /// The least that a bin can weigh in a packing of the items in `bins` bins.
    pub fn lightest(&self, counts: &[u32], bins: usize) -> i64 {
        (i128::from(self.limit) - self.spare(counts, bins)).max(0) as i64
    }

    /// The mean of these weights, counted `times` times, and others.
    pub fn blend(&self, times: i64, other: &Self) -> Self {
        let mean = |(own, new): (&i64, &i64)| (own * times + new) / (times + 1);
        Self {
            of_kind: self.of_kind.iter().zip(&other.of_kind).map(mean).collect(),
            limit: (self.limit * times + other.limit) / (times + 1),
        }
    }
}

/// The weight of a bin.
#[inline]
pub(super) fn weigh(weights: &[i64], bin: &[Part]) -> i64 {
    bin.iter().map(|part| weights[part.kind as usize] * i64::from(part.copies)).sum()
}
