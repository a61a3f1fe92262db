//! Over-estimates what the companions from some position on can add to a bin.

use super::candidates::{Companion, Filters, Gap};
use super::knapsack::{Piece, raise};
use crate::error::Result;
use crate::natural::Natural;
use crate::work::{Work, steps};

/// The most cells in all rows together: 16 MiB.
const MAX_CELLS: usize = 1 << 21;
/// The first rows have up to 2 to this power of cells, and later ones `FINER` bits more each, up to `MAX_BITS`.
const FIRST_BITS: u32 = 8;
const FINER: u32 = 3;
const MAX_BITS: u32 = 20;
/// Building rows takes about one step for this many cells of a full table, as most are left out.
const CELLS_PER_STEP: u64 = 4;
/// Marks a room that cannot be filled. Adding all weights to it leaves it negative.
const UNFILLABLE: i64 = -(1 << 62);
/// Marks a room that was not worked out. It rules nothing out.
const UNKNOWN: i64 = i64::MAX;

/// Bounds that ignore groups. Sums and densities come free; rows are built when a listing drags on.
pub(super) struct Ceiling<'a> {
    /// The companions, by decreasing size.
    companions: &'a [Companion],
    /// What they must come to.
    filters: &'a Filters,
    /// For each position: all companions from there on together, and the densest of them.
    rests: Vec<(Piece, &'a Piece)>,
    /// Rows, end to end. Row r has the most weight for each room, using the companions from r·2^`stride` on.
    rows: Vec<i64>,
    /// The length of a row, or 0 while there is none.
    cells: usize,
    /// See `rows`.
    stride: u32,
    /// Rows round sizes and rooms down to multiples of 2 to this power.
    shift: u32,
    /// The `shift` of the next rows, if finer ones are possible.
    next_shift: Option<u32>,
    /// The work that was spent before this listing.
    start: u64,
}

impl<'a> Ceiling<'a> {
    pub fn new(companions: &'a [Companion], filters: &'a Filters, work: &Work) -> Self {
        let mut rests: Vec<(Piece, &Piece)> = Vec::with_capacity(companions.len());
        let mut all = Piece::default();
        for Companion { piece, count, .. } in companions.iter().rev() {
            all.size = all.size.plus(&piece.size.times(&(*count).into()));
            all.weight = all.weight.saturating_add(piece.weight.saturating_mul(steps(*count)));
            let densest = rests.last().map_or(piece, |(_, densest)| densest.denser(piece));
            rests.push((all.clone(), densest));
        }
        rests.reverse();
        // Shifts count down to 0 in equal steps, so that no rounded rows cost almost as much as exact ones.
        let bits = u32::try_from(filters.room.bits()).unwrap_or(0);
        let first_shift = bits.saturating_sub(FIRST_BITS).next_multiple_of(FINER);
        let next_shift = (all.weight < UNFILLABLE.unsigned_abs()).then_some(first_shift);
        Self {
            companions,
            filters,
            rests,
            rows: Vec::new(),
            cells: 0,
            stride: 0,
            shift: 0,
            next_shift,
            start: work.spent,
        }
    }

    /// False only if no companions from position `at` on fill the gap.
    #[inline]
    pub fn may_fill(&self, at: usize, gap: &Gap) -> bool {
        if self.cells > 0 {
            let row = &self.rows[at.unbounded_shr(self.stride).saturating_mul(self.cells)..][..self.cells];
            let most = row[gap.room.halved(self.shift).clamped()];
            if !u64::try_from(most).is_ok_and(|most| most >= gap.weight) {
                return false;
            }
        }
        let (all, densest) = &self.rests[at];
        all.weight >= gap.weight
            && all.size >= gap.room.minus(&gap.waste)
            && !densest.falls_short(gap.weight, &gap.room)
    }

    /// Builds finer rows once the listing has cost about as much as they will.
    pub fn refine_if_due(&mut self, work: &mut Work) -> Result {
        let Some(shift) = self.next_shift else {
            return Ok(());
        };
        let cells = self.filters.room.halved(shift).clamped().saturating_add(1);
        let cost = steps(cells.saturating_mul(self.companions.len()));
        if work.spent.saturating_sub(self.start).saturating_mul(CELLS_PER_STEP) < cost {
            return Ok(());
        }
        let most_cells = 1_usize.unbounded_shl(MAX_BITS.saturating_sub(FINER));
        self.next_shift = shift.checked_sub(FINER).filter(|_| cells <= most_cells);
        (self.shift, self.cells) = (shift, cells);
        while self.companions.len().unbounded_shr(self.stride).saturating_mul(cells) > MAX_CELLS {
            self.stride = self.stride.saturating_add(1);
        }
        self.build(work)
    }

    fn build(&mut self, work: &mut Work) -> Result {
        let Filters { room, waste, .. } = self.filters;
        let (mut best, mut before) = (vec![0; self.cells], Vec::new());
        // Only exact sizes can tell that too much room is left.
        if self.shift == 0 {
            best.iter_mut().skip(waste.clamped().saturating_add(1)).for_each(|cell| *cell = UNFILLABLE);
        }
        let blocks = self.companions.chunks(1_usize.unbounded_shl(self.stride));
        self.rows = vec![UNKNOWN; blocks.len().saturating_mul(self.cells)];
        for (block, row) in blocks.zip(self.rows.chunks_mut(self.cells)).rev() {
            // Only the empty bin gets to this block without a companion that is at least as large.
            let least = block.last().map_or(&Natural::ZERO, |it| &it.piece.size);
            best.truncate(room.minus(least).halved(self.shift).clamped().saturating_add(1));
            for bundle in block.iter().flat_map(|it| it.piece.clone().bundles(it.count, room)) {
                let size = bundle.size.halved(self.shift).clamped();
                before.clear();
                before.extend_from_slice(&best[..best.len().saturating_sub(size)]);
                raise(&mut best, &before, size, bundle.weight.cast_signed(), work)?;
            }
            work.spend(steps(row.len()))?;
            row[..best.len()].copy_from_slice(&best);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Ceiling, Companion, Filters, Natural::Word, Piece, Result, Work};

    #[test]
    fn exact_rows_for_many_companions_stay_within_their_memory() -> Result {
        let piece = Piece { size: Word(60_000), weight: 1 };
        let companion = |kind| Companion { kind, piece: piece.clone(), group: None, count: 1 };
        let companions: Vec<_> = (0..100).map(companion).collect();
        let filters = Filters { room: Word(65_535), waste: Word(0), weight: 0, forced: Vec::new(), groups: 0 };
        let mut work = Work::new(u64::MAX, &filters.room);
        let mut ceiling = Ceiling::new(&companions, &filters, &work);
        work.spend(1 << 40)?;
        (0..4).try_for_each(|_| ceiling.refine_if_due(&mut work))?;
        // Four companions share each row.
        assert_eq!((ceiling.cells, ceiling.rows.len()), (1 << 16, 25 << 16));
        Ok(())
    }
}
