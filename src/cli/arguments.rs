//! The commands, their flags and their help.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use clap_complete::Shell;
use cliquepack::{Claim, Delta, Epsilon, Format, Size};

use super::source::Source;

/// Packs items into few bins, at most one of each group in a bin, and proves how good the result is.
#[derive(Parser)]
#[command(
    name = "cliquepack",
    version,
    after_help = "\
Examples:
  cliquepack solve services.csv --capacity 64Gi -o certificate.json
  cliquepack check services.csv certificate.json --capacity 64Gi
  cliquepack audit instance.json their-packing.csv --optimal

Exit codes:
  0  the claim is proven
  1  it is false, or the certificate is rejected
  2  bad usage or bad input
  3  undecided within the limits; the best true certificate is still written"
)]
pub struct Arguments {
    /// What to do.
    #[command(subcommand)]
    pub command: Command,
}

/// What to do.
#[derive(Subcommand)]
pub enum Command {
    /// Run the approximation scheme, and prove bins ≤ (1+ε)·OPT + 1
    #[command(after_help = "\
Examples:
  cliquepack solve services.csv --capacity 64Gi --assignment servers.csv --report servers.html
  cliquepack solve instance.json --epsilon 1/500 -o certificate.json
  cliquepack solve instance.json --delta 1/3 --guess packing.json --explain")]
    Solve(Solve),
    /// Find an optimal packing, and prove that it is
    #[command(after_help = "\
Examples:
  cliquepack optimum instance.json -o certificate.json
  cliquepack optimum binpack1.txt --instance u120_08 --json
  echo '{\"capacity\": 10, \"items\": [6, 5, 5, 4]}' | cliquepack optimum - --assignment -")]
    Optimum(Optimum),
    /// Judge another solver's packing
    #[command(after_help = "\
The certificate and the assignment are those of PACKING, or of the best packing found if a claim is false.

Examples:
  cliquepack audit services.csv theirs.csv --capacity 64Gi --report audit.html
  cliquepack audit instance.json theirs.json --optimal -o certificate.json
  cliquepack audit instance.json theirs.json --claimed-optimum 51")]
    Audit(AuditPacking),
    /// Verify a certificate with the independent checker
    #[command(after_help = "\
Examples:
  cliquepack check instance.json certificate.json --optimal
  cliquepack check services.csv certificate.json --capacity 64Gi --epsilon 1/100")]
    Check(Check),
    /// Write an instance in any input format as JSON
    #[command(after_help = "\
Example:
  cliquepack convert services.csv --capacity 64Gi > instance.json")]
    Convert(Convert),
    /// Hunt for an instance that another solver gets wrong
    #[command(after_help = "\
COMMAND reads an instance as JSON from standard input, and prints a packing such as [[0, 2], [1]].

Examples:
  cliquepack difftest -- python3 solver.py
  cliquepack difftest --optimal --cases 1000 --seed 7 -- ./solver --exact
  cliquepack difftest --optimal --replay difftest-1.json -- ./solver --exact")]
    Difftest(Difftest),
    /// Print a script that completes these commands in a shell
    #[command(after_help = "\
Example:
  cliquepack completions bash > ~/.local/share/bash-completion/completions/cliquepack")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    /// Whether standard output must hold one JSON object.
    pub fn prints_json(&self) -> bool {
        match self {
            Self::Solve(Solve { outputs, .. })
            | Self::Optimum(Optimum { outputs, .. })
            | Self::Audit(AuditPacking { outputs, .. }) => outputs.json,
            Self::Check(Check { json, .. }) | Self::Difftest(Difftest { json, .. }) => *json,
            Self::Convert(_) | Self::Completions { .. } => false,
        }
    }
}

/// The arguments of `solve`.
#[derive(Args)]
pub struct Solve {
    /// The accuracy to prove
    #[arg(long, value_name = "E", default_value = "1/100", value_parser = accuracy, allow_negative_numbers = true)]
    pub epsilon: Epsilon,
    /// Use the paper's thresholds for δ = 1/d, not ones chosen from the data
    #[arg(long, value_name = "D")]
    pub delta: Option<Delta>,
    /// Where the guesses come from: lp, exhaustive (tiny inputs), or a packing file
    #[arg(long, value_name = "G", default_value = "lp", value_hint = ValueHint::FilePath)]
    pub guess: GuessFlag,
    /// Show the run phase by phase, with each lemma's numbers
    #[arg(long)]
    pub explain: bool,
    /// Where the results go.
    #[command(flatten)]
    pub outputs: OutputFlags,
    /// The limits of the run.
    #[command(flatten)]
    pub search: Search,
    /// What to pack.
    #[command(flatten)]
    pub instance: InstanceFile,
}

/// The arguments of `optimum`.
#[derive(Args)]
pub struct Optimum {
    /// Where the results go.
    #[command(flatten)]
    pub outputs: OutputFlags,
    /// The limits of the run.
    #[command(flatten)]
    pub search: Search,
    /// What to pack.
    #[command(flatten)]
    pub instance: InstanceFile,
}

/// The arguments of `audit`.
#[derive(Args)]
pub struct AuditPacking {
    /// What the packing is held to.
    #[command(flatten)]
    pub claim: ClaimFlags,
    /// Also test that the optimum is exactly N, as their solver reported
    #[arg(long, value_name = "N")]
    pub claimed_optimum: Option<usize>,
    /// Where the results go.
    #[command(flatten)]
    pub outputs: OutputFlags,
    /// The limits of the run.
    #[command(flatten)]
    pub search: Search,
    /// What was packed.
    #[command(flatten)]
    pub instance: InstanceFile,
    /// Their packing: JSON lists of item numbers or ids, or CSV with id and bin
    #[arg(value_hint = ValueHint::FilePath)]
    pub packing: Source,
}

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

/// The arguments of `convert`.
#[derive(Args)]
pub struct Convert {
    /// Where to write the JSON; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    pub output: PathBuf,
    /// What to convert.
    #[command(flatten)]
    pub instance: InstanceFile,
}

/// The arguments of `difftest`.
#[derive(Args)]
pub struct Difftest {
    /// What each packing is held to.
    #[command(flatten)]
    pub claim: ClaimFlags,
    /// How many instances to try
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u64).range(1..))]
    pub cases: u64,
    /// The most items in an instance
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u16).range(1..))]
    pub max_items: u16,
    /// How long COMMAND may take on one instance
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    pub timeout: Duration,
    /// Try only this saved instance
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cases", "max_items", "output"], value_hint = ValueHint::FilePath)]
    pub replay: Option<Source>,
    /// Where to save a failing instance [default: the first free difftest-N.json]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// The limits of the hunt.
    #[command(flatten)]
    pub search: Search,
    /// The solver and its arguments
    #[arg(last = true, required = true, value_hint = ValueHint::CommandWithArguments)]
    pub command: Vec<OsString>,
}

/// An instance, and how to read it.
#[derive(Args)]
pub struct InstanceFile {
    /// The instance: JSON, CSV, TSV, BPPLIB, OR-Library or VPSolver; - is standard input
    #[arg(value_name = "INSTANCE", value_hint = ValueHint::FilePath)]
    pub file: Source,
    /// The size of a bin, such as 100, 1/3 or 64Gi
    #[arg(long, value_name = "C", allow_negative_numbers = true, help_heading = READING)]
    pub capacity: Option<Size>,
    /// The format, if the content does not tell
    #[arg(long, ignore_case = true, value_parser = formats(), help_heading = READING)]
    pub format: Option<Format>,
    /// Which instance of a file that has several
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub instance: Option<String>,
    /// The column of sizes, by heading or by position from 1
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub size_column: Option<String>,
    /// The column of names, or none
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub id_column: Option<String>,
    /// The column of groups, or none
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub group_column: Option<String>,
    /// The column of numbers of copies, or none
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub count_column: Option<String>,
    /// The text encoding, such as utf-16le or windows-1250
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub encoding: Option<String>,
    /// A table's decimal mark: . or ,
    #[arg(long, value_name = "MARK", help_heading = READING)]
    pub decimal: Option<char>,
    /// What separates a table's cells: a character, or tab
    #[arg(long, value_name = "MARK", value_parser = delimiter, help_heading = READING)]
    pub delimiter: Option<char>,
}

const READING: &str = "Reading the instance";

/// Where the results go.
#[derive(Args)]
pub struct OutputFlags {
    /// Write the certificate; - is standard output
    #[arg(short, long, value_name = "CERTIFICATE")]
    pub output: Option<PathBuf>,
    /// Write each item's id, group, size and bin
    #[arg(long, value_name = "FILE.csv")]
    pub assignment: Option<PathBuf>,
    /// Write a page that draws the bins
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
}

/// The limits of a search.
#[derive(Args)]
pub struct Search {
    /// How long to search
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Duration,
    /// The most threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// The source of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

/// What another solver's packing is held to.
#[derive(Args)]
pub struct ClaimFlags {
    /// Demand at most (1+ε)·OPT + 1 bins
    #[arg(long, value_name = "E", default_value = "1/100", value_parser = accuracy, allow_negative_numbers = true)]
    pub epsilon: Epsilon,
    /// Demand the fewest bins possible
    #[arg(long, conflicts_with = "epsilon")]
    pub optimal: bool,
}

impl ClaimFlags {
    /// The claim that the flags make.
    pub fn to_claim(&self) -> Claim {
        if self.optimal { Claim::optimal() } else { Claim::within(self.epsilon.clone()) }
    }
}

/// The value of `--guess`.
#[derive(Clone)]
pub enum GuessFlag {
    /// The pattern LP.
    Lp,
    /// The paper's enumeration.
    Exhaustive,
    /// The packing in a file.
    Packing(Source),
}

impl From<OsString> for GuessFlag {
    fn from(argument: OsString) -> Self {
        match argument.to_str() {
            Some("lp") => Self::Lp,
            Some("exhaustive") => Self::Exhaustive,
            _ => Self::Packing(argument.into()),
        }
    }
}

/// A time too long to represent is as good as no limit.
fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds that is at least 0, such as 10 or 0.5"),
    }
}

/// Lists the names, so that help and completions show them.
fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["json", "csv", "tsv", "bpplib", "orlib", "vbp"]).try_map(|name| name.parse())
}

fn accuracy(text: &str) -> Result<Epsilon, &'static str> {
    text.parse().map_err(|_| "expected a number that is at least 0, such as 1/100 or 0.01")
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        _ => text.parse().map_err(|_| "expected one character, or tab"),
    }
}
