//! The exact search: the pattern LP, dives, and the proof search. `docs/search.md` gives the reasons.

mod dive;
mod dual_bound;
mod lp;
mod pricing;
mod reduction;
mod rounds;
#[cfg(test)]
mod samples;
mod size_classes;
mod tree;
mod types;
mod vector;
mod work;
mod worker;

pub(crate) use dive::rounding::cover;
pub(crate) use rounds::close;
pub(crate) use size_classes::class_bound;
pub(crate) use types::Kind;
