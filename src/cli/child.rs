//! Runs another solver once, within limits on its time and its output.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use super::process_tree::Running;

/// The most that a solver may print on either stream.
pub const MOST_OUTPUT_BYTES: u64 = 16 << 20;

/// How much of the end of standard error is kept.
const TAIL_BYTES: u64 = 1000;

/// The longest wait between two looks at the solver.
const LONGEST_PAUSE: Duration = Duration::from_millis(5);

/// How a run ended.
pub enum Ending {
    /// The solver exited by itself.
    Exited {
        /// How.
        status: ExitStatus,
        /// Its standard output.
        output: Vec<u8>,
        /// The end of its standard error.
        complaint: String,
    },
    /// It was still running at the timeout.
    TimedOut,
    /// It printed too much.
    Flooded,
    /// It was stopped before its time was up.
    Abandoned,
}

/// Runs a program with the input on its standard input. Afterwards it and its descendants are gone.
///
/// The three streams are unnamed files. Pipes could block on a solver that does not read, or on a
/// descendant that keeps one open.
pub fn run(
    (program, arguments): (&OsString, &[OsString]),
    input: &[u8],
    timeout: Duration,
    abandon: impl Fn() -> bool,
) -> io::Result<Ending> {
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(input)?;
    stdin.rewind()?;
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut command = Command::new(program);
    command.args(arguments).stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let mut running = Running::spawn(&mut command)?;
    let start = Instant::now();
    let status = loop {
        let status = running.child.try_wait()?;
        if stdout.metadata()?.len().max(stderr.metadata()?.len()) > MOST_OUTPUT_BYTES {
            return Ok(Ending::Flooded);
        }
        match status {
            Some(status) => break status,
            None if start.elapsed() >= timeout => return Ok(Ending::TimedOut),
            None if abandon() => return Ok(Ending::Abandoned),
            None => std::thread::sleep((start.elapsed() / 4).min(LONGEST_PAUSE)),
        }
    };
    drop(running);
    Ok(Ending::Exited {
        status,
        output: tail(stdout, MOST_OUTPUT_BYTES)?,
        complaint: String::from_utf8_lossy(&tail(stderr, TAIL_BYTES)?).into_owned(),
    })
}

fn tail(mut file: File, most: u64) -> io::Result<Vec<u8>> {
    let length = file.metadata()?.len();
    file.seek(SeekFrom::Start(length.saturating_sub(most)))?;
    let mut bytes = Vec::new();
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
