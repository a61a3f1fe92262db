//! The exact search: the pattern LP, dives, and the proof search. `docs/search.md` gives the reasons.

mod ceiling;
mod classes;
mod lp;
mod meter;
mod pricing;
mod rounding;
mod stock;
mod vector;
mod walk;
mod weights;

pub(crate) use classes::class_bound;
pub(crate) use rounding::cover;
pub(crate) use stock::Kind;
