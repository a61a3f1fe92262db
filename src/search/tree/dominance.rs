//! The rule `dominance`: a bin is not needed if a larger item from outside can replace up to two of its own.

use crate::search::types::{LONE, Part, Stock, item_count};

/// The items that are left at a node of the search.
pub(in crate::search) struct Remainder<'a> {
    /// The kinds.
    pub stock: &'a Stock<'a>,
    /// The items of each kind.
    pub counts: &'a [u32],
    /// The items of each group.
    pub members: Vec<u32>,
}

impl Remainder<'_> {
    /// Whether a normalized bin with the pivot and this much room is dominated.
    ///
    /// On rounded sizes it says so only if that holds whatever the true sizes are.
    pub fn is_dominated(&self, bin: &[Part], pivot: u32, room: u64) -> bool {
        let blur = self.stock.blur();
        let Some(room) = room.checked_sub(blur * (item_count(bin) + 1)) else {
            return false;
        };
        if self.has_substitute(bin, &[], 0, room) {
            return true;
        }
        let spare = |part: &Part| part.copies - u32::from(part.kind == pivot);
        let size = |part: &Part| self.stock.sizes[part.kind as usize];
        bin.iter().enumerate().filter(|(_, part)| spare(part) > 0).any(|(at, one)| {
            let partners = &bin[at + usize::from(spare(one) < 2)..];
            self.has_substitute(bin, &[one.kind], size(one) + 1, size(one) + room)
                || partners.iter().filter(|other| spare(other) > 0).any(|other| {
                    let both = size(one) + size(other);
                    self.has_substitute(bin, &[one.kind, other.kind], both + 2 * blur, both + room)
                })
        })
    }

    /// Whether an item outside the bin, of a size from `least` to `most`, may replace the items `leaving`.
    fn has_substitute(&self, bin: &[Part], leaving: &[u32], least: u64, most: u64) -> bool {
        let Stock { sizes, groups, .. } = self.stock;
        let group = |kind: u32| groups[kind as usize];
        let mut bound =
            leaving.iter().map(|&kind| group(kind)).filter(|&group| group != LONE && self.members[group as usize] > 1);
        let required = bound.next();
        if least > most || bound.next().is_some() {
            return false;
        }
        let first = sizes.partition_point(|&size| size > most);
        (first as u32..sizes.len() as u32).take_while(|&kind| sizes[kind as usize] >= least).any(|kind| {
            let inside = || bin.iter().find(|part| part.kind == kind).map_or(0, |part| part.copies);
            let is_welcome = || match required {
                Some(required) => group(kind) == required,
                None => group(kind) == LONE || bin.iter().all(|part| group(part.kind) != group(kind)),
            };
            self.counts[kind as usize] > 0 && is_welcome() && self.counts[kind as usize] > inside()
        })
    }
}
