//! The pattern LP by column generation. Floats stay in here: what leaves is integer weights with exact limits.

mod factor;
pub(super) mod generation;
pub(super) mod master;
mod noise;
mod pool;
pub(super) mod room;
mod simplex;
mod snapping;
mod spread;
