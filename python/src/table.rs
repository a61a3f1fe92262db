//! A frame as CSV, so that its columns are understood as those of a file are.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::InputError;
use crate::values::{frames, is_plain, label};

/// The heading under which the labels of the rows become a column.
const LABELS: &str = "(index)";

/// A frame of pandas or polars. A missing cell is `None`.
#[derive(FromPyObject)]
pub struct Table<'py> {
    /// The heading of each column.
    headings: Vec<String>,
    /// The cells of each column.
    columns: Vec<Vec<Bound<'py, PyAny>>>,
    /// The names of the rows, if they are more than their positions.
    labels: Option<Vec<Bound<'py, PyAny>>>,
}

impl<'py> Table<'py> {
    /// The value, if it is a frame.
    pub fn of(value: &Bound<'py, PyAny>) -> PyResult<Option<Self>> {
        if is_plain(value) || value.is_instance_of::<PyDict>() {
            return Ok(None);
        }
        frames(value.py())?.call_method1("table", (value,))?.extract()
    }

    /// Where a line of the CSV is in the frame.
    pub fn place(line: Option<u64>) -> Option<String> {
        Some(format!("row {}", line?.checked_sub(2)?))
    }

    /// Makes a column of the labels, if there are any, and returns its heading.
    pub fn add_labels(&mut self) -> Option<&'static str> {
        self.columns.push(self.labels.take()?);
        self.headings.push(LABELS.to_owned());
        Some(LABELS)
    }

    /// The cells of a column that are not missing.
    pub fn column(&self, heading: &str) -> Vec<&Bound<'py, PyAny>> {
        let column = self.headings.iter().position(|other| other.trim() == heading);
        column.into_iter().flat_map(|column| &self.columns[column]).filter(|cell| !cell.is_none()).collect()
    }

    /// The file. Each cell is quoted, so that none is taken for a rule.
    pub fn to_csv(&self) -> PyResult<Vec<u8>> {
        let unwritable = |error: csv::Error| InputError::new_err(error.to_string());
        let mut csv = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always).from_writer(Vec::new());
        csv.write_record(&self.headings).map_err(unwritable)?;
        for row in 0..self.columns.first().map_or(0, Vec::len) {
            let cells = self.columns.iter().map(|column| label(&column[row])).collect::<PyResult<Vec<_>>>()?;
            csv.write_record(cells).map_err(unwritable)?;
        }
        csv.into_inner().map_err(|error| error.into_error().into())
    }
}
