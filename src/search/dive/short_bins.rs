//! Lists the bins of a large item and at most two more that waste little.

use crate::search::pattern::{Part, Pattern, is_within};
use crate::search::types::{LONE, Types};
use crate::search::work::{Halt, Meter};

/// With more bins than this for each large type, hardly any is forced. Three times the most in BPPLIB's AI set.
const BINS_PER_TYPE: usize = 40;

/// A feasible bin whose first item is large.
pub(super) struct ShortBin {
    /// Its items.
    pub pattern: Pattern,
    /// The room that they leave.
    pub room: u64,
}

/// Those of the first `large` narrow types that leave no more room than `waste`, unless they are too many.
pub(super) fn short_bins(
    types: &Types,
    counts: &[u64],
    large: usize,
    waste: u64,
    meter: &mut Meter,
) -> Result<Option<Vec<ShortBin>>, Halt> {
    let (sizes, mut found) = (&types.sizes, Vec::new());
    let mut allowed = BINS_PER_TYPE * large;
    for first in 0..large {
        let (free, mut work) = (types.widest(0) - sizes[first], 20);
        let mut offer = |items: &[usize], room: u64| {
            allowed = allowed.saturating_sub(1);
            work += 60;
            found.extend(feasible(types, counts, items).map(|pattern| ShortBin { pattern, room }));
            allowed > 0
        };
        if free <= waste {
            offer(&[first], free);
        }
        // The third item's least position only moves towards the larger sizes.
        let (seconds, mut fitting) = (sizes.partition_point(|&size| size > free).max(large)..sizes.len(), sizes.len());
        for second in seconds.clone() {
            let left = free - sizes[second];
            while fitting > 0 && sizes[fitting - 1] <= left {
                fitting -= 1;
            }
            let mut thirds = (fitting.max(second)..sizes.len()).take_while(|&third| left - sizes[third] <= waste);
            if left <= waste && !offer(&[first, second], left)
                || !thirds.all(|third| offer(&[first, second, third], left - sizes[third]))
            {
                return Ok(None);
            }
        }
        meter.spend(work + 4 * seconds.len() as u64)?;
    }
    Ok(Some(found))
}

/// The bin of some items that fit on the coordinates, if the counts, the groups and the true sizes allow it.
fn feasible(types: &Types, counts: &[u64], items: &[usize]) -> Option<Pattern> {
    let group = |at: usize| types.groups[items[at]];
    let are_apart = (1..items.len()).all(|at| group(at) == LONE || (0..at).all(|other| group(other) != group(at)));
    let bin = Pattern::new(0, items.iter().map(|&item| Part { item: item as u32, copies: 1 }).collect());
    (are_apart && is_within(&bin.parts, counts) && types.holds(0, &bin.parts)).then_some(bin)
}
