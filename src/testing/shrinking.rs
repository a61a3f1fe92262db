//! Makes a failing case smaller for as long as it still fails.

use super::case::Case;

/// Moves on pairs of items take a quadratic number of tries, so they wait until this few are left.
const FEW_ITEMS: usize = 32;

impl Case {
    /// Drops and merges items, dissolves groups and shortens numbers, keeping each change after which
    /// `still_fails` is true. The result is the last case for which it was, or else this one.
    #[must_use]
    pub fn shrink(self, still_fails: impl FnMut(&Self) -> bool) -> Self {
        let mut shrinker = Shrinker { case: self, still_fails };
        loop {
            let before = shrinker.case.clone();
            shrinker.drop_runs();
            shrinker.dissolve_groups();
            shrinker.change_pairs();
            shrinker.shorten_numbers();
            if shrinker.case == before {
                return before;
            }
        }
    }
}

/// Each move lowers the number of items, the number of grouped items or the capacity, and raises
/// none of them, so shrinking ends.
struct Shrinker<F> {
    /// The smallest failing case so far.
    case: Case,
    /// The test.
    still_fails: F,
}

impl<F: FnMut(&Case) -> bool> Shrinker<F> {
    /// Keeps an edit if it changes the case and the result still fails.
    fn attempt(&mut self, edit: impl FnOnce(&mut Case)) -> bool {
        let mut smaller = self.case.clone();
        edit(&mut smaller);
        let kept = smaller != self.case && (self.still_fails)(&smaller);
        if kept {
            self.case = smaller;
        }
        kept
    }

    fn len(&self) -> usize {
        self.case.pieces.len()
    }

    /// Drops all items, then halves, quarters and so on down to single items.
    fn drop_runs(&mut self) {
        let mut length = self.len();
        while length > 0 {
            let mut start = 0;
            while start < self.len() {
                let run = start..self.len().min(start + length);
                if !self.attempt(|case| drop(case.pieces.drain(run))) {
                    start += length;
                }
            }
            length /= 2;
        }
    }

    fn dissolve_groups(&mut self) {
        self.attempt(|case| case.pieces.iter_mut().for_each(|piece| piece.group = None));
        for item in 0..self.len() {
            self.attempt(|case| case.pieces[item].group = None);
        }
    }

    /// Where every bin is full, no single item can go. A pair may, or may become one item.
    fn change_pairs(&mut self) {
        if self.len() > FEW_ITEMS {
            return;
        }
        for (first, second) in (0..self.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let drop_both = |case: &mut Case| {
                case.pieces.remove(second);
                case.pieces.remove(first);
            };
            let merge = |case: &mut Case| {
                if case.pieces[first].size + case.pieces[second].size <= case.capacity {
                    let absorbed = case.pieces.remove(second);
                    let piece = &mut case.pieces[first];
                    piece.size += absorbed.size;
                    piece.group = piece.group.or(absorbed.group);
                }
            };
            if self.attempt(drop_both) || self.attempt(merge) {
                return;
            }
        }
    }

    /// Rounds every amount down by some digits, the most first.
    fn shorten_numbers(&mut self) {
        for digits in (1..=self.case.capacity.ilog10()).rev() {
            let divisor = 10_u128.pow(digits);
            let shorten = |case: &mut Case| {
                case.places = case.places.saturating_sub(digits);
                case.capacity /= divisor;
                case.pieces.iter_mut().for_each(|piece| piece.size /= divisor);
            };
            if self.attempt(shorten) {
                return;
            }
        }
    }
}
