//! `cliquepack._native`: the library for Python. It converts values, and decides nothing itself.

mod errors;
mod functions;
mod hunt;
mod judgements;
mod keywords;
mod names;
mod problem;
mod results;
mod table;
mod theirs;
mod values;
mod waiting;

/// The native part of cliquepack. Import the package itself, and not this.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::functions::{audit, balance, check, convert, number, optimum, run_command, solve};
    #[pymodule_export]
    use crate::hunt::{generate, hunt};
    #[pymodule_export]
    use crate::judgements::{Audit, Verdict, Violation};
    #[pymodule_export]
    use crate::results::{Balance, Batch, Packed, Solution};

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "it is Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
