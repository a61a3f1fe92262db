//! What the caller asks of a check.

use crate::error::{Error, broken, excerpt};
use crate::fraction::{Fraction, MAX_RATIONAL_LENGTH};

/// What a certificate must prove, and what checking it may use.
///
/// The default demands only the certificate's own claim, whose ε may be large.
///
/// ```
/// use cliquepack_check::Demand;
///
/// let demand = Demand::epsilon("1/100")?.threads(1);
/// assert!(Demand::epsilon("-1").is_err());
/// # Ok::<(), cliquepack_check::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Demand {
    /// What must be proven besides the certificate's own claim.
    pub(crate) claim: Option<Claim>,
    /// The most threads to use, or 0 for one on each core.
    pub(crate) threads: usize,
    /// The caller's limit on steps of work.
    pub(crate) work_limit: Option<u64>,
}

/// A claim about the number of bins.
#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Within(Fraction),
    Optimal,
}

impl Demand {
    /// Demands that the packing is proven optimal.
    pub fn optimal() -> Self {
        Self { claim: Some(Claim::Optimal), ..Self::default() }
    }

    /// Demands at most (1+ε)·L + 1 bins, for an ε such as `0.01` or `1/100`.
    ///
    /// # Errors
    ///
    /// The text is not a number, or is negative.
    pub fn epsilon(text: &str) -> Result<Self, Error> {
        let epsilon = Fraction::parse(text, MAX_RATIONAL_LENGTH)
            .map_err(|cause| broken!("demand", "epsilon {:?} {cause}", excerpt(text)))?;
        Ok(Self { claim: Some(Claim::Within(epsilon)), ..Self::default() })
    }

    /// Uses at most this many threads. With 1 none is spawned; 0, the default, is one on each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Allows this many steps of work, each about a nanosecond, for the bound and again for the
    /// record. The default is some seconds' worth, and more for a longer certificate.
    #[must_use]
    pub fn work_limit(self, steps: u64) -> Self {
        Self { work_limit: Some(steps), ..self }
    }
}
