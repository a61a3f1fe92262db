//! One instance sent to another solver, and what is wrong with its answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::child::{self, Ending, MOST_OUTPUT_BYTES};
use super::difftest_flags::Difftest;
use super::exit::Failure;
use super::signals::interruption;
use crate::audit::Audit;
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::solver::options::Options;

/// What came of one instance.
pub enum Outcome {
    /// The claim is proven.
    Passed,
    /// The solver is wrong.
    Failed(Box<Fault>),
    /// The time ran out, or Ctrl-C was pressed.
    Stopped,
}

/// A way in which a solver went wrong.
pub struct Fault {
    /// One word for it. Shrinking keeps the kind, so that it does not wander to another fault.
    pub kind: String,
    /// What happened, for a person.
    pub description: String,
    /// The audit, if there was a packing.
    pub audit: Option<Audit>,
}

/// Tries a solver on instances until the time limit.
pub struct Trials<'a> {
    /// The solver, the claim and the limits.
    arguments: &'a Difftest,
    /// Set by Ctrl-C.
    interrupted: Arc<AtomicBool>,
    /// When the time limit began.
    start: Instant,
}

impl<'a> Trials<'a> {
    /// Starts the clock.
    pub fn new(arguments: &'a Difftest) -> Self {
        Self { arguments, interrupted: interruption(), start: Instant::now() }
    }

    /// Grants the whole time limit again.
    pub fn restart_clock(&mut self) {
        self.start = Instant::now();
    }

    /// Whether the time is up or Ctrl-C was pressed.
    pub fn stopped(&self) -> bool {
        self.time_left().is_zero() || self.interrupted.load(Ordering::Relaxed)
    }

    fn time_left(&self) -> Duration {
        self.arguments.search.time_limit.saturating_sub(self.start.elapsed())
    }

    /// Sends the JSON of an instance to the solver, and judges what comes back.
    pub fn attempt(&self, json: &[u8], instance: &Instance) -> Result<Outcome, Failure> {
        let Difftest { command, timeout, .. } = self.arguments;
        let command = command.split_first().ok_or(Failure::usage("there is no COMMAND"))?;
        let ending = child::run(command, json, *timeout, || self.stopped())
            .map_err(|error| Failure::usage(format!("cannot run: {error}")).about(command.0.display()))?;
        let (kind, description) = match ending {
            Ending::Abandoned => return Ok(Outcome::Stopped),
            Ending::TimedOut => ("hang", format!("no answer in {} s", timeout.as_secs_f64())),
            Ending::Flooded => ("garbage", format!("over {} MiB of output", MOST_OUTPUT_BYTES >> 20)),
            Ending::Exited { status, complaint, .. } if !status.success() => {
                let lines = complaint.lines().map(|line| format!("\n  | {line}"));
                ("crash", format!("{status}{}", String::from_iter(lines)))
            }
            Ending::Exited { output, .. } => match Packing::read(&output, instance) {
                Ok(packing) => return self.judge(instance, &packing),
                Err(error) => ("garbage", format!("the output is not a packing: {error}")),
            },
        };
        Ok(Outcome::Failed(Box::new(Fault {
            kind: kind.to_owned(),
            description: format!("{kind}: {description}"),
            audit: None,
        })))
    }

    fn judge(&self, instance: &Instance, packing: &Packing) -> Result<Outcome, Failure> {
        let Difftest { claim, search, .. } = self.arguments;
        let options = Options::new()
            .time_limit(self.time_left())
            .threads(search.threads)
            .cancel_on(Arc::clone(&self.interrupted));
        let audit = crate::audit::audit(instance, packing, &claim.to_claim(), &options)?;
        let kind = match (audit.judgement(), audit.violations().first()) {
            (judgement, _) if judgement.is_proven() => return Ok(Outcome::Passed),
            (judgement, _) if !judgement.is_refuted() => return Ok(Outcome::Stopped),
            (_, Some(violation)) => violation.kind().to_string(),
            (judgement, None) => judgement.to_string(),
        };
        let mut description = format!("{audit}\n  The solver's packing: {:?}", packing.bins());
        if let Some(better) = audit.solution() {
            description += &format!("\n  A better packing: {:?}", better.packing().bins());
        }
        Ok(Outcome::Failed(Box::new(Fault { kind, description, audit: Some(audit) })))
    }
}
