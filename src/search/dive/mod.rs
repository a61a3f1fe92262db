//! Guesses that may lead to a packing and prove nothing.

pub(super) mod first_fit;
pub(super) mod guess;
pub(super) mod peeling;
pub(super) mod rounding;
mod short_bins;
