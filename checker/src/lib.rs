//! Independent checker for group bin packing certificates.
//!
//! A certificate holds a packing and a proof that no packing has fewer than L bins. If [`check`]
//! accepts it, the packing is feasible and has at most (1+ε)·OPT + 1 bins. The checker trusts no
//! number in a certificate, computes exactly, and shares no code with any solver.

#![deny(clippy::arithmetic_side_effects, clippy::float_arithmetic)]
#![deny(clippy::as_conversions, clippy::panic, clippy::unreachable)]
#![deny(clippy::unwrap_used, clippy::expect_used)]

mod bound;
mod certificate;
mod demand;
mod error;
mod fraction;
mod instance;
mod json;
mod names;
mod natural;
mod packing;
mod record;
mod search;
mod work;

pub use demand::Demand;
pub use error::{Error, ErrorKind};

/// The length of the longest instance or certificate that [`check`] reads: 4 GiB.
pub const MAX_FILE_BYTES: u64 = 1 << 32;

/// What an accepted certificate proves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// The number of bins in the packing.
    bins: usize,
    /// The proven L.
    lower_bound: usize,
    /// The certificate's ε, as written.
    epsilon: String,
    /// Whether there was a record of the scheme.
    has_record: bool,
}

impl Verdict {
    /// The number of bins in the packing.
    pub fn bins(&self) -> usize {
        self.bins
    }

    /// No packing has fewer bins than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// The ε that the certificate claims, as it is written there.
    pub fn epsilon(&self) -> &str {
        &self.epsilon
    }

    /// Whether the packing is proven to have the fewest bins possible.
    pub fn is_optimal(&self) -> bool {
        self.bins == self.lower_bound
    }

    /// Whether the certificate holds a record of the scheme, which was then checked too.
    pub fn has_record(&self) -> bool {
        self.has_record
    }
}

/// Checks a certificate against an instance. Both are JSON text.
///
/// # Errors
///
/// The instance is bad, the certificate breaks a rule, or checking it would pass the work limit.
/// [`Error::kind`] tells which. The result does not depend on the number of threads.
///
/// ```
/// use cliquepack_check::{Demand, check};
///
/// let instance = br#"{"capacity": 1, "items": [{"size": "1/3", "count": 2, "group": "db"}]}"#;
/// let certificate = br#"{"format": "cliquepack-certificate", "version": 1, "epsilon": "0",
///     "packing": [[0], [1]], "lower_bound": {"bins": 2, "proof": {"rule": "largest-group"}}}"#;
/// assert_eq!(check(instance, certificate, &Demand::optimal())?.bins(), 2);
///
/// let other = br#"{"capacity": 1, "items": ["1/3", "1/3"]}"#;
/// let error = check(other, certificate, &Demand::default()).unwrap_err();
/// assert_eq!(error.rule(), Some("largest-group"));
/// # Ok::<(), cliquepack_check::Error>(())
/// ```
pub fn check(instance: &[u8], certificate: &[u8], demand: &Demand) -> Result<Verdict, Error> {
    let instance = instance::read(instance)?;
    let certificate = certificate::format(certificate)?;
    packing::check(&instance, &certificate.packing)?;
    bound::check(&instance, &certificate, demand)?;
    if let Some(record) = &certificate.record {
        record::check(&instance, record, &certificate.packing, demand)?;
    }
    Ok(Verdict {
        bins: certificate.packing.len(),
        lower_bound: certificate.lower_bound,
        epsilon: certificate.epsilon_text,
        has_record: certificate.record.is_some(),
    })
}
