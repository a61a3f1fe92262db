//! Perturbations that repeat from run to run.

/// A number in `[0, 1)` that looks unrelated to its key.
pub(super) fn noise(key: u64) -> f64 {
    let mixed = key.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (mixed >> 40) as f64 / (1 << 24) as f64
}
