//! The loops that most time is spent in, compiled once for each width of vector register.
//!
//! Every version does the same operations in the same order, so results do not depend on the machine.

use multiversion::multiversion;

/// Defines functions that choose their instruction set when first called.
macro_rules! vectorized {
    ($($function:item)*) => {$(
        #[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
        $function
    )*};
}
pub(super) use vectorized;

vectorized! {
    /// Raises each line of a plane, from `offset` on, to the line of another that is `lines` below, plus `weight`.
    pub(super) fn raise_plane(target: &mut [i64], source: &[i64], width: usize, offset: usize, lines: usize, weight: i64) {
        for (target, source) in target[lines * width..].chunks_mut(width).zip(source.chunks(width)) {
            raise(&mut target[offset..], source, weight);
        }
    }

    /// [`raise_plane`] in place, for at least one line.
    pub(super) fn add_to_plane(plane: &mut [i64], width: usize, offset: usize, lines: usize, weight: i64) {
        for line in (lines..plane.len() / width).rev() {
            let (below, target) = plane.split_at_mut(line * width);
            raise(&mut target[offset..width], &below[(line - lines) * width..], weight);
        }
    }

    /// Adds one item to a knapsack row in place. Blocks of `size` cells do not overlap their sources.
    pub(super) fn add_item(row: &mut [i64], size: usize, weight: i64) {
        let mut end = row.len();
        while end > size {
            let start = size.max(end - size);
            let (below, block) = row[..end].split_at_mut(start);
            raise(block, &below[start - size..], weight);
            end = start;
        }
    }
}

/// Raises each `target[i]` to `source[i] + weight`.
#[inline(always)]
fn raise(target: &mut [i64], source: &[i64], weight: i64) {
    for (cell, from) in target.iter_mut().zip(source) {
        *cell = (*cell).max(from + weight);
    }
}
