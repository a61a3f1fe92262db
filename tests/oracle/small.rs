//! Small instances, and their optimum by brute force. Nothing here uses the library.

/// An instance in whole numbers.
#[derive(Clone, Debug)]
pub struct Small {
    /// The size of a bin.
    pub capacity: u128,
    /// The size and group of each item.
    pub items: Vec<(u128, Option<usize>)>,
}

impl Small {
    /// An instance of at most `most_items` items, where `choose(n)` is any number below n.
    pub fn draw(most_items: usize, choose: &mut impl FnMut(usize) -> usize) -> Self {
        let span = [6, 20, 100][choose(3)];
        let capacity = 1 + choose(span);
        // Greedy packings and trivial bounds settle nearly all instances whose sizes are spread evenly.
        let (least, most) = [(0, 20), (0, 10), (4, 11), (5, 14)][choose(4)];
        let (least, most) = (capacity * least / 20, (capacity * most).div_ceil(20));
        // The last two scales are too fine for a table of loads, and too large for a machine word.
        let scale = [1, 1, 10_u128.pow(9), 10_u128.pow(25)][choose(4)];
        let (capacity, groups) = (capacity as u128 * scale, choose(5));
        let count = most_items - choose(most_items + 1).min(choose(most_items + 1));
        let item = |_| {
            let size = (least + choose(most - least + 1)) as u128 * scale;
            let size = match choose(12) {
                0 => 0,
                1 => (size + 1).min(capacity),
                2 => size.saturating_sub(1),
                _ => size,
            };
            (size, choose(groups + 1).checked_sub(1))
        };
        let items = (0..count).map(item).collect();
        Self { capacity, items }
    }

    /// The instance in the JSON format.
    pub fn to_json(&self) -> String {
        let row = |&(size, group): &(u128, Option<usize>)| match group {
            Some(group) => format!(r#"{{"size": {size}, "group": {group}}}"#),
            None => size.to_string(),
        };
        let rows = Vec::from_iter(self.items.iter().map(row)).join(", ");
        format!(r#"{{"capacity": {}, "items": [{rows}]}}"#, self.capacity)
    }

    /// The items of a set, which has a bit for each.
    pub fn members(&self, set: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.items.len()).filter(move |item| set >> item & 1 == 1)
    }

    /// Whether a set of items may share a bin.
    pub fn fits(&self, set: usize) -> bool {
        let (mut load, mut groups) = (0, Vec::new());
        for (size, group) in self.members(set).map(|item| self.items[item]) {
            if group.is_some() && groups.contains(&group) {
                return false;
            }
            groups.push(group);
            load += size;
        }
        load <= self.capacity
    }

    /// The fewest bins for each set of items: the best of all bins for its first item.
    pub fn fewest_bins(&self) -> Vec<usize> {
        let fits: Vec<bool> = (0..1 << self.items.len()).map(|set| self.fits(set)).collect();
        let mut fewest = vec![0; fits.len()];
        for set in 1..fits.len() {
            let first = 1 << set.trailing_zeros();
            let bins = subsets(set ^ first).map(|others| others | first);
            let rest = bins.filter(|&bin| fits[bin]).map(|bin| fewest[set ^ bin]);
            fewest[set] = 1 + rest.min().expect("each item fits a bin");
        }
        fewest
    }

    /// The fewest bins for all items.
    pub fn optimum(&self) -> usize {
        self.fewest_bins()[(1 << self.items.len()) - 1]
    }

    /// Whether the bins hold each item once, and each of them fits.
    pub fn is_packed_by(&self, bins: &[Vec<usize>]) -> bool {
        let mut listed = bins.concat();
        listed.sort_unstable();
        listed.into_iter().eq(0..self.items.len())
            && bins.iter().all(|bin| self.fits(bin.iter().map(|item| 1 << item).sum()))
    }
}

/// Every subset of a set, from the whole down to the empty one.
pub fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |part| part.checked_sub(1).map(|less| less & set))
}
