//! An assignment of items to bins.

use crate::model::instance::names::Names;
use crate::model::problem::{Bins, ItemId};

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
    /// The user's name for each bin; empty if they are numbered from 0.
    labels: Names,
    /// The user's names for items that the instance does not have.
    unknown: Names,
    /// The number that stands for the first of those; 0 if there are none.
    first_unknown: usize,
}

impl Packing {
    /// A packing with these bins.
    pub fn new(bins: Vec<Vec<usize>>) -> Self {
        Self { bins, ..Self::default() }
    }

    /// A packing from a file, with a label for each bin and names for the numbers from `items` on.
    pub(crate) fn with_names(bins: Vec<Vec<usize>>, labels: Names, items: usize, unknown: Names) -> Self {
        let is_plain = (0..labels.len()).all(|bin| labels.get(bin) == itoa::Buffer::new().format(bin));
        Self {
            bins,
            labels: if is_plain { Names::default() } else { labels },
            first_unknown: if unknown.len() == 0 { 0 } else { items },
            unknown,
        }
    }

    /// The user's name for a bin, or else its index.
    pub(crate) fn label(&self, bin: usize) -> String {
        if bin < self.labels.len() {
            return self.labels.get(bin).to_owned();
        }
        bin.to_string()
    }

    /// The id or number under which a file named an item that the instance does not have.
    pub(crate) fn unknown_name(&self, item: usize) -> Option<&str> {
        let index = item.checked_sub(self.first_unknown)?;
        (index < self.unknown.len()).then(|| self.unknown.get(index))
    }

    /// The items of each bin.
    pub fn bins(&self) -> &[Vec<usize>] {
        &self.bins
    }

    pub(crate) fn from_bins(bins: &[Vec<ItemId>]) -> Self {
        Self::new(bins.iter().map(|bin| bin.iter().map(|&item| item as usize).collect()).collect())
    }

    /// The bins that are not empty. A number too large for any instance stays too large.
    pub(crate) fn to_bins(&self) -> Bins {
        let narrow = |&item: &usize| ItemId::try_from(item).unwrap_or(ItemId::MAX);
        let used = self.bins.iter().filter(|bin| !bin.is_empty());
        used.map(|bin| bin.iter().map(narrow).collect()).collect()
    }
}
