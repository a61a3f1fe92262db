//! Kinds of items on machine integers: all that the search knows of an instance.

use rustc_hash::FxHashMap;

use crate::model::amount::Amount;

/// The group of a kind that conflicts with nothing.
pub(super) const LONE: u32 = u32::MAX;

/// The capacity that stands for one too large for a machine integer.
pub(super) const FINE_GRID: u64 = 1 << 36;

/// Interchangeable items.
#[derive(Clone, Debug)]
pub(crate) struct Kind<S> {
    /// The size of each.
    pub size: S,
    /// How many there are.
    pub count: usize,
    /// A bin takes at most one item of all kinds with the same group.
    pub group: Option<u32>,
}

/// Some items of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Part {
    /// The index of the kind.
    pub kind: u32,
    /// How many.
    pub copies: u32,
}

/// The content of a bin.
pub(super) type Pattern = Vec<Part>;

/// Patterns, each with the number of bins that hold it.
pub(super) type Plan = Vec<(Pattern, u32)>;

/// Decides on the true sizes whether a pattern is within the capacity.
type ExactFit<'a> = Box<dyn Fn(&[Part]) -> bool + Send + Sync + 'a>;

/// Kinds by decreasing size.
///
/// Sizes too large for a machine integer are rounded down to [`FINE_GRID`]. That keeps every bound
/// true, and the true sizes are asked only about a bin that the rounding leaves in doubt.
pub(super) struct Stock<'a> {
    /// The size of a bin.
    pub capacity: u64,
    /// The size of each kind.
    pub sizes: Vec<u64>,
    /// The number of items of each kind.
    pub counts: Vec<u32>,
    /// The group of each kind, indexed from 0 by first appearance, or [`LONE`].
    pub groups: Vec<u32>,
    /// The number of groups.
    pub group_count: usize,
    /// Present if the sizes are rounded.
    exact: Option<ExactFit<'a>>,
}

impl<'a> Stock<'a> {
    /// A stock of kinds that come by decreasing size.
    pub fn new<S: Amount>(capacity: &'a S, kinds: &[Kind<&'a S>]) -> Self {
        let items: u64 = kinds.iter().map(|kind| kind.count as u64).sum();
        let word = capacity.to_word().filter(|word| word.saturating_mul(items + 2) < 1 << 62);
        let size = |kind: &Kind<&S>| match word.and(kind.size.to_word()) {
            Some(size) => size,
            None => kind.size.grid_floor(capacity, FINE_GRID),
        };
        let mut indices = FxHashMap::default();
        let mut index = |group| {
            let next = indices.len() as u32;
            *indices.entry(group).or_insert(next)
        };
        let groups = kinds.iter().map(|kind| kind.group.map_or(LONE, &mut index)).collect();
        let exact = word.is_none().then(|| {
            let sizes: Vec<&S> = kinds.iter().map(|kind| kind.size).collect();
            let add = move |sum: S, part: &Part| sum + &sizes[part.kind as usize].times(part.copies as usize);
            Box::new(move |bin: &[Part]| bin.iter().fold(S::zero(), &add) <= *capacity) as ExactFit
        });
        Self {
            capacity: word.unwrap_or(FINE_GRID),
            sizes: kinds.iter().map(size).collect(),
            counts: kinds.iter().map(|kind| kind.count as u32).collect(),
            groups,
            group_count: indices.len(),
            exact,
        }
    }

    /// The number of kinds.
    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// By how much a true size may exceed its entry in `sizes`: 0 or 1.
    pub fn blur(&self) -> u64 {
        u64::from(self.exact.is_some())
    }

    /// Whether a bin that leaves `room` on this stock's sizes is truly within the capacity.
    #[inline]
    pub fn truly_fits(&self, bin: &[Part], room: u64) -> bool {
        self.exact.as_ref().is_none_or(|fits| item_count(bin) <= room || fits(bin))
    }

    /// The total size of so many items of each kind.
    pub fn volume(&self, counts: &[u32]) -> u64 {
        self.sizes.iter().zip(counts).map(|(size, &count)| size * u64::from(count)).sum()
    }

    /// The number of items in each group.
    pub fn group_counts(&self, counts: &[u32]) -> Vec<u32> {
        let mut totals = vec![0; self.group_count];
        for (&group, count) in self.groups.iter().zip(counts) {
            if group != LONE {
                totals[group as usize] += count;
            }
        }
        totals
    }

    /// The most items of a kind that one bin can take within `room`, out of `count`.
    pub fn most_copies(&self, kind: usize, count: u32, room: u64) -> u32 {
        let allowed = if self.groups[kind] == LONE { count } else { count.min(1) };
        copies_within(self.sizes[kind], allowed, room)
    }

    /// Pairs of kinds in `counts` such that the second can take the place of the first in any bin.
    /// All other such pairs follow from these.
    pub fn exchanges(&self, counts: &[u32]) -> Vec<(u32, u32)> {
        let (mut pairs, mut lone, mut mates) = (Vec::new(), None, vec![None; self.group_count]);
        for kind in (0..self.len() as u32).rev().filter(|&kind| counts[kind as usize] > 0) {
            let heirs = match mates.get_mut(self.groups[kind as usize] as usize) {
                Some(mate) => {
                    let mate = mate.replace(kind);
                    [mate, lone.filter(|&lone| mate.is_none_or(|mate| lone < mate))]
                }
                None => [lone.replace(kind), None],
            };
            pairs.extend(heirs.into_iter().flatten().map(|heir| (kind, heir)));
        }
        pairs
    }

    /// A pattern in which the places of items that `counts` lacks go to the largest ones that can take them.
    pub fn adapt(&self, bin: &[Part], counts: &[u32]) -> Pattern {
        let mut adapted = Pattern::with_capacity(bin.len());
        for part in bin {
            let (group, mut places) = (self.groups[part.kind as usize], part.copies);
            for kind in part.kind..self.len() as u32 {
                if counts[kind as usize] > 0 && [group, LONE].contains(&self.groups[kind as usize]) {
                    let taken: u32 = adapted.iter().filter(|other| other.kind == kind).map(|other| other.copies).sum();
                    let copies = places.min(counts[kind as usize] - taken);
                    adapted.extend((copies > 0).then_some(Part { kind, copies }));
                    places -= copies;
                    if places == 0 {
                        break;
                    }
                }
            }
        }
        normalize(&mut adapted);
        adapted
    }

    /// Fills up to `bins` bins of a pattern from `counts`, adapting it as kinds run out.
    pub fn take(&self, bin: &[Part], mut bins: u32, counts: &mut [u32], plan: &mut Plan) {
        while bins > 0 {
            let bin = if is_within(bin, counts) { bin.to_vec() } else { self.adapt(bin, counts) };
            let filled = repeats(&bin, counts).min(bins);
            if filled == 0 {
                return;
            }
            for part in &bin {
                counts[part.kind as usize] -= part.copies * filled;
            }
            plan.push((bin, filled));
            bins -= filled;
        }
    }

    /// The bin that first-fit decreasing would fill first.
    pub fn greedy_bin(&self, counts: &[u32]) -> Pattern {
        let (mut bin, mut room) = (Pattern::new(), self.capacity);
        for (kind, &count) in counts.iter().enumerate() {
            let copies = self.most_copies(kind, count, room);
            let group = self.groups[kind];
            let conflicts = |part: &Part| self.groups[part.kind as usize] == group;
            if copies == 0 || (group != LONE && bin.iter().any(conflicts)) {
                continue;
            }
            for copies in (1..=copies).rev() {
                let left = room - self.sizes[kind] * u64::from(copies);
                bin.push(Part { kind: kind as u32, copies });
                if self.truly_fits(&bin, left) {
                    room = left;
                    break;
                }
                bin.pop();
            }
        }
        bin
    }
}

/// The most of `count` items of one size that fit in `room`.
#[inline]
pub(super) fn copies_within(size: u64, count: u32, room: u64) -> u32 {
    if size * u64::from(count) <= room {
        count
    } else if size > room {
        0
    } else {
        (room / size) as u32
    }
}

/// The number of items in a bin.
pub(super) fn item_count(bin: &[Part]) -> u64 {
    bin.iter().map(|part| u64::from(part.copies)).sum()
}

/// The number of bins in a plan.
pub(super) fn bin_count(plan: &[(Pattern, u32)]) -> usize {
    plan.iter().map(|(_, bins)| *bins as usize).sum()
}

/// How many bins of a pattern the counts can fill.
pub(super) fn repeats(bin: &[Part], counts: &[u32]) -> u32 {
    bin.iter().map(|part| counts[part.kind as usize] / part.copies).min().unwrap_or(0)
}

/// Whether the counts can fill one bin of a pattern.
pub(super) fn is_within(bin: &[Part], counts: &[u32]) -> bool {
    bin.iter().all(|part| part.copies <= counts[part.kind as usize])
}

/// Sorts a pattern by kind, with one part to a kind, so that equal bins are equal patterns.
pub(super) fn normalize(bin: &mut Pattern) {
    bin.sort_unstable();
    bin.dedup_by(|later, first| {
        let same = later.kind == first.kind;
        if same {
            first.copies += later.copies;
        }
        same
    });
}
