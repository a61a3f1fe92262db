//! The whole model on integers: rows of equal items, several resources, limits, and kinds of bin.

use crate::model::amount::Amount;

/// A row's number.
pub(crate) type RowId = u32;

/// The group of a row that has none.
pub(crate) const NO_GROUP: u32 = u32::MAX;

/// A cost, in the unit that makes the kinds' costs coprime integers.
pub(crate) type Cost = u128;

/// A kind of bin.
#[derive(Clone, Debug)]
pub(crate) struct Kind<S> {
    /// Its capacity in each resource.
    pub capacity: Vec<S>,
    /// The cost of one bin; below 2⁶³.
    pub cost: u64,
    /// How many there are, unless they are unlimited. A free kind is never unlimited.
    pub supply: Option<u64>,
}

/// An instance with its kerf added, `items_per_bin` as the last resource, and each resource on its own integers.
///
/// There are at most 10¹⁸ items. `i64` is used only if each size and capacity is below 2⁵⁶, so a sum within one bin
/// cannot overflow. A sum over all items can: [`RowProblem::total`] gives a big integer.
#[derive(Clone, Debug)]
pub(crate) struct RowProblem<S> {
    /// The number of resources, at least 1.
    pub resources: usize,
    /// The size of each row in each resource, row after row.
    pub sizes: Vec<S>,
    /// The number of items in each row, which may be 0.
    pub counts: Vec<u64>,
    /// The group of each row, or [`NO_GROUP`].
    pub groups: Vec<u32>,
    /// The most items of each group in a bin, at least 1.
    pub limits: Vec<u64>,
    /// The kinds, at least one.
    pub kinds: Vec<Kind<S>>,
}

/// Equal bins.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Batch {
    /// Their kind.
    pub kind: u32,
    /// How many there are, at least 1.
    pub times: u64,
    /// The rows in one of them, each once and with at least one copy.
    pub items: Vec<(RowId, u64)>,
}

impl<S: Amount> RowProblem<S> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// The size of one item of a row, in each resource.
    pub fn size(&self, row: RowId) -> &[S] {
        &self.sizes[row as usize * self.resources..][..self.resources]
    }

    /// The total size of all items in one resource.
    pub fn total(&self, resource: usize) -> num_bigint::BigInt {
        let sizes = self.sizes.iter().skip(resource).step_by(self.resources).zip(&self.counts);
        let word =
            |sum: u128, (size, &count): (&S, &u64)| sum.checked_add(u128::from(size.to_word()?) * u128::from(count));
        sizes
            .clone()
            .try_fold(0, word)
            .map_or_else(|| sizes.map(|(size, &count)| size.to_big() * count).sum(), Into::into)
    }

    /// The cost of some bins.
    pub fn cost(&self, batches: &[Batch]) -> Cost {
        batches.iter().map(|batch| Cost::from(batch.times) * Cost::from(self.kinds[batch.kind as usize].cost)).sum()
    }
}
