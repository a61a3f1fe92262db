//! How a command ends.

use std::fmt::Display;

use crate::model::error::{Error, ErrorKind};
use crate::solver::solution::Status;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The claim is proven.
    Proven = 0,
    /// The claim is false, or the certificate is rejected.
    False = 1,
    /// Bad usage or bad input.
    Usage = 2,
    /// The claim is undecided within the limits.
    Undecided = 3,
}

/// Why a command has no result.
#[derive(Debug)]
pub struct Failure {
    /// The exit code.
    pub exit: Exit,
    /// The cause, for a person.
    pub message: String,
}

impl Failure {
    /// Bad usage or bad input.
    pub fn usage(message: impl Into<String>) -> Self {
        Self { exit: Exit::Usage, message: message.into() }
    }

    /// Names the file that the failure is about.
    pub fn about(self, file: impl Display) -> Self {
        Self { message: format!("{file}: {}", self.message), ..self }
    }

    /// The `status` that `--json` reports.
    pub fn status(&self) -> &'static str {
        match self.exit {
            Exit::False => "rejected",
            Exit::Undecided => "undecided",
            Exit::Proven | Exit::Usage => "error",
        }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal | Status::WithinBound => Self::Proven,
            Status::Infeasible => Self::False,
            Status::Undecided => Self::Undecided,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let exit = match error.kind() {
            ErrorKind::Rejected => Exit::False,
            ErrorKind::Limit | ErrorKind::Guess => Exit::Undecided,
            _ => Exit::Usage,
        };
        Self { exit, message: error.to_string() }
    }
}
