//! Over-estimates what the pieces from some position on can add to a bin.

use super::amount::Amount;
use super::pieces::Pieces;
use super::program::{MAX_WEIGHT, Program, Scale, depth};
use super::rents::Rents;
use crate::error::Result;
use crate::natural::Natural::Word;
use crate::work::{Work, steps};

/// The most cells in all tables of a program: 16 MiB, or 64 MiB with two axes or a staged group.
const MEMORY: usize = 1 << 21;
const WIDE_MEMORY: usize = 1 << 23;
/// The most cells of one table, which is exact for two rooms of 1,024.
const MAX_CELLS: usize = 1025 * 1025;
/// A weighted sum gains next to nothing from more cells than this.
const MAX_SURROGATE_CELLS: usize = 1 << 16;
/// For one axis and for two: the most cells of the first program, and the bits that each later one has more.
const LINE_GROWTH: (usize, u32) = (1 << 8, 3);
const PLANE_GROWTH: (usize, u32) = (1 << 10, 2);
/// Building takes about one step for this many cells of a full table, as most are left out.
const CELLS_PER_STEP: u64 = 4;

/// The trials of the first search for rents, which is enough for two resources, and the factor for each later one.
const TRIALS: (u64, u64) = (512, 16);
/// A search for rents is due once the listing has taken a step for so many of its trials of a piece.
const TRIALS_PER_STEP: u64 = 16;

/// What is still to be filled.
pub(super) struct Gap<'a, N> {
    /// The room on each axis.
    pub room: &'a [N],
    /// The most room that may be left on axis 0.
    pub waste: &'a N,
    /// The weight that is missing.
    pub weight: u64,
}

/// Sums and densities come free; rents and dynamic programs are found, finer and finer, when a listing drags on.
pub(super) struct Ceiling<'a, N> {
    /// The pieces.
    pieces: &'a Pieces<N>,
    /// For each position and the end: the weight of all pieces from there on, and the densest on axis 0.
    rests: Vec<(u64, (u64, N))>,
    /// For each position and the end: the size of all pieces from there on, end to end.
    totals: Vec<N>,
    /// The program over axis 0, and that over the plane.
    ladders: [Ladder; 2],
    /// The latest rents.
    rents: Option<Rents>,
    /// The trials for the next ones, or 0 if there are to be none.
    trials: u64,
    /// How often a table is gone through to build a program.
    passes: u64,
    /// The work that was spent before this listing.
    start: u64,
}

/// A program, and the finer ones that may follow it.
#[derive(Default)]
struct Ladder {
    /// The latest.
    program: Option<Program>,
    /// The cells of the finest, or 0 if no more is to be built.
    finest: usize,
    /// The next has that many over 2 to this power.
    coarser: u32,
    /// The bits that each has more than the one before.
    growth: u32,
}

impl Ladder {
    /// The cells grow in equal steps up to the finest, so that no rounded program costs almost as much as that.
    fn new(finest: usize, (first, growth): (usize, u32)) -> Self {
        let coarser = finest.div_ceil(first).next_power_of_two().ilog2().next_multiple_of(growth);
        Self { program: None, finest, coarser, growth }
    }
}

impl<'a, N: Amount> Ceiling<'a, N> {
    pub fn new(pieces: &'a Pieces<N>, work: &Work) -> Self {
        let (count, width) = (pieces.list.len(), pieces.room.len());
        let mut rests = vec![(0_u64, (0, N::ONE)); count.saturating_add(1)];
        let mut totals = vec![N::ZERO; rests.len().saturating_mul(width)];
        let (mut passes, mut deepest) = (0_u64, 1);
        for (at, piece) in pieces.list.iter().enumerate().rev() {
            let (size, (weight, densest)) = (pieces.size(at), &rests[at.saturating_add(1)]);
            let denser = size[0].product_below(densest.0, &densest.1, piece.weight);
            let densest = if denser { (piece.weight, size[0].clone()) } else { densest.clone() };
            rests[at] = (weight.saturating_add(piece.weight.saturating_mul(piece.count)), densest);
            let (own, later) = totals[at.saturating_mul(width)..].split_at_mut(width);
            for ((own, later), size) in own.iter_mut().zip(later).zip(size) {
                *own = later.plus(&size.copies(piece.count));
            }
            passes = passes.saturating_add(piece.count.bits().saturating_mul(steps(depth(pieces, at))));
            deepest = deepest.max(depth(pieces, at));
        }
        let mut ladders = [Ladder::default(), Ladder::default()];
        if pieces.weight <= MAX_WEIGHT && count > 0 {
            let most = WIDE_MEMORY.div_ceil(deepest.saturating_add(1)).min(MAX_CELLS);
            let line = exact_cells(pieces, 0).min(if width > 1 { MAX_SURROGATE_CELLS } else { most });
            ladders[0] = Ladder::new(line, LINE_GROWTH);
            if let Some([a, b]) = pieces.plane.map(|plane| plane.map(|axis| exact_cells(pieces, axis))) {
                ladders[1] = Ladder::new(a.saturating_mul(b).min(most), PLANE_GROWTH);
            }
        }
        let trials = if Rents::suit(pieces) { TRIALS.0 } else { 0 };
        Self { pieces, rests, totals, ladders, rents: None, trials, passes, start: work.spent }
    }

    /// The size of all pieces from a position on.
    #[inline]
    pub fn total(&self, at: usize) -> &[N] {
        let width = self.pieces.room.len();
        &self.totals[at.wrapping_mul(width)..][..width]
    }

    /// Whether all pieces from position `at` on together have the weight and the size that the gap lacks.
    #[inline]
    pub fn has_enough(&self, at: usize, gap: &Gap<N>) -> bool {
        let total = self.total(at);
        let reaches = |axis: usize| total[axis] >= gap.room[axis].minus(&self.pieces.waste[axis]);
        self.rests[at].0 >= gap.weight && total[0] >= gap.room[0].minus(gap.waste) && (1..total.len()).all(reaches)
    }

    /// False only if no pieces from position `at` on fill the gap, with `left` more of the group at `at`.
    #[inline]
    pub fn may_fill(&self, at: usize, left: u64, gap: &Gap<N>) -> bool {
        let (weight, size) = &self.rests[at].1;
        let mut programs = self.ladders.iter().filter_map(|ladder| ladder.program.as_ref());
        !gap.room[0].product_below(*weight, size, gap.weight)
            && self.rents.as_ref().is_none_or(|it| it.may_add(at, self.pieces.resources(gap.room), gap.weight))
            && (at == self.pieces.list.len()
                || programs.all(|it| it.may_add(self.pieces, at, left, gap.room, gap.weight)))
    }

    /// Finds rents, or builds a finer program, once the listing has cost about as much as that will. False if no more bin is wanted.
    #[inline]
    pub fn refine_if_due(&mut self, work: &mut Work) -> Result<bool> {
        let (pieces, spent) = (self.pieces, work.spent.saturating_sub(self.start));
        if self.trials > 0
            && self.trials.saturating_mul(steps(pieces.list.len())) <= spent.saturating_mul(TRIALS_PER_STEP)
        {
            let before = work.spent;
            let (rents, is_best) = Rents::new(pieces, self.trials, work)?;
            self.trials = if is_best { 0 } else { self.trials.saturating_mul(TRIALS.1) };
            // That work does not show that the listing drags on.
            self.start = self.start.saturating_add(work.spent.saturating_sub(before));
            return Ok(self.rents.insert(rents).may_add(0, pieces.resources(&pieces.room), pieces.weight));
        }
        let earned = spent.saturating_mul(CELLS_PER_STEP);
        let cost = |ladder: &Ladder| steps(ladder.finest.unbounded_shr(ladder.coarser)).saturating_mul(self.passes);
        let Some(index) = self.ladders.iter().position(|ladder| ladder.finest > 0 && cost(ladder) <= earned) else {
            return Ok(true);
        };
        let (before, is_hopeful) = (work.spent, self.refine(index, work)?);
        // A plane costs a quarter of the next one, so its work alone would make that due.
        if index == 1 {
            self.start = self.start.saturating_add(work.spent.saturating_sub(before));
        }
        Ok(is_hopeful)
    }

    fn refine(&mut self, index: usize, work: &mut Work) -> Result<bool> {
        let (pieces, ladder) = (self.pieces, &mut self.ladders[index]);
        let cells = ladder.finest.unbounded_shr(ladder.coarser).max(1);
        match ladder.coarser.checked_sub(ladder.growth) {
            Some(coarser) => ladder.coarser = coarser,
            None => ladder.finest = 0,
        }
        let scale = |axis: usize, cells: usize| Scale::new(axis, &pieces.room[axis], cells);
        let (scales, memory) = match pieces.plane.filter(|_| index == 1) {
            None if pieces.quotas.iter().any(|quota| quota.staged) => ([Scale::NONE, scale(0, cells)], WIDE_MEMORY),
            None => ([Scale::NONE, scale(0, cells)], MEMORY),
            Some(mut plane) => {
                plane.sort_by_key(|&axis| exact_cells(pieces, axis));
                let lines = exact_cells(pieces, plane[0]).min(cells.isqrt());
                ([scale(plane[0], lines), scale(plane[1], cells.checked_div(lines).unwrap_or(1))], WIDE_MEMORY)
            }
        };
        // The old tables go first, so that both are never in memory.
        ladder.program = None;
        Ok(ladder.program.insert(Program::new(pieces, scales, memory, work)?).is_hopeful)
    }
}

/// The cells that an axis needs if nothing is rounded.
fn exact_cells<N: Amount>(pieces: &Pieces<N>, axis: usize) -> usize {
    Word(pieces.room[axis].top(0)).clamped().saturating_add(1)
}
