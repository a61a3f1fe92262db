//! Forges a version 1 proof of a false lower bound whose only flaw is the branches that it leaves out.
//!
//! Mutation rarely keeps a tree valid for long. This forger knows the optimum of every set of items, so
//! it refutes each branch that can be refuted, and leaves out just those that lead to a packing. The
//! checker accepts the result only if one of its filters or its dominance rule is unsound.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::small::{Small, subsets};

/// A certificate that claims a lower bound of `bound` ≥ 1. It is valid exactly if the items of positive
/// size need that many bins.
pub fn certificate(small: &Small, bound: usize, choose: &mut impl FnMut(usize) -> usize) -> Value {
    let items = 0..small.items.len();
    let mut forger = Forger { small, fewest: small.fewest_bins(), positive: small.positive(), nodes: Vec::new() };
    forger.refute(forger.positive, bound - 1, choose);
    let tables = Vec::from_iter(forger.table(choose));
    if !tables.is_empty() {
        forger.nodes[0]["table"] = 0.into();
    }
    json!({
        "format": "cliquepack-certificate", "version": 1, "epsilon": "100",
        "packing": Vec::from_iter(items.map(|item| [item])),
        "lower_bound": {"bins": bound, "proof": {"rule": "search", "tables": tables, "nodes": forger.nodes}},
    })
}

struct Forger<'a> {
    /// The instance.
    small: &'a Small,
    /// The optimum of each set of items.
    fewest: Vec<usize>,
    /// The set of the items of positive size.
    positive: usize,
    /// The tree so far.
    nodes: Vec<Value>,
}

impl Forger<'_> {
    /// Adds a tree that claims that the set does not fit in the bins, and returns its root.
    fn refute(&mut self, set: usize, bins: usize, choose: &mut impl FnMut(usize) -> usize) -> usize {
        let (node, members) = (self.nodes.len(), Vec::from_iter(self.small.members(set)));
        self.nodes.push(json!({}));
        let load: u128 = members.iter().map(|&item| self.small.items[item].0).sum();
        if members.is_empty() || load > self.small.capacity * bins as u128 {
            return node;
        }
        let pivot = members[choose(members.len())];
        let (mut branches, mut seen) = (Vec::new(), BTreeSet::new());
        for bin in subsets(set ^ 1 << pivot).map(|others| others | 1 << pivot) {
            if self.small.fits(bin) && self.fewest[set ^ bin] >= bins && seen.insert(self.kinds(bin)) {
                let child = self.refute(set ^ bin, bins - 1, choose);
                branches.push(json!({"bin": Vec::from_iter(self.small.members(bin)), "node": child}));
            }
        }
        self.nodes[node] = json!({"pivot": pivot, "branches": branches});
        node
    }

    /// A bin as a multiset of kinds, in which a group of one counts as none.
    fn kinds(&self, bin: usize) -> Vec<(u128, Option<usize>)> {
        let items = |set| self.small.members(set).map(|item| self.small.items[item]);
        let is_shared = |&group: &usize| items(self.positive).filter(|item| item.1 == Some(group)).count() > 1;
        let mut kinds = Vec::from_iter(items(bin).map(|(size, group)| (size, group.filter(is_shared))));
        kinds.sort_unstable();
        kinds
    }

    /// Perhaps a valid table, so that the filter by weight is at work: any weights, and their true limit.
    fn table(&self, choose: &mut impl FnMut(usize) -> usize) -> Option<Value> {
        if choose(2) == 0 {
            return None;
        }
        let size = |item: usize| self.small.items[item].0;
        let mut steps = Vec::from_iter(self.small.members(self.positive).map(|item| (item, choose(8))));
        steps.sort_by_key(|step| size(step.0));
        steps.dedup_by_key(|step| size(step.0));
        let weight = |item| steps.iter().find(|step| size(step.0) == size(item)).unwrap().1;
        let fits = |&bin: &usize| self.small.members(bin).map(size).sum::<u128>() <= self.small.capacity;
        let bins = subsets(self.positive).filter(fits);
        let limit = bins.map(|bin| self.small.members(bin).map(weight).sum::<usize>()).max();
        Some(json!({"groups": [], "steps": steps, "limit": limit}))
    }
}

impl Small {
    /// The set of the items of positive size.
    pub fn positive(&self) -> usize {
        let items = self.items.iter().enumerate();
        items.map(|(item, &(size, _))| usize::from(size > 0) << item).sum()
    }
}
