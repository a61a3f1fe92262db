//! The items of a problem sorted into kinds, and the way back from kinds to packings and proofs.

use crate::certificate::proof::{Branch, Node, Proof, Rule, Table};
use crate::model::amount::Amount;
use crate::model::problem::{Bins, ItemId, Problem};
use crate::repack::fill;
use crate::search::tree::attempt::{Refutation, Sheet};
use crate::search::types::{FINE_GRID, Kind, LONE, Part, Pattern, Stock, normalize};

/// The kinds of a problem's items of positive size, exactly as a certificate defines them.
pub(super) struct Inventory<'a, S> {
    /// The kinds.
    pub stock: Stock<'a>,
    /// The problem.
    problem: &'a Problem<S>,
    /// The items of positive size, kind after kind.
    items: Vec<ItemId>,
    /// The start of each kind's items.
    starts: Vec<usize>,
}

impl<'a, S: Amount> Inventory<'a, S> {
    /// Sorts the items into kinds.
    pub fn new(problem: &'a Problem<S>) -> Self {
        let members = positive_members(problem);
        let group = |item: ItemId| Some(problem.group(item)).filter(|&group| members[group as usize] > 1);
        let mut items = problem.by_size[..positive_count(problem)].to_vec();
        let (mut kinds, mut starts, mut start) = (Vec::new(), Vec::new(), 0);
        for equal in items.chunk_by_mut(|&a, &b| problem.size(a) == problem.size(b)) {
            equal.sort_by_key(|&item| std::cmp::Reverse(group(item)));
            for alike in equal.chunk_by(|&a, &b| group(a) == group(b)) {
                kinds.push(Kind { size: problem.size(alike[0]), count: alike.len(), group: group(alike[0]) });
                starts.push(start);
                start += alike.len();
            }
        }
        Self { stock: Stock::new(&problem.capacity, &kinds), problem, items, starts }
    }

    /// The patterns of a packing.
    pub fn patterns(&self, bins: &Bins) -> Vec<Pattern> {
        let mut kinds = vec![None; self.problem.len()];
        for (kind, (&start, &count)) in (0..).zip(self.starts.iter().zip(&self.stock.counts)) {
            for &item in &self.items[start..][..count as usize] {
                kinds[item as usize] = Some(Part { kind, copies: 1 });
            }
        }
        let pattern = |bin: &Vec<ItemId>| {
            let mut pattern: Pattern = bin.iter().filter_map(|&item| kinds[item as usize]).collect();
            normalize(&mut pattern);
            pattern
        };
        bins.iter().map(pattern).filter(|pattern| !pattern.is_empty()).collect()
    }

    /// The packing of all items that a plan for the whole stock stands for.
    pub fn packing(&self, plan: &[(Pattern, u32)]) -> Bins {
        let mut next = self.starts.clone();
        let mut bins = Bins::new();
        for pattern in plan.iter().flat_map(|(pattern, bins)| std::iter::repeat_n(pattern, *bins as usize)) {
            let mut bin = Vec::new();
            for part in pattern {
                let start = &mut next[part.kind as usize];
                bin.extend(&self.items[*start..][..part.copies as usize]);
                *start += part.copies as usize;
            }
            bins.push(bin);
        }
        // With a bin for each item of the largest group, every item of size 0 finds one.
        bins.resize(bins.len().max(self.problem.largest_group()), Vec::new());
        fill(self.problem, &mut bins, &self.problem.by_size[self.items.len()..]);
        bins
    }

    /// A refutation in the terms of a certificate.
    pub fn proof(&self, refutation: &Refutation) -> Proof {
        let copies = |part: &Part| (self.item(part.kind), part.copies);
        let branch =
            |(bin, node): &(Pattern, usize)| Branch { kind: 0, items: bin.iter().map(copies).collect(), node: *node };
        let nodes = refutation.nodes.iter().map(|node| Node {
            table: node.sheet,
            rule: node.pivot.map_or(Rule::Leaf, |kind| Rule::Branch {
                pivot: self.item(kind),
                branches: node.branches.iter().map(branch).collect(),
            }),
        });
        Proof::Search {
            omitted: self.problem.by_size[self.items.len()..].to_vec(),
            tables: refutation.sheets.iter().map(|sheet| self.table(sheet)).collect(),
            nodes: nodes.collect(),
        }
    }

    /// The item that names a kind.
    fn item(&self, kind: u32) -> ItemId {
        self.items[self.starts[kind as usize]]
    }

    /// A table that keeps every group, so that each kind takes its own step.
    fn table(&self, sheet: &Sheet) -> Table {
        let mut seen = vec![false; self.stock.group_count];
        let is_first = |&kind: &u32| {
            let group = self.stock.groups[kind as usize];
            group != LONE && !std::mem::replace(&mut seen[group as usize], true)
        };
        Table {
            groups: sheet.weights.iter().map(|entry| entry.0).filter(is_first).map(|kind| self.item(kind)).collect(),
            steps: sheet.weights.iter().map(|&(kind, weight)| (self.item(kind), weight as u64)).collect(),
            grid: sheet.is_rounded.then_some(FINE_GRID),
            members: Vec::new(),
            limits: vec![sheet.limit as u64],
        }
    }
}

/// The number of items of positive size. They come first in [`Problem::by_size`].
pub(super) fn positive_count<S: Amount>(problem: &Problem<S>) -> usize {
    problem.by_size.partition_point(|&item| !problem.size(item).is_zero())
}

/// The number of items of positive size in each group.
pub(super) fn positive_members<S: Amount>(problem: &Problem<S>) -> Vec<u32> {
    let mut members = problem.group_sizes.clone();
    for &item in &problem.by_size[positive_count(problem)..] {
        members[problem.group(item) as usize] -= 1;
    }
    members
}
