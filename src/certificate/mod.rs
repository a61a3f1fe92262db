//! Writing certificates, and handing them to the independent checker.

pub(crate) mod proof;

use serde::Serialize;

use crate::certificate::proof::Proof;
use crate::model::epsilon::Epsilon;
use crate::model::error::{Error, ErrorKind};
use crate::model::instance::Instance;
use crate::model::problem::Bins;
use crate::scheme::Record;
use crate::solver::bounds::Bounds;
use cliquepack_check::{Demand, Verdict};

/// The top level of `docs/certificate.md`.
#[derive(Serialize)]
struct Certificate<'a> {
    format: &'static str,
    version: u32,
    epsilon: String,
    packing: &'a Bins,
    lower_bound: LowerBound<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scheme: Option<&'a Record>,
}

#[derive(Serialize)]
struct LowerBound<'a> {
    bins: usize,
    proof: &'a Proof,
}

/// The certificate's text, ending in a newline.
pub(crate) fn write(bounds: &Bounds, epsilon: &Epsilon, scheme: Option<&Record>) -> String {
    let certificate = Certificate {
        format: "cliquepack-certificate",
        version: 1,
        epsilon: epsilon.to_string(),
        packing: &bounds.packing,
        lower_bound: LowerBound { bins: bounds.lower, proof: &bounds.proof },
        scheme,
    };
    serde_json::to_string(&certificate).expect("integers, strings and lists always serialise") + "\n"
}

/// Has the independent checker verify a certificate against an instance.
///
/// ```
/// use cliquepack::{Demand, Instance, Item, Options};
///
/// let instance = Instance::new(10, [Item::new(3).count(2).group("db")])?;
/// let solution = cliquepack::optimum(&instance, &Options::new())?;
/// let verdict = cliquepack::check(&instance, solution.certificate().as_bytes(), &Demand::optimal())?;
/// assert_eq!(verdict.bins(), 2);
/// # Ok::<(), cliquepack::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::Rejected`], naming the rule that failed, or [`ErrorKind::Limit`] if the proof
/// needs more work than the checker allows.
pub fn check(instance: &Instance, certificate: &[u8], demand: &Demand) -> Result<Verdict, Error> {
    cliquepack_check::check(&instance.to_bare_json(), certificate, demand).map_err(|error| {
        let kind = match error.kind() {
            cliquepack_check::ErrorKind::BadInstance => ErrorKind::Input,
            cliquepack_check::ErrorKind::WorkLimit => ErrorKind::Limit,
            _ => ErrorKind::Rejected,
        };
        Error::new(kind, error.to_string())
    })
}
