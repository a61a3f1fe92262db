//! The branches of a node cover each way to fill the pivot's bin that a packing needs.

use std::collections::BTreeSet;

use super::candidates::{self, Companion, Filters};
use super::dominance::dominance;
use super::knapsack::Piece;
use super::tree::Vertex;
use super::{Goal, Search};
use crate::error::{Result, excerpt, require};
use crate::natural::Natural::{self, Word};
use crate::work::Work;

/// Rule `branch`: each candidate that is not dominated is the bin of a branch.
///
/// The tree has already shown that m ≥ 1, and that each branch's bin is a part of X.
pub(super) fn branch(search: &Search, vertex: &Vertex, pivot: usize, goal: &Goal, work: &mut Work) -> Result {
    let kinds = &search.kinds.list;
    require!("branch", goal.counts[pivot] > 0, "no item like the pivot {} is left", kinds[pivot].item);
    let mut branches = BTreeSet::new();
    for child in vertex.children.iter().map(|&child| &search.vertices[child]) {
        require!("branch", branches.insert(&child.bin), "the bin that leads to node {} is repeated", child.node);
    }
    let space = search.instance.capacity.times(&goal.bins.into());
    if goal.size > space {
        return Ok(());
    }
    let elsewhere = Word(goal.limit).times(&goal.bins.saturating_sub(1).into());
    let forced = |&group: &usize| goal.members[group] >= goal.bins.max(2);
    let filters = Filters {
        room: search.instance.capacity.minus(&kinds[pivot].size),
        waste: space.minus(&goal.size),
        weight: match goal.weight.minus(&elsewhere).minus(&Word(goal.weights[pivot])) {
            Word(weight) => weight,
            Natural::Big(_) => u64::MAX,
        },
        // A group of one is forced only if m = 1, and then the waste already forces all of X.
        forced: (0..goal.members.len()).filter(forced).filter(|&group| Some(group) != kinds[pivot].group).collect(),
        groups: goal.members.len(),
    };
    let companions = companions(search, pivot, goal, &filters.room);
    candidates::list(&companions, &filters, work, |bin, work| {
        if dominance(&companions, bin, work)? {
            return Ok(());
        }
        let mut whole: Vec<_> = bin.chosen.iter().map(|&at| companions[at].kind).collect();
        whole.insert(whole.partition_point(|&kind| kind < pivot), pivot);
        let items = || whole.iter().map(|&kind| kinds[kind].item).collect::<Vec<_>>();
        require!(
            "branch",
            branches.contains(&whole),
            "the candidate {} is not dominated, and has no branch",
            excerpt(&format!("{:?}", items()))
        );
        Ok(())
    })
}

/// The items of X, less the pivot, that can share a bin with it. By decreasing size.
fn companions(search: &Search, pivot: usize, goal: &Goal, room: &Natural) -> Vec<Companion> {
    let kinds = &search.kinds.list;
    let mut companions = Vec::new();
    for (kind, it) in kinds.iter().enumerate() {
        let count = goal.counts[kind].saturating_sub((kind == pivot).into());
        let clashes = it.group.is_some() && it.group == kinds[pivot].group;
        if count > 0 && !clashes && it.size <= *room {
            let group = it.group.filter(|&group| goal.members[group] > 1);
            let count = if group.is_some() { 1 } else { count };
            let piece = Piece { size: it.size.clone(), weight: goal.weights[kind] };
            companions.push(Companion { kind, piece, group, count });
        }
    }
    companions
}
