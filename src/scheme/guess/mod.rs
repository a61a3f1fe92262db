//! The questions that the paper answers by enumeration, and the sources of answers to them.

pub(super) mod exhaustive;
pub(super) mod pattern_lp;
pub(super) mod questions;
pub(crate) mod read_off;
pub(super) mod sample;
