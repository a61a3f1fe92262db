//! A set of small integers that finds the next member in a few steps.

/// A tree of 64-bit words: a bit is set when the word below it is not empty.
pub(super) struct IndexSet {
    /// The members' bits first, then each level above.
    levels: Vec<Vec<u64>>,
}

impl IndexSet {
    /// An empty set for indices below `len`.
    pub fn new(mut len: usize) -> Self {
        let mut levels = Vec::new();
        while levels.is_empty() || len > 1 {
            len = len.div_ceil(64);
            levels.push(vec![0; len]);
        }
        Self { levels }
    }

    pub fn insert(&mut self, mut index: usize) {
        for level in &mut self.levels {
            level[index / 64] |= 1 << (index % 64);
            index /= 64;
        }
    }

    pub fn remove(&mut self, mut index: usize) {
        for level in &mut self.levels {
            level[index / 64] &= !(1 << (index % 64));
            index /= 64;
            if level[index] != 0 {
                break;
            }
        }
    }

    /// The least member that is at least `index`.
    pub fn first_from(&self, mut index: usize) -> Option<usize> {
        for (height, level) in self.levels.iter().enumerate() {
            let word = level.get(index / 64)? >> (index % 64);
            if word != 0 {
                let descend = |index: usize, level: &Vec<u64>| index * 64 + level[index].trailing_zeros() as usize;
                return Some(self.levels[..height].iter().rev().fold(index + word.trailing_zeros() as usize, descend));
            }
            index = index / 64 + 1;
        }
        None
    }

    /// The members from `index` on, in increasing order.
    pub fn iter_from(&self, index: usize) -> impl Iterator<Item = usize> {
        let mut from = index;
        std::iter::from_fn(move || self.first_from(from).inspect(|member| from = member + 1))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{Rng, SeedableRng};

    use super::IndexSet;

    #[test]
    fn agrees_with_a_sorted_set() {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        for len in [1, 64, 65, 4096, 300_000] {
            let (mut set, mut model) = (IndexSet::new(len), BTreeSet::new());
            for _ in 0..2_000 {
                let index = rng.random_range(0..=len);
                let next = model.range(index..).next().copied();
                assert_eq!(set.first_from(index), next);
                if let Some(member) = next.filter(|_| rng.random()) {
                    set.remove(member);
                    model.remove(&member);
                } else if index < len {
                    set.insert(index);
                    model.insert(index);
                }
            }
            assert!(set.iter_from(0).eq(model));
        }
    }
}
