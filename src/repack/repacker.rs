//! A resumable local search for a packing with fewer bins, in which three methods take turns.

use super::balancing::Balancing;
use super::ejection::Ejection;
use super::exchange::Exchanger;
use super::gathering::Gathering;
use super::model::Model;
use super::worst_fit::worst_fit;
use crate::model::amount::Amount;
use crate::model::problem::{Bins, Problem};
use crate::solver::control::Control;

/// The steps between two looks at the clock.
const POLL_STEPS: u64 = 4096;

/// The most that a method's steps are weighed above another's, so that none starves.
const HIGHEST_PRICE: u64 = 16;

/// From this many bins above the target, a turn must save its share of them to count as fruitful.
const WIDE_GAP: usize = 64;

/// How often the first balancings may stall.
const FIRST_PATIENCE: usize = 32;

/// A way to look for a better packing.
#[derive(Clone, Copy)]
enum Method {
    Balancing,
    Gathering,
    Ejection,
}

/// A method's claim to the next turn.
#[derive(Clone, Copy)]
struct Account {
    /// Whose it is.
    method: Method,
    /// What its turns have cost. The method that has spent least goes next.
    spent: u64,
    /// The cost of a step, which doubles with each turn that brings nothing.
    price: u64,
}

/// Improves a feasible packing, a number of steps at a time.
pub(crate) struct Repacker<'a, S> {
    /// What is packed.
    problem: &'a Problem<S>,
    /// The same on machine integers.
    model: Model,
    /// The best packing so far.
    best: Bins,
    /// Makes every move, and counts the steps.
    exchanger: Exchanger,
    /// The steps granted so far. A call that overdraws them shortens the next.
    granted: u64,
    /// One for each method.
    accounts: [Account; 3],
    /// The state of balancing, and the target that it began under.
    balancing: Option<(Balancing, usize)>,
    /// How often a balancing may stall.
    patience: usize,
    /// The state of gathering.
    gathering: Option<Gathering>,
    /// The state of ejection.
    ejection: Option<Ejection>,
}

impl<'a, S: Amount> Repacker<'a, S> {
    /// Starts from a feasible packing of all items.
    pub fn new(problem: &'a Problem<S>, start: &Bins, seed: u64) -> Self {
        let model = Model::new(problem);
        let account = |method| Account { method, spent: 0, price: 1 };
        Self {
            problem,
            exchanger: Exchanger::new(model.capacity, problem.group_sizes.len(), seed),
            model,
            best: start.iter().filter(|bin| !bin.is_empty()).cloned().collect(),
            granted: 0,
            accounts: [Method::Balancing, Method::Gathering, Method::Ejection].map(account),
            balancing: None,
            patience: FIRST_PATIENCE,
            gathering: None,
            ejection: None,
        }
    }

    /// Searches for about `steps` steps or until `target` bins suffice. Returns a new best packing.
    ///
    /// Turns are not cut short, so a call may overdraw by 7 to 20 steps for each item.
    pub fn run(&mut self, target: usize, steps: u64, control: &Control) -> Option<Bins> {
        let by_size = self.problem.total.bins_of(&self.problem.capacity);
        let target = target.max(by_size).max(self.problem.largest_group());
        let before = self.best.len();
        self.granted = self.granted.min(self.exchanger.steps).saturating_add(steps);
        while self.best.len() > target && self.exchanger.steps < self.granted && !control.stopped() {
            self.take_turn(target, control);
        }
        (self.best.len() < before).then(|| self.best.clone())
    }

    /// Gives one method a turn that is long enough to pay for work on every item.
    fn take_turn(&mut self, target: usize, control: &Control) {
        self.accounts.sort_by_key(|account| account.spent);
        let start = self.exchanger.steps;
        let items = self.problem.len() as u64;
        let turn = Turn { end: start + (16 * items + 256).min(4 * items + 1_000_000), control };
        let gap = self.best.len() - target;
        let mut fruitful = false;
        match self.accounts[0].method {
            Method::Balancing => fruitful = self.balance(target, &turn),
            Method::Gathering => self.gather(target, &turn),
            Method::Ejection => self.eject(&turn),
        }
        fruitful |= self.best.len() + gap / WIDE_GAP < target + gap;
        let account = &mut self.accounts[0];
        // Ejection saves one bin at a time, and does so after many turns that bring nothing.
        let highest = match account.method {
            Method::Ejection if gap < WIDE_GAP => 2,
            _ => HIGHEST_PRICE,
        };
        account.price = if fruitful { 1 } else { highest.min(2 * account.price) };
        account.spent += (self.exchanger.steps - start + 1) * account.price;
    }

    /// Keeps a packing if it is the best so far.
    fn offer(&mut self, packing: Bins) {
        if packing.len() < self.best.len() {
            self.best = packing;
        }
    }

    /// A turn of balancing. Returns whether the overload fell by much.
    fn balance(&mut self, target: usize, turn: &Turn) -> bool {
        let Some(mut balancing) = self.balancing_for(target, turn.control) else {
            return false;
        };
        let capacity = self.model.capacity;
        let before = balancing.overload(capacity);
        turn.repeat(&mut self.exchanger, |exchanger| balancing.step(exchanger));
        if balancing.has_halved(capacity) {
            self.exchanger.steps += 2 * self.problem.len() as u64;
            self.offer(balancing.settle(self.problem));
        }
        let fruitful = balancing.overload(capacity) < before - before / 32;
        if !fruitful {
            balancing.stall();
        }
        self.balancing = Some((balancing, target));
        fruitful
    }

    /// The balancing to go on with. One that keeps stalling gives way to one with more bins, since the
    /// target may be out of reach, and the last of those to a more patient one for the target.
    fn balancing_for(&mut self, target: usize, control: &Control) -> Option<Balancing> {
        let mut count = target;
        if let Some((balancing, _)) = self.balancing.take().filter(|kept| kept.1 == target) {
            if balancing.count() < self.best.len() && balancing.stalls() < self.patience {
                return Some(balancing);
            }
            count = (balancing.count() + self.best.len()).div_ceil(2);
            if count >= self.best.len() {
                count = target;
                self.patience = self.patience.saturating_add(self.patience / 2);
            }
        }
        let bins = worst_fit(self.problem, &self.model, count, &mut self.exchanger, control)?;
        Some(Balancing::new(bins, self.model.capacity))
    }

    /// A turn of gathering.
    fn gather(&mut self, target: usize, turn: &Turn) {
        let kept = self.gathering.take().filter(|kept| kept.count() <= self.best.len());
        let mut gathering = kept.unwrap_or_else(|| Gathering::new(&self.model, &self.best));
        turn.repeat(&mut self.exchanger, |exchanger| {
            gathering.step(exchanger);
            gathering.count() > target
        });
        if gathering.count() < self.best.len() {
            self.offer(gathering.packing());
        }
        self.gathering = Some(gathering);
    }

    /// A turn of ejection.
    fn eject(&mut self, turn: &Turn) {
        let kept = self.ejection.take().filter(|kept| kept.count() < self.best.len());
        let mut ejection = kept.unwrap_or_else(|| {
            self.exchanger.steps += self.problem.len() as u64;
            Ejection::new(&self.model, &self.best)
        });
        turn.repeat(&mut self.exchanger, |exchanger| ejection.step(exchanger));
        if let Some(packing) = ejection.packing() {
            self.offer(packing);
        }
        self.ejection = Some(ejection);
    }
}

/// The limits of one method's turn.
struct Turn<'a> {
    /// The count of steps at which it ends.
    end: u64,
    /// May end it sooner.
    control: &'a Control,
}

impl Turn<'_> {
    /// Repeats a step, which must count its work, until it returns false or the turn ends.
    fn repeat(&self, exchanger: &mut Exchanger, mut step: impl FnMut(&mut Exchanger) -> bool) {
        let mut polled = exchanger.steps;
        while exchanger.steps < self.end && step(exchanger) {
            if exchanger.steps - polled >= POLL_STEPS {
                if self.control.stopped() {
                    return;
                }
                polled = exchanger.steps;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use num_bigint::BigInt;
    use rand::Rng;

    use super::*;
    use crate::repack::first_fit_decreasing;
    use crate::repack::samples::{assert_packs, random_problem, seeded, widened};

    fn control(time_limit: Duration) -> Control {
        Control { time_limit, ..Control::unlimited() }
    }

    /// Runs from one item to a bin, through the given targets, and checks each packing on the way.
    fn search<S: Amount>(problem: &Problem<S>, targets: &[usize], steps: u64) -> Bins {
        let mut best: Bins = problem.by_size.iter().map(|&item| vec![item]).collect();
        let mut repacker = Repacker::new(problem, &best, 7);
        for &target in targets {
            if let Some(packing) = repacker.run(target, steps, &control(Duration::MAX)) {
                assert_packs(problem, &packing, &problem.by_size);
                assert!(packing.len() < best.len());
                best = packing;
            }
        }
        best
    }

    /// Items that fill `bins` bins exactly. The first `layers` items of each bin form as many groups.
    fn planted(bins: usize, layers: u32, mut sizes: impl FnMut() -> Vec<i64>) -> Problem<i64> {
        let contents: Vec<_> = (0..bins).map(|_| sizes()).collect();
        let label = |(&size, at): (&i64, u32)| (size, if at <= layers { at } else { 0 });
        let items = contents.iter().flat_map(|bin| bin.iter().zip(1..).map(label));
        Problem::of(contents[0].iter().sum(), &items.collect::<Vec<_>>())
    }

    #[test]
    fn every_packing_is_feasible_and_repeats() {
        for seed in 0..300 {
            let problem = random_problem(&mut seeded(seed), [6, 30, 150][seed as usize % 3]);
            let targets = [problem.len() / 2, 0, 0, problem.len() / 3, 0];
            let packing = search(&problem, &targets, 10_000);
            assert_eq!(packing, search(&problem, &targets, 10_000), "seed {seed}");
            assert!(packing.len() <= first_fit_decreasing(&problem).len(), "seed {seed}");
            search(&widened(&problem), &targets, 10_000);
        }
    }

    #[test]
    fn many_small_items_in_full_groups_fill_their_bins_exactly() {
        let mut rng = seeded(1);
        let problem = planted(20, 10, || {
            let mut sizes: Vec<i64> = (0..39).map(|_| rng.random_range(1..40_000)).collect();
            sizes.push(1_200_000 - sizes.iter().sum::<i64>());
            sizes
        });
        assert!(first_fit_decreasing(&problem).len() > 20);
        assert_eq!(search(&problem, &[20], 10_000_000).len(), 20);
    }

    #[test]
    fn triplets_fill_their_bins_exactly() {
        let mut rng = seeded(1);
        let problem = planted(30, 0, || {
            let first = rng.random_range(380..490);
            let second = rng.random_range(250..(1000 - first) / 2);
            vec![first, second, 1000 - first - second]
        });
        assert!(first_fit_decreasing(&problem).len() > 32);
        assert_eq!(search(&problem, &[30], 20_000_000).len(), 30);
    }

    #[test]
    fn a_target_out_of_reach_still_gives_the_optimum() {
        let items = [[(51, 0); 40], [(26, 1); 40], [(60, 0); 40]].concat();
        assert_eq!(search(&Problem::of(100, &items), &[0], 100_000).len(), 80);
    }

    #[test]
    fn an_overflow_far_below_the_grid_is_respected() {
        let half = BigInt::from(10).pow(40);
        let sizes = vec![&half + 1, half.clone(), &half + 1, &half - 2];
        let problem = Problem::new(half * 2, sizes, vec![0, 1, 2, 3], num_traits::One::one());
        assert_eq!(search(&problem, &[0], 100_000).len(), 3);
    }

    #[test]
    fn a_stopped_run_returns_at_once() {
        let problem = Problem::of(10, &[(1, 0), (1, 0)]);
        let mut repacker = Repacker::new(&problem, &vec![vec![0], vec![1]], 0);
        assert_eq!(repacker.run(0, u64::MAX, &control(Duration::ZERO)), None);
        assert!(repacker.run(0, u64::MAX, &control(Duration::MAX)).is_some());
    }
}
