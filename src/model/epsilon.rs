//! The accuracy ε of the bound `bins ≤ (1+ε)·OPT + 1`.

use std::fmt;
use std::str::FromStr;

use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use crate::model::error::Error;
use crate::model::size::Size;

/// The accuracy ε ≥ 0 of the bound `bins ≤ (1+ε)·OPT + 1`. The default is 1/100.
///
/// ```
/// let epsilon: cliquepack::Epsilon = "2/100".parse()?;
/// assert_eq!(epsilon.to_string(), "1/50");
/// assert_eq!(epsilon.most_bins(100), 103);
/// # Ok::<(), cliquepack::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Epsilon(BigRational);

impl Epsilon {
    pub(crate) fn zero() -> Self {
        Self(BigRational::default())
    }

    /// The most bins that the bound allows when the optimum is `optimum`.
    pub fn most_bins(&self, optimum: usize) -> usize {
        self.most_cost(optimum as u128, 1).try_into().unwrap_or(usize::MAX)
    }

    /// The most cost that the bound allows when the least is `optimum`, and the dearest bin costs `dearest`.
    pub(crate) fn most_cost(&self, optimum: u128, dearest: u64) -> u128 {
        let slack = (self.0.numer() * optimum / self.0.denom()).to_u128();
        slack.unwrap_or(u128::MAX).saturating_add(optimum).saturating_add(dearest.into())
    }

    /// The least lower bound that proves the bound for `bins` bins.
    pub(crate) fn least_bound(&self, bins: usize) -> usize {
        self.least_cost_bound(bins as u128, 1) as usize
    }

    /// The least lower bound that proves the bound for a cost.
    pub(crate) fn least_cost_bound(&self, cost: u128, dearest: u64) -> u128 {
        let spare = BigRational::from_integer(cost.saturating_sub(dearest.into()).into());
        let bound = (spare / self.factor()).ceil();
        bound.to_integer().to_u128().unwrap_or(cost)
    }

    /// 1 + ε.
    pub(crate) fn factor(&self) -> BigRational {
        &self.0 + BigRational::one()
    }

    /// The smallest ε for which `load ≤ (1+ε)·lower`, for a load of at least `lower`, unless that is 0.
    pub(crate) fn between(load: &Size, lower: &Size) -> Option<Self> {
        (!lower.is_zero()).then(|| Self(load.to_ratio() / lower.to_ratio() - BigRational::one()))
    }

    /// The smallest ε for which `cost ≤ (1+ε)·lower + spare`, if there is one.
    pub(crate) fn proven(cost: u128, lower: u128, spare: u64) -> Option<Self> {
        let excess = cost.saturating_sub(lower).saturating_sub(spare.into());
        (lower > 0 || excess == 0).then(|| Self(BigRational::new(excess.into(), lower.max(1).into())))
    }
}

impl Default for Epsilon {
    fn default() -> Self {
        Self(BigRational::new(1.into(), 100.into()))
    }
}

impl FromStr for Epsilon {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let size = text.parse::<Size>().map_err(|error| Error::usage(error.to_string()))?;
        Ok(Self(size.to_ratio()))
    }
}

impl fmt::Display for Epsilon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
