//! Heuristics that find good packings and prove nothing.

mod coloring;
mod first_fit;
mod free_space;
mod repacker;
#[cfg(test)]
mod samples;

pub(crate) use coloring::balanced_coloring;
pub(crate) use first_fit::{fill, first_fit, first_fit_decreasing};
pub(crate) use repacker::Repacker;
