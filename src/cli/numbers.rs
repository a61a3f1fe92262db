//! Exact numbers in the object of `--json`.

use serde_json::Value;

use crate::model::size::Size;

/// A string, so that no reader rounds it: a decimal where there is one, else `n/d`.
pub fn exact(number: &Size) -> Value {
    number.to_plain().into()
}

/// An integer where the number is one below 2⁶⁴, else [`exact`].
pub fn whole_or_exact(number: &Size) -> Value {
    match number.to_words() {
        Some((whole, 1)) => whole.into(),
        _ => exact(number),
    }
}
