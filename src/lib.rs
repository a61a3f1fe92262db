//! Group bin packing in exact arithmetic, with certificates that an independent checker verifies.

mod amount;
mod audit;
mod bounds;
mod certificate;
mod control;
mod engine;
mod epsilon;
mod error;
mod input;
mod instance;
mod options;
mod packing;
mod problem;
mod proof;
mod repack;
mod report;
mod scheme;
mod search;
mod size;
mod solution;
pub mod testing;

pub use audit::{Audit, Claim, Judgement, Violation, ViolationKind, audit};
pub use certificate::check;
pub use cliquepack_check::{Demand, Verdict};
pub use control::Progress;
pub use engine::{balanced_coloring, first_fit_decreasing, optimum, solve};
pub use epsilon::Epsilon;
pub use error::{Error, ErrorKind};
pub use input::{Format, ReadOptions};
pub use instance::{Instance, Item};
pub use options::{Delta, Guess, Options};
pub use packing::Packing;
pub use scheme::phases;
pub use size::Size;
pub use solution::{Solution, Status};
