//! `cliquepack difftest`: hunts for an instance that another solver gets wrong, shrinks it and saves it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::console::{self, Console};
use super::destination::{Destination, Files};
use super::difftest_flags::Difftest;
use super::exit::{Exit, Failure};
use super::progress::ProgressLine;
use super::source::Source;
use super::trial::{Fault, Outcome, Trials};
use crate::audit::Audit;
use crate::input::{Format, ReadOptions};
use crate::model::instance::Instance;
use crate::testing::Case;

/// The result of a hunt, in both of its forms.
struct Report {
    /// The exit code.
    exit: Exit,
    /// For `--json`.
    object: Value,
    /// For a person.
    summary: String,
}

/// Hunts, or replays one saved instance.
pub fn difftest(arguments: &Difftest) -> Result<Exit, Failure> {
    let report = match &arguments.replay {
        Some(source) => replay(arguments, source)?,
        None => hunt(arguments)?,
    };
    if arguments.json {
        console::print_json(&report.object)?;
    } else {
        Console::Stdout.summarise(report.exit, &report.summary)?;
    }
    Ok(report.exit)
}

fn replay(arguments: &Difftest, source: &Source) -> Result<Report, Failure> {
    let json = source.read()?;
    let options = ReadOptions::new().format(Format::Json);
    let instance = Instance::read(&json, &options).map_err(|error| source.blame(error))?;
    Ok(match Trials::new(arguments).attempt(&json, &instance)? {
        Outcome::Passed => Report::clean(1, 1),
        Outcome::Stopped => Report::clean(0, 1),
        Outcome::Failed(fault) => Report::failed(0, &fault, &instance),
    })
}

fn hunt(arguments: &Difftest) -> Result<Report, Failure> {
    let archive = Archive::claim(arguments)?;
    let (mut trials, line) = (Trials::new(arguments), ProgressLine::on_terminal());
    let (seed, cases) = (arguments.search.seed, arguments.cases);
    for number in 0..cases {
        line.iter().for_each(|line| line.draw(|| format!("case {number} of {cases}")));
        let case = Case::generate(seed, number, arguments.max_items.into());
        match attempt(&trials, &case)? {
            Outcome::Passed => {}
            Outcome::Stopped => return Ok(Report::clean(number, cases)),
            Outcome::Failed(mut fault) => {
                let origin = format!("case {number} of seed {seed} ({})", case.family());
                trials.restart_clock();
                let case = shrink(&trials, case, &mut fault, line.as_ref());
                drop(line);
                let mut report = Report::failed(number, &fault, &case.instance());
                report.object["seed"] = seed.into();
                archive.save(arguments, &case, &origin, &mut report)?;
                return Ok(report);
            }
        }
    }
    Ok(Report::clean(cases, cases))
}

fn attempt(trials: &Trials, case: &Case) -> Result<Outcome, Failure> {
    if trials.stopped() {
        return Ok(Outcome::Stopped);
    }
    trials.attempt(case.to_json().as_bytes(), &case.instance())
}

/// A try that cannot be made counts as passed, so that the finding in hand is never lost.
fn shrink(trials: &Trials, case: Case, fault: &mut Fault, line: Option<&ProgressLine>) -> Case {
    case.shrink(|smaller| {
        line.inspect(|line| line.draw(|| format!("shrinking: {} items", smaller.instance().len())));
        match attempt(trials, smaller) {
            Ok(Outcome::Failed(again)) if again.kind == fault.kind => {
                *fault = *again;
                true
            }
            _ => false,
        }
    })
}

impl Report {
    /// No fault was found.
    fn clean(passed: u64, cases: u64) -> Self {
        let (exit, status, remark) = if passed == cases {
            (Exit::Proven, "passed", "")
        } else {
            (Exit::Undecided, "undecided", ", then the time limit or Ctrl-C ended the run")
        };
        Self {
            exit,
            object: json!({"bins": null, "lower_bound": null, "status": status, "passed": passed}),
            summary: format!("{status}: the solver was right on {passed} of {cases} cases{remark}"),
        }
    }

    fn failed(passed: u64, fault: &Fault, instance: &Instance) -> Self {
        let object = json!({
            "bins": fault.audit.as_ref().map(Audit::bins),
            "lower_bound": fault.audit.as_ref().map(Audit::lower_bound),
            "status": "failed",
            "passed": passed,
            "fault": fault.kind,
            "reason": fault.description,
            "items": instance.len(),
        });
        Self { exit: Exit::False, object, summary: fault.description.clone() }
    }
}

/// Where a finding is saved.
struct Archive {
    /// The instance's file, as the user would name it.
    path: PathBuf,
    /// That file.
    instance: Destination,
    /// Beside a regular file, a script with the seed and the command that replays it.
    script: Option<Destination>,
}

impl Archive {
    fn claim(arguments: &Difftest) -> Result<Self, Failure> {
        let script_of = |path: &Path| path.with_added_extension("sh");
        let unused = || {
            let mut names = (1..).map(|number: u64| PathBuf::from(format!("difftest-{number}.json")));
            names.find(|path| !path.exists() && !script_of(path).exists())
        };
        let path = arguments.output.clone().or_else(unused).unwrap_or_default();
        // The solver and the files that it is given are inputs too.
        let inputs = Vec::from_iter(arguments.command.iter().map(|word| Source::File(word.into())));
        let mut files = Files::reading(&inputs)?;
        files.claim("the verdict", Path::new("-"))?;
        let instance = files.claim("-o", &path)?;
        let script = matches!(instance, Destination::File(_))
            .then(|| files.claim("the replay script", &script_of(&path)))
            .transpose()?;
        Ok(Self { path, instance, script })
    }

    /// Writes the files, and adds to the report where they are.
    fn save(&self, arguments: &Difftest, case: &Case, origin: &str, report: &mut Report) -> Result<(), Failure> {
        let (json, replay) = (case.to_json(), replay_command(arguments, &self.path));
        let script = format!("#!/bin/sh\n# Shrunk from {origin}.\nexec {replay}\n");
        let script = self.script.as_ref().map(|to| (to, &script));
        Destination::write_all([(&self.instance, &json)].into_iter().chain(script))?;
        let path = self.path.display().to_string();
        report.summary +=
            &format!("\n\nShrunk from {origin}, and saved as {path}:\n{json}\nReplay it with:\n  {replay}");
        report.object["family"] = case.family().into();
        report.object["instance"] = path.into();
        report.object["replay"] = replay.into();
        Ok(())
    }
}

/// A line for a POSIX shell.
fn replay_command(arguments: &Difftest, path: &Path) -> String {
    let quote = |word: &OsStr| {
        let word = word.to_string_lossy();
        shlex::try_quote(&word).map_or_else(|_| word.to_string(), String::from)
    };
    let claim =
        if arguments.claim.optimal { "--optimal".to_owned() } else { format!("--epsilon {}", arguments.claim.epsilon) };
    format!(
        "{} difftest {claim} --timeout {} --replay={} -- {}",
        quote(&arguments.program),
        arguments.timeout.as_secs_f64(),
        quote(path.as_os_str()),
        Vec::from_iter(arguments.command.iter().map(|word| quote(word))).join(" ")
    )
}
