//! The choices of a generator.

/// A random number generator, or a fuzzer's bytes: given n, the function returns any number below n.
pub(super) struct Dice<'a>(pub &'a mut dyn FnMut(usize) -> usize);

impl Dice<'_> {
    pub fn below(&mut self, count: usize) -> usize {
        (self.0)(count)
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    /// False once a fuzzer's bytes have run out.
    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub fn shuffle<T>(&mut self, members: &mut [T]) {
        for last in (1..members.len()).rev() {
            members.swap(last, self.between(0, last));
        }
    }

    /// From half of the given number of items to all of it.
    pub fn up_to(&mut self, items: usize) -> usize {
        self.between(items.div_ceil(2), items)
    }

    /// The first of several parts of a total, such that each part can be at least 1. An `even` one is within half
    /// of the mean.
    pub fn part(&mut self, total: usize, parts: usize, even: bool) -> usize {
        let mean = total / parts;
        match parts {
            1 => total,
            _ if even => self.between(mean.div_ceil(2), mean + mean / 2),
            _ => self.between(1, 2 * mean - 1),
        }
    }
}
