//! The exact search: the pattern LP, dives, and the proof search. `docs/search.md` gives the reasons.

mod axes;
mod classes;
mod classic;
mod dive;
mod dual_bound;
mod lp;
mod pattern;
mod pricing;
mod reduction;
mod residual;
pub(crate) mod rounds;
#[cfg(test)]
mod samples;
mod schedule;
mod selection;
mod substitution;
mod task;
mod tree;
mod types;
mod vector;
mod work;
mod worker;

pub(crate) use classic::{class_bound, close};
pub(crate) use dive::rounding::{Kind, cover};
