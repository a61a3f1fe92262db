//! The lightest fullest bin by brute force.

use crate::wide::{Kind, Stock, Wide, rows_of};

impl Wide {
    /// An instance with one resource and one capacity.
    pub fn draw_spreadable(most_items: usize, choose: &mut impl FnMut(usize) -> usize) -> Self {
        let mut wide = Self::draw(Stock::Capacity, most_items, choose);
        wide.kinds[0].capacity.truncate(1);
        wide.rows.iter_mut().for_each(|row| row.size.truncate(1));
        wide
    }

    /// The same items, with so many bins that each take this load.
    pub fn with_bins(&self, bins: usize, load: u128) -> Self {
        Self { kinds: vec![Kind { capacity: vec![load], cost: 1, supply: Some(bins) }], ..self.clone() }
    }

    /// The load of one bin with all items.
    pub fn total_load(&self) -> u128 {
        self.load(&self.items(), 0)
    }

    /// The least load at which so many bins take the items, if there is one.
    pub fn lightest_load(&self, bins: usize) -> Option<u128> {
        let items = self.items();
        let mut loads = Vec::from_iter((0..=self.all()).map(|set| self.load(&rows_of(set, &items), 0)));
        loads.sort_unstable();
        loads.get(loads.partition_point(|&load| self.with_bins(bins, load).optimum().is_none())).copied()
    }
}
