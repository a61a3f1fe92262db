//! A packing with its proven bound, accepted by the checker.

use std::fmt;
use std::time::Duration;

use crate::certificate::proof::Proof;
use crate::certificate::{self, check};
use crate::model::epsilon::Epsilon;
use crate::model::error::{Error, ErrorKind};
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::model::problem::with_problem;
use crate::scheme::{Account, Outcome};
use crate::solver::bounds::{Bounds, Goal};
use crate::solver::control::Control;
use cliquepack_check::Demand;

/// What a [`Solution`] proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// No packing has fewer bins.
    Optimal,
    /// The packing has at most `(1+ε)·OPT + 1` bins, for the ε that was asked for.
    WithinBound,
    /// The run ended before it proved what was asked. Its certificate makes a weaker, true claim.
    Undecided,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Optimal => "optimal",
            Self::WithinBound => "within-bound",
            Self::Undecided => "undecided",
        })
    }
}

/// A packing, a lower bound, and a certificate of both that the independent checker has accepted.
///
/// It displays as a summary of a few lines, whose wording may change.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The best packing found.
    packing: Packing,
    /// The proven lower bound.
    lower_bound: usize,
    /// What that bound rests on, in words.
    reason: String,
    /// What is proven.
    status: Status,
    /// The ε that the certificate claims.
    epsilon: Epsilon,
    /// The certificate's text.
    certificate: String,
    /// What the scheme did, if it ran to its end.
    scheme: Option<Account>,
    /// The time to find the result.
    search_time: Duration,
    /// The time to write and check its certificate.
    check_time: Duration,
}

impl Solution {
    /// Writes the best true certificate for `bounds`, and has the checker verify it.
    pub(crate) fn certify(
        instance: &Instance,
        mut bounds: Bounds,
        goal: &Goal,
        scheme: Option<Outcome>,
        control: &Control,
    ) -> Result<Self, Error> {
        let search_time = control.start.elapsed();
        let epsilon = match goal {
            Goal::Within(epsilon) if goal.is_met(&bounds) => epsilon.clone(),
            _ => Epsilon::proven(bounds.upper(), bounds.lower),
        };
        let certificate = certificate::write(&bounds, &epsilon, scheme.as_ref().map(|run| &run.record));
        let demand = Demand::default().threads(control.threads);
        match check(instance, certificate.as_bytes(), &demand) {
            Ok(_) => {}
            // A proof too costly to check proves nothing, but the packing is still worth having.
            Err(error) if error.kind() == ErrorKind::Limit && matches!(bounds.proof, Proof::Search { .. }) => {
                bounds = with_problem!(instance, |problem| Bounds::trivial(problem, bounds.packing));
                return Self::certify(instance, bounds, goal, scheme, control);
            }
            Err(error) => {
                let message = format!("the checker refused cliquepack's own certificate, which is a bug: {error}");
                return Err(Error::new(error.kind(), message));
            }
        }
        let status = if bounds.upper() == bounds.lower {
            Status::Optimal
        } else if goal.is_met(&bounds) {
            Status::WithinBound
        } else {
            Status::Undecided
        };
        Ok(Self {
            packing: Packing::from_bins(&bounds.packing),
            lower_bound: bounds.lower,
            reason: bounds.proof.reason(),
            status,
            epsilon,
            certificate,
            scheme: scheme.map(|run| run.account),
            search_time,
            check_time: control.start.elapsed() - search_time,
        })
    }

    /// The number of bins in the packing.
    pub fn bins(&self) -> usize {
        self.packing.bins().len()
    }

    /// No packing has fewer bins than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// What is proven.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The ε that the certificate claims: the one asked for, or else the smallest that is proven.
    pub fn epsilon(&self) -> &Epsilon {
        &self.epsilon
    }

    /// The packing.
    pub fn packing(&self) -> &Packing {
        &self.packing
    }

    /// The certificate, as JSON.
    pub fn certificate(&self) -> &str {
        &self.certificate
    }

    /// The number of bins that the scheme itself used, if it ran to its end.
    pub fn scheme_bins(&self) -> Option<usize> {
        self.scheme.as_ref().map(|account| account.ledger.total)
    }

    /// The scheme's run phase by phase, with each lemma's inequality. Its wording may change.
    pub fn explain(&self) -> Option<String> {
        self.scheme.as_ref().map(|account| account.explanation.clone())
    }

    /// The time taken to find the packing and the proof.
    pub fn search_time(&self) -> Duration {
        self.search_time
    }

    /// The time taken to write the certificate and check it.
    pub fn check_time(&self) -> Duration {
        self.check_time
    }

    /// Where the scheme's bins came from; empty if it did not run.
    pub(crate) fn ledger(&self) -> Vec<(&'static str, usize)> {
        self.scheme.iter().flat_map(|account| account.ledger.rows()).collect()
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bins, epsilon) = (self.bins(), &self.epsilon);
        writeln!(f, "bins:        {bins}")?;
        writeln!(f, "lower bound: {} ({})", self.lower_bound, self.reason)?;
        match self.status {
            Status::Optimal => writeln!(f, "proven:      optimal")?,
            Status::WithinBound => writeln!(f, "proven:      {bins} ≤ (1 + {epsilon})·OPT + 1")?,
            Status::Undecided => {
                writeln!(f, "proven:      only {} ≤ OPT ≤ {bins}; undecided within the limits", self.lower_bound)?;
            }
        }
        if let Some(account) = &self.scheme {
            writeln!(f, "scheme:      {}", account.summary.join("\n             "))?;
        }
        write!(f, "checker:     accepted")
    }
}
