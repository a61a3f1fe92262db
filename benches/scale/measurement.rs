//! One case, measured in child processes.
//!
//! A child's peak memory counts its parent's too, so this process never holds an instance or a packing.

use std::error::Error;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use cliquepack::Epsilon;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use wait4::Wait4;

use crate::families::{CAPACITY, Family};

/// An instance and a claim.
#[derive(Clone)]
pub struct Case {
    /// How the instance is made.
    pub family: Family,
    /// About how many items it has.
    pub items: usize,
    /// The ε to prove.
    pub epsilon: Epsilon,
}

/// The figures of a case, and the columns of the CSV file.
#[derive(Serialize)]
pub struct Measurement {
    /// The case's family.
    pub family: String,
    /// Its items.
    pub items: usize,
    /// Its ε.
    pub epsilon: String,
    /// Whether `solve` exited with 0, and `check` then accepted the written certificate for this ε.
    pub proven: bool,
    /// The time of `solve`: reading, solving, checking and writing.
    pub seconds: f64,
    /// Its peak resident memory.
    pub megabytes: f64,
    /// The time of reading and first-fit decreasing.
    pub baseline_seconds: f64,
    /// The bins of first-fit decreasing.
    pub baseline_bins: usize,
    /// The bins of the certificate's packing.
    pub bins: usize,
    /// The proven lower bound.
    pub lower_bound: usize,
    /// The most bins that ε allows with that bound.
    pub allowed_bins: usize,
    /// The scheme's own bins, if it left a record.
    pub scheme_bins: Option<usize>,
    /// The large items.
    pub large_items: Option<usize>,
    /// The slots that shifting rounded them to.
    pub slots: Option<usize>,
    /// The small items that the partition LP assigned.
    pub partitioned_items: Option<usize>,
}

/// Makes a case's instance and runs both programs on it in turns. Each time is the median of `repeats`.
pub fn measure(case: &Case, repeats: u32, time_limit: u32) -> Result<Measurement, Box<dyn Error>> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let instance = folder.path().join("instance.csv");
    let certificate = folder.path().join("certificate.json");
    let (family, epsilon) = (case.family.to_string(), case.epsilon.to_string());
    let own = |role: &str| {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["--bench", role]).arg(&instance);
        std::io::Result::Ok(command)
    };
    let product = |action: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cliquepack"));
        command.arg(action).arg(&instance);
        command.args(["--capacity", &CAPACITY.to_string(), "--epsilon", &epsilon]);
        command
    };
    run(own("generate")?.args([&family, &case.items.to_string()]))?;

    let (mut baselines, mut solves) = (Vec::new(), Vec::new());
    for _ in 0..repeats {
        baselines.push(run(&mut own("baseline")?)?);
        let mut solve = product("solve");
        solve.args(["--time-limit", &time_limit.to_string(), "-o"]);
        solves.push(run(solve.arg(&certificate))?);
    }
    let proven = solves.iter().all(|run| run.succeeded) && run(product("check").arg(&certificate))?.succeeded;
    let written = Certificate::read(&certificate)?;
    let record = written.scheme.as_ref();
    Ok(Measurement {
        family,
        items: case.items,
        epsilon,
        proven,
        seconds: median_seconds(&mut solves),
        megabytes: solves.iter().map(|run| run.bytes).max().unwrap_or(0) as f64 / 1e6,
        baseline_seconds: median_seconds(&mut baselines),
        baseline_bins: baselines[0].output.trim().parse()?,
        bins: written.packing.len(),
        lower_bound: written.lower_bound.bins,
        allowed_bins: case.epsilon.most_bins(written.lower_bound.bins),
        scheme_bins: record.map(|record| record.bins.len()),
        large_items: record.map(|record| record.classes.large),
        slots: record.map(|record| record.slots.len()),
        partitioned_items: record.map(|record| {
            let vertex = &record.lp_vertex;
            vertex.whole.iter().map(Vec::len).sum::<usize>() + vertex.split.len()
        }),
    })
}

/// A finished child process.
struct Run {
    /// Whether it exited with 0, and not with the 3 for "undecided".
    succeeded: bool,
    /// Its wall time.
    seconds: f64,
    /// Its peak resident memory.
    bytes: u64,
    /// Its standard output.
    output: String,
}

fn run(command: &mut Command) -> Result<Run, Box<dyn Error>> {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    let mut output = String::new();
    if let Some(mut pipe) = child.stdout.take() {
        pipe.read_to_string(&mut output)?;
    }
    let ended = child.wait4()?;
    if !matches!(ended.status.code(), Some(0 | 3)) {
        return Err(format!("{command:?} failed ({}): {output}", ended.status).into());
    }
    Ok(Run {
        succeeded: ended.status.success(),
        seconds: start.elapsed().as_secs_f64(),
        bytes: ended.rusage.maxrss,
        output,
    })
}

fn median_seconds(runs: &mut [Run]) -> f64 {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs[runs.len() / 2].seconds
}

/// A list of which only the length is kept.
type Counted = Vec<IgnoredAny>;

// The parts of docs/certificate.md and docs/record.md that the figures come from.
#[derive(Deserialize)]
struct Certificate {
    packing: Counted,
    lower_bound: LowerBound,
    scheme: Option<Record>,
}

#[derive(Deserialize)]
struct LowerBound {
    bins: usize,
}

#[derive(Deserialize)]
struct Record {
    bins: Counted,
    classes: Classes,
    slots: Counted,
    lp_vertex: Vertex,
}

#[derive(Deserialize)]
struct Classes {
    large: usize,
}

#[derive(Deserialize)]
struct Vertex {
    whole: Vec<Counted>,
    split: Counted,
}

impl Certificate {
    fn read(path: &Path) -> Result<Self, Box<dyn Error>> {
        Ok(serde_json::from_reader(BufReader::new(File::open(path)?))?)
    }
}
