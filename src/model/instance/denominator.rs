//! The common denominator of one resource, kept within its limits as sizes arrive.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::model::error::Error;
use crate::model::size::{MAX_CHARACTERS, Size, gcd};

/// The most bits of the common denominator.
const MAX_DENOMINATOR_BITS: u64 = 65_536;

/// The most bits of all sizes together, on their common denominator.
const MAX_TOTAL_BITS: u64 = 1 << 32;

/// The least common denominator of a capacity and some sizes.
pub(super) struct Denominator {
    /// The denominator.
    value: BigInt,
    /// The capacity times the denominator.
    capacity: BigInt,
    /// Denominators that are known to divide it.
    divisors: FxHashSet<u64>,
}

impl Denominator {
    pub fn of(capacity: &Size) -> Self {
        let (capacity, value) = capacity.to_ratio().into_raw();
        Self { value, capacity, divisors: FxHashSet::default() }
    }

    pub fn into_value(self) -> BigInt {
        self.value
    }

    /// Replaces the capacity by one whose denominator is included.
    pub fn set_capacity(&mut self, capacity: &Size) {
        let (numer, denom) = capacity.to_ratio().into_raw();
        self.capacity = numer * (&self.value / denom);
    }

    /// Makes this a denominator of one more size.
    pub fn include(&mut self, size: &Size) -> Result<(), Error> {
        if let Some((_, denom)) = size.to_words()
            && (denom == 1 || !self.divisors.insert(denom))
        {
            return Ok(());
        }
        check_length(size)?;
        let (_, denom) = size.to_ratio().into_raw();
        let factor = &denom / gcd(&self.value, &denom);
        self.value *= &factor;
        self.capacity *= &factor;
        if self.value.bits() > MAX_DENOMINATOR_BITS {
            return Err(Error::input(format!(
                "the common denominator of the sizes is past the limit of {MAX_DENOMINATOR_BITS} \
                 bits; round the sizes to decimals"
            )));
        }
        Ok(())
    }

    /// Whether this many sizes are within the limit on bits.
    pub fn has_room_for(&self, sizes: usize) -> bool {
        (sizes as u64).saturating_mul(self.capacity.bits()) <= MAX_TOTAL_BITS
    }

    /// Refuses more rows than there is room for.
    pub fn check_room(&self, rows: usize) -> Result<(), Error> {
        if self.has_room_for(rows) {
            return Ok(());
        }
        Err(Error::input(format!(
            "{rows} rows of {} bits each on their common denominator are past the limit \
             of 2^32 bits in all; round the sizes to fewer digits",
            self.capacity.bits()
        )))
    }
}

/// A computed number, unlike one that was read, may be too long for the checker to read.
pub(super) fn check_length(number: &Size) -> Result<(), Error> {
    if number.can_be_written() {
        return Ok(());
    }
    Err(Error::input(format!("a number is past the limit of {MAX_CHARACTERS} characters")))
}
