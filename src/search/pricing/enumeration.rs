//! Lists the feasible bins that weigh enough, depth first, pruned by the knapsack table.

use std::ops::Range;

use crate::search::pricing::table::Ceiling;
use crate::search::types::{LONE, Part, Pattern, Stock, copies_within};

/// What a walk asks for. It may be changed between two bins.
pub(in crate::search) struct Demand<'a> {
    /// The most copies of each kind to add.
    pub available: &'a [u32],
    /// The least weight of a bin.
    pub weight: i64,
    /// Whether bins that leave room for another item may be passed over.
    pub maximal: bool,
}

/// What a walk came to next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Step {
    /// [`Walk::bin`] is a feasible bin of this weight, with this much room left.
    Bin { weight: i64, room: u64 },
    /// There are no more bins.
    Done,
    /// The fuel ran out; with more the walk goes on.
    Spent,
}

/// The choice of one more part of the bin.
#[derive(Clone, Copy, Debug)]
struct Level {
    /// The position being tried.
    at: u32,
    /// The copies to try next at that position, or 0 if it is new.
    copies: u32,
    /// The room that the parts so far leave.
    room: u64,
    /// Their weight.
    weight: i64,
    /// A bin that leaves more room is not wanted.
    waste: u64,
}

/// A resumable enumeration of bins.
#[derive(Clone, Default)]
pub(in crate::search) struct Walk {
    /// The current bin. A kind that the walk began with may be listed twice.
    pub bin: Pattern,
    /// The steps that are left.
    pub fuel: i64,
    /// Whether the true sizes ever refused a bin that the rounded ones allow.
    pub refused: bool,
    /// The open choices.
    levels: Vec<Level>,
    /// The end of the positions for the first choice.
    first_end: u32,
}

impl Walk {
    /// Starts on the proper extensions of an optional item, of given weight, by a part at one of the
    /// positions `first` and any later parts. Bins with more room than `waste` may be passed over.
    pub fn start(&mut self, stock: &Stock, item: Option<(u32, i64)>, first: Range<usize>, waste: u64) {
        self.bin.clear();
        self.bin.extend(item.map(|(kind, _)| Part { kind, copies: 1 }));
        let (size, weight) = item.map_or((0, 0), |(kind, weight)| (stock.sizes[kind as usize], weight));
        self.levels.clear();
        self.levels.push(Level { at: first.start as u32, copies: 0, room: stock.capacity - size, weight, waste });
        self.first_end = first.end as u32;
    }

    /// Moves to the next bin that meets the demand.
    #[inline]
    pub fn next(&mut self, stock: &Stock, ceiling: &Ceiling, demand: &Demand) -> Step {
        while let Some(mut level) = self.levels.pop() {
            if self.fuel < 0 {
                self.levels.push(level);
                return Step::Spent;
            }
            let Some((part, child)) = self.choose(stock, ceiling, demand, &mut level) else {
                self.bin.pop();
                continue;
            };
            self.levels.push(level);
            self.bin.push(part);
            if !stock.truly_fits(&self.bin, child.room) {
                self.refused = true;
                self.bin.pop();
                continue;
            }
            self.levels.push(child);
            if child.weight >= demand.weight && child.room <= child.waste {
                return Step::Bin { weight: child.weight, room: child.room };
            }
        }
        Step::Done
    }

    /// Advances a level to its next part that the table does not rule out.
    #[inline]
    fn choose(
        &mut self,
        stock: &Stock,
        ceiling: &Ceiling,
        demand: &Demand,
        level: &mut Level,
    ) -> Option<(Part, Level)> {
        let is_first = self.levels.is_empty();
        let end = if is_first { self.first_end as usize } else { ceiling.entries.len() };
        let (room, missing) = (level.room, demand.weight - level.weight);
        let mut at = level.at as usize;
        if ceiling.smallest.get(at).is_some_and(|&size| size > room) {
            at += ceiling.smallest[at..].partition_point(|&size| size > room);
        }
        let (began, mut resumed) = (at, level.copies);
        // Rounded sizes do not tell for sure that a left-out item would fit.
        let maximal = demand.maximal && stock.blur() == 0;
        let mut chosen = None;
        'positions: while at < end {
            let entry = &ceiling.entries[at];
            if (!is_first && ceiling.within(entry.from, room) < missing)
                || room.saturating_sub(ceiling.volumes[at]) > level.waste
            {
                break;
            }
            let available = demand.available[entry.kind as usize];
            if entry.size <= room && available > 0 {
                let mut copies = match std::mem::take(&mut resumed) {
                    0 if entry.copies == 1 => 1,
                    0 => copies_within(entry.size, entry.copies.min(available), room),
                    copies => copies,
                };
                let leaves_out = maximal && stock.groups[entry.kind as usize] == LONE;
                let tighter = if leaves_out { level.waste.min(entry.size.saturating_sub(1)) } else { level.waste };
                while copies > 0 {
                    let left = room - entry.size * u64::from(copies);
                    let added = entry.weight * i64::from(copies);
                    if added + ceiling.within(entry.after, left) >= missing {
                        let waste = if copies < available { tighter } else { level.waste };
                        let child =
                            Level { at: entry.next, copies: 0, room: left, weight: level.weight + added, waste };
                        chosen = Some((Part { kind: entry.kind, copies }, child));
                        level.copies = copies - 1;
                        if copies == 1 {
                            (level.waste, at) = (tighter, at + 1);
                        }
                        break 'positions;
                    }
                    copies -= 1;
                    self.fuel -= i64::from(copies > 0);
                }
                level.waste = tighter;
            }
            at += 1;
        }
        level.at = at as u32;
        self.fuel -= 8 + (at - began) as i64;
        chosen
    }
}
