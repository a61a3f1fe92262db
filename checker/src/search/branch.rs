//! The branches of a node cover each way to fill the pivot's bin that a packing needs.

use super::dominance::Exchanges;
use super::goal::Goal;
use super::listing::pieces::{Bin, Piece, Pieces, Quota, Request};
use super::listing::{self, Visitor, amount::Amount};
use super::tree::Vertex;
use super::types::fits;
use crate::certificate::proof::Version;
use crate::error::{Result, broken, excerpt, require};
use crate::natural::Natural::{self, Word};
use crate::work::Work;

/// A message shows at most this many items of a bin, which is more than it has room for.
const SHOWN_ITEMS: usize = 100;

/// Rule `branch`: each candidate that is not dominated is the bin of a branch.
///
/// The tree has already shown that each branch's bin is a part of X. `kept` only steers the listing.
pub(super) fn branch<'a>(
    goal: &Goal,
    pivot: usize,
    children: impl Iterator<Item = &'a Vertex>,
    kept: &[usize],
    work: &mut Work,
) -> Result {
    require!("branch", goal.counts[pivot] > 0, "no item like the pivot {} is left", goal.types.name(pivot));
    let mut branches: Vec<_> = children.map(|child| ((child.kind, &child.bin[..]), child.node)).collect();
    branches.sort_unstable();
    for [(bin, _), (next, node)] in branches.array_windows() {
        require!("branch", bin != next, "the bin that leads to node {node} is repeated");
    }
    let (kinds, width) = (goal.supply.kinds.len(), goal.types.grains.len());
    for kind in 0..kinds {
        work.sizes(kinds.saturating_mul(width).saturating_mul(8))?;
        let Some(mut request) = candidates(goal, pivot, kind) else {
            continue;
        };
        let Some(exchanges) = Exchanges::new(goal, pivot, kind, &mut request) else {
            continue;
        };
        request.pieces = companions(goal, pivot, &request);
        // With one item of each group and one resource, the order by size prunes more than stages do.
        if goal.types.model.wide.is_some() {
            kept.iter().for_each(|&group| request.quotas[group].staged = true);
        }
        let mut cover = Cover { goal, pivot, kind, exchanges, branches: &branches, whole: Vec::new() };
        listing::list(request, &mut cover, work)?;
    }
    Ok(())
}

/// What must join the pivot in a candidate of this kind: all that the other bins cannot carry.
fn candidates<'a>(goal: &Goal, pivot: usize, kind: usize) -> Option<Request<'a>> {
    let types = goal.types;
    let (size, capacity) = (types.size(pivot), types.room(kind));
    let change = goal.supply.take(kind).filter(|_| fits(size, capacity))?;
    let others = &mut goal.supply.fleet(Some(&change));
    let waste = |(resource, capacity): (usize, &Natural)| {
        let least = goal.total_size(others, resource);
        (least <= *capacity).then(|| capacity.minus((&least).max(&size[resource])))
    };
    let waste = capacity.iter().enumerate().map(waste).collect::<Option<_>>()?;
    let weight = goal.weights(others).minus(&Word(goal.weights[pivot])).word();
    let quota = |(group, least): (usize, u64)| {
        let (limit, taken) = (types.limits[group], u64::from(types.list[pivot].group == Some(group)));
        // Where the limit cannot bind, items are left over only if no other bin is. Then a bin that lacks
        // one of them is too small, or is dominated by adding it.
        let least = if goal.members[group] > limit { least.saturating_sub(taken) } else { 0 };
        Quota { most: limit.saturating_sub(taken), least, staged: false }
    };
    let quotas: Vec<_> = goal.largest_group(others).enumerate().map(quota).collect();
    let room = capacity.iter().zip(size).map(|(capacity, size)| capacity.minus(size)).collect();
    let possible = quotas.iter().all(|quota| quota.least <= quota.most);
    possible.then_some(Request { pieces: Vec::new(), room, waste, weight, quotas, exchanges: true })
}

/// The items of X, less the pivot, that can share a bin with it. Only a group whose limit can bind is named.
fn companions<'a>(goal: &Goal<'a>, pivot: usize, request: &Request) -> Vec<(Piece, &'a [Natural])> {
    let types = goal.types;
    let mut companions = Vec::new();
    for (index, &count) in goal.counts.iter().enumerate() {
        let count = count.saturating_sub((index == pivot).into());
        if count == 0 || !fits(types.size(index), &request.room) {
            continue;
        }
        let group = types.list[index].group.filter(|&group| goal.members[group] > types.limits[group]);
        if group.is_none_or(|group| request.quotas[group].most > 0) {
            companions.push((Piece { name: index, weight: goal.weights[index], count, group }, types.size(index)));
        }
    }
    companions
}

/// A kind, and the types in a bin of it in increasing order, with their copies.
type Choice<'a> = (usize, &'a [(usize, u64)]);

/// Demands a branch for each candidate that it is shown, unless that is dominated.
struct Cover<'a> {
    /// The node's goal.
    goal: &'a Goal<'a>,
    /// The type of its pivot.
    pivot: usize,
    /// The kind of the candidates.
    kind: usize,
    /// What can dominate them.
    exchanges: Exchanges<'a>,
    /// The branches in increasing order, with their nodes.
    branches: &'a [(Choice<'a>, usize)],
    /// The last candidate, kept for its memory.
    whole: Vec<(usize, u64)>,
}

impl Visitor for Cover<'_> {
    fn visit<N: Amount>(&mut self, pieces: &Pieces<N>, bin: &Bin, room: &[N], work: &mut Work) -> Result {
        if self.exchanges.dominance(pieces, bin, room, work)? {
            return Ok(());
        }
        self.whole.clear();
        self.whole.extend(bin.chosen.iter().map(|&at| (pieces.list[at].name, bin.copies[at])));
        match self.whole.iter_mut().find(|(index, _)| *index == self.pivot) {
            Some((_, copies)) => *copies = copies.saturating_add(1),
            None => self.whole.push((self.pivot, 1)),
        }
        self.whole.sort_unstable();
        let found = self.branches.binary_search_by_key(&(self.kind, &self.whole[..]), |branch| branch.0);
        found
            .map(drop)
            .map_err(|_| broken!("branch", "the candidate {} is not dominated, and has no branch", self.shown()))
    }
}

impl Cover<'_> {
    /// The last candidate, as a branch would list it.
    fn shown(&self) -> String {
        let types = self.goal.types;
        let named = self.whole.iter().map(|&(index, copies)| (types.name(index), copies));
        if types.version == Version::One {
            let items = named.flat_map(|(item, copies)| (0..copies).map(move |_| item));
            return excerpt(&format!("{:?}", items.take(SHOWN_ITEMS).collect::<Vec<_>>()));
        }
        let items: Vec<_> = named.take(SHOWN_ITEMS).map(|(row, copies)| format!("[{row}, {copies}]")).collect();
        format!("{} of kind {}", excerpt(&format!("[{}]", items.join(", "))), self.kind)
    }
}
