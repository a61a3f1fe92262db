//! The search for a packing in a given number of bins, which leaves a refutation if there is none.
//!
//! A node branches on all candidates of a pivot if one has few enough. Otherwise it only guesses bins
//! from the LP, which may lead to a packing but refutes nothing. The stack is explicit, so depth costs
//! no call stack and a search can pause between budgets.

use std::cmp::Reverse;
use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;

use super::lp::{Aim, BIN, Basis, Lp, TRACE, k};
use super::meter::{Halt, Meter};
use super::pivot::{Choice, Chooser};
use super::rounding::first_fit;
use super::stock::{Pattern, Plan, bin_count};
use super::weights::Weights;

/// How one attempt searches.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    /// The most candidates to branch on; at 0 it only guesses.
    pub width: usize,
    /// The most dual solutions to average at a node.
    pub samples: i64,
    /// The attempt ends after this many failed guesses.
    pub guesses: usize,
    /// Whether a guess takes all whole bins of the LP at once.
    pub is_bold: bool,
    /// Whether the LP may use exchanges, which make it faster and a little weaker.
    pub exchanges: bool,
}

/// Weights for the kinds that are left at one node.
#[derive(Clone)]
pub(super) struct Sheet {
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
pub(super) struct Vertex {
    /// The sheet that it introduces.
    pub sheet: Option<usize>,
    /// The kind that it branches on.
    pub pivot: Option<u32>,
    /// Each candidate, with the node that refutes the rest.
    pub branches: Vec<(Pattern, usize)>,
}

/// A proof over kinds, each parent before its children.
#[derive(Clone, Default)]
pub(super) struct Refutation {
    /// The weights.
    pub sheets: Vec<Sheet>,
    /// The tree.
    pub nodes: Vec<Vertex>,
}

/// How an attempt ended.
pub(super) enum Outcome {
    /// The items fit.
    Packed(Plan),
    /// They do not.
    Refuted(Refutation),
    /// The guesses failed.
    Unknown,
}

/// Weights, and the basis to go on from.
#[derive(Clone)]
pub(super) struct Duals {
    /// Valid for the items at hand.
    pub weights: Arc<Weights>,
    /// The basis of the LP that they come from.
    pub basis: Arc<Basis>,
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
pub(super) struct Tree<'a> {
    /// The LP, with all patterns found so far.
    pub lp: Lp<'a>,
    /// The nodes so far, over all attempts.
    pub nodes: u64,
    /// The lister of candidates.
    chooser: Chooser,
    /// The source of every random choice.
    rng: Pcg64Mcg,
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
}

impl<'a> Tree<'a> {
    /// A search on a solved LP of the whole stock. It must be started before it is run.
    pub fn new(lp: Lp<'a>, seed: u64) -> Self {
        Self {
            nodes: 0,
            chooser: Chooser::new(lp.stock),
            rng: Pcg64Mcg::seed_from_u64(seed),
            style: Style { width: 0, samples: 0, guesses: 0, is_bold: true, exchanges: true },
            root: Duals { weights: Arc::new(lp.best.clone()), basis: Arc::new(lp.basis()) },
            bins: 0,
            counts: Vec::new(),
            path: Plan::new(),
            stack: Vec::new(),
            refutation: Refutation::default(),
            failures: 0,
            lp,
        }
    }

    /// Begins a new attempt at `bins` bins.
    pub fn start(&mut self, bins: usize, style: Style) {
        self.stack.clear();
        self.path.clear();
        self.counts.clone_from(&self.lp.stock.counts);
        (self.bins, self.style, self.failures, self.refutation) = (bins, style, 0, Refutation::default());
        self.lp.reseed(self.rng.random());
        self.lp.tidy(Arc::make_mut(&mut self.root.basis), &self.root.weights);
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
            if *TRACE > 0.5 {
                eprintln!(
                    "node {} work {}M depth {} bins {} {}",
                    self.nodes,
                    meter.work() / 1000000,
                    self.stack.len(),
                    self.bins,
                    match &expansion {
                        Expansion::Packed(_) => "packed".into(),
                        Expansion::Leaf(_) => "leaf".into(),
                        Expansion::Moves { duals, pivot, moves } => format!(
                            "{pivot:?} moves {} gap {:e} new {}",
                            moves.len(),
                            duals.weights.spare(&self.counts, self.bins) as f64 / duals.weights.limit as f64,
                            !Arc::ptr_eq(&duals.weights, &self.inherited().weights)
                        ),
                    }
                );
            }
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
        self.failures += usize::from(is_guessing && has_failed);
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

        self.lp.solve(
            &self.counts,
            &duals.weights,
            &duals.basis,
            Aim { exchanges: self.style.exchanges, ..Aim::decide(bins) },
            meter,
        )?;
        let mut weights = Arc::new(self.lp.best.clone());
        if weights.spare(&self.counts, bins) < 0 {
            return Ok(Expansion::Leaf(Some(weights)));
        }
        let (solution, basis) = (self.lp.solution(), Arc::new(self.lp.basis()));
        if let Some(plan) = self.complete(&solution, meter)? {
            return Ok(Expansion::Packed(plan));
        }
        let choice = self.sharpen(&mut weights, meter)?;
        if weights.spare(&self.counts, bins) < 0 {
            return Ok(Expansion::Leaf(Some(weights)));
        }
        let duals = Duals { weights, basis };
        Ok(match choice {
            Some(choice) => branches(duals, choice, &solution),
            None => Expansion::Moves { duals, pivot: None, moves: self.guesses(solution) },
        })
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
    fn sharpen(&mut self, weights: &mut Arc<Weights>, meter: &mut Meter) -> Result<Option<Choice>, Halt> {
        let is_tight = weights.spare(&self.counts, self.bins) < i128::from(weights.limit) / k(8, 20.0) as i128;
        for sample in 1..=if is_tight { self.style.samples } else { 0 } {
            if let Some(choice) = self.choose(weights, 1, meter)? {
                return Ok(Some(choice));
            }
            let other = self.lp.contrast(&self.counts, weights, self.bins, meter)?;
            *weights = Arc::new(weights.blend(sample, &other));
            if weights.spare(&self.counts, self.bins) < 0 {
                return Ok(None);
            }
        }
        self.choose(weights, self.style.width, meter)
    }

    /// A packing from the rounded LP solution and first fit, if that is within the bins.
    fn complete(&self, solution: &[(Pattern, u64)], meter: &mut Meter) -> Result<Option<Plan>, Halt> {
        let (mut counts, mut plan) = (self.counts.clone(), Plan::new());
        for (bin, amount) in solution {
            self.lp.stock.take(bin, ((amount + BIN / 3) / BIN) as u32, &mut counts, &mut plan);
        }
        let plan = first_fit(self.lp.stock, counts, plan, meter)?;
        Ok((bin_count(&plan) <= self.bins).then(|| [&self.path[..], &plan].concat()))
    }

    /// A few ways to go on from an LP solution.
    fn guesses(&mut self, mut solution: Vec<(Pattern, u64)>) -> Vec<Plan> {
        let whole = |(bin, amount): &(Pattern, u64)| (bin.clone(), (amount / BIN) as u32);
        let mut wholes: Plan = solution.iter().map(whole).filter(|entry| entry.1 > 0).collect();
        if !self.style.is_bold && !wholes.is_empty() {
            wholes.shuffle(&mut self.rng);
            wholes.truncate(wholes.len().div_ceil(2));
            wholes.iter_mut().for_each(|entry| entry.1 = entry.1.saturating_sub(1).max(1));
            return vec![wholes];
        }
        solution.sort_by_cached_key(|entry| Reverse(entry.1 % BIN + self.rng.random_range(0..BIN / 8)));
        if solution.is_empty() {
            solution.push((self.lp.stock.greedy_bin(&self.counts), 0));
        }
        solution.into_iter().take(2).map(|(bin, _)| [&wholes[..], &[(bin, 1)]].concat()).collect()
    }
}

/// The moves of a pivot, those that the LP uses most first, then the heaviest.
fn branches(duals: Duals, mut choice: Choice, solution: &[(Pattern, u64)]) -> Expansion {
    let amounts: FxHashMap<_, _> = solution.iter().map(|(bin, amount)| (bin, *amount)).collect();
    choice.bins.sort_by_cached_key(|bin| Reverse((amounts.get(bin).copied(), duals.weights.of(bin))));
    let moves = choice.bins.into_iter().map(|bin| vec![(bin, 1)]).collect();
    Expansion::Moves { duals, pivot: Some(choice.pivot), moves }
}
