//! An exact, non-negative rational number.

use std::fmt;
use std::str::FromStr;

use num_rational::BigRational;

use crate::Error;

/// An exact, non-negative rational number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Size(BigRational);

impl Size {
    /// Wraps a value that is at least 0.
    pub(crate) fn from_ratio(value: BigRational) -> Self {
        Self(value)
    }

    /// The value in lowest terms.
    pub(crate) fn to_ratio(&self) -> BigRational {
        self.0.clone()
    }
}

impl From<u64> for Size {
    fn from(value: u64) -> Self {
        Self(BigRational::from_integer(value.into()))
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let value = text
            .parse()
            .ok()
            .filter(|value| *value >= BigRational::default());
        value
            .map(Self)
            .ok_or_else(|| Error::usage(format!("{text:?} is not a number")))
    }
}

/// Writes `n` or `n/d` in lowest terms.
impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
