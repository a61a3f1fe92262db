//! The exact search: the pattern LP, dives, and the proof search. `docs/search.md` gives the reasons.

mod ceiling;
mod classes;
mod close;
mod dominance;
mod guess;
mod inventory;
mod lane;
mod lp;
mod meter;
mod peeling;
mod pivot;
mod pricing;
mod rounding;
#[cfg(test)]
mod samples;
mod stock;
mod tree;
mod vector;
mod walk;
mod weights;

pub(crate) use classes::class_bound;
pub(crate) use close::close;
pub(crate) use rounding::cover;
pub(crate) use stock::Kind;
