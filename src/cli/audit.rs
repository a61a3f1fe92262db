//! `cliquepack audit`.

use cliquepack::{Audit, Judgement, Violation};
use serde_json::{Value, json};

use super::arguments::AuditPacking;
use super::destination::Files;
use super::exit::{Exit, Failure};
use super::outputs::Outputs;

/// Judges another solver's packing.
pub fn audit(arguments: &AuditPacking) -> Result<Exit, Failure> {
    let files = Files::reading([&arguments.instance.file, &arguments.packing])?;
    let outputs = Outputs::claim(&arguments.outputs, files)?;
    let instance = arguments.instance.read()?;
    let packing = arguments.packing.read_packing(&instance)?;
    let mut claim = arguments.claim.to_claim();
    if let Some(bins) = arguments.claimed_optimum {
        claim = claim.optimum(bins);
    }
    let audit = cliquepack::audit(&instance, &packing, &claim, &arguments.search.options())?;
    outputs.write(&instance, audit.solution(), || audit.to_html(&instance))?;
    let exit = match audit.judgement() {
        judgement if judgement.is_proven() => Exit::Proven,
        Judgement::Undecided => Exit::Undecided,
        _ => Exit::False,
    };
    outputs.announce(exit, || object(&audit), || audit.to_string())
}

fn object(audit: &Audit) -> Value {
    let entry = |violation: &Violation| {
        json!({
            "kind": violation.kind().to_string(),
            "bins": violation.bins(),
            "items": violation.items(),
            "message": violation.to_string(),
        })
    };
    let mut object = json!({
        "bins": audit.bins(),
        "lower_bound": audit.lower_bound(),
        "status": audit.judgement().to_string(),
        "best_bins": audit.best_bins(),
        "violations": audit.violations().iter().map(entry).collect::<Value>(),
    });
    if let Some(solution) = audit.solution() {
        object["epsilon"] = solution.epsilon().to_string().into();
        object["search_seconds"] = solution.search_time().as_secs_f64().into();
        object["check_seconds"] = solution.check_time().as_secs_f64().into();
    }
    object
}
