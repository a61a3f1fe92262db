//! An assignment of items to bins.

use crate::problem::{Bins, ItemId};

/// Bins, each a list of item numbers. It need not be feasible: [`audit`](crate::audit()) judges that.
///
/// ```
/// let packing = cliquepack::Packing::new(vec![vec![0, 2], vec![1]]);
/// assert_eq!(packing.bins().len(), 2);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packing {
    /// The items of each bin.
    bins: Vec<Vec<usize>>,
}

impl Packing {
    /// A packing with these bins.
    pub fn new(bins: Vec<Vec<usize>>) -> Self {
        Self { bins }
    }

    /// The items of each bin.
    pub fn bins(&self) -> &[Vec<usize>] {
        &self.bins
    }

    pub(crate) fn from_bins(bins: &[Vec<ItemId>]) -> Self {
        Self::new(
            bins.iter()
                .map(|bin| bin.iter().map(|&item| item as usize).collect())
                .collect(),
        )
    }

    /// The bins that are not empty. A number too large for any instance stays too large.
    pub(crate) fn to_bins(&self) -> Bins {
        let narrow = |&item: &usize| ItemId::try_from(item).unwrap_or(ItemId::MAX);
        let used = self.bins.iter().filter(|bin| !bin.is_empty());
        used.map(|bin| bin.iter().map(narrow).collect()).collect()
    }
}
