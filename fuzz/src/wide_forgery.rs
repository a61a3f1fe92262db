//! Forges a version 2 search whose only flaw is the branches that it leaves out.
//!
//! The forger knows by brute force which goals are true. It refutes those with no filter and no dominance, and leaves
//! out branches to false ones. The checker accepts a false root only if one of its own rules is unsound.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::small::subsets;
use crate::wide::{BruteForce, Range, Wide, rows_of};

/// A search which claims that no packing costs less than `bound`. It is valid exactly if that is so.
pub fn search(wide: &Wide, bound: u128, choose: &mut impl FnMut(usize) -> usize) -> Value {
    let mut forger = Forger::new(wide);
    let root = Goal { set: wide.all(), bound, ranges: root_ranges(wide) };
    let is_false = forger.is_false(&root);
    forger.refute(&root, is_false, choose);
    let tables = Vec::from_iter((choose(2) == 1).then(|| forger.table(choose)));
    if !tables.is_empty() {
        forger.nodes[0]["table"] = 0.into();
    }
    json!({"tables": tables, "nodes": forger.nodes})
}

/// The bins of each kind that the root's goal allows.
pub fn root_ranges(wide: &Wide) -> Vec<Range> {
    let is_of_use = |kind| wide.items().iter().any(|&row| wide.fits(&[row], kind));
    wide.kinds
        .iter()
        .enumerate()
        .map(|(number, kind)| (0, if is_of_use(number) { kind.supply } else { Some(0) }))
        .collect()
}

/// The claim that no packing of a set costs less than a bound, with the bins of each kind in a range.
#[derive(Clone)]
struct Goal {
    /// The items.
    set: usize,
    /// The bound.
    bound: u128,
    /// The range of each kind.
    ranges: Vec<Range>,
}

struct Forger<'a> {
    /// The instance.
    wide: &'a Wide,
    /// For each item, the first row of its type.
    types: Vec<usize>,
    /// The truth.
    brute_force: BruteForce,
    /// The tree so far.
    nodes: Vec<Value>,
}

impl<'a> Forger<'a> {
    fn new(wide: &'a Wide) -> Self {
        let items = wide.items();
        let key = |row: usize| (&wide.rows[row].size, binding_group(wide, row));
        let first = |&row: &usize| *items.iter().find(|&&other| key(other) == key(row)).unwrap();
        Self { wide, types: items.iter().map(first).collect(), brute_force: BruteForce::new(wide), nodes: Vec::new() }
    }

    fn is_void(&self, goal: &Goal) -> bool {
        let committed = goal.ranges.iter().zip(&self.wide.kinds).map(|(range, kind)| range.0 as u128 * kind.cost);
        committed.sum::<u128>() >= goal.bound || goal.ranges.iter().any(|&(low, high)| high.is_some_and(|h| h < low))
    }

    fn is_false(&self, goal: &Goal) -> bool {
        self.brute_force.least_cost(goal.set, &goal.ranges).is_some_and(|cost| cost < goal.bound)
    }

    /// Adds a tree for the goal, and returns its root.
    fn refute(&mut self, goal: &Goal, is_false: bool, choose: &mut impl FnMut(usize) -> usize) -> usize {
        let node = self.nodes.len();
        self.nodes.push(json!({}));
        if goal.set != 0 && !self.is_void(goal) {
            let may_split = node < 3 || is_false;
            self.nodes[node] = match choose(4) {
                3 if may_split && node < 100 => self.split(goal, is_false, choose),
                way => self.branch(goal, is_false, way == 2, choose),
            };
        }
        node
    }

    fn split(&mut self, goal: &Goal, is_false: bool, choose: &mut impl FnMut(usize) -> usize) -> Value {
        let (kind, at) = (choose(goal.ranges.len()), choose(3));
        let (low, high) = goal.ranges[kind];
        let nodes = [(low, Some(high.map_or(at, |high| high.min(at)))), (low.max(at + 1), high)].map(|range| {
            let mut half = goal.clone();
            half.ranges[kind] = range;
            self.refute(&half, is_false && self.is_false(&half), choose)
        });
        json!({"split": {"kind": kind, "at": at, "nodes": nodes}})
    }

    /// If it `defers`, the flaw is put further down, where the budget and the supply are in part used up.
    fn branch(&mut self, goal: &Goal, is_false: bool, defers: bool, choose: &mut impl FnMut(usize) -> usize) -> Value {
        let members = Vec::from_iter((0..self.types.len()).filter(|item| goal.set >> item & 1 == 1));
        let pivot = members[choose(members.len())];
        let mut bins = BTreeMap::new();
        for bin in subsets(goal.set ^ 1 << pivot).map(|others| others | 1 << pivot) {
            let mut copies = BTreeMap::new();
            rows_of(bin, &self.types).into_iter().for_each(|row| *copies.entry(row).or_insert(0) += 1);
            bins.insert(Vec::from_iter(copies), bin);
        }
        let mut branches = Vec::new();
        for (items, &bin) in &bins {
            for kind in 0..goal.ranges.len() {
                let Some(rest) = self.take(goal, kind, bin) else { continue };
                let is_false = is_false && self.is_false(&rest);
                if !is_false || defers {
                    branches.push(json!({"kind": kind, "items": items, "node": self.refute(&rest, is_false, choose)}));
                }
            }
        }
        json!({"pivot": self.types[pivot], "branches": branches})
    }

    /// What a bin leaves, if it is feasible and that is not void.
    fn take(&self, goal: &Goal, kind: usize, bin: usize) -> Option<Goal> {
        let ((low, high), mut ranges) = (goal.ranges[kind], goal.ranges.clone());
        if high == Some(0) || self.brute_force.fewest[kind][bin] != Some(1) {
            return None;
        }
        ranges[kind] = (low.saturating_sub(1), high.map(|high| high - 1));
        let rest = Goal { set: goal.set ^ bin, bound: goal.bound.checked_sub(self.wide.kinds[kind].cost)?, ranges };
        Some(rest).filter(|rest| !self.is_void(rest))
    }

    /// A valid table, so that the filter by weight is at work: any weights, any kept groups, and their true limits.
    fn table(&self, choose: &mut impl FnMut(usize) -> usize) -> Value {
        let weights = BTreeMap::from_iter(self.types.iter().map(|&row| (row, choose(8))));
        let groups =
            BTreeMap::from_iter(self.types.iter().filter_map(|&row| Some((binding_group(self.wide, row)?, row))));
        let kept = BTreeMap::from_iter(groups.into_iter().filter(|_| choose(2) == 1));
        let mut relaxed = self.wide.clone();
        let dropped = relaxed.limits.iter_mut().enumerate().filter(|limit| !kept.contains_key(&limit.0));
        dropped.for_each(|(_, limit)| *limit = usize::MAX);
        let limit = |kind| {
            let bins = subsets(relaxed.all()).map(|bin| rows_of(bin, &self.types));
            bins.filter(|rows| relaxed.fits(rows, kind))
                .map(|rows| rows.iter().map(|row| weights[row]).sum::<usize>())
                .max()
        };
        json!({
            "groups": Vec::from_iter(kept.values()),
            "steps": Vec::from_iter(weights.iter().map(|(row, weight)| ([row], weight))),
            "limits": Vec::from_iter((0..relaxed.kinds.len()).map(limit)),
        })
    }
}

/// A row's group, unless its items are lone.
fn binding_group(wide: &Wide, row: usize) -> Option<usize> {
    let members = |group| wide.rows.iter().filter(|row| row.group == Some(group)).map(|row| row.count).sum::<usize>();
    wide.rows[row].group.filter(|&group| members(group) > wide.limits[group])
}
