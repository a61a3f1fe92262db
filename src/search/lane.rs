//! One thread's tools, and how it divides a round's work among them.

use std::sync::OnceLock;

use super::classes::metered_class_bound;
use super::inventory::Inventory;
use super::lp::{Aim, Lp, TRACE, k};
use super::meter::{Halt, Meter};
use super::tree::{Outcome, Refutation, Sheet, Style, Tree, Vertex};
use crate::amount::Amount;
use crate::bounds::{Bounds, Goal};
use crate::control::Control;
use crate::problem::Problem;
use crate::repack::Repacker;

/// The work of one step of the local search.
const REPACK_STEP: u64 = 30;

/// What all lanes work on.
pub(super) struct Task<'a, S> {
    /// The problem.
    pub problem: &'a Problem<S>,
    /// When to stop.
    pub goal: &'a Goal,
    /// The limits.
    pub control: &'a Control,
    /// The kinds, once a lane needs them.
    pub inventory: OnceLock<Inventory<'a, S>>,
}

/// The work for each tool in one round.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shares {
    /// For the local search.
    pub repack: u64,
    /// For the bound by size classes.
    pub classes: u64,
    /// For the LP, and once that is solved for dives.
    pub dive: u64,
    /// For the LP, and once that is solved for the proof search.
    pub proof: u64,
}

/// A tree with the state of its current attempt.
struct Attempts<'a> {
    /// The search.
    tree: Tree<'a>,
    /// The bins of the attempt under way.
    bins: Option<usize>,
    /// The attempts begun.
    begun: u32,
    /// The work that the attempt under way has had.
    work: u64,
}

/// One thread's tools.
pub(super) struct Lane<'a, 'p, S> {
    /// What this lane knows.
    pub bounds: Bounds,
    /// The LP of all items, and whether it is solved.
    pub root: Option<(Lp<'a>, bool)>,
    /// The common task.
    task: &'a Task<'p, S>,
    /// The source of this lane's random choices.
    seed: u64,
    /// The local search, and the bins of its best packing.
    repacker: Option<(Repacker<'a, S>, usize)>,
    /// The classes of the next bound by size classes.
    classes: usize,
    /// The dives and the proof search.
    searches: [Option<Attempts<'a>>; 2],
}

impl<'a, 'p, S: Amount> Lane<'a, 'p, S> {
    /// A lane that starts from some bounds.
    pub fn new(task: &'a Task<'p, S>, bounds: Bounds, seed: u64) -> Self {
        Self { bounds, root: None, task, seed, repacker: None, classes: 100, searches: [None, None] }
    }

    /// The nodes searched so far.
    pub fn nodes(&self) -> u64 {
        self.searches.iter().flatten().map(|search| search.tree.nodes).sum()
    }

    /// Whether the goal is reached.
    pub fn is_done(&self) -> bool {
        self.task.goal.is_met(&self.bounds)
    }

    /// Gives each tool its turn. A halt only ends the turn: the tool goes on in the next round.
    pub fn run(&mut self, shares: Shares, meter: &mut Meter) {
        let turns: [(u64, fn(&mut Self, &mut Meter) -> Result<(), Halt>); 4] = [
            (shares.repack, Self::repack),
            (shares.classes, Self::bound_by_classes),
            (shares.dive, |lane, meter| lane.search(false, meter)),
            (shares.proof, |lane, meter| lane.search(true, meter)),
        ];
        for (work, tool) in turns {
            if work > 0 && !self.is_done() && !meter.is_over() {
                meter.allow(work);
                let t = std::time::Instant::now();
                let w = meter.work();
                let _ = tool(self, meter);
                if *TRACE > 0.0 {
                    eprintln!(
                        "lane {} {shares:?} turn {work}: {}us for {}k; {}..{} nodes {} root {:?}",
                        self.seed,
                        t.elapsed().as_micros(),
                        (meter.work() - w) / 1000,
                        self.bounds.lower,
                        self.bounds.upper(),
                        self.nodes(),
                        self.root.as_ref().map(|r| r.1)
                    );
                }
            }
        }
    }

    /// The bins that a packing should have.
    fn target(&self) -> usize {
        self.task.goal.bins_wanted(self.bounds.lower)
    }

    fn repack(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let Task { problem, control, .. } = *self.task;
        let target = self.target();
        // It starts anew from a packing that another tool found, which is likely to be a better start.
        self.repacker.take_if(|(_, best)| *best > self.bounds.upper());
        let (repacker, best) = self
            .repacker
            .get_or_insert_with(|| (Repacker::new(problem, &self.bounds.packing, self.seed), self.bounds.upper()));
        while self.bounds.upper() > target {
            let steps = (meter.left() / REPACK_STEP + 1).min(20_000 + 8 * problem.len() as u64);
            if let Some(packing) = repacker.run(target, steps, control) {
                *best = packing.len();
                self.bounds.offer(packing);
            }
            meter.spend(steps * REPACK_STEP)?;
        }
        Ok(())
    }

    fn bound_by_classes(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let wanted = self.task.goal.bound_wanted(self.bounds.upper());
        if let Some((lower, proof)) = metered_class_bound(self.task.problem, self.classes, wanted, self.seed, meter) {
            self.bounds.raise(lower, proof);
        }
        meter.spend(0)?;
        self.classes = (2 * self.classes).min(self.task.problem.len());
        Ok(())
    }

    /// Whether more size classes could still tell more.
    pub fn wants_classes(&self) -> bool {
        self.classes < self.task.problem.len() && !self.root.as_ref().is_some_and(|root| root.1)
    }

    fn inventory(&self) -> &'a Inventory<'a, S> {
        self.task.inventory.get_or_init(|| Inventory::new(self.task.problem))
    }

    /// Solves the LP of all items, unless that is done, and takes its bound.
    fn solve_root(&mut self, meter: &mut Meter) -> Result<&Lp<'a>, Halt> {
        let (inventory, least) = (self.inventory(), self.bounds.lower);
        let stock = &inventory.stock;
        let (lp, is_solved) = self.root.get_or_insert_with(|| {
            let mut lp = Lp::new(stock, self.seed);
            inventory.patterns(&self.bounds.packing).iter().for_each(|bin| lp.suggest(bin));
            (lp, false)
        });
        if !*is_solved {
            let aim = Aim {
                least,
                most: self.task.goal.bound_wanted(self.bounds.upper()) - 1,
                tolerance: 0,
                enough: 0,
                exchanges: k(14, 3.0) > 0.0,
            };
            let result = lp.solve(&stock.counts, &lp.best.clone(), &lp.basis(), aim, meter);
            let lower = lp.best.bound(&stock.counts);
            if lower > least {
                let nodes = vec![Vertex { sheet: Some(0), ..Vertex::default() }];
                let refutation = Refutation { sheets: vec![Sheet::new(lp, &lp.best, &stock.counts)], nodes };
                self.bounds.raise(lower, inventory.proof(&refutation));
            }
            result?;
            *is_solved = true;
        }
        Ok(lp)
    }

    /// Runs attempts of dives or of the proof search.
    fn search(&mut self, is_proof: bool, meter: &mut Meter) -> Result<(), Halt> {
        let slot = usize::from(is_proof);
        if self.searches[slot].is_none() {
            let seed = self.seed.wrapping_add(1 + slot as u64);
            let tree = Tree::new(self.solve_root(meter)?.clone(), seed);
            self.searches[slot] = Some(Attempts { tree, bins: None, begun: 0, work: 0 });
        }
        while !self.is_done() {
            let (bins, inventory) = (self.target(), self.inventory());
            let Some(search) = &mut self.searches[slot] else {
                break;
            };
            if search.bins != Some(bins) {
                search.tree.start(bins, style(is_proof, search.begun));
                (search.bins, search.begun, search.work) = (Some(bins), search.begun + 1, 0);
            }
            let began = meter.work();
            let outcome = search.tree.run(meter);
            search.work += meter.work() - began;
            match outcome? {
                Outcome::Packed(plan) => self.bounds.offer(inventory.packing(&plan)),
                Outcome::Refuted(refutation) => self.bounds.raise(bins + 1, inventory.proof(&refutation)),
                Outcome::Unknown => {}
            }
            if *TRACE > 0.0 {
                eprintln!("attempt {} proof {is_proof} work {}k", search.begun, search.work / 1000);
            }
            search.bins = None;
        }
        Ok(())
    }
}

/// The style of an attempt, given how many came before it.
fn style(is_proof: bool, attempt: u32) -> Style {
    if is_proof {
        // The width grows without end, so some attempt needs no guess: the search is complete.
        Style {
            width: 64_usize.saturating_mul(2_usize.saturating_pow(attempt)),
            samples: k(9, 4.0) as i64,
            guesses: 8,
            exchanges: k(14, 2.0) > 2.0,
            is_bold: false,
        }
    } else if attempt % 2 == 0 {
        Style { width: 0, samples: 0, guesses: 4, exchanges: k(14, 2.0) > 0.0, is_bold: attempt % 4 == 0 }
    } else {
        Style {
            width: k(10, 2.0) as usize,
            samples: k(11, 0.0) as i64,
            exchanges: k(14, 2.0) > 1.0,
            guesses: 8,
            is_bold: false,
        }
    }
}
