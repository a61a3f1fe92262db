//! Chooses the bins to draw: all if they are few, else one of each kind, else a sample of the kinds.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::model::amount::Amount;
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::model::problem::{ItemId, Problem};

/// What merged bins have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    /// Sizes, groups and ids.
    Ids,
    /// Sizes and groups.
    Groups,
    /// Sizes.
    Sizes,
}

/// Bins that are drawn as one.
pub(super) struct Kind {
    /// The index of the first, which is the one drawn.
    pub bin: usize,
    /// How many there are.
    pub count: usize,
}

/// The bins to draw.
pub(super) struct Selection {
    /// Those with a violation first.
    pub kinds: Vec<Kind>,
    /// What the bins of a kind have in common.
    pub likeness: Likeness,
}

/// A bin's items that the instance has, each once, by decreasing size.
pub(super) fn contents<S: Amount>(problem: &Problem<S>, bin: &[usize]) -> Vec<ItemId> {
    let known = bin.iter().filter(|&&item| item < problem.len());
    let mut items: Vec<_> = known.map(|&item| item as ItemId).collect();
    problem.sort_decreasing(&mut items);
    items.dedup();
    items
}

/// At most `room` kinds of the bins that are not empty. A faulty bin is never merged.
pub(super) fn select<S: Amount>(
    instance: &Instance,
    problem: &Problem<S>,
    packing: &Packing,
    is_faulty: impl Fn(usize) -> bool,
    room: usize,
) -> Selection {
    let used = (0..packing.bins().len()).filter(|&bin| !packing.bins()[bin].is_empty());
    let (faulty, sound): (Vec<_>, Vec<_>) = used.partition(|&bin| is_faulty(bin));
    let mut kinds: Vec<_> = faulty.iter().take(room).map(|&bin| Kind { bin, count: 1 }).collect();
    let room = room - kinds.len();
    // The kinds of sound bins, or the first of them once they are more than `most`.
    let merge = |likeness: Likeness, most: usize| {
        let (mut kinds, mut indices) = (Vec::<Kind>::new(), FxHashMap::default());
        for &bin in &sound {
            let items = contents(problem, &packing.bins()[bin]).into_iter();
            let mut key: Vec<_> =
                items.map(|item| (problem.size(item), tag(instance, problem, item, likeness))).collect();
            key.sort_unstable();
            let index = *indices.entry(key).or_insert(kinds.len());
            match kinds.get_mut(index) {
                Some(kind) => kind.count += 1,
                None => kinds.push(Kind { bin, count: 1 }),
            }
            if kinds.len() > most {
                break;
            }
        }
        kinds
    };
    let mut attempts = [Likeness::Ids, Likeness::Groups].into_iter().map(|likeness| (likeness, merge(likeness, room)));
    let (likeness, merged) = attempts
        .find(|attempt| attempt.1.len() <= room)
        .unwrap_or_else(|| (Likeness::Sizes, sample(merge(Likeness::Sizes, usize::MAX), room)));
    kinds.extend(merged);
    Selection { kinds, likeness }
}

/// What tells an item from others of its size.
fn tag<S: Amount>(instance: &Instance, problem: &Problem<S>, item: ItemId, likeness: Likeness) -> Option<usize> {
    let row = || instance.row_of(item as usize);
    match likeness {
        Likeness::Sizes => None,
        Likeness::Ids if instance.id(item as usize).is_some() => Some(problem.len() + row()?.items.start),
        _ => row()?.group.map(|_| problem.group(item) as usize),
    }
}

/// The commonest kinds in half of the room, and an even spread of the others in the rest.
fn sample(mut kinds: Vec<Kind>, room: usize) -> Vec<Kind> {
    if kinds.len() <= room {
        return kinds;
    }
    kinds.sort_by_key(|kind| Reverse(kind.count));
    let common = kinds.iter().take(room / 2).filter(|kind| kind.count > 1).count();
    let mut others = kinds.split_off(common);
    others.sort_by_key(|kind| kind.bin);
    let step = others.len().div_ceil((room - common).max(1));
    kinds.extend(others.into_iter().step_by(step).take(room - common));
    kinds
}
