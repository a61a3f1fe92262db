//! Checks each row as it arrives, so that input past a limit is refused before memory is spent on it.

use super::names::{Interner, Names};
use super::scaling::{Denominator, scale};
use super::{Instance, NO_GROUP, Rows};
use crate::model::error::{Error, quoted};
use crate::model::size::{MAX_CHARACTERS, Size};

/// The most items, and the most rows.
pub(crate) const MAX_ITEMS: usize = 20_000_000;

/// The most bits of all sizes together, on their common denominator.
const MAX_TOTAL_BITS: u64 = 1 << 32;

/// How many names of groups are looked up together.
const BATCH: usize = 256;

/// An instance that is valid so far.
pub(crate) struct Builder {
    /// The size of a bin.
    capacity: Size,
    /// The rows so far, without the names of their groups.
    rows: Rows,
    /// The names of the groups.
    groups: Interner,
    /// The rows whose groups have no number yet, and the names of those groups.
    pending: (Vec<usize>, Names),
    /// The common denominator of the capacity and the rows so far.
    denominator: Denominator,
}

impl Builder {
    pub fn new(capacity: Size) -> Result<Self, Error> {
        if capacity.is_zero() {
            return Err(Error::input("the capacity is 0; it must be above 0"));
        }
        check_length(&capacity)?;
        Ok(Self {
            denominator: Denominator::of(&capacity),
            capacity,
            rows: Rows::default(),
            groups: Interner::default(),
            pending: Default::default(),
        })
    }

    /// Adds a row. An empty id or group is none.
    pub fn push(&mut self, size: Size, count: usize, id: &str, group: &str) -> Result<(), Error> {
        if size > self.capacity {
            return Err(self.oversized(&size, id));
        }
        check_length(&size)?;
        let items = self.rows.item_count().saturating_add(count);
        let entries = items.max(self.rows.len() + 1);
        if entries > MAX_ITEMS {
            return Err(Error::input(format!("the instance is past the limit of {MAX_ITEMS} items or rows")));
        }
        self.denominator.include(&size)?;
        let bits = self.denominator.capacity_bits();
        if entries as u64 * bits > MAX_TOTAL_BITS {
            return Err(Error::input(format!(
                "{entries} items of {bits} bits each on their common denominator are past the limit \
                 of 2^32 bits in all; round the sizes to fewer digits"
            )));
        }
        self.rows.sizes.push(size);
        self.rows.ends.push(items as u32);
        self.rows.ids.push(id);
        self.rows.groups.push(NO_GROUP);
        if !group.is_empty() {
            self.pending.0.push(self.rows.len() - 1);
            self.pending.1.push(group);
            if self.pending.0.len() == BATCH {
                self.number_groups();
            }
        }
        Ok(())
    }

    fn number_groups(&mut self) {
        let (rows, names) = std::mem::take(&mut self.pending);
        for (row, group) in rows.into_iter().zip(self.groups.index_all(&names)) {
            self.rows.groups[row] = group;
        }
    }

    pub fn finish(mut self) -> Instance {
        self.number_groups();
        self.rows.group_names = self.groups.into_names();
        Instance {
            scaled: scale(&self.capacity, &self.rows, self.denominator.value()),
            capacity: self.capacity,
            rows: self.rows,
        }
    }

    fn oversized(&self, size: &Size, id: &str) -> Error {
        let name = match id {
            "" => self.rows.item_count().to_string(),
            id => quoted(id),
        };
        Error::input(format!(
            "item {name} has size {}, which is larger than the capacity {}; no bin can hold it",
            size.to_readable(),
            self.capacity.to_readable()
        ))
    }
}

/// A computed size, unlike one that was read, may be too long for the checker to read.
fn check_length(size: &Size) -> Result<(), Error> {
    if size.can_be_written() {
        return Ok(());
    }
    Err(Error::input(format!("a number is past the limit of {MAX_CHARACTERS} characters")))
}
