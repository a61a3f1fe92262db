//! Heuristics that find good packings and prove nothing.

mod backlog;
mod balancing;
mod beliefs;
mod coloring;
mod covering;
mod driver;
mod ejection;
mod exact_cover;
mod exchange;
mod filler;
mod first_fit;
mod free_space;
mod full_bins;
mod gathering;
mod greedy;
mod grid;
mod knapsack;
mod load;
mod mix;
mod model;
mod part;
mod repacker;
mod row_tree;
#[cfg(test)]
mod samples;
mod settling;
mod slicing;
mod swap;
mod tightening;
mod worst_fit;

pub(crate) use coloring::balanced_coloring;
pub(crate) use first_fit::{fill, first_fit_decreasing};
pub(crate) use greedy::{complete, greedy};
pub(crate) use repacker::Repacker;
