//! Cases that are aimed: at tight optima that greedy packing misses, and at where a solver came close to failing.

use super::case::{Case, Piece};
use super::dice::Dice;
use crate::solver::engine::first_fit_decreasing;

/// How many cases are drawn for one that first-fit decreasing gets wrong. From 8 items on, about one in ten is.
const TRIES: usize = 64;

/// How many close calls are kept: few, so that a variant is soon varied in its turn.
const KEPT: usize = 8;

/// Bins that are full or all but full, for whose items first-fit decreasing needs more bins.
///
/// An exact solver returns early on nearly all other small instances, so only these reach its search.
pub(super) fn tight(dice: &mut Dice, items: usize, grouped: bool) -> Case {
    let style = Style {
        span: dice.pick(&[20, 40, 100, 1000]),
        even: dice.one_in(2),
        repeats: dice.between(0, 3),
        slack: dice.one_in(4).into(),
        grouped: grouped && dice.one_in(4),
    };
    first_to_defeat_greedy(|| style.cut(dice, items))
}

/// The first of some cases, each with a number of bins that suffices, for which greedy needs more. Or else the last.
fn first_to_defeat_greedy(mut draw: impl FnMut() -> (Case, usize)) -> Case {
    let found = (1..TRIES).map(|_| draw()).find(|(case, bins)| defeats_greedy(case, *bins));
    found.unwrap_or_else(draw).0
}

/// With kinds of bin, the number of bins says nothing.
fn defeats_greedy(case: &Case, bins: usize) -> bool {
    case.capacity().is_some() && first_fit_decreasing(&case.instance()).bins().len() > bins
}

/// How bins are cut into items. It stays the same for all tries, or the styles that defeat greedy most often would
/// crowd out the others.
struct Style {
    /// The largest capacity.
    span: usize,
    /// Whether the items of a bin are alike in size.
    even: bool,
    /// Of four items, how many try to repeat an earlier size. Ties are where rules of symmetry and dominance slip.
    repeats: usize,
    /// The most that a bin leaves free.
    slack: usize,
    /// Whether some items are in groups.
    grouped: bool,
}

impl Style {
    /// A case, and the number of bins that it was cut from.
    fn cut(&self, dice: &mut Dice, items: usize) -> (Case, usize) {
        let capacity = dice.between(self.span / 2, self.span);
        let bins = dice.between(2, (items / 3).max(2));
        let mut parts = vec![2; bins];
        for _ in 2 * bins..dice.between(items - items / 4, items) {
            let bin = dice.below(bins);
            parts[bin] = (parts[bin] + 1).min(capacity - self.slack);
        }
        let mut pieces: Vec<Piece> = Vec::new();
        for parts in parts {
            let mut free = capacity - dice.between(0, self.slack);
            for left in (1..=parts).rev() {
                let repeats = left > 1 && !pieces.is_empty() && dice.below(4) < self.repeats;
                let earlier = repeats.then(|| dice.pick(&pieces).size[0] as usize);
                let earlier = earlier.filter(|size| size + left - 1 <= free);
                let size = earlier.unwrap_or_else(|| dice.part(free, left, self.even));
                free -= size;
                pieces.push(Piece::new(size, (self.grouped && dice.one_in(2)).then_some(left - 1)));
            }
        }
        dice.shuffle(&mut pieces);
        (Case::classic(0, capacity, pieces), bins)
    }
}

/// The cases on which a solver came closest to failing, closest and then newest first.
#[derive(Default)]
pub(super) struct CloseCalls(Vec<CloseCall>);

/// A case that the solver passed.
#[derive(Clone)]
struct CloseCall {
    /// The case.
    case: Case,
    /// The solver's bins, none of them empty.
    bins: Vec<Vec<usize>>,
    /// Its bins above the lower bound; whether it had to beat greedy; and how full its emptiest bin is, in percent.
    closeness: (usize, bool, u128),
}

impl CloseCalls {
    /// Takes note of a case that the solver passed with these bins.
    pub fn offer(&mut self, case: Case, bins: &[Vec<usize>], lower_bound: usize) {
        let bins = Vec::from_iter(bins.iter().filter(|bin| !bin.is_empty()).cloned());
        let Some(capacity) = case.capacity().filter(|_| bins.len() > 1) else { return };
        let fill = |bin: &[usize]| (0..case.resources).map(|r| 100 * load(&case, bin, r) / capacity[r]).max();
        let emptiest = bins.iter().filter_map(|bin| fill(bin)).min().unwrap_or(0);
        let closeness = (bins.len().saturating_sub(lower_bound), defeats_greedy(&case, bins.len()), emptiest);
        let place = self.0.partition_point(|call| call.closeness > closeness);
        self.0.insert(place, CloseCall { case, bins, closeness });
        self.0.truncate(KEPT);
    }

    /// A close call with a few changes and at most so many items, if there is one to change.
    pub fn vary(&self, dice: &mut Dice, items: usize) -> Option<Case> {
        let calls = Vec::from_iter(self.0.iter().filter(|call| call.case.pieces.len() <= items));
        let parent = (!calls.is_empty()).then(|| dice.pick(&calls))?;
        let case = first_to_defeat_greedy(|| {
            let mut call = parent.clone();
            (0..dice.between(1, 3)).for_each(|_| call.change(dice, items));
            // The parent itself does not count as a find.
            let bins = if call.case == parent.case { usize::MAX } else { call.bins.len() };
            (call.case, bins)
        });
        Some(case).filter(|case| *case != parent.case)
    }
}

impl CloseCall {
    /// Makes one change after which the bins still hold the items, and no item has lost all of its size.
    fn change(&mut self, dice: &mut Dice, items: usize) {
        let (bin, resource) = (dice.below(self.bins.len()), dice.below(self.case.resources));
        let (one, other) = (dice.pick(&self.bins[bin]), dice.pick(&self.bins[bin]));
        let model = dice.pick(&self.case.pieces).size[resource];
        let free = self.case.kinds[0].capacity[resource] - load(&self.case, &self.bins[bin], resource);
        let [size, others] = [one, other].map(|item| self.case.pieces[item].size[resource]);
        let resized = match dice.below(5) {
            0 => {
                self.case.pieces[one].size[resource] += free;
                return;
            }
            1 => return self.repeat(bin..bin + 1, items),
            2 if self.closeness.0 > 0 => return self.repeat(0..self.bins.len(), items),
            2 | 3 => model,
            _ => size + 1,
        };
        if one != other && (1..size + others).contains(&resized) {
            self.case.pieces[one].size[resource] = resized;
            self.case.pieces[other].size[resource] = size + others - resized;
        }
    }

    /// Adds a copy of some bins, if the case then has at most so many items.
    fn repeat(&mut self, bins: std::ops::Range<usize>, items: usize) {
        let pieces = &mut self.case.pieces;
        if pieces.len() + self.bins[bins.clone()].iter().map(Vec::len).sum::<usize>() > items {
            return;
        }
        for bin in bins {
            let (first, copies) = (pieces.len(), Vec::from_iter(self.bins[bin].iter().map(|&item| pieces[item])));
            pieces.extend(copies);
            self.bins.push((first..pieces.len()).collect());
        }
    }
}

/// What a bin with items takes of a resource.
fn load(case: &Case, bin: &[usize], resource: usize) -> u128 {
    bin.iter().map(|&item| case.pieces[item].size[resource] + case.kerf).sum::<u128>() - case.kerf
}
