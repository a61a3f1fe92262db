//! The outputs that `solve`, `optimum` and `audit` share: three files and a verdict.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::Value;

use super::console::{self, Console};
use super::destination::{Delivery, Destination, Files};
use super::exit::{Exit, Failure};
use crate::input::reading::Reading;
use crate::model::instance::Instance;
use crate::solver::options::Options;
use crate::solver::solution::Solution;

/// Where the results go.
#[derive(Args)]
pub struct OutputFlags {
    /// Write the certificate; - is standard output
    #[arg(short, long, value_name = "CERTIFICATE")]
    pub output: Option<PathBuf>,
    /// The certificate's version [default: 1 if that can express the instance, else 2]
    #[arg(long, value_name = "V", value_parser = clap::value_parser!(u32).range(1..=2))]
    pub certificate_version: Option<u32>,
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

impl OutputFlags {
    /// The options, with the version of the certificate if a flag gives it.
    pub fn versioned(&self, options: Options) -> Options {
        self.certificate_version.into_iter().fold(options, Options::certificate_version)
    }
}

/// Where the results of a run will go.
pub struct Outputs {
    /// For `-o`.
    certificate: Option<Destination>,
    /// For `--assignment`.
    assignment: Option<Destination>,
    /// For `--report`.
    report: Option<Destination>,
    /// Whether the verdict is an object.
    json: bool,
}

impl Outputs {
    /// Makes sure, before any work, that each output can be written and harms no other file.
    pub fn claim(flags: &OutputFlags, mut files: Files) -> Result<Self, Failure> {
        if flags.json {
            files.claim("--json", Path::new("-"))?;
        }
        let mut claim = |flag, path: &Option<PathBuf>| path.as_ref().map(|path| files.claim(flag, path)).transpose();
        Ok(Self {
            certificate: claim("-o", &flags.output)?,
            assignment: claim("--assignment", &flags.assignment)?,
            report: claim("--report", &flags.report)?,
            json: flags.json,
        })
    }

    /// Writes the files that were asked for. Without a solution there is only the report.
    pub fn write(
        &self,
        instance: &Instance,
        solution: Option<&Solution>,
        report: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        let mut delivery = Delivery::default();
        if let Some((to, solution)) = self.certificate.as_ref().zip(solution) {
            delivery.add(to, |stream| stream.write_all(solution.certificate().as_bytes()))?;
        }
        if let Some((to, solution)) = self.assignment.as_ref().zip(solution) {
            delivery.add(to, |stream| solution.packing().write_csv(instance, stream))?;
        }
        if let Some(to) = &self.report {
            delivery.add(to, |stream| stream.write_all(report().as_bytes()))?;
        }
        delivery.finish()
    }

    /// Prints the verdict. A summary moves to standard error when a file took standard output.
    pub fn announce(
        &self,
        exit: Exit,
        reading: &Reading,
        object: impl FnOnce() -> Value,
        summary: impl FnOnce() -> String,
    ) -> Result<Exit, Failure> {
        let stdout = Some(Destination::Console(Console::Stdout));
        if self.json {
            console::print_json(&console::with_reading(object(), reading))?;
        } else if [&self.certificate, &self.assignment, &self.report].contains(&&stdout) {
            Console::Stderr.tell(reading)?;
            Console::Stderr.summarise(exit, &summary())?;
        } else {
            Console::Stdout.tell(reading)?;
            Console::Stdout.summarise(exit, &summary())?;
        }
        Ok(exit)
    }
}
