//! Judges a packing that another solver made.

mod claim;
mod summary;
mod violation;

pub use claim::{Claim, Judgement};
pub use violation::{Violation, ViolationKind};

use crate::model::amount::Amount;
use crate::model::error::{Error, ErrorKind};
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::model::problem::{Problem, with_problem};
use crate::solver::bounds::{Bounds, Goal};
use crate::solver::control::Control;
use crate::solver::engine;
use crate::solver::options::Options;
use crate::solver::solution::Solution;
use violation::violations;

/// Once the claim is proven, whether the packing is also optimal gets one part in this many of the time.
const OPTIMALITY_SHARE: u32 = 10;

/// The result of [`audit`]. It displays as a summary for a person.
#[derive(Clone, Debug)]
pub struct Audit {
    /// What was found.
    judgement: Judgement,
    /// What the packing was held to.
    pub(crate) claim: Claim,
    /// The packing as it was given.
    packing: Packing,
    /// Empty unless the packing is infeasible.
    violations: Vec<Violation>,
    /// No packing has fewer bins.
    lower_bound: usize,
    /// The bins of the best feasible packing known.
    best_bins: Option<usize>,
    /// The certified packing.
    solution: Option<Solution>,
}

impl Audit {
    /// What was found.
    pub fn judgement(&self) -> Judgement {
        self.judgement
    }

    /// The audited packing.
    pub fn packing(&self) -> &Packing {
        &self.packing
    }

    /// The number of its bins that are not empty.
    pub fn bins(&self) -> usize {
        self.packing.bins().iter().filter(|bin| !bin.is_empty()).count()
    }

    /// Every reason why it is infeasible.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// No feasible packing has fewer bins.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// The fewest bins of any packing found, the audited one included. `None` if that is infeasible.
    pub fn best_bins(&self) -> Option<usize> {
        self.best_bins
    }

    /// The evidence, with a certificate that the checker accepted: the best packing found if the claim
    /// is refuted, and else the audited one. `None` if that is infeasible.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }
}

/// Decides whether a packing is feasible and as good as claimed.
///
/// The options give the time limit, threads and seed. Once the claim is proven, up to a tenth of the
/// time limit goes to finding out whether the packing is also optimal.
///
/// ```
/// use cliquepack::{Claim, Instance, Item, Judgement, Options, Packing, audit};
///
/// let instance = Instance::new(10, [6, 5, 5, 4].map(Item::new))?;
/// let theirs = Packing::new(vec![vec![0], vec![1, 2], vec![3]]);
/// let audit = audit(&instance, &theirs, &Claim::optimal(), &Options::new())?;
/// assert_eq!(audit.judgement(), Judgement::OutsideBound);
/// assert_eq!(audit.best_bins(), Some(2));
/// # Ok::<(), cliquepack::Error>(())
/// ```
///
/// # Errors
///
/// A bad packing is a [`Judgement`], not an error. This fails only if the checker does not accept the
/// evidence.
pub fn audit(instance: &Instance, packing: &Packing, claim: &Claim, options: &Options) -> Result<Audit, Error> {
    let control = options.start(instance);
    with_problem!(instance, |problem| examine(instance, problem, packing, claim, &control))
}

fn examine<S: Amount>(
    instance: &Instance,
    problem: &Problem<S>,
    packing: &Packing,
    claim: &Claim,
    control: &Control,
) -> Result<Audit, Error> {
    let mut audit = Audit {
        judgement: Judgement::Infeasible,
        claim: claim.clone(),
        packing: packing.clone(),
        violations: violations(instance, problem, packing),
        lower_bound: Bounds::trivial(problem, Vec::new()).lower,
        best_bins: None,
        solution: None,
    };
    if !audit.violations.is_empty() {
        return Ok(audit);
    }
    let bins = audit.bins();
    let mut bounds = engine::start(problem, control);
    bounds.offer(packing.to_bins());
    narrow(problem, &mut bounds, bins, claim, control);
    // The checker sees only one of the two packings, but the judgement may rest on both.
    let best = Packing::from_bins(&bounds.packing);
    if let Some(violation) = violations(instance, problem, &best).first() {
        let message = format!("cliquepack's own packing is infeasible, which is a bug: {violation}");
        return Err(Error::new(ErrorKind::Rejected, message));
    }
    audit.best_bins = Some(bounds.upper());
    loop {
        audit.judgement = claim.judge(bins, bounds.lower, bounds.upper());
        audit.lower_bound = bounds.lower;
        let mut evidence = bounds.clone();
        if !audit.judgement.is_refuted() {
            evidence.packing = packing.to_bins();
        }
        let solution = Solution::certify(instance, evidence, &claim.goal(), None, control)?;
        if solution.lower_bound() == bounds.lower {
            audit.solution = Some(solution);
            return Ok(audit);
        }
        // The proof was too costly to check, so the judgement cannot use it.
        bounds = Bounds::trivial(problem, bounds.packing);
    }
}

/// Narrows the bounds until they decide the claim about a feasible packing of `bins` bins.
fn narrow<S: Amount>(problem: &Problem<S>, bounds: &mut Bounds, bins: usize, claim: &Claim, control: &Control) {
    let judge = |bounds: &Bounds| claim.judge(bins, bounds.lower, bounds.upper());
    let ask = |bounds: &mut Bounds, at_least: usize, control: &Control| {
        let goal = Goal::Decide(at_least);
        if !goal.is_met(bounds) {
            engine::reach(problem, bounds, &goal, control);
        }
    };
    // Both claims need the optimum to be high, so the higher demand settles the lower one too.
    let floor = claim.goal().bound_wanted(bins).max(claim.optimum.unwrap_or(0));
    let ceiling = claim.optimum.map(|optimum| optimum.saturating_add(1));
    for at_least in [Some(floor), ceiling].into_iter().flatten() {
        if judge(bounds) == Judgement::Undecided {
            ask(bounds, at_least, control);
        }
    }
    if judge(bounds) == Judgement::WithinBound {
        let share = control.start.elapsed() + control.time_limit / OPTIMALITY_SHARE;
        let brief = Control { time_limit: share.min(control.time_limit), ..control.clone() };
        ask(bounds, bins, &brief);
    }
}
