//! `cliquepack solve` and `cliquepack optimum`.

use cliquepack::{Guess, Instance, Solution, Status};
use serde_json::json;

use super::arguments::{GuessFlag, Optimum, Solve};
use super::destination::Files;
use super::exit::{Exit, Failure};
use super::outputs::Outputs;
use super::source::Source;

/// Runs the approximation scheme.
pub fn solve(arguments: &Solve) -> Result<Exit, Failure> {
    let mut sources = vec![&arguments.instance.file];
    if let GuessFlag::Packing(source) = &arguments.guess {
        sources.push(source);
    }
    let outputs = Outputs::claim(&arguments.outputs, Files::reading(sources)?)?;
    let instance = arguments.instance.read()?;
    let guess = match &arguments.guess {
        GuessFlag::Lp => Guess::Lp,
        GuessFlag::Exhaustive => Guess::Exhaustive,
        GuessFlag::Packing(Source::File(path)) if !path.exists() => {
            let message = "--guess takes lp, exhaustive or a packing file, and there is no such file";
            return Err(Failure::usage(message).about(path.display()));
        }
        GuessFlag::Packing(source) => Guess::Packing(source.read_packing(&instance)?),
    };
    let solution = {
        let mut options = arguments.search.options().epsilon(arguments.epsilon.clone()).guess(guess);
        if let Some(delta) = arguments.delta {
            options = options.delta(delta);
        }
        cliquepack::solve(&instance, &options)?
    };
    let explanation = arguments.explain.then(|| solution.explain()).flatten();
    deliver(&outputs, &instance, &solution, explanation)
}

/// Finds an optimal packing.
pub fn optimum(arguments: &Optimum) -> Result<Exit, Failure> {
    let outputs = Outputs::claim(&arguments.outputs, Files::reading([&arguments.instance.file])?)?;
    let instance = arguments.instance.read()?;
    let solution = cliquepack::optimum(&instance, &arguments.search.options())?;
    deliver(&outputs, &instance, &solution, None)
}

fn deliver(
    outputs: &Outputs,
    instance: &Instance,
    solution: &Solution,
    explanation: Option<String>,
) -> Result<Exit, Failure> {
    outputs.write(instance, Some(solution), || solution.to_html(instance))?;
    let exit = match solution.status() {
        Status::Optimal | Status::WithinBound => Exit::Proven,
        _ => Exit::Undecided,
    };
    let object = || {
        let mut object = json!({
            "bins": solution.bins(),
            "lower_bound": solution.lower_bound(),
            "status": solution.status().to_string(),
            "epsilon": solution.epsilon().to_string(),
            "search_seconds": solution.search_time().as_secs_f64(),
            "check_seconds": solution.check_time().as_secs_f64(),
        });
        if let Some(bins) = solution.scheme_bins() {
            object["scheme_bins"] = bins.into();
        }
        if let Some(explanation) = &explanation {
            object["explanation"] = explanation.as_str().into();
        }
        object
    };
    let summary = || match &explanation {
        Some(explanation) => format!("{}\n\n{explanation}", solution.to_string().trim_end()),
        None => solution.to_string(),
    };
    outputs.announce(exit, object, summary)
}
