//! What a listing is asked for, and its pieces in the order in which it tries them.

use std::cmp::Reverse;

use super::amount::Amount;
use super::surrogate::Surrogate;
use crate::natural::Natural;

/// The highest limit for which a dynamic program counts the items of a group. It takes a layer for each.
const MAX_LAYERS: u64 = 32;

/// Equal items that a bin can take.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// What the caller knows them by.
    pub name: usize,
    /// The weight of one.
    pub weight: u64,
    /// How many there are. In [`Pieces`] it is no more than a bin can take.
    pub count: u64,
    /// The index of their quota, which allows one at least.
    pub group: Option<usize>,
}

/// How many items of one group a bin takes.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    /// The most.
    pub most: u64,
    /// The fewest.
    pub least: u64,
    /// Whether its pieces are tried in a run, so that a dynamic program can hold them to `most`.
    pub staged: bool,
}

/// The bins that are wanted.
pub(crate) struct Request<'a> {
    /// The pieces with their sizes, each of which fits in the room.
    pub pieces: Vec<(Piece, &'a [Natural])>,
    /// The room.
    pub room: Vec<Natural>,
    /// The most room that a bin may leave, which is at most all of it.
    pub waste: Vec<Natural>,
    /// The least that a bin weighs.
    pub weight: u64,
    /// The quota of each group.
    pub quotas: Vec<Quota>,
    /// Whether a bin is needless if a larger item can replace one of its own, and both have no group.
    pub exchanges: bool,
}

/// A request in the form that a listing works on.
///
/// Amounts have an entry for each *axis*. With one resource that is the only axis. With several, axis 0 is a
/// weighted sum of them, and they follow.
pub(crate) struct Pieces<N> {
    /// The pieces by decreasing size on axis 0, except that those of a staged group follow its largest.
    pub list: Vec<Piece>,
    /// Their sizes, end to end.
    sizes: Vec<N>,
    /// All positions, by decreasing size on axis 0.
    pub by_size: Vec<usize>,
    /// For each position: where the sizes on axis 0 next increase.
    run_ends: Vec<usize>,
    /// For each group: the position after its last piece.
    pub group_ends: Vec<usize>,
    /// The room.
    pub room: Vec<N>,
    /// The most room that a bin may leave.
    pub waste: Vec<N>,
    /// The least that a bin weighs.
    pub weight: u64,
    /// The quota of each group.
    pub quotas: Vec<Quota>,
    /// As in the request.
    pub exchanges: bool,
    /// Two axes that deserve a dynamic program of their own.
    pub plane: Option<[usize; 2]>,
}

/// A bin that is being filled.
pub(crate) struct Bin {
    /// The positions of its pieces, in increasing order.
    pub chosen: Vec<usize>,
    /// The copies that it has of each position.
    pub copies: Vec<u64>,
    /// How many more items of each group it may take.
    pub left: Vec<u64>,
}

impl Request<'_> {
    /// Whether the room in one resource lacks the weight even at the best ratio of weight to size.
    pub(super) fn falls_short(&self, resource: usize) -> bool {
        let is_light = |(piece, size): &(Piece, &[Natural])| {
            piece.weight == 0 || self.room[resource].product_below(piece.weight, &size[resource], self.weight)
        };
        self.weight > 0 && self.pieces.iter().all(is_light)
    }
}

impl<N: Amount> Pieces<N> {
    pub(super) fn new(request: Request, surrogate: Option<&Surrogate>) -> Self {
        let Request { pieces, room, waste, weight, mut quotas, exchanges } = request;
        let first = |amounts: &[Natural]| surrogate.map_or_else(|| N::of(&amounts[0]), |it| N::of(&it.of(amounts)));
        let rest = usize::from(surrogate.is_none());
        let on_axes =
            |amounts: &[Natural]| [first(amounts)].into_iter().chain(amounts[rest..].iter().map(N::of)).collect();
        let (room, waste): (Vec<N>, _) = (on_axes(&room), on_axes(&waste));

        let mut entries: Vec<_> = pieces.into_iter().map(|(piece, size)| (first(size), piece, size)).collect();
        entries.sort_by(|a, b| b.0.cmp(&a.0));
        let staged = quotas.iter().any(|quota| quota.staged);
        if staged {
            stage(&mut entries, &mut quotas);
        }
        let mut list = Vec::with_capacity(entries.len());
        let mut sizes = Vec::with_capacity(entries.len().saturating_mul(room.len()));
        let mut group_ends = vec![0; quotas.len()];
        for (first, mut piece, size) in entries {
            let start = sizes.len();
            sizes.push(first);
            sizes.extend(size[rest..].iter().map(N::of));
            let allowed = piece.group.map_or(piece.count, |group| piece.count.min(quotas[group].most));
            piece.count = fitting(allowed, &sizes[start..], &room);
            list.push(piece);
            piece.group.inspect(|&group| group_ends[group] = list.len());
        }
        let plane = surrogate.and_then(|it| it.dominant).map(|pair| pair.map(|resource| resource.saturating_add(1)));
        let (by_size, run_ends) = ((0..list.len()).collect(), Vec::new());
        let mut pieces =
            Self { list, sizes, by_size, run_ends, group_ends, room, waste, weight, quotas, exchanges, plane };
        if staged {
            pieces.find_runs();
        }
        pieces
    }

    fn find_runs(&mut self) {
        let mut positions = std::mem::take(&mut self.by_size);
        let mut ends = Vec::with_capacity(positions.len());
        for run in positions.chunk_by(|&a, &b| self.size(a)[0] >= self.size(b)[0]) {
            let end = ends.len().saturating_add(run.len());
            ends.resize(end, end);
        }
        positions.sort_by_key(|&at| Reverse(&self.size(at)[0]));
        (self.by_size, self.run_ends) = (positions, ends);
    }

    /// The size of the piece at a position, on each axis.
    #[inline]
    pub fn size(&self, at: usize) -> &[N] {
        &self.sizes[at.wrapping_mul(self.room.len())..][..self.room.len()]
    }

    /// The entries for the resources, out of those for the axes.
    pub fn resources<'a>(&self, amounts: &'a [N]) -> &'a [N] {
        &amounts[usize::from(self.room.len() > 1)..]
    }

    /// The group of the piece at a position, if that is staged.
    #[inline]
    pub(super) fn stage(&self, at: usize) -> Option<usize> {
        self.list.get(at)?.group.filter(|&group| self.quotas[group].staged)
    }

    /// A later position such that no piece from `at` up to it fits in `room` on axis 0, as that at `at` does not.
    #[inline]
    pub(super) fn past_larger(&self, at: usize, room: &N) -> usize {
        let (mut larger, mut end) = (at, self.run_ends.get(at).copied().unwrap_or(self.list.len()));
        while end.abs_diff(larger) > 1 {
            let middle = larger.midpoint(end);
            (larger, end) = if self.size(middle)[0] > *room { (middle, end) } else { (larger, middle) };
        }
        end
    }
}

/// How many copies of a size that fits once fit in `room`, up to `count`.
#[inline]
pub(super) fn fitting<N: Amount>(count: u64, size: &[N], room: &[N]) -> u64 {
    if count <= 1 {
        return count;
    }
    size.iter()
        .zip(room)
        .fold(count, |most, (size, room)| if size.copies(most) <= *room { most } else { room.holds(size) })
}

/// Moves the pieces of each staged group up to its first. Only groups that gain by it stay staged.
fn stage<N, S>(entries: &mut Vec<(N, Piece, S)>, quotas: &mut [Quota]) {
    // For each group: its first position, its pieces and their items.
    let mut groups = vec![(usize::MAX, 0_usize, 0_u64); quotas.len()];
    for (at, (_, piece, _)) in entries.iter().enumerate() {
        if let Some((first, pieces, items)) = piece.group.map(|group| &mut groups[group]) {
            (*first, *pieces, *items) = (at.min(*first), pieces.saturating_add(1), items.saturating_add(piece.count));
        }
    }
    for (quota, &(_, pieces, items)) in quotas.iter_mut().zip(&groups) {
        quota.staged &= pieces > 1 && items > quota.most && quota.most <= MAX_LAYERS;
    }
    let place = |at: usize, piece: &Piece| piece.group.filter(|&it| quotas[it].staged).map_or(at, |it| groups[it].0);
    let mut placed: Vec<_> = entries.drain(..).enumerate().map(|(at, entry)| (place(at, &entry.1), entry)).collect();
    placed.sort_by_key(|entry| entry.0);
    entries.extend(placed.into_iter().map(|entry| entry.1));
}
