//! Scaled thresholds, refined from coarse to fine until the scheme's own bins meet the bound.

use super::classes::classify;
use super::guess::{PatternLp, ReadOff};
use super::thresholds::Thresholds;
use super::{Outcome, rounding, run, shift_and_swap, shifting};
use crate::amount::Amount;
use crate::bounds::Bounds;
use crate::control::Control;
use crate::problem::{Bins, Problem};
use crate::{Epsilon, Error, search};

/// For each step: 1/δ, and the number of slots as a multiple of the first step's.
const STEPS: [(usize, usize); 7] = [(4, 1), (10, 1), (10, 2), (40, 2), (40, 4), (200, 4), (200, 8)];

/// The fewest and the most slots that the large items are rounded into.
const SLOTS: (usize, usize) = (32, 1_200);

/// Guesses on rounded slots with the pattern LP, and raises the bound by weights on size classes.
///
/// Returns the run with the fewest bins, which also improves `bounds`. Its bins meet the bound unless
/// the finest step was not enough or time ran out.
pub(crate) fn refine_on_slots<S: Amount>(
    problem: &Problem<S>,
    bounds: &mut Bounds,
    epsilon: &Epsilon,
    control: &Control,
) -> Option<Outcome> {
    // Rounding into n slots wastes about 1/n of all bins.
    let slack = epsilon.most_bins(bounds.lower).min(problem.len() + 1) - bounds.lower;
    let first_slots = bounds.lower / slack;
    let mut best: Option<Outcome> = None;
    let (mut rounded_into, mut weighed_in) = (None, 0);
    for (inverse, factor) in STEPS {
        let slots = (first_slots.max(SLOTS.0) * factor).min(SLOTS.1);
        let mut thresholds = Thresholds::scaled(problem, Some(inverse), 1);
        thresholds.large_group = rounding::large_group(problem, problem.at_least(&thresholds.large_from), slots);
        let classified = classify(problem, thresholds);
        let shifted = rounding::round(problem, &classified, slots);
        if rounded_into.replace(shifted.slots.clone()).as_ref() == Some(&shifted.slots) {
            continue;
        }
        let Some(mut guesses) = PatternLp::solve(problem, &classified, &shifted, slack / 8, control) else {
            break;
        };
        guesses.guess = guesses.guess.max(bounds.lower);

        // The least guess gives the fewest bins if it works. One with half the slack works more often.
        for _ in 0..2 {
            if guesses.guess <= problem.len()
                && let Ok(outcome) = run(problem, &classified, &shifted, &mut guesses, control)
                && best.as_ref().is_none_or(|best| outcome.bins().len() < best.bins().len())
            {
                bounds.offer(outcome.bins().clone());
                best = Some(outcome);
            }
            let bins = best.as_ref().map_or(usize::MAX, |best| best.bins().len());
            if bins > epsilon.most_bins(bounds.lower) && weighed_in < slots && bounds.upper() > bounds.lower {
                weighed_in = slots;
                let wanted = epsilon.least_bound(bins).min(bounds.upper());
                if let Some((lower, proof)) = search::class_bound(problem, 2 * slots, wanted, control) {
                    bounds.raise(lower, proof);
                }
            }
            control.report(bounds.upper(), bounds.lower, 0);
            let allowed = epsilon.most_bins(bounds.lower);
            if bins <= allowed || control.stopped() {
                return best;
            }
            if guesses.guess >= allowed || classified.small(problem).is_empty() {
                break;
            }
            guesses.guess += (allowed - guesses.guess).div_ceil(2);
        }
    }
    best
}

/// Reads the guesses off a packing, rounding nothing, with ever fewer small items.
///
/// Stops at the first run within `allowed` bins, or no worse than the packing. The last step, at which
/// every item is large, is always such a run.
pub(crate) fn refine_on_packing<S: Amount>(
    problem: &Problem<S>,
    packing: &Bins,
    allowed: usize,
    control: &Control,
) -> Result<Outcome, Error> {
    let run_at = |inverse| {
        // Each group with two large items has its own slots, so the shared pool has no conflicts.
        let classified = classify(problem, Thresholds::scaled(problem, inverse, 2));
        let shifted = shifting::shift_large_groups(problem, &classified);
        let shifted = shift_and_swap::shift_shared_pool(problem, &classified, shifted);
        run(problem, &classified, &shifted, &mut ReadOff::new(packing.clone()), control)
    };
    for inverse in [4, 10, 40, 200].into_iter().take_while(|_| !control.stopped()) {
        let outcome = run_at(Some(inverse))?;
        if outcome.bins().len() <= allowed.max(packing.len()) {
            return Ok(outcome);
        }
    }
    run_at(None)
}
