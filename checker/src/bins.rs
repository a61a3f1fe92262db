//! Bins of numbered items, end to end in one list.

use crate::error::Result;
use crate::json::Reader;

/// So many items are looked up at a time.
const BATCH: usize = 256;

/// The items of each bin, as they are written.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Bins {
    /// The items of all bins.
    items: Vec<usize>,
    /// Where each bin ends in `items`.
    ends: Vec<usize>,
}

impl Bins {
    /// Reads a list of lists of integers.
    pub fn read(reader: &mut Reader) -> Result<Self> {
        let mut items = Vec::new();
        let ends = reader.list(|reader| reader.extend(&mut items, Reader::integer).map(|()| items.len()))?;
        Ok(Self { items, ends })
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The items of a bin, which must exist.
    pub fn get(&self, bin: usize) -> &[usize] {
        &self.items[bin.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[bin]]
    }

    /// The bins from number `first` on.
    pub fn from(&self, first: usize) -> impl ExactSizeIterator<Item = &[usize]> {
        (first..self.len()).map(|bin| self.get(bin))
    }

    /// What `look_up` gives for each item of each bin in turn. In batches, the waits for memory overlap.
    pub fn looked_up<T>(&self, look_up: impl Fn(usize) -> T) -> impl Iterator<Item = T> {
        self.items.chunks(BATCH).flat_map(move |batch| Vec::from_iter(batch.iter().map(|&item| look_up(item))))
    }
}
