//! The approximation scheme of Doron-Arad, Kulik and Shachnai, a file per phase.
//!
//! δ is the paper's ε, and m its guess of OPT. `proofs.md` states the scheme with its repairs, and
//! `docs/record.md` what a run writes down.

mod classes;
mod discards;
mod eviction;
mod explain;
mod greedy_pack;
mod guess;
mod index_set;
mod partition;
mod patterns;
pub mod phases;
mod record;
mod recursive_enum;
mod refinement;
mod rounding;
mod shift_and_swap;
mod shifting;
mod swapping;
mod thresholds;

use crate::model::amount::Amount;
use crate::model::error::Error;
use crate::model::problem::{Bins, Problem};
use crate::solver::control::Control;
use crate::solver::options::Delta;

use classes::Classified;
use guess::{Guesses, ReadOff};
use shifting::Shifted;
use thresholds::Thresholds;

pub(crate) use explain::Account;
pub(crate) use guess::{enumerate, feasible_bins};
pub(crate) use record::Record;
pub(crate) use refinement::{refine_on_packing, refine_on_slots};

/// About how many [passes](Control::pass) one run takes, as measured on a million items.
pub(crate) const RUN_PASSES: u32 = 2;

/// A bin's position among all that the phases may fill, used or not.
type Place = usize;

/// The value of each phase of one run.
struct Run<'a, S> {
    classified: &'a Classified<S>,
    shifted: &'a Shifted<S>,
    patterns: Vec<patterns::Pattern>,
    swapped: swapping::Swapped,
    enumerated: recursive_enum::Enumerated<S>,
    evicted: eviction::Evicted<S>,
    vertex: partition::Vertex,
    filled: greedy_pack::Filled,
    settled: discards::Settled,
}

/// What is kept of a run.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// For the checker.
    pub record: Record,
    /// For a person.
    pub account: Account,
}

impl Outcome {
    /// The scheme's own packing.
    pub fn bins(&self) -> &Bins {
        &self.record.bins
    }
}

/// Runs the scheme with the paper's thresholds, on the guesses that a feasible packing gives.
pub(crate) fn follow_paper<S: Amount>(
    problem: &Problem<S>,
    delta: Delta,
    packing: &Bins,
    control: &Control,
) -> Result<Outcome, Error> {
    control.admit(RUN_PASSES)?;
    let (classified, shifted) = round_by_paper(problem, delta, packing.len())?;
    run(problem, &classified, &shifted, &mut ReadOff::new(packing.clone()), control)
}

/// The phases before the first guess of patterns, with the paper's thresholds.
fn round_by_paper<S: Amount>(
    problem: &Problem<S>,
    delta: Delta,
    guess: usize,
) -> Result<(Classified<S>, Shifted<S>), Error> {
    let classified = classes::classify(problem, Thresholds::paper(problem, delta, guess)?);
    let shifted = shifting::shift_large_groups(problem, &classified);
    let shifted = shift_and_swap::shift_shared_pool(problem, &classified, shifted);
    Ok((classified, shifted))
}

/// The phases from the guess of patterns on. Fails with [`crate::ErrorKind::Guess`] on a wrong guess,
/// and with [`crate::ErrorKind::Limit`] if the time runs out.
fn run<S: Amount>(
    problem: &Problem<S>,
    classified: &Classified<S>,
    shifted: &Shifted<S>,
    guesses: &mut dyn Guesses<S>,
    control: &Control,
) -> Result<Outcome, Error> {
    let thresholds = &classified.thresholds;
    control.admit(1)?;
    let patterns = guesses.patterns(problem, classified, shifted)?;
    control.admit(0)?;
    let swapped = swapping::swap(problem, thresholds, shifted, &patterns)?;
    let enumerated = recursive_enum::enumerate(problem, classified, shifted, &patterns, guesses)?;
    let evicted = eviction::evict(problem, thresholds, &enumerated)?;
    control.admit(0)?;
    let vertex = partition::partition(problem, thresholds, &evicted.types, &enumerated.rest, guesses, control)?;
    control.admit(0)?;
    let filled = greedy_pack::fill(problem, thresholds, &swapped, &evicted, &vertex)?;
    control.admit(0)?;
    let settled = discards::settle(problem, shifted, &swapped, &evicted, &vertex, &filled);
    control.admit(0)?;
    let run = Run { classified, shifted, patterns, swapped, enumerated, evicted, vertex, filled, settled };
    let account = Account::of(problem, &run, guesses.source());
    Ok(Outcome { record: Record::of(problem, run, control)?, account })
}
