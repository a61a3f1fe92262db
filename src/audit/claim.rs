//! What an audit is asked, and what it answers.

use std::fmt;

use crate::model::epsilon::Epsilon;
use crate::solver::bounds::Goal;

/// What a packing is held to. The default is the bound for ε = 1/100.
///
/// ```
/// let claim = cliquepack::Claim::within("1/50".parse()?).optimum(51);
/// # Ok::<(), cliquepack::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Claim {
    /// The accuracy of the packing; without one it is claimed to be optimal.
    pub(crate) epsilon: Option<Epsilon>,
    /// The optimum that was reported.
    pub(crate) optimum: Option<usize>,
}

impl Claim {
    /// The packing has at most `(1+ε)·OPT + 1` bins.
    pub fn within(epsilon: Epsilon) -> Self {
        Self { epsilon: Some(epsilon), optimum: None }
    }

    /// No packing has fewer bins.
    pub fn optimal() -> Self {
        Self { epsilon: None, optimum: None }
    }

    /// Adds the claim that the optimum is exactly this many bins.
    #[must_use]
    pub fn optimum(self, bins: usize) -> Self {
        Self { optimum: Some(bins), ..self }
    }

    /// What a certificate must show of the packing.
    pub(super) fn goal(&self) -> Goal {
        self.epsilon.clone().map_or(Goal::Optimal, Goal::Within)
    }

    /// Judges a feasible packing of `bins` bins, given that `lower` ≤ OPT ≤ `upper`.
    pub(super) fn judge(&self, bins: usize, lower: usize, upper: usize) -> Judgement {
        let needed = self.goal().bound_wanted(bins);
        match self.optimum {
            _ if upper < needed => Judgement::OutsideBound,
            Some(optimum) if optimum < lower || upper < optimum => Judgement::WrongOptimum,
            Some(_) if lower < upper => Judgement::Undecided,
            _ if lower < needed => Judgement::Undecided,
            _ if lower < bins => Judgement::WithinBound,
            _ => Judgement::Optimal,
        }
    }
}

impl Default for Claim {
    fn default() -> Self {
        Self::within(Epsilon::default())
    }
}

/// What an audit found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Judgement {
    /// The packing breaks a rule.
    Infeasible,
    /// The claim is true, and no packing has fewer bins.
    Optimal,
    /// The claim is true.
    WithinBound,
    /// A better packing shows that this one has too many bins.
    OutsideBound,
    /// The claimed optimum is not the optimum.
    WrongOptimum,
    /// The time ran out before the claim was proven or refuted.
    Undecided,
}

impl Judgement {
    /// Whether the claim is proven.
    pub fn is_proven(self) -> bool {
        matches!(self, Self::Optimal | Self::WithinBound)
    }

    /// Whether the claim is shown to be false.
    pub fn is_refuted(self) -> bool {
        matches!(self, Self::Infeasible | Self::OutsideBound | Self::WrongOptimum)
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Infeasible => "infeasible",
            Self::Optimal => "optimal",
            Self::WithinBound => "within-bound",
            Self::OutsideBound => "outside-bound",
            Self::WrongOptimum => "wrong-optimum",
            Self::Undecided => "undecided",
        })
    }
}
