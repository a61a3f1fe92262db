//! The library's generators and its hunt, for `cliquepack.testing`.

use cliquepack::testing::{Answer, Case, Hunt, Question};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::raise;
use crate::keywords::{Keywords, listing};
use crate::names::Names;
use crate::results::Packed;
use crate::theirs;

/// A finding's fault, family and instance.
type Finding = (String, Option<&'static str>, String);

/// A generated instance, as JSON.
#[pyfunction]
pub fn generate(features: &str, seed: u64, number: u64, max_items: usize) -> PyResult<String> {
    Ok(Case::generate_for(features.parse().map_err(raise)?, seed, number, max_items).to_json())
}

/// Hunts, and returns the cases that passed, the summary and any finding.
///
/// `ask` is given an instance as JSON. It returns `packing` with the bins, or `crash` or `hang` with a description.
#[pyfunction]
#[pyo3(signature = (ask, features, families, cases, max_items, **keywords))]
pub fn hunt(
    ask: &Bound<PyAny>,
    features: &str,
    families: Vec<String>,
    cases: u64,
    max_items: usize,
    keywords: Option<&Bound<PyDict>>,
) -> PyResult<(u64, String, Option<Finding>)> {
    let mut keywords = Keywords::new(keywords)?;
    let hunt = Hunt::new(keywords.claim()?).options(keywords.search()?.options.threads(1));
    let hunt = hunt.features(features.parse().map_err(raise)?).families(families).cases(cases).max_items(max_items);
    let hunt = keywords.apply(hunt, "packing_lists", listing, Hunt::packing_lists)?;
    keywords.finish()?;
    let (py, ask, mut interruption) = (ask.py(), ask.as_unbound(), None);
    let outcome = py.detach(|| {
        hunt.run(|question| {
            Python::attach(|py| answer(ask.bind(py), question)).unwrap_or_else(|error| {
                interruption = Some(error);
                Answer::Stop
            })
        })
    });
    let outcome = interruption.map_or_else(|| outcome.map_err(raise), Err)?;
    let finding = outcome.finding().map(|it| (it.fault().kind().to_owned(), it.family(), it.json().to_owned()));
    Ok((outcome.passed(), outcome.to_string(), finding))
}

fn answer(ask: &Bound<PyAny>, question: &Question) -> PyResult<Answer> {
    let (ending, value): (String, Bound<PyAny>) = ask.call1((question.json(),))?.extract()?;
    Ok(match (ending.as_str(), value.cast::<Packed>()) {
        ("crash", _) => Answer::Crash(value.to_string()),
        ("hang", _) => Answer::Hang(value.to_string()),
        (_, Ok(result)) => result.get().bins_as_given().clone().into(),
        _ => match theirs::to_json(&value, &Names::default()) {
            Ok(json) => Answer::Text(json.into_bytes()),
            Err(error) if error.is_instance_of::<PyException>(ask.py()) => Answer::Garbage(error.to_string()),
            Err(error) => return Err(error),
        },
    })
}
