//! The library's errors and warnings as Python's.

use cliquepack::{Error, ErrorKind};
use pyo3::exceptions::PyTypeError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(cliquepack._errors, InputError);
import_exception!(cliquepack._errors, CertificateError);
import_exception!(cliquepack._errors, LimitError);
import_exception!(cliquepack._errors, ReadingWarning);

/// The command's flags whose keywords are not just their names with underscores.
const RENAMED: [(&str, &str); 2] = [("bin-kinds", "bins"), ("limit", "limits")];

/// The words that a message puts after a flag as its value.
const VALUES: [&str; 12] =
    ["skip", "keep", "exact", "loose", "enclose", "text", "items", "sizes", "none", "csv", "bpplib", "vbp"];

/// The exception for an error.
pub fn raise(error: Error) -> PyErr {
    raise_as(error.kind(), &error.to_string())
}

/// The exception for this sort of error, with this message.
pub fn raise_as(kind: ErrorKind, message: &str) -> PyErr {
    let message = with_keywords(message);
    match kind {
        ErrorKind::Rejected => CertificateError::new_err(message),
        ErrorKind::Limit | ErrorKind::Guess => LimitError::new_err(message),
        _ => InputError::new_err(message),
    }
}

/// A `TypeError` that says what was wanted, and what was found.
pub fn wrong_type(wanted: &str, found: &Bound<PyAny>) -> PyErr {
    match found.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("{wanted}, not {name}")),
        Err(error) => error,
    }
}

/// The same exception, with a message that begins with the place that it is about.
pub fn about(py: Python, place: &str, error: PyErr) -> PyErr {
    if error.is_instance_of::<PyTypeError>(py) || error.is_instance_of::<InputError>(py) {
        return PyErr::from_type(error.get_type(py), format!("{place}: {}", error.value(py)));
    }
    error
}

/// Issues a `ReadingWarning` at the caller's line.
pub fn warn(py: Python, message: &str) -> PyResult<()> {
    py.import("warnings")?.call_method1("warn", (with_keywords(message), py.get_type::<ReadingWarning>())).map(drop)
}

/// A remedy such as `--size-column` becomes the keyword `size_column`, and `--totals skip` becomes `totals="skip"`.
fn with_keywords(message: &str) -> String {
    let mut parts = message.split(" --");
    let head = parts.next().unwrap_or_default().to_owned();
    parts.fold(head, |text, part| {
        let (flag, rest) =
            part.split_at(part.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(part.len()));
        let keyword = RENAMED.iter().find(|renamed| renamed.0 == flag).map_or(flag, |renamed| renamed.1);
        // Between quotes it is the user's own text.
        let is_flag = !flag.is_empty() && (text.matches('"').count() - text.matches("\\\"").count()).is_multiple_of(2);
        let (keyword, word) = (keyword.replace('-', "_"), rest.split(|c: char| !c.is_alphanumeric()).nth(1));
        match word.filter(|word| rest.starts_with(' ') && VALUES.contains(word)) {
            _ if !is_flag => format!("{text} --{part}"),
            Some(word) => format!("{text} `{keyword}=\"{word}\"`{}", &rest[1 + word.len()..]),
            None => format!("{text} `{keyword}`{rest}"),
        }
    })
}
