//! Group bin packing.
