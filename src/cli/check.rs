//! `cliquepack check`.

use std::time::Instant;

use clap::{Args, ValueHint};
use cliquepack_check::{Demand, Verdict};
use serde_json::json;

use super::claim::accuracy;
use super::console::{self, Console};
use super::destination::Files;
use super::exit::{Exit, Failure};
use super::source::{InstanceFile, Source};
use crate::model::epsilon::Epsilon;

/// The arguments of `check`.
#[derive(Args)]
pub struct Check {
    /// Demand that the certificate proves at least this accuracy
    #[arg(long, value_name = "E", value_parser = accuracy, allow_negative_numbers = true)]
    pub epsilon: Option<Epsilon>,
    /// Demand that it proves the packing optimal
    #[arg(long, conflicts_with = "epsilon")]
    pub optimal: bool,
    /// The most threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Give up after this many steps, each about a nanosecond [default: by the certificate's length]
    #[arg(long, value_name = "STEPS")]
    pub work_limit: Option<u64>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// What the certificate is about.
    #[command(flatten)]
    pub instance: InstanceFile,
    /// The certificate; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub certificate: Source,
}

/// Has the checker verify a certificate, for an instance in any input format.
pub fn check(arguments: &Check) -> Result<Exit, Failure> {
    Files::reading(arguments.instance.sources().chain([&arguments.certificate]))?;
    let demand = match &arguments.epsilon {
        Some(epsilon) => Demand::epsilon(&epsilon.to_string())
            .map_err(|error| Failure::usage(error.to_string()).about("--epsilon"))?,
        None if arguments.optimal => Demand::optimal(),
        None => Demand::default(),
    };
    let demand = arguments.work_limit.into_iter().fold(demand, Demand::work_limit);
    let (instance, reading) = arguments.instance.read()?;
    let certificate = arguments.certificate.read()?;
    let start = Instant::now();
    let verdict = crate::certificate::check(&instance, &certificate, &demand.threads(arguments.threads))
        .map_err(|error| arguments.certificate.blame(error))?;
    if arguments.json {
        let mut object = json!({
            "bins": verdict.bins(),
            "lower_bound": verdict.lower_bound(),
            "status": if verdict.is_optimal() { "optimal" } else { "within-bound" },
            "epsilon": verdict.epsilon().to_string(),
            "record": verdict.has_record(),
            "check_seconds": start.elapsed().as_secs_f64(),
        });
        if let Some(guarantee) = verdict.guarantee() {
            object["guarantee"] = guarantee.to_json().parse().unwrap_or_default();
        }
        console::print_json(&console::with_reading(object, &reading))?;
    } else {
        Console::Stdout.tell(&reading)?;
        Console::Stdout.summarise(Exit::Proven, &summary(&verdict))?;
    }
    Ok(Exit::Proven)
}

fn summary(verdict: &Verdict) -> String {
    let (bins, lower, epsilon) = (verdict.bins(), verdict.lower_bound(), verdict.epsilon());
    let plural = if bins == 1 { "" } else { "s" };
    let mut text = format!("accepted: the packing is feasible, with {bins} bin{plural}\n");
    if verdict.is_optimal() {
        text += "  No packing has fewer.\n";
    } else {
        text += &format!("  The optimum is at least {lower}, so that is at most (1+ε)·OPT + 1 for ε = {epsilon}.\n");
    }
    if let Some(guarantee) = verdict.guarantee() {
        text.extend(guarantee.to_string().lines().map(|line| format!("  {line}\n")));
    }
    text
}
