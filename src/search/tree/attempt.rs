//! The search for a packing in a given number of bins, which leaves a refutation if there is none.
//!
//! A node branches on all candidates of a pivot if one has few enough. Otherwise it only guesses bins
//! from the LP, which may lead to a packing but refutes nothing. The stack is explicit, so depth costs
//! no call stack and a search can pause between budgets.

use std::cmp::Reverse;
use std::sync::Arc;

use rand::Rng;
use rustc_hash::FxHashMap;

use crate::search::dive::guess::{Guesser, Manner};
use crate::search::dive::rounding::{first_fit, seat};
use crate::search::dual_bound::Weights;
use crate::search::lp::generation::{Aim, BIN, Lp};
use crate::search::lp::master::Basis;
use crate::search::tree::branching::{Choice, Chooser};
use crate::search::types::{Pattern, Plan, bin_count};
use crate::search::work::{Halt, Meter};

/// Dual solutions are averaged only if the weights leave less than one part in so many of a bin to spare.
const TIGHT: i128 = 20;

/// How one attempt searches.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Style {
    /// The most candidates to branch on; at 0 it only guesses.
    pub width: usize,
    /// The most dual solutions to average at a node.
    pub samples: i64,
    /// The attempt ends after this many failed guesses.
    pub guesses: usize,
    /// How to guess.
    pub manner: Manner,
    /// Whether guesses go by an even cover rather than by the vertex of the LP.
    pub is_tempered: bool,
    /// Whether the LP may use exchanges, which make it faster and a little weaker.
    pub exchanges: bool,
}

/// Weights for the kinds that are left at one node.
#[derive(Clone)]
pub(in crate::search) struct Sheet {
    /// Each such kind with its weight.
    pub weights: Vec<(u32, i64)>,
    /// No bin weighs more.
    pub limit: i64,
    /// Whether the limit holds for the stock's rounded sizes.
    pub is_rounded: bool,
}

impl Sheet {
    /// The weights that an LP gave the items `counts`.
    pub fn new(lp: &Lp, weights: &Weights, counts: &[u32]) -> Self {
        let all = (0..).zip(weights.of_kind.iter().copied());
        let present = all.filter(|&(kind, _)| counts[kind as usize] > 0).collect();
        Self { weights: present, limit: weights.limit, is_rounded: lp.is_rounded() }
    }
}

/// One node of a refutation.
#[derive(Clone, Default)]
pub(in crate::search) struct Vertex {
    /// The sheet that it introduces.
    pub sheet: Option<usize>,
    /// The kind that it branches on.
    pub pivot: Option<u32>,
    /// Each candidate, with the node that refutes the rest.
    pub branches: Vec<(Pattern, usize)>,
}

/// A proof over kinds, each parent before its children.
#[derive(Clone, Default)]
pub(in crate::search) struct Refutation {
    /// The weights.
    pub sheets: Vec<Sheet>,
    /// The tree.
    pub nodes: Vec<Vertex>,
}

/// How an attempt ended.
pub(in crate::search) enum Outcome {
    /// The items fit.
    Packed(Plan),
    /// They do not.
    Refuted(Refutation),
    /// The guesses failed.
    Unknown,
}

/// Weights, and the basis to go on from.
#[derive(Clone)]
struct Duals {
    /// Valid for the items at hand.
    weights: Arc<Weights>,
    /// The basis of the LP that they come from.
    basis: Arc<Basis>,
}

/// A node whose LP is solved, and which looks for a pivot.
#[derive(Clone)]
struct Solved {
    /// The mean of the dual solutions so far.
    duals: Duals,
    /// How many those are.
    samples: i64,
    /// The LP's solution.
    solution: Vec<(Pattern, u64)>,
}

/// What became of a node.
enum Expansion {
    /// All items are packed.
    Packed(Plan),
    /// A leaf rule refutes it, with these weights if it needs any.
    Leaf(Option<Arc<Weights>>),
    /// It has children.
    Moves { duals: Duals, pivot: Option<u32>, moves: Vec<Plan> },
}

/// A node with children that are still to be searched.
#[derive(Clone)]
struct Frame {
    /// What the children inherit.
    duals: Duals,
    /// The bins that lead to each further child, last first.
    moves: Vec<Plan>,
    /// The node in the refutation, unless this node or one above it guesses.
    vertex: Option<usize>,
    /// Whether the moves are guesses.
    is_guess: bool,
    /// The length of the path at this node.
    depth: usize,
}

/// One attempt.
#[derive(Clone)]
pub(in crate::search) struct Tree<'a> {
    /// The LP, with all patterns found so far.
    pub lp: Lp<'a>,
    /// The nodes so far, over all attempts.
    pub nodes: u64,
    /// The lister of candidates.
    chooser: Chooser,
    /// The maker of guesses.
    guesser: Guesser,
    /// How to search.
    style: Style,
    /// The duals at the root.
    root: Duals,
    /// The bins that are left.
    bins: usize,
    /// The items that are left.
    counts: Vec<u32>,
    /// The bins that lead to the current node.
    path: Plan,
    /// The open nodes above it.
    stack: Vec<Frame>,
    /// What is refuted so far; void once a guess has failed.
    refutation: Refutation,
    /// The failed guesses.
    failures: usize,
    /// The current node, if it was halted after its LP.
    solved: Option<Solved>,
}

impl<'a> Tree<'a> {
    /// A search on a solved LP of the whole stock. It must be started before it is run.
    pub fn new(lp: Lp<'a>, seed: u64) -> Self {
        Self {
            nodes: 0,
            chooser: Chooser::new(lp.stock),
            guesser: Guesser::new(lp.stock, seed),
            style: Style {
                width: 0,
                samples: 0,
                guesses: 0,
                manner: Manner::Bold,
                is_tempered: false,
                exchanges: true,
            },
            root: Duals { weights: Arc::new(lp.best.clone()), basis: Arc::new(lp.basis()) },
            bins: 0,
            counts: Vec::new(),
            path: Plan::new(),
            stack: Vec::new(),
            refutation: Refutation::default(),
            failures: 0,
            solved: None,
            lp,
        }
    }

    /// Begins a new attempt at `bins` bins.
    pub fn start(&mut self, bins: usize, style: Style) {
        self.stack.clear();
        self.solved = None;
        self.guesser.forgive();
        self.path.clear();
        self.counts.clone_from(&self.lp.stock.counts);
        (self.bins, self.style, self.failures, self.refutation) = (bins, style, 0, Refutation::default());
        self.lp.restart(self.guesser.rng.random());
        self.lp.tidy(Arc::make_mut(&mut self.root.basis), &self.root.weights);
    }

    /// Makes some bins the only guess at the root of an attempt that has just begun.
    pub fn assume(&mut self, plan: Plan) {
        self.stack.push(Frame { duals: self.root.clone(), moves: vec![plan], vertex: None, is_guess: true, depth: 0 });
        self.advance();
    }

    /// Whether the attempt can still end in a refutation.
    pub fn is_proving(&self) -> bool {
        self.failures == 0 && self.stack.last().is_none_or(|frame| frame.vertex.is_some())
    }

    /// Goes on with the attempt. After a halt it may be run again.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Outcome, Halt> {
        loop {
            let expansion = self.expand(meter)?;
            self.nodes += 1;
            match expansion {
                Expansion::Packed(plan) => return Ok(Outcome::Packed(plan)),
                Expansion::Leaf(weights) => {
                    self.record(weights.as_ref(), None);
                }
                Expansion::Moves { duals, pivot, mut moves } => {
                    let vertex = pivot.and_then(|_| self.record(Some(&duals.weights), pivot));
                    if self.stack.is_empty() {
                        self.root = duals.clone();
                    }
                    moves.reverse();
                    self.stack.push(Frame { duals, moves, vertex, is_guess: pivot.is_none(), depth: self.path.len() });
                }
            }
            if !self.advance() {
                let refutation = std::mem::take(&mut self.refutation);
                return Ok(if self.failures == 0 { Outcome::Refuted(refutation) } else { Outcome::Unknown });
            }
        }
    }

    /// Moves to the next node to expand. Returns false if the attempt is over.
    fn advance(&mut self) -> bool {
        let is_guessing = self.stack.last().is_some_and(|frame| frame.vertex.is_none());
        let has_failed = self.stack.last().is_some_and(|frame| frame.depth < self.path.len());
        if is_guessing && has_failed {
            self.failures += 1;
            self.guesser.blame(&self.counts, self.bins);
        }
        while self.failures <= self.style.guesses
            && let Some(frame) = self.stack.last_mut()
        {
            for (bin, bins) in self.path.drain(frame.depth..) {
                bin.iter().for_each(|part| self.counts[part.kind as usize] += part.copies * bins);
                self.bins += bins as usize;
            }
            let Some(plan) = frame.moves.pop() else {
                self.failures = self.failures.max(usize::from(frame.is_guess));
                self.stack.pop();
                continue;
            };
            if let Some(vertex) = frame.vertex.filter(|_| self.failures == 0) {
                let child = self.refutation.nodes.len();
                self.refutation.nodes[vertex].branches.push((plan[0].0.clone(), child));
            }
            let plan = if plan.len() > 1 { seat(self.lp.stock, plan, &mut self.counts.clone()) } else { plan };
            for (bin, bins) in &plan {
                let before = self.path.len();
                self.lp.stock.take(bin, (*bins).min(self.bins as u32), &mut self.counts, &mut self.path);
                self.bins -= bin_count(&self.path[before..]);
            }
            return true;
        }
        false
    }

    /// Adds the current node to the refutation, if there still is one.
    fn record(&mut self, weights: Option<&Arc<Weights>>, pivot: Option<u32>) -> Option<usize> {
        if !self.is_proving() {
            return None;
        }
        let is_new =
            |weights: &&Arc<Weights>| self.stack.last().is_none_or(|frame| !Arc::ptr_eq(&frame.duals.weights, weights));
        let sheet = weights.filter(is_new).map(|weights| {
            self.refutation.sheets.push(Sheet::new(&self.lp, weights, &self.counts));
            self.refutation.sheets.len() - 1
        });
        self.refutation.nodes.push(Vertex { sheet, pivot, branches: Vec::new() });
        Some(self.refutation.nodes.len() - 1)
    }

    fn inherited(&self) -> &Duals {
        self.stack.last().map_or(&self.root, |frame| &frame.duals)
    }

    /// Decides the current node, or finds its moves, by the cheapest means first.
    fn expand(&mut self, meter: &mut Meter) -> Result<Expansion, Halt> {
        if let Some(solved) = self.solved.take() {
            return self.branch(solved, meter);
        }
        let (stock, bins) = (self.lp.stock, self.bins);
        meter.spend(200 + 10 * stock.len() as u64)?;
        if self.counts.iter().all(|&count| count == 0) {
            return Ok(Expansion::Packed(self.path.clone()));
        }
        if stock.volume(&self.counts) > stock.capacity.saturating_mul(bins as u64)
            || stock.group_counts(&self.counts).iter().any(|&members| members as usize > bins)
            || bins == 0
        {
            return Ok(Expansion::Leaf(None));
        }
        let duals = self.inherited().clone();
        if duals.weights.spare(&self.counts, bins) < 0 {
            return Ok(Expansion::Leaf(Some(duals.weights)));
        }
        if let Some(choice) = self.choose(&duals.weights, self.style.width.min(1), meter)? {
            return Ok(branches(duals, choice, &[]));
        }

        self.lp.solve(&self.counts, &duals.weights, &duals.basis, Aim::decide(bins, self.style.exchanges), meter)?;
        let weights = Arc::new(self.lp.best.clone());
        if weights.spare(&self.counts, bins) < 0 {
            return Ok(Expansion::Leaf(Some(weights)));
        }
        let (solution, basis) = (self.lp.solution(), Arc::new(self.lp.basis()));
        if let Some(plan) = self.complete(&solution, meter)? {
            return Ok(Expansion::Packed(plan));
        }
        self.branch(Solved { duals: Duals { weights, basis }, samples: 1, solution }, meter)
    }

    /// Finds the moves of a node that its LP has not decided.
    fn branch(&mut self, mut solved: Solved, meter: &mut Meter) -> Result<Expansion, Halt> {
        let choice = self.sharpen(&mut solved, meter).inspect_err(|_| self.solved = Some(solved.clone()))?;
        let Solved { duals, mut solution, .. } = solved;
        if duals.weights.spare(&self.counts, self.bins) < 0 {
            return Ok(Expansion::Leaf(Some(duals.weights)));
        }
        if let Some(choice) = choice {
            return Ok(branches(duals, choice, &solution));
        }
        if self.style.is_tempered {
            self.lp.temper(&mut solution, &self.counts, &duals.weights, self.bins, meter)?;
        }
        let moves = if solution.is_empty() {
            vec![vec![(self.lp.stock.greedy_bin(&self.counts), 1)]]
        } else {
            self.guesser.guesses(self.style.manner, solution, &self.counts, self.bins)
        };
        Ok(Expansion::Moves { duals, pivot: None, moves })
    }

    /// A pivot with at most `width` candidates.
    fn choose(&mut self, weights: &Arc<Weights>, width: usize, meter: &mut Meter) -> Result<Option<Choice>, Halt> {
        if width == 0 {
            return Ok(None);
        }
        self.chooser.prepare(self.lp.stock, &self.counts, weights, self.lp.pricer.cells, meter)?;
        self.chooser.choose(self.lp.stock, &self.counts, weights, self.bins, width, meter)
    }

    /// Averages dual solutions until a pivot is forced or they refute the node; then settles for the best pivot.
    ///
    /// A vertex of the dual makes many bins as heavy as can be. A point inside its optimal face leaves only
    /// those that some optimal LP solution uses.
    fn sharpen(&mut self, solved: &mut Solved, meter: &mut Meter) -> Result<Option<Choice>, Halt> {
        let Solved { duals: Duals { weights, .. }, samples, .. } = solved;
        while *samples <= self.style.samples
            && weights.spare(&self.counts, self.bins) < i128::from(weights.limit) / TIGHT
        {
            if let Some(choice) = self.choose(weights, 1, meter)? {
                return Ok(Some(choice));
            }
            let other = self.lp.contrast(&self.counts, weights, self.bins, meter)?;
            (*weights, *samples) = (Arc::new(weights.blend(*samples, &other)), *samples + 1);
            if weights.spare(&self.counts, self.bins) < 0 {
                return Ok(None);
            }
        }
        self.choose(weights, self.style.width, meter)
    }

    /// A packing from the rounded LP solution and first fit, if that is within the bins.
    fn complete(&self, solution: &[(Pattern, u64)], meter: &mut Meter) -> Result<Option<Plan>, Halt> {
        let mut counts = self.counts.clone();
        let rounded = solution.iter().map(|(bin, amount)| (bin.clone(), ((amount + BIN / 3) / BIN) as u32));
        let plan = seat(self.lp.stock, rounded.collect(), &mut counts);
        let plan = first_fit(self.lp.stock, counts, plan, meter)?;
        Ok((bin_count(&plan) <= self.bins).then(|| [&self.path[..], &plan].concat()))
    }
}

/// The moves of a pivot, those that the LP uses most first, then the heaviest.
fn branches(duals: Duals, mut choice: Choice, solution: &[(Pattern, u64)]) -> Expansion {
    let amounts: FxHashMap<_, _> = solution.iter().map(|(bin, amount)| (bin, *amount)).collect();
    choice.bins.sort_by_cached_key(|bin| Reverse((amounts.get(bin).copied(), duals.weights.of(bin))));
    let moves = choice.bins.into_iter().map(|bin| vec![(bin, 1)]).collect();
    Expansion::Moves { duals, pivot: Some(choice.pivot), moves }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::model::amount::Amount;
    use crate::model::instance::Instance;
    use crate::model::item::Item;
    use crate::model::problem::{Problem, with_problem};
    use crate::repack;
    use crate::search::reduction::Inventory;
    use crate::search::samples::unlimited;
    use crate::solver::bounds::Bounds;
    use crate::solver::costs::CostGoal;
    use crate::solver::findings::Findings;
    use crate::solver::solution::{Solution, Status};

    /// Closes the gap by the proof search alone. It starts without an LP, so that it has to branch.
    fn search<S: Amount>(problem: &Problem<S>) -> Bounds {
        let (inventory, control) = (Inventory::new(problem), unlimited());
        let mut bounds = Bounds::trivial(problem, repack::first_fit_decreasing(problem));
        while bounds.lower < bounds.upper() {
            let mut tree = Tree::new(Lp::new(&inventory.stock, 0), 0);
            let style = Style {
                width: usize::MAX,
                samples: 2,
                guesses: 0,
                manner: Manner::Bold,
                is_tempered: false,
                exchanges: false,
            };
            tree.start(bounds.lower, style);
            match tree.run(&mut Meter::new(&control)).unwrap() {
                Outcome::Packed(plan) => bounds.offer(inventory.packing(&plan)),
                Outcome::Refuted(refutation) => bounds.raise(bounds.lower + 1, inventory.proof(&refutation)),
                Outcome::Unknown => panic!("a search of any width needs no guess"),
            }
        }
        bounds
    }

    #[test]
    fn the_checker_accepts_each_packing_and_refutation() {
        let (mut rng, mut branched) = (Pcg64Mcg::seed_from_u64(0), 0);
        for _ in 0..3000 {
            let scale = [1, 10_u64.pow(9), 10_u64.pow(17)][rng.random_range(0..3)];
            let item = |_| {
                let item = Item::new(rng.random_range(7..=24) * scale + rng.random_range(0..2));
                if rng.random() { item.group(rng.random_range(0..3).to_string()) } else { item }
            };
            let instance = Instance::new(40 * scale, (0..12).map(item)).unwrap();
            let bounds = with_problem!(instance, |problem| search(problem));
            let solution =
                Solution::certify(&instance, Findings::Items(bounds), &CostGoal::Optimal, None, 1, &unlimited())
                    .unwrap();
            assert_eq!(solution.status(), Status::Optimal);
            branched += usize::from(solution.certificate().contains("pivot"));
        }
        assert!(branched > 300, "only {branched} needed a branch");
    }
}
