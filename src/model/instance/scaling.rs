//! Turns rational sizes into the smallest integers in the same proportions.

use std::iter;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::FxHashSet;

use super::{NO_GROUP, Rows};
use crate::model::amount::Amount;
use crate::model::error::Error;
use crate::model::problem::{GroupId, Problem, Scaled};
use crate::model::size::{Size, gcd};

/// The most bits of the common denominator.
const MAX_DENOMINATOR_BITS: u64 = 65_536;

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

    pub fn value(&self) -> &BigInt {
        &self.value
    }

    pub fn capacity_bits(&self) -> u64 {
        self.capacity.bits()
    }

    /// Makes this a denominator of one more size.
    pub fn include(&mut self, size: &Size) -> Result<(), Error> {
        if let Some((_, denom)) = size.to_words()
            && (denom == 1 || !self.divisors.insert(denom))
        {
            return Ok(());
        }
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
}

/// The problem of these rows, given the common denominator of their sizes and the capacity.
pub(super) fn scale(capacity: &Size, rows: &Rows, denominator: &BigInt) -> Scaled {
    // For fractions in lowest terms, the greatest common divisor is that of the numerators over the
    // least common denominator, and is in lowest terms itself.
    let divisor = numerator_gcd(capacity, &rows.sizes);
    let long = |size: &Size| {
        let (numer, denom) = size.to_ratio().into_raw();
        numer / &divisor * (denominator / denom)
    };
    let unit = BigRational::new_raw(divisor.clone(), denominator.clone());
    let capacity = long(capacity);
    let headroom = 4 * (rows.item_count() as i64 + 2);
    let Some(capacity) = capacity.to_i64().filter(|&top| top <= i64::MAX / headroom) else {
        return Scaled::Big(problem(capacity, rows, long, unit));
    };
    // No size is above the capacity, so none overflows.
    let unit_words = divisor.to_u64().zip(denominator.to_u64());
    let short = |size: &Size| match (size.to_words(), unit_words) {
        (Some((numer, _)), Some((1, 1))) => numer as i64,
        (Some((numer, denom)), Some((divisor, denominator))) => (numer / divisor * (denominator / denom)) as i64,
        _ => long(size).to_i64().unwrap_or(capacity),
    };
    Scaled::Machine(problem(capacity, rows, short, unit))
}

fn numerator_gcd(capacity: &Size, sizes: &[Size]) -> BigInt {
    let (mut short, mut long) = (0u64, BigInt::zero());
    for size in iter::once(capacity).chain(sizes) {
        match size.to_words() {
            Some((numer, _)) if short > 0 && numer % short == 0 => {}
            Some((numer, _)) => short = short.gcd(&numer),
            None => long = gcd(&long, size.to_ratio().numer()),
        }
        if short == 1 || long.is_one() {
            break;
        }
    }
    gcd(&long, &short.into())
}

fn problem<S: Amount>(capacity: S, rows: &Rows, amount: impl Fn(&Size) -> S, unit: BigRational) -> Problem<S> {
    let mut sizes = Vec::with_capacity(rows.item_count());
    let mut groups = Vec::with_capacity(rows.item_count());
    let mut indices: Vec<Option<GroupId>> = vec![None; rows.group_names.len()];
    let mut next: GroupId = 0;
    for row in 0..rows.len() {
        let count = rows.items(row).len();
        if count == 0 {
            continue;
        }
        sizes.extend(iter::repeat_n(amount(&rows.sizes[row]), count));
        let mut fresh = || {
            next += 1;
            next - 1
        };
        match rows.groups[row] {
            NO_GROUP => groups.extend(iter::repeat_with(fresh).take(count)),
            name => {
                let index = *indices[name as usize].get_or_insert_with(&mut fresh);
                groups.extend(iter::repeat_n(index, count));
            }
        }
    }
    Problem::new(capacity, sizes, groups, unit)
}
