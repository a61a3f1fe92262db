//! Finds the exchanges that make a candidate needless.

use super::candidates::{Bin, Companion};
use crate::error::Result;
use crate::natural::Natural;
use crate::work::Work;

/// Rule `dominance`: whether one item from outside the bin can replace up to two of its companions.
pub(super) fn dominance(companions: &[Companion], bin: &Bin, work: &mut Work) -> Result<bool> {
    // Whether an outside item of at least `least` fits in place of `freed`, and is in `group` if given.
    let mut replaces = |least: &Natural, freed: &Natural, group: Option<usize>| -> Result<bool> {
        work.sizes(4)?;
        let most = freed.plus(&bin.room);
        let first = companions.partition_point(|it| it.piece.size > most);
        let others = companions.iter().zip(&bin.copies).skip(first);
        for (other, &copies) in others.take_while(|(it, _)| it.piece.size >= *least) {
            work.sizes(1)?;
            let allowed = match group {
                Some(_) => other.group == group,
                None => other.group.is_none_or(|group| !bin.has_group[group]),
            };
            if allowed && copies < other.count {
                return Ok(true);
            }
        }
        Ok(false)
    };
    if replaces(&Natural::ZERO, &Natural::ZERO, None)? {
        return Ok(true);
    }
    let mut rest = &bin.chosen[..];
    while let [at, later @ ..] = rest {
        let Companion { piece, group, .. } = &companions[*at];
        if replaces(&piece.size.plus(&Natural::ONE), &piece.size, *group)? {
            return Ok(true);
        }
        let mut seconds = later;
        while let [second, ..] = seconds {
            let other = &companions[*second];
            let both = piece.size.plus(&other.piece.size);
            // The two are of different groups, and the outside item is in at most one of them.
            let movable = group.is_none() || other.group.is_none();
            if replaces(&both, &both, group.or(other.group))? && movable {
                return Ok(true);
            }
            seconds = after(seconds, *second);
        }
        rest = after(later, *at);
    }
    Ok(false)
}

/// The positions above `at`, out of sorted ones.
fn after(positions: &[usize], at: usize) -> &[usize] {
    &positions[positions.partition_point(|&position| position <= at)..]
}
