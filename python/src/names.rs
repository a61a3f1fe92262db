//! The caller's own names for items, which the library knows by their text.

use cliquepack::Instance;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::errors::InputError;
use crate::values::text;

/// The names that are not strings, under their text.
#[derive(Default)]
pub struct Names(Option<Py<PyDict>>);

impl Names {
    /// Takes note of a name, and returns its text.
    pub fn add(&mut self, name: &Bound<PyAny>) -> PyResult<String> {
        let (py, text) = (name.py(), text(name)?);
        if !name.is_instance_of::<PyString>() {
            let known = self.0.get_or_insert_with(|| PyDict::new(py).unbind()).bind(py);
            if known.get_item(&text)?.map_or(Ok(false), |other| other.ne(name))? {
                return Err(InputError::new_err(format!("two different names are both written {text}")));
            }
            known.set_item(&text, name)?;
        }
        Ok(text)
    }

    /// Whether one of them is written so.
    pub fn has(&self, py: Python, text: &str) -> PyResult<bool> {
        self.0.as_ref().map_or(Ok(false), |known| known.bind(py).contains(text))
    }

    /// Whether a value is one of them.
    pub fn is_one(&self, value: &Bound<PyAny>) -> PyResult<bool> {
        if self.0.is_none() || value.hash().is_err() {
            return Ok(false);
        }
        self.has(value.py(), &text(value)?)
    }

    /// An item's name, or without one its number.
    pub fn of<'py>(&self, py: Python<'py>, instance: &Instance, item: usize) -> PyResult<Bound<'py, PyAny>> {
        let Some(id) = instance.id(item) else { return item.into_bound_py_any(py) };
        let original = self.0.as_ref().map(|known| known.bind(py).get_item(id)).transpose()?.flatten();
        original.map_or_else(|| id.into_bound_py_any(py), Ok)
    }
}
