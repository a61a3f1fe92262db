//! The approximation scheme of Doron-Arad, Kulik and Shachnai, a file per phase.
//!
//! δ is the paper's ε, and m its guess of OPT. `proofs.md` states the scheme with its repairs, and
//! `docs/record.md` what a run writes down. `run` has the phases in order. `paper` and `refinement` choose
//! the thresholds and the guesses that it is called with.

mod classes;
mod discards;
mod eviction;
pub(crate) mod explain;
mod greedy_pack;
pub(crate) mod guess;
mod index_set;
pub(crate) mod outcome;
pub(crate) mod paper;
mod partition;
mod patterns;
pub mod phases;
pub(crate) mod provenance;
pub(crate) mod record;
mod recursive_enum;
pub(crate) mod refinement;
mod rounding;
pub(crate) mod run;
mod shift_and_swap;
mod shifting;
mod swapping;
mod thresholds;
