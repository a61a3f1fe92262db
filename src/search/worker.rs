//! One thread's tools, and how it divides a round's work among them.

use std::sync::OnceLock;

use crate::model::amount::Amount;
use crate::model::problem::Problem;
use crate::repack::Repacker;
use crate::search::dive::guess::Manner;
use crate::search::dive::peeling::peel;
use crate::search::lp::generation::{Aim, Lp};
use crate::search::reduction::Inventory;
use crate::search::size_classes::metered_class_bound;
use crate::search::tree::attempt::{Outcome, Refutation, Sheet, Style, Tree, Vertex};
use crate::search::types::bin_count;
use crate::search::work::{Halt, Meter};
use crate::solver::bounds::{Bounds, Goal};
use crate::solver::control::Control;

/// The work of one step of the local search.
const REPACK_STEP: u64 = 30;

/// A method of a lane that works until it is done or halted.
type Tool<L> = fn(&mut L, &mut Meter) -> Result<(), Halt>;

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
    repacker: Option<(Repacker, usize)>,
    /// The classes of the next bound by size classes.
    classes: usize,
    /// The search on what peeling leaves, while it lasts.
    peeled: Option<Tree<'a>>,
    /// Whether peeling has had its one try.
    has_peeled: bool,
    /// The dives and the proof search.
    searches: [Option<Attempts<'a>>; 2],
}

impl<'a, 'p, S: Amount> Lane<'a, 'p, S> {
    /// A lane that starts from some bounds.
    pub fn new(task: &'a Task<'p, S>, bounds: Bounds, seed: u64) -> Self {
        Self {
            bounds,
            root: None,
            task,
            seed,
            repacker: None,
            classes: 100,
            peeled: None,
            has_peeled: false,
            searches: [None, None],
        }
    }

    /// The nodes searched so far.
    pub fn nodes(&self) -> u64 {
        self.searches.iter().flatten().map(|search| search.tree.nodes).sum()
    }

    /// Whether a proof search is under way that has not had to guess.
    pub fn is_proving(&self) -> bool {
        self.searches[1].as_ref().is_some_and(|search| search.tree.is_proving())
    }

    /// Whether the goal is reached.
    pub fn is_done(&self) -> bool {
        self.task.goal.is_met(&self.bounds)
    }

    /// Gives each tool its turn. A halt only ends the turn: the tool goes on in the next round.
    pub fn run(&mut self, shares: Shares, meter: &mut Meter) {
        let turns: [(u64, Tool<Self>); 4] = [
            (shares.repack, Self::repack),
            (shares.classes, Self::bound_by_classes),
            (shares.dive, |lane, meter| lane.search(false, meter)),
            (shares.proof, |lane, meter| lane.search(true, meter)),
        ];
        for (work, tool) in turns {
            if work > 0 && !self.is_done() && !meter.is_over() {
                meter.allow(work);
                let _ = tool(self, meter);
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

    /// Searches what peeling leaves, if that is so little that its LP costs far less than the whole one.
    fn search_peeled(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let (bins, inventory) = (self.target(), self.inventory());
        if !self.has_peeled {
            let plan = peel(&inventory.stock, bins, meter)?;
            self.has_peeled = true;
            if 2 * bin_count(&plan) > bins {
                let mut lp = Lp::new(&inventory.stock, self.seed);
                plan.iter().for_each(|(bin, _)| lp.suggest(bin));
                let tree = self.peeled.insert(Tree::new(lp, self.seed));
                tree.start(bins, style(true, 0));
                tree.assume(plan);
            }
        }
        if let Some(tree) = &mut self.peeled {
            if let Outcome::Packed(plan) = tree.run(meter)? {
                self.bounds.offer(inventory.packing(&plan));
            }
            let mut lp = Lp::new(&inventory.stock, self.seed);
            lp.adopt(&tree.lp);
            self.root.get_or_insert((lp, false));
            self.peeled = None;
        }
        Ok(())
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
                exchanges: true,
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
        self.search_peeled(meter)?;
        if self.searches[slot].is_none() && !self.is_done() {
            let seed = self.seed.wrapping_add(1 + slot as u64);
            let tree = Tree::new(self.solve_root(meter)?.clone(), seed);
            self.searches[slot] = Some(Attempts { tree, bins: None, begun: 0 });
        }
        while !self.is_done() {
            let (bins, inventory) = (self.target(), self.inventory());
            let Some(search) = &mut self.searches[slot] else {
                break;
            };
            if search.bins != Some(bins) {
                search.tree.start(bins, style(is_proof, search.begun));
                (search.bins, search.begun) = (Some(bins), search.begun + 1);
            }
            match search.tree.run(meter)? {
                Outcome::Packed(plan) => self.bounds.offer(inventory.packing(&plan)),
                Outcome::Refuted(refutation) => self.bounds.raise(bins + 1, inventory.proof(&refutation)),
                Outcome::Unknown => {}
            }
            search.bins = None;
        }
        Ok(())
    }
}

/// The style of an attempt, given how many came before it.
fn style(is_proof: bool, attempt: u32) -> Style {
    let dive = Style { width: 0, samples: 0, guesses: 4, manner: Manner::Bold, is_tempered: false, exchanges: true };
    if is_proof {
        // The width grows without end, so some attempt needs no guess: the search is complete.
        let width = 64_usize.saturating_mul(2_usize.saturating_pow(attempt));
        Style { width, samples: 4, guesses: 8, manner: Manner::Gradual, exchanges: false, ..dive }
    } else if attempt == 0 {
        dive
    } else if attempt.is_multiple_of(2) {
        Style { manner: Manner::Wary { caution: 100 }, is_tempered: true, ..dive }
    } else {
        let caution = [2, 4, 1, 0][attempt as usize / 2 % 4];
        Style { width: 2, guesses: 8, manner: Manner::Wary { caution }, ..dive }
    }
}
