//! How a number is held: in two machine words where it fits them.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

/// The most characters of a number.
pub(crate) const MAX_CHARACTERS: usize = 1000;

/// A value in lowest terms. It is `Long` only if it cannot be `Words`, so equal values are equal here.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Words(u64, NonZeroU64),
    Long(Arc<Long>),
}

/// A value whose numerator or denominator needs more than a machine word.
pub(super) struct Long {
    /// The value.
    pub ratio: BigRational,
    /// The text that it was read from, kept where `n/d` could be too long to read back, as for `1e-1000`.
    pub spelling: Option<Box<str>>,
}

impl PartialEq for Long {
    fn eq(&self, other: &Self) -> bool {
        self.ratio.numer() == other.ratio.numer() && self.ratio.denom() == other.ratio.denom()
    }
}

impl Eq for Long {}

impl Hash for Long {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.ratio.numer(), self.ratio.denom()).hash(state);
    }
}

impl Value {
    /// A fraction of machine words, unless it divides by 0.
    pub fn from_words(numer: u64, denom: u64) -> Option<Self> {
        let divisor = numer.gcd(&denom).max(1);
        Some(Self::Words(numer / divisor, NonZeroU64::new(denom / divisor)?))
    }

    /// A fraction in lowest terms that is at least 0, with the text that it was read from.
    pub fn spelt(ratio: BigRational, text: Option<&str>) -> Self {
        let denom = ratio.denom().to_u64().and_then(NonZeroU64::new);
        if let (Some(numer), Some(denom)) = (ratio.numer().to_u64(), denom) {
            return Self::Words(numer, denom);
        }
        let spelling = text.filter(|_| may_be_overlong(&ratio)).map(Box::from);
        Self::Long(Arc::new(Long { ratio, spelling }))
    }
}

/// Whether `n/d` could pass the limit on a number's characters: a digit holds more than 3.3 bits.
pub(super) fn may_be_overlong(ratio: &BigRational) -> bool {
    ratio.numer().bits() + ratio.denom().bits() > MAX_CHARACTERS as u64 * 33 / 10
}

/// The greatest common divisor. One step of Euclid first, since `num-bigint`'s binary algorithm takes
/// time quadratic in the longer number however short the other is.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (short, long) = if a < b { (a, b) } else { (b, a) };
    if short.is_zero() {
        return long.clone();
    }
    match long % short {
        rest if rest.is_one() => rest,
        rest => short.gcd(&rest),
    }
}
