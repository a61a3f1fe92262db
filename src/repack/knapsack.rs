//! An exact knapsack over a few dozen choices, by meeting in the middle.

/// A change that may be made or not.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The room that it takes; negative if it makes room.
    pub size: i64,
    /// What it gains.
    pub value: i64,
}

/// A set of choices.
#[derive(Clone, Copy, Default)]
pub(super) struct Selection {
    /// Their total size.
    pub size: i64,
    /// Their total value.
    pub value: i64,
    /// A bit for each.
    pub chosen: u32,
}

impl Selection {
    /// The sum of two selections. A choice in both cancels, for one of them holds it negated.
    fn with(self, other: Self) -> Self {
        Self { size: self.size + other.size, value: self.value + other.value, chosen: self.chosen ^ other.chosen }
    }
}

/// Buffers that are kept from one knapsack to the next.
#[derive(Default)]
pub(super) struct Knapsack {
    /// For each half of the choices, its undominated selections by increasing size and value.
    halves: [Vec<Selection>; 2],
    /// The next version of a half.
    merged: Vec<Selection>,
}

impl Knapsack {
    /// The most valuable selection of at most 32 choices within `room ≥ 0`. Adds its work to `steps`.
    pub fn solve(&mut self, choices: impl Iterator<Item = Choice> + Clone, room: i64, steps: &mut u64) -> Selection {
        let singles = choices.enumerate().map(|(at, choice)| Selection {
            size: choice.size,
            value: choice.value,
            chosen: 1 << at,
        });
        // Start with all choices that make room, so that every further one takes some.
        let base = singles.clone().filter(|single| single.size < 0).fold(Selection::default(), Selection::with);
        let room = room - base.size;
        for half in &mut self.halves {
            half.clear();
            half.push(Selection::default());
        }
        let mut work = 0;
        for mut single in singles {
            if single.size < 0 {
                (single.size, single.value) = (-single.size, -single.value);
            }
            if single.value > 0 && single.size <= room {
                let shorter = usize::from(self.halves[1].len() < self.halves[0].len());
                extend(&self.halves[shorter], single, room, &mut self.merged);
                std::mem::swap(&mut self.halves[shorter], &mut self.merged);
                work += self.halves[shorter].len() as u64;
            }
        }
        *steps += work / 4;
        let [left, right] = &self.halves;
        let (mut best, mut partner) = (Selection::default(), right.len() - 1);
        for first in left {
            while first.size + right[partner].size > room {
                partner -= 1;
            }
            if first.value + right[partner].value > best.value {
                best = first.with(right[partner]);
            }
        }
        base.with(best)
    }
}

/// Writes the undominated selections among `list`, and `list` with `single` as far as that fits.
fn extend(list: &[Selection], single: Selection, room: i64, merged: &mut Vec<Selection>) {
    merged.clear();
    let mut highest = -1;
    let mut offer = |selection: Selection| {
        if selection.value > highest {
            highest = selection.value;
            match merged.last_mut() {
                Some(last) if last.size == selection.size => *last = selection,
                _ => merged.push(selection),
            }
        }
    };
    let mut plain = 0;
    for grown in list.iter().map(|selection| selection.with(single)) {
        if grown.size > room {
            break;
        }
        while plain < list.len() && list[plain].size <= grown.size {
            offer(list[plain]);
            plain += 1;
        }
        offer(grown);
    }
    list[plain..].iter().copied().for_each(offer);
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::repack::samples::seeded;

    #[test]
    fn the_selection_is_the_best_of_all_subsets() {
        let mut rng = seeded(1);
        let mut knapsack = Knapsack::default();
        for _ in 0..2000 {
            let choice = |_| Choice { size: rng.random_range(-9..20), value: rng.random_range(-9..20) };
            let choices: Vec<_> = (0..9).map(choice).collect();
            let choices = &choices[rng.random_range(0..=9)..];
            let room = rng.random_range(0..30);
            let totals = |chosen: u32| {
                let members = (0..choices.len()).filter(|at| chosen >> at & 1 == 1);
                members.fold((0, 0), |(size, value), at| (size + choices[at].size, value + choices[at].value))
            };
            let fitting = (0..1 << choices.len()).map(totals).filter(|t| t.0 <= room);
            let found = knapsack.solve(choices.iter().copied(), room, &mut 0);
            assert_eq!(totals(found.chosen), (found.size, found.value));
            assert!(found.size <= room);
            assert_eq!(Some(found.value), fitting.map(|t| t.1).max());
        }
    }
}
