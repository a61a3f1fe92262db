//! The knapsack table: how much weight the kinds from some position on can add within some room.
//!
//! The table is an upper bound, and [`crate::search::pricing::enumeration`] is exact on top of it. So it may round sizes down
//! to few cells, and keep only some of its rows: one method serves every capacity.

use crate::search::types::{LONE, Stock};
use crate::search::vector;
use crate::search::work::{Halt, Meter};

/// The cells of all kept rows together, unless that leaves fewer than [`FEWEST_ROWS`].
const KEPT_CELLS: usize = 1 << 18;

/// The rows that are kept however long they are.
const FEWEST_ROWS: usize = 16;

/// Below this size an item is added from a copy of the row, since its blocks would not fill a register.
const SHORT_BLOCK: usize = 48;

/// One kind at its position in the table. A group's kinds are adjacent and form one *stage*.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::search) struct Entry {
    /// The size of an item.
    pub size: u64,
    /// The weight of an item.
    pub weight: i64,
    /// The kind.
    pub kind: u32,
    /// The most copies in a bin.
    pub copies: u32,
    /// The first position of the next stage.
    pub next: u32,
    /// The start of a row that covers all later stages.
    pub after: u32,
    /// The start of a row that covers this stage too.
    pub from: u32,
}

/// Upper bounds on the weight that completes a bin.
#[derive(Clone, Default)]
pub(in crate::search) struct Ceiling {
    /// The kinds, stage by stage, larger ones first.
    pub entries: Vec<Entry>,
    /// For each position, no bin whose first item is there weighs more.
    pub leads: Vec<i64>,
    /// For each position, the smallest size up to it.
    pub smallest: Vec<u64>,
    /// For each position, no bin has more size from there on.
    pub volumes: Vec<u64>,
    /// A size shifted right by this is a number of cells.
    pub shift: u32,
    /// The work that the table took.
    pub work: u64,
    /// The kept rows, one after the other.
    rows: Vec<i64>,
    /// The row being built.
    row: Vec<i64>,
    /// The row as it was before the current stage.
    before: Vec<i64>,
    /// All kinds in the order of the stages.
    order: Vec<u32>,
}

impl Ceiling {
    /// An empty table for a stock.
    pub fn new(stock: &Stock) -> Self {
        let mut first = vec![u32::MAX; stock.group_count];
        let mut stage = |(kind, &group): (u32, &u32)| match first.get_mut(group as usize) {
            Some(first) => {
                *first = kind.min(*first);
                (*first, kind)
            }
            None => (kind, kind),
        };
        let mut keys: Vec<_> = (0..).zip(&stock.groups).map(&mut stage).collect();
        keys.sort_unstable();
        Self { order: keys.iter().map(|key| key.1).collect(), ..Self::default() }
    }

    /// A bound on the weight within `room`, from the row that starts at `row`.
    ///
    /// It holds only if `room` leaves space for some item of an earlier stage than those asked about.
    #[inline]
    pub fn within(&self, row: u32, room: u64) -> i64 {
        self.rows[row as usize + (room >> self.shift) as usize]
    }

    /// Builds the table on at most `cells` cells, for the items that weigh at least `lightest`.
    pub fn build(
        &mut self,
        stock: &Stock,
        counts: &[u32],
        weights: &[i64],
        lightest: i64,
        cells: u64,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.list(stock, counts, weights, lightest);
        self.shift = (0..).find(|shift| stock.capacity >> shift < cells).unwrap_or(0);
        let width = (stock.capacity >> self.shift) as usize + 1;
        let small = self.entries.iter().filter(|entry| entry.size <= stock.capacity / 2).count();
        let stride = small.div_ceil((KEPT_CELLS / width).max(FEWEST_ROWS));
        self.row.clear();
        self.row.resize(width, 0);
        self.rows.clear();
        self.rows.resize(width, 0);
        let began = meter.work();
        let (mut end, mut unsaved, mut current) = (self.entries.len(), 0, 0);
        while end > 0 {
            let start = (0..end).rev().take_while(|&at| self.entries[at].next as usize == end).last().unwrap_or(0);
            let after = current;
            let touched = self.add_stage(stock.capacity, start, end);
            if touched > 0 {
                // The row will be kept at this offset, with up to `stride` more items in it.
                current = self.rows.len() as u32;
                unsaved += end - start;
            }
            for entry in &mut self.entries[start..end] {
                (entry.after, entry.from) = (after, current);
            }
            if unsaved > 0 && (unsaved >= stride || start == 0) {
                self.rows.extend_from_slice(&self.row);
                unsaved = 0;
                meter.spend(width as u64 / 3)?;
            }
            meter.spend(30 + touched as u64 / 6)?;
            end = start;
        }
        self.work = meter.work() - began;
        Ok(())
    }

    /// Lays out the entries and what follows from their sizes alone.
    fn list(&mut self, stock: &Stock, counts: &[u32], weights: &[i64], lightest: i64) {
        self.entries.clear();
        self.smallest.clear();
        let mut smallest = u64::MAX;
        for &kind in &self.order {
            let at = kind as usize;
            if counts[at] > 0 && weights[at] >= lightest {
                let (size, weight) = (stock.sizes[at], weights[at]);
                let copies = stock.most_copies(at, counts[at], stock.capacity);
                self.entries.push(Entry { size, weight, kind, copies, ..Entry::default() });
                smallest = smallest.min(size);
                self.smallest.push(smallest);
            }
        }
        let len = self.entries.len();
        self.leads.clear();
        self.leads.resize(len, 0);
        self.volumes.clear();
        self.volumes.resize(len + 1, 0);
        let (mut next, mut later_group) = (len, LONE);
        for (at, entry) in self.entries.iter_mut().enumerate().rev() {
            let group = stock.groups[entry.kind as usize];
            if group == LONE || group != later_group {
                next = at + 1;
            }
            (entry.next, later_group) = (next as u32, group);
            self.volumes[at] = self.volumes[at + 1].max(self.volumes[next] + entry.size * u64::from(entry.copies));
        }
    }

    /// Notes the leads of a stage and adds it to the row. Returns the number of cells touched.
    fn add_stage(&mut self, capacity: u64, start: usize, end: usize) -> usize {
        let Self { entries, leads, row, before, shift, .. } = self;
        let cell = |size: u64| (size >> *shift) as usize;
        let mut touched = 0;
        for (entry, lead) in entries[start..end].iter().zip(&mut leads[start..end]) {
            let with =
                |copies: u32| entry.weight * i64::from(copies) + row[cell(capacity - entry.size * u64::from(copies))];
            *lead = (1..=entry.copies).map(with).max().unwrap_or(0);
            touched += 6 * (entry.copies as usize).saturating_sub(1);
        }
        // The row is only ever asked about what an item of an earlier stage leaves.
        let Some(earlier) = start.checked_sub(1) else {
            return touched;
        };
        let reach = capacity - self.smallest[earlier];
        let row = &mut row[..=cell(reach)];
        let useful = |entry: &&Entry| entry.size <= reach && entry.weight > 0;
        if end - start > 1 {
            before.clear();
            before.extend_from_slice(row);
            for entry in entries[start..end].iter().filter(useful) {
                vector::raise(&mut row[cell(entry.size)..], before, entry.weight);
                touched += row.len();
            }
        } else if let Some(entry) = Some(&entries[start]).filter(useful) {
            let mut left = crate::search::types::copies_within(entry.size, entry.copies, reach);
            let mut batch = 1;
            while left > 0 {
                let (size, weight) = (cell(entry.size * u64::from(batch)), entry.weight * i64::from(batch));
                if size < SHORT_BLOCK {
                    before.clear();
                    before.extend_from_slice(row);
                    vector::raise(&mut row[size..], before, weight);
                } else {
                    vector::add_item(row, size, weight);
                }
                touched += row.len() - size;
                left -= batch;
                batch = left.min(2 * batch);
            }
        }
        touched
    }
}
