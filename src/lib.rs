//! Group bin packing in exact arithmetic, with certificates that an independent checker verifies.

mod amount;
mod bounds;
mod control;
mod epsilon;
mod error;
mod input;
mod instance;
mod options;
mod packing;
mod problem;
mod proof;
mod repack;
mod search;
mod size;

pub use control::Progress;
pub use epsilon::Epsilon;
pub use error::{Error, ErrorKind};
pub use input::{Format, ReadOptions};
pub use instance::{Instance, Item};
pub use options::{Delta, Guess, Options};
pub use packing::Packing;
pub use size::Size;
