//! A doubt about how a file was read.

use std::fmt;

use serde::{Serialize, Serializer};

/// A place where the reading of a file is likely right, but may not be.
///
/// Its text names the cell or column, and the flag that settles the doubt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// The line of the file that it is about, from 1.
    line: Option<u64>,
    /// The doubt and its remedy.
    message: String,
    /// Whether many items may be missing from the instance.
    is_about_counts: bool,
}

impl Warning {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into(), is_about_counts: false }
    }

    /// Ties the warning to a line of the file.
    pub(super) fn at(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(super) fn about_counts(self) -> Self {
        Self { is_about_counts: true, ..self }
    }

    /// Says which file the warning is about, where that is not the instance.
    pub(super) fn within(self, file: &str) -> Self {
        Self::new(format!("{file}: {self}"))
    }

    /// The line of the file, or the row of the sheet, that the warning is about, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// Whether it says that each row was counted once, though a column may hold counts. The answer may then be
    /// far too small, so show such a warning beside the verdict.
    pub(crate) fn is_about_counts(&self) -> bool {
        self.is_about_counts
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// Its text.
impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
