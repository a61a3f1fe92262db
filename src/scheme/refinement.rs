//! Scaled thresholds, refined from coarse to fine until the scheme's own bins meet the bound.

use super::classes::{Classified, classify};
use super::guess::{PatternLp, ReadOff};
use super::shifting::Shifted;
use super::thresholds::Thresholds;
use super::{Outcome, RUN_PASSES, rounding, run, shift_and_swap, shifting};
use crate::model::amount::Amount;
use crate::model::epsilon::Epsilon;
use crate::model::error::Error;
use crate::model::problem::{Bins, Problem};
use crate::repack::Repacker;
use crate::search;
use crate::solver::bounds::Bounds;
use crate::solver::control::Control;

/// For each step: 1/δ, and the number of slots as a multiple of the first step's.
const STEPS: [(usize, usize); 7] = [(4, 1), (10, 1), (10, 2), (40, 2), (40, 4), (200, 4), (200, 8)];

/// The fewest and the most slots that the large items are rounded into.
const SLOTS: (usize, usize) = (32, 1_200);

/// From this many items to a bin, an LP on all of them is slow.
const CROWDED: usize = 8;

/// The work for one LP that the bound may not need, in the search's units of about a nanosecond.
const SPARE_WORK: u64 = 300_000_000;

/// The work for one that it does need, before other means get a turn.
const TURN_WORK: u64 = 2_400_000_000;

/// The steps of local search that take about as long.
const TURN_STEPS: u64 = 60_000_000;

/// Guesses on rounded slots with the pattern LP, and raises the bound by weights on size classes.
///
/// Returns the run with the fewest bins, which also improves `bounds`. Its bins meet the bound unless
/// the finest step was not enough, time ran out, or a local search met it and the LP had become slow.
pub(crate) fn refine_on_slots<S: Amount>(
    problem: &Problem<S>,
    bounds: &mut Bounds,
    epsilon: &Epsilon,
    control: &Control,
) -> Option<Outcome> {
    // Rounding into n slots wastes about 1/n of all bins.
    let slack = epsilon.most_bins(bounds.lower).min(problem.len() + 1) - bounds.lower;
    let first_slots = bounds.lower / slack;
    let mut refinement =
        Refinement { problem, bounds, epsilon, control, slack, best: None, weighed: (0, 0), effort: 1 };
    let mut rounded_into = None;
    // The finest LPs may outlast the time limit, so a quick step ahead of them leaves a good result to fall back on.
    let quick = (first_slots > SLOTS.1 / 2).then_some((STEPS[0].0, 4 * SLOTS.0));
    let steps = STEPS.map(|(inverse, factor)| (inverse, (first_slots.max(SLOTS.0) * factor).min(SLOTS.1)));
    for (step, (inverse, slots)) in quick.into_iter().chain(steps).enumerate() {
        if !control.affords(RUN_PASSES) {
            break;
        }
        let mut thresholds = Thresholds::scaled(problem, Some(inverse), 1);
        thresholds.large_group = rounding::large_group(problem, problem.at_least(&thresholds.large_from), slots);
        let classified = classify(problem, thresholds);
        let shifted = rounding::round(problem, &classified, slots);
        if rounded_into.replace(shifted.slots.clone()).as_ref() == Some(&shifted.slots) {
            continue;
        }
        let Some(guesses) = refinement.solve_lp(&classified, &shifted, slots) else {
            break;
        };
        refinement.try_guesses(&classified, &shifted, guesses, slots);
        // With few items to a bin, the second step is the quicker remedy.
        if !refinement.is_over() && (step > 0 || problem.len() > CROWDED * refinement.bounds.lower) {
            let items = problem.len() as u64;
            refinement.insure(slots, (600 * items).min(10_000_000 + 10 * items));
        }
        if refinement.is_over() {
            break;
        }
    }
    refinement.best
}

/// What the steps of [`refine_on_slots`] share.
struct Refinement<'a, S> {
    problem: &'a Problem<S>,
    bounds: &'a mut Bounds,
    epsilon: &'a Epsilon,
    control: &'a Control,
    /// The extra bins that ε allows.
    slack: usize,
    /// The run with the fewest bins.
    best: Option<Outcome>,
    /// The slots and the work of the most thorough attempt at the bound.
    weighed: (usize, u64),
    /// A factor on each budget, which doubles after each failure.
    effort: u64,
}

impl<S: Amount> Refinement<'_, S> {
    /// The most bins that meet the bound.
    fn allowed(&self) -> usize {
        self.epsilon.most_bins(self.bounds.lower)
    }

    /// The scheme's fewest bins so far.
    fn bins(&self) -> usize {
        self.best.as_ref().map_or(usize::MAX, |best| best.bins().len())
    }

    /// Whether some packing meets the bound, if not the scheme's.
    fn is_proven(&self) -> bool {
        self.bounds.upper() <= self.allowed()
    }

    fn is_over(&self) -> bool {
        self.control.report(self.bounds.upper(), self.bounds.lower, 0);
        self.bins() <= self.allowed() || self.control.stopped()
    }

    /// Solves the pattern LP, taking turns with the other means. Gives up only if those succeed or time runs out.
    fn solve_lp(&mut self, classified: &Classified<S>, shifted: &Shifted<S>, slots: usize) -> Option<PatternLp> {
        loop {
            let work = if self.is_proven() { SPARE_WORK } else { TURN_WORK * self.effort };
            let guesses = PatternLp::solve(self.problem, classified, shifted, self.slack / 8, work, self.control);
            if guesses.is_some() || self.is_proven() || self.control.stopped() {
                return guesses;
            }
            self.insure(slots, TURN_STEPS);
        }
    }

    /// Runs the scheme on the least guess, which gives the fewest bins if it works, then on one with half the slack.
    fn try_guesses(&mut self, classified: &Classified<S>, shifted: &Shifted<S>, mut guesses: PatternLp, slots: usize) {
        guesses.guess = guesses.guess.max(self.bounds.lower);
        for _ in 0..2 {
            if guesses.guess <= self.problem.len()
                && let Ok(outcome) = run(self.problem, classified, shifted, &mut guesses, self.control)
                && outcome.bins().len() < self.bins()
            {
                self.bounds.offer(outcome.bins().clone());
                self.best = Some(outcome);
            }
            // An LP that needs many more bins than the bound is a sign that the bound is weak.
            if !self.is_over() && guesses.guess > self.bounds.lower + self.slack * 3 / 4 {
                self.weigh(slots, TURN_WORK);
            }
            if self.is_over() || guesses.guess >= self.allowed() || classified.small(self.problem).is_empty() {
                return;
            }
            guesses.guess += (self.allowed() - guesses.guess).div_ceil(2);
        }
    }

    /// Tries to meet the bound by other means.
    ///
    /// With many items to a bin the finer LPs can take minutes, where a local search takes a moment.
    fn insure(&mut self, slots: usize, steps: u64) {
        if !self.is_proven() {
            let mut repacker = Repacker::new(self.problem, &self.bounds.packing, self.control.seed);
            if let Some(better) = repacker.run(self.allowed(), steps * self.effort, self.control) {
                self.bounds.offer(better);
            }
        }
        if !self.is_proven() {
            self.weigh(slots, TURN_WORK / 2);
        }
        self.effort = (2 * self.effort).min(1 << 20);
    }

    /// Raises the bound by weights on twice as many size classes as there are slots.
    fn weigh(&mut self, slots: usize, work: u64) {
        let work = if self.is_proven() { TURN_WORK / 2 } else { work * self.effort };
        if (slots, work) <= self.weighed || self.bounds.upper() == self.bounds.lower {
            return;
        }
        self.weighed = (slots, work);
        let wanted = self.epsilon.least_bound(self.bins()).min(self.bounds.upper());
        if let Some((lower, proof)) = search::class_bound(self.problem, 2 * slots, wanted, work, self.control) {
            self.bounds.raise(lower, proof);
        }
    }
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
        control.admit(RUN_PASSES)?;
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
