//! Runs the command that the arguments name, and turns its outcome into an exit code.

mod arguments;
mod audit;
mod check;
mod child;
mod console;
mod destination;
mod difftest;
mod exit;
mod outputs;
mod progress;
mod solve;
mod source;
mod trial;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use arguments::{Arguments, Command, Convert};
use console::Console;
use destination::{Destination, Files};
use exit::{Exit, Failure};

/// Runs the process's arguments.
pub fn run() -> ExitCode {
    let command = Arguments::parse().command;
    let json = command.prints_json();
    let outcome = match command {
        Command::Solve(arguments) => solve::solve(&arguments),
        Command::Optimum(arguments) => solve::optimum(&arguments),
        Command::Audit(arguments) => audit::audit(&arguments),
        Command::Check(arguments) => check::check(&arguments),
        Command::Convert(arguments) => convert(&arguments),
        Command::Difftest(arguments) => difftest::difftest(&arguments),
        Command::Completions { shell } => completions(shell),
    };
    let exit = outcome.unwrap_or_else(|failure| {
        console::complain(&failure, json);
        failure.exit
    });
    ExitCode::from(exit as u8)
}

fn convert(arguments: &Convert) -> Result<Exit, Failure> {
    let mut files = Files::reading([&arguments.instance.file])?;
    let destination = files.claim("-o", &arguments.output)?;
    let json = arguments.instance.read()?.to_json();
    Destination::write_all([(&destination, json.as_str())])?;
    Ok(Exit::Proven)
}

fn completions(shell: Shell) -> Result<Exit, Failure> {
    // The generator panics if its writer fails, so it does not get the real one.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "cliquepack", &mut script);
    Console::Stdout.write(&script)?;
    Ok(Exit::Proven)
}
